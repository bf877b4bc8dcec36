/* The margins of a picture: a colour bar with its values, and the ranges of the axes. */
#ifndef OT_RENDER_LEGEND_H
#define OT_RENDER_LEGEND_H

#include "render/picture.h"

/* Red, green and blue bytes, the top row first. */
typedef struct {
    size_t width, height;
    size_t left, top; /* where the picture goes */
    unsigned char *pixels;
} ot_canvas;

/* Makes a canvas with all but the picture painted. `names` are the letters of its two axes. False
 * if memory runs out. Release the pixels with ot_free(). */
bool ot_legend_draw(ot_canvas *canvas, const ot_picture *picture, const char names[2]);

#endif
