/* Where a grid has a given value: isosurfaces and isolines, by linear interpolation along the edges
 * between nodes. Nodes at or below the level are inside. Both functions are reentrant. */
#ifndef ORTHANT_CONTOUR_H
#define ORTHANT_CONTOUR_H

#include <orthant/grid.h>
#include <orthant/mesh.h>
#include <orthant/table.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The function that a grid was sampled from, if it is like a distance. `sample` fills a row for
 * each point, in the frame's coordinates: the value, then the gradient. */
typedef struct ot_sampler {
    ot_status (*sample)(const void *context, double *rows, const ot_table *points, ot_error *err);
    const void *context;

    /* May be NULL. Has the last word on the triangles at level 0, for what else it knows of them.
     */
    ot_status (*mend)(const void *context, ot_mesh *mesh, const ot_frame *frame, ot_error *err);
} ot_sampler;

typedef struct ot_contour_options {
    double level;
    size_t component; /* from 0 */
    bool is_capped;   /* a surface is closed along the grid's faces, where the inside meets them */
    bool is_single;   /* its triangles must survive rounding to single precision */

    /* With this, vertices lie on the true level set, sharp edges and corners are kept, and a part
     * or a gap that is thinner than a cell gets a note. */
    const ot_sampler *sampler;
    const ot_notes *notes;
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
