/* Values on the nodes of a regular grid. */
#ifndef ORTHANT_GRID_H
#define ORTHANT_GRID_H

#include <orthant/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where the nodes are: node (i,j,k) is at origin + (i hx, j hy, k hz).
 * Entries past `dim` are ignored. */
typedef struct ot_frame {
    int dim; /* 1, 2 or 3 */
    size_t size[3];
    double origin[3];
    double spacing[3]; /* positive */
} ot_frame;

/* To pass an array of your own, fill this in and do not call ot_grid_free(). */
typedef struct ot_grid {
    ot_frame frame;
    size_t components;
    double *values; /* values[((k * ny + j) * nx + i) * components + c] */
} ot_grid;

/* The number of nodes; SIZE_MAX if it overflows. */
size_t ot_frame_nodes(const ot_frame *frame);

/* Makes a grid whose values are not yet set. The axes past `dim` of its frame have one node,
 * at 0, and spacing 1.
 *
 * Fails with OT_EINVAL for a frame without nodes or with a spacing that is not positive,
 * or with OT_ENOMEM; `out` is then empty. */
ot_status ot_grid_create(ot_grid *out, const ot_frame *frame, size_t components, ot_error *err);

/* Releases a grid that the library made, and leaves it empty. */
void ot_grid_free(ot_grid *grid);

#ifdef __cplusplus
}
#endif
#endif
