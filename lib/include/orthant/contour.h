/* Where a grid has a given value: isosurfaces and isolines, by linear interpolation along the edges
 * between nodes. Nodes at or below the level are inside. Both functions are reentrant. */
#ifndef ORTHANT_CONTOUR_H
#define ORTHANT_CONTOUR_H

#include <orthant/grid.h>
#include <orthant/mesh.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ot_contour_options {
    double level;
    size_t component; /* from 0 */
    bool is_capped;   /* a surface is closed along the grid's faces, where the inside meets them */
    bool is_single;   /* its triangles must survive rounding to single precision */
} ot_contour_options;

/* Of a 3-D grid, triangles that face outward. They form a manifold, closed but for the grid's
 * faces, and none is degenerate: for that, vertices may move by a thousandth of a cell.
 * NaN counts as outside.
 *
 * Of a 2-D grid, segments with the inside on their left. Those of one curve follow one another,
 * and a closed curve returns to its first vertex. Curves stop at cells with a NaN.
 *
 * The mesh is empty if nothing crosses the level. Fails with OT_EINVAL for another grid, or with
 * OT_ENOMEM. Options may be NULL. Release the mesh with ot_mesh_free(). */
ot_status ot_contour(ot_mesh *out, const ot_grid *grid, const ot_contour_options *options,
                     ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
