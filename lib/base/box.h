/* Boxes of up to eight dimensions. For three alone, base/vec3.h has one that is a plain value. */
#ifndef OT_BASE_BOX_H
#define OT_BASE_BOX_H

#include "base/arithmetic.h"
#include "base/unroll.h"

enum { OT_BOX_MAX_DIM = 8 };

/* Closed. */
typedef struct {
    double lo[OT_BOX_MAX_DIM], hi[OT_BOX_MAX_DIM];
} ot_box;

/* Where boxes are many, each is packed as a row: its `dim` lows, then its `dim` highs. */

static inline void ot_row_clear(double *row, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        row[axis] = INFINITY, row[dim + axis] = -INFINITY;
}

OT_INLINE void ot_row_cover(double *row, const double *lo, const double *hi, int dim)
{
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        row[axis] = ot_min(row[axis], lo[axis]);
        row[dim + axis] = ot_max(row[dim + axis], hi[axis]);
    }
}

/* The sum of the sides; 0 if the box is empty. */
static inline double ot_row_girth(const double *row, int dim)
{
    double girth = 0;
    for (int axis = 0; axis < dim; axis++)
        girth += ot_max(row[dim + axis] - row[axis], 0);
    return girth;
}

OT_INLINE bool ot_box_holds(const ot_box *box, const double *lo, const double *hi, int dim)
{
    bool holds = true;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++)
        holds &= (box->lo[axis] <= lo[axis]) & (hi[axis] <= box->hi[axis]);
    return holds;
}

OT_INLINE bool ot_box_meets(const ot_box *box, const double *row, int dim)
{
    return ot_box_holds(box, row + dim, row, dim);
}

/* These two take rows as half-open, so that boxes which only touch have no point in common. */

OT_INLINE bool ot_row_holds(const double *row, int dim, const double *point)
{
    bool holds = true;
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++)
        holds &= (row[axis] <= point[axis]) & (point[axis] < row[dim + axis]);
    return holds;
}

OT_INLINE bool ot_rows_overlap(const double *a, const double *b, int dim)
{
    bool overlap = true;
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++)
        overlap &= (a[axis] < b[dim + axis]) & (b[axis] < a[dim + axis]);
    return overlap;
}

#endif
