/* The B-splines of one axis on one cell, which is taken as [0, 1]. They depend only on how many
 * cells, up to the degree, lie before and after it. */
#ifndef OT_THB_KNOTS_H
#define OT_THB_KNOTS_H

#include <orthant/spline.h>

#include "base/unroll.h"

enum {
    OT_THB_ORDER = OT_SPLINE_MAX_DEGREE + 1,
    OT_THB_TENSOR = OT_THB_ORDER * OT_THB_ORDER * OT_THB_ORDER,
    OT_THB_LATTICE = 5 /* a cell's samples along an axis: its ends, its middle, its quarters */
};

typedef struct {
    double at[OT_THB_ORDER][OT_THB_ORDER];
} ot_thb_matrix;

/* Linear maps. All but the last take a cell's B-spline coefficients. */
typedef enum {
    OT_THB_TO_LOWER_HALF, /* to those of a half */
    OT_THB_TO_UPPER_HALF,
    OT_THB_TO_POWERS,  /* to monomial coefficients */
    OT_THB_TO_LATTICE, /* to values */
    OT_THB_TO_GAUSS,
    OT_THB_FROM_GAUSS, /* interpolation: values to coefficients */
    OT_THB_MAPS
} ot_thb_map;

typedef struct {
    double nodes[OT_THB_ORDER], weights[OT_THB_ORDER];           /* Gauss's, degree + 1 of them */
    ot_thb_matrix maps[OT_THB_ORDER][OT_THB_ORDER][OT_THB_MAPS]; /* [before][after] */
} ot_thb_knots;

void ot_thb_knots_init(ot_thb_knots *knots, int degree);

/* The values at `t` of the B-splines that `powers` describes, or of a derivative. */
void ot_thb_basis(double *values, const ot_thb_matrix *powers, int degree, int derivative,
                  double t);

/* Applies a matrix of `rows` by `columns` along each axis of a tensor. `out` may be `in`. */
void ot_thb_transform(double *out, const double *in, const ot_thb_matrix *const *matrices, int dim,
                      int rows, int columns);

/* The outer product of `dim` vectors, the first running fastest. */
void ot_thb_outer(double *out, const double *const *vectors, int dim, int order);

/* The polynomial with these monomial coefficients, at `t`. */
static inline double ot_thb_horner(const double *powers, int order, double t)
{
    double value = powers[order - 1];
    OT_UNROLL(6)
    for (int power = order - 2; power >= 0; power--)
        value = value * t + powers[power];
    return value;
}

double ot_thb_polynomial(const double *powers, int dim, int order, const double *t);

#endif
