/* The borders of open surfaces, and what they add to the winding number.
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
} ot_rim_edge;

typedef OT_ARRAY(ot_rim_edge) ot_rim_edges;

/* A stretch of one loop, or several whole loops. From afar a stretch is as good as its chord, and
 * loops are as good as nothing, to within the solid angle of `area`. */
typedef struct {
    ot_box3 box;
    double area;
    uint32_t first, last; /* in the path; equal for whole loops */
    uint32_t second_half; /* the first is the next node; 0 for a leaf */
} ot_rim_node;

typedef struct {
    OT_ARRAY(ot_vec3) path; /* each loop ends with its first point again */
    OT_ARRAY(ot_rim_node) nodes;
} ot_rim;

/* As many edges must leave each vertex as reach it. False if memory runs out; free it even then. */
bool ot_rim_build(ot_rim *rim, const ot_mesh *mesh, const ot_rim_edges *edges);
void ot_rim_free(ot_rim *rim);

static inline bool ot_rim_is_empty(const ot_rim *rim)
{
    return rim->nodes.count == 0;
}

typedef struct {
    double value, error;
    bool may_jump; /* from one row of the region to another, so that the two tell nothing */
} ot_estimate;

/* What the rim adds anywhere in `region`. Each part that is left out errs by at most `coarseness`;
 * 0 leaves out nothing that counts. */
ot_estimate ot_rim_winding(const ot_rim *rim, ot_box3 region, double coarseness);

#endif
