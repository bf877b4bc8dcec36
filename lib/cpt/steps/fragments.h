/* Cutting an element wherever others cross it, so that each fragment is buried wholly or not at
 * all. Fragments only give distances and need not fit together, so plain rounding does no harm. */
#ifndef OT_CPT_STEPS_FRAGMENTS_H
#define OT_CPT_STEPS_FRAGMENTS_H

#include "cpt/model/model.h"

typedef struct {
    ot_vec3 ends[2];
} ot_cut;

typedef OT_ARRAY(ot_vec3) ot_vec3s;

/* Start from zero, but for the first two. */
typedef struct {
    int corners; /* 3, or 2 for segments in the plane */
    double tolerance;
    ot_element element; /* the one being cut */
    OT_ARRAY(ot_cut) cuts;
    ot_vec3s polygons;
    ot_vec3s
        fragments; /* three corners each, turning as the element's do; a segment's last twice */
} ot_cutter;

/* These return false if memory runs out. The second appends to the fragments, and clears the cuts.
 */
bool ot_cutter_cross(ot_cutter *cutter, const ot_element *other);
bool ot_cutter_cut(ot_cutter *cutter);
void ot_cutter_free(ot_cutter *cutter);

#endif
