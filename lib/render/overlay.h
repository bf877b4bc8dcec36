/* Curves and marks over the picture of a grid. */
#ifndef OT_RENDER_OVERLAY_H
#define OT_RENDER_OVERLAY_H

#include <orthant/mesh.h>

#include "render/picture.h"

/* Start from zero, with the first three set. */
typedef struct {
    const ot_picture *picture;
    int across;      /* the axis that the picture lacks */
    double position; /* of its plane on that axis */
    /* How near each pixel is to a curve and to a mark; NULL if there are none. */
    unsigned char *near_curve, *near_mark;
} ot_overlay;

/* Segments and points are seen along the axis `across`, and triangles where the plane cuts them.
 * Either mesh may be empty. False if memory runs out; free the overlay even then. */
bool ot_overlay_draw(ot_overlay *overlay, const ot_mesh *curves, const ot_mesh *marks);
void ot_overlay_free(ot_overlay *overlay);

/* Paints over a row from ot_picture_paint_row(). */
void ot_overlay_paint_row(const ot_overlay *overlay, size_t row, unsigned char *pixels);

#endif
