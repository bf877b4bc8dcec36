/* Characteristic polyhedra (Mauch, section 2.5): each holds at least the points whose closest
 * point lies on one face, edge or vertex. */
#ifndef OT_CPT_CSC_CHARACTERISTIC_H
#define OT_CPT_CSC_CHARACTERISTIC_H

#include "cpt/csc/polytope.h"
#include "cpt/search/methods.h"

/* `slot` is an element that the feature belongs to. Returns false to give up. */
typedef bool ot_polytope_visitor(void *context, const ot_polytope *polytope, uint32_t slot);

/* Visits those that may hold some site within the band. False if memory runs out. */
bool ot_visit_characteristics(const ot_cpt_search *search, ot_polytope_visitor *visit,
                              void *context);

#endif
