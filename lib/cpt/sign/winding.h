/* The generalised winding number (Jacobson et al. 2013): what the borders of open surfaces add.
 *
 * Sweep each border edge to infinity along +x. Those strips close the surface, and a ray that comes
 * along x never crosses them. So the winding number is the ray's count of crossings, an integer,
 * less the solid angle of the strips over 4 pi: a sum over the border alone. */
#ifndef OT_CPT_SIGN_WINDING_H
#define OT_CPT_SIGN_WINDING_H

#include "base/memory.h"
#include "data/mesh.h"

/* Directed as in its face, between welded vertices. */
typedef struct {
    uint32_t from, to;
    uint32_t piece;
} ot_boundary_edge;

typedef OT_ARRAY(ot_boundary_edge) ot_boundary_edges;

/* A stretch of one loop, or several whole loops. From afar a stretch is as good as its chord, and
 * loops are as good as nothing, to within the solid angle of `area`. */
typedef struct {
    ot_box3 box;
    double area;
    uint32_t first, last; /* in the path; equal for whole loops */
    uint32_t second_half; /* the first is the next node; 0 for a leaf */
} ot_boundary_node;

typedef struct {
    OT_ARRAY(ot_vec3) path; /* each loop ends with its first point again */
    OT_ARRAY(ot_boundary_node) nodes;
} ot_boundary;

/* As many edges must leave each vertex as reach it. False if memory runs out; free it even then. */
bool ot_boundary_build(ot_boundary *boundary, const ot_mesh *mesh, const ot_boundary_edges *edges);
void ot_boundary_free(ot_boundary *boundary);

static inline bool ot_boundary_is_empty(const ot_boundary *boundary)
{
    return boundary->nodes.count == 0;
}

typedef struct {
    double value, error;
    bool may_jump; /* from one row of the region to another, so that the two tell nothing */
} ot_winding_estimate;

/* What the boundary adds anywhere in `region`. Each part that is left out errs by at most
 * `coarseness`; 0 leaves out nothing that counts. */
ot_winding_estimate ot_boundary_winding(const ot_boundary *boundary, ot_box3 region,
                                        double coarseness);

#endif
