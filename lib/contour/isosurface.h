/* The zero isosurface of a 3-D grid that streams by, row after row. */
#ifndef OT_CONTOUR_ISOSURFACE_H
#define OT_CONTOUR_ISOSURFACE_H

#include <orthant/grid.h>

/* Takes the surface as it is found. Vertices count from 0, each comes before the first triangle
 * that uses it, and triangles face the positive side. */
typedef struct {
    void (*vertex)(void *context, const double position[3]);
    void (*triangle)(void *context, const size_t vertices[3]);
    void *context;
} ot_surface_receiver;

typedef struct ot_isosurface ot_isosurface;

/* NULL if memory runs out. Release it with ot_free(). */
ot_isosurface *ot_isosurface_create(const ot_frame *frame, ot_surface_receiver receiver);

/* The next row along x, its values `stride` apart. */
void ot_isosurface_add_row(ot_isosurface *surface, const double *values, size_t stride);

size_t ot_isosurface_vertex_count(const ot_isosurface *surface);

#endif
