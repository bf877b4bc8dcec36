/* The isosurface of a 3-D grid that streams by, row after row. See orthant/contour.h. */
#ifndef OT_CONTOUR_ISOSURFACE_H
#define OT_CONTOUR_ISOSURFACE_H

#include <orthant/contour.h>

typedef struct ot_isosurface ot_isosurface;

/* Fails with OT_ENOMEM, or OT_EINVAL if single precision cannot tell the nodes apart. */
ot_status ot_isosurface_create(ot_isosurface **out, const ot_frame *frame,
                               const ot_contour_options *options, ot_error *err);
void ot_isosurface_free(ot_isosurface *surface);

/* The next row along x, its values `stride` apart. */
void ot_isosurface_add_row(ot_isosurface *surface, const double *values, size_t stride);

/* After the last row. Fails with OT_ENOMEM, also for a surface with more than a mesh can hold. */
ot_status ot_isosurface_finish(ot_isosurface *surface, ot_mesh *out, ot_error *err);

/* Is some node on the grid's faces inside? The surface is then open there, or capped. */
bool ot_isosurface_meets_faces(const ot_isosurface *surface);

/* Is some node below the level, and some not? Else there is nothing to enclose. */
bool ot_isosurface_has_both_sides(const ot_isosurface *surface);

#endif
