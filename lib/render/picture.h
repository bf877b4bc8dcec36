/* A 2-D grid as a picture for people: a colour map with contour lines. */
#ifndef OT_RENDER_PICTURE_H
#define OT_RENDER_PICTURE_H

#include <orthant/grid.h>

typedef struct {
    const ot_grid *grid;
    size_t width, height;   /* in pixels */
    double least, greatest; /* of the finite values */
    double contour_step;
    bool y_down;
} ot_picture;

/* The grid has one component, and must outlive the picture. */
ot_picture ot_picture_of(const ot_grid *grid, bool y_down);

/* The colour of a value, away from contour lines. */
void ot_picture_color(const ot_picture *picture, double value, unsigned char pixel[3]);

/* Paints a row, counted from the lowest y, as red, green and blue bytes. */
void ot_picture_paint_row(const ot_picture *picture, size_t row, unsigned char *pixels);

#endif
