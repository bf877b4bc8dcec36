/* Convex polyhedra, as a box cut by half-spaces, and their plane sections. */
#ifndef OT_CPT_CSC_POLYTOPE_H
#define OT_CPT_CSC_POLYTOPE_H

#include "base/vec3.h"

enum { OT_MOST_PLANES = 64, OT_MOST_CORNERS = OT_MOST_PLANES + 8 };

/* Holds the points p with normal . p <= offset. The normal has unit length. */
typedef struct {
    ot_vec3 normal;
    double offset;
} ot_half_space;

/* The half-spaces measure from `anchor`, which keeps them accurate far from the origin. */
typedef struct {
    ot_box3 box;
    ot_vec3 anchor;
    double margin; /* by which each half-space is enlarged, so that rounding loses no point */
    int count;
    ot_half_space planes[OT_MOST_PLANES];
} ot_polytope;

/* In the coordinates of the half-spaces. */
typedef struct {
    int count;
    ot_vec3 corners[OT_MOST_CORNERS];
} ot_section;

/* Starts with the whole box. */
void ot_polytope_start(ot_polytope *polytope, ot_box3 box, ot_vec3 anchor);

/* Cuts away what lies ahead of a point, given from the anchor. Does nothing if `ahead` is zero or
 * there are too many planes already: the polytope only has to hold at least what it should. */
void ot_polytope_cut(ot_polytope *polytope, ot_vec3 point, ot_vec3 ahead);

bool ot_polytope_holds(const ot_polytope *polytope, ot_vec3 point);

/* The section where coordinate `axis` is `position`. */
void ot_polytope_slice(const ot_polytope *polytope, int axis, double position, ot_section *section);

/* The face on one of the half-spaces. */
void ot_polytope_face(const ot_polytope *polytope, int plane, ot_section *section);

#endif
