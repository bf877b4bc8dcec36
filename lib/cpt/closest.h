/* Where on an element the closest point lies, and which way the surface faces there. */
#ifndef OT_CPT_CLOSEST_H
#define OT_CPT_CLOSEST_H

#include "cpt/model/incidence.h"
#include "cpt/model/model.h"

typedef struct {
    uint32_t element;
    ot_vec3 point;
    ot_vec3 away;     /* from there to the point asked about, accurate even when that is short */
    double shares[3]; /* of the element's corners, in the mesh's order; exactly 0 off its face */
} ot_closest;

ot_closest ot_closest_on(const ot_model *model, uint32_t slot, ot_vec3 point);

/* The sum of the normals, as given, of the elements that meet at the closest point, each weighted
 * by its angle there (Baerentzen and Aanaes). A point is behind the surface if it is behind this.
 */
ot_vec3 ot_pseudonormal(const ot_incidence *incidence, const ot_closest *closest);

#endif
