/* Closed boxes of up to eight dimensions. */
#ifndef OT_ORQ_BOX_H
#define OT_ORQ_BOX_H

#include <orthant/orq.h>

#include "base/simd.h"
#include "base/vec3.h"

/* Before a loop over the axes, so that it vanishes where the dimension is a constant. */
#define OT_UNROLLED _Pragma("GCC unroll 3")

/* Calls an inline function, whose last argument is the dimension, with 2 and 3 as constants. */
#define OT_WITH_DIM(dim, function, ...)                                                            \
    ((dim) == 3   ? function(__VA_ARGS__, 3)                                                       \
     : (dim) == 2 ? function(__VA_ARGS__, 2)                                                       \
                  : function(__VA_ARGS__, dim))

typedef struct {
    double lo[OT_ORQ_MAX_DIM], hi[OT_ORQ_MAX_DIM];
} ot_orq_box;

/* Where boxes are many, each is packed as a row: its `dim` lows, then its `dim` highs. */

static inline void ot_orq_row_clear(double *row, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        row[axis] = INFINITY, row[dim + axis] = -INFINITY;
}

OT_INLINE void ot_orq_row_cover(double *row, const double *lo, const double *hi, int dim)
{
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++) {
        row[axis] = ot_min(row[axis], lo[axis]);
        row[dim + axis] = ot_max(row[dim + axis], hi[axis]);
    }
}

/* The sum of the sides; 0 if the box is empty. */
static inline double ot_orq_row_girth(const double *row, int dim)
{
    double girth = 0;
    for (int axis = 0; axis < dim; axis++)
        girth += ot_max(row[dim + axis] - row[axis], 0);
    return girth;
}

OT_INLINE bool ot_orq_box_holds(const ot_orq_box *box, const double *lo, const double *hi, int dim)
{
    bool holds = true;
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++)
        holds &= (box->lo[axis] <= lo[axis]) & (hi[axis] <= box->hi[axis]);
    return holds;
}

OT_INLINE bool ot_orq_box_meets(const ot_orq_box *box, const double *row, int dim)
{
    return ot_orq_box_holds(box, row + dim, row, dim);
}

/* Squared distances. Every one is summed in the order of the axes, and rounding is monotonic,
 * so the bounds for a box hold to the last bit for the points in it. */

OT_INLINE double ot_orq_square_between(const double *a, const double *b, int dim)
{
    double square = 0;
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++)
        square += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return square;
}

OT_INLINE double ot_orq_least_square(const double *point, const double *row, int dim)
{
    double square = 0;
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++) {
        double gap = ot_clamp(point[axis], row[axis], row[dim + axis]) - point[axis];
        square += gap * gap;
    }
    return square;
}

OT_INLINE double ot_orq_greatest_square(const double *point, const double *row, int dim)
{
    double square = 0;
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++) {
        double gap = ot_max(point[axis] - row[axis], row[dim + axis] - point[axis]);
        square += gap * gap;
    }
    return square;
}

#endif
