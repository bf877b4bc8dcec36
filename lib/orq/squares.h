/* Squared distances. Every one is summed in the order of the axes, and rounding is monotonic,
 * so the bounds for a box hold to the last bit for the points in it. */
#ifndef OT_ORQ_SQUARES_H
#define OT_ORQ_SQUARES_H

#include "base/box.h"

OT_INLINE double ot_orq_square_between(const double *a, const double *b, int dim)
{
    double square = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++)
        square += (a[axis] - b[axis]) * (a[axis] - b[axis]);
    return square;
}

OT_INLINE double ot_orq_least_square(const double *point, const double *row, int dim)
{
    double square = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double gap = ot_clamp(point[axis], row[axis], row[dim + axis]) - point[axis];
        square += gap * gap;
    }
    return square;
}

OT_INLINE double ot_orq_greatest_square(const double *point, const double *row, int dim)
{
    double square = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double gap = ot_max(point[axis] - row[axis], row[dim + axis] - point[axis]);
        square += gap * gap;
    }
    return square;
}

#endif
