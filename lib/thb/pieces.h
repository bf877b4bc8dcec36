/* A spline as one polynomial a cell. */
#ifndef OT_THB_PIECES_H
#define OT_THB_PIECES_H

#include <orthant/thb.h>

#include "base/arithmetic.h"
#include "thb/sites.h"

struct ot_thb_pieces {
    ot_spline shape;
    double slack[3]; /* how far rounding may put a point of the boundary outside */
    uint32_t *tree;  /* for each cell its first child, or its row of `terms` with the top bit set */
    ot_table terms;
    ot_thb_sites sites;
};

/* The upper triangle of a term's second derivatives, row by row. */
void ot_thb_hessian_at(double *out, const double *term, const double *point, int dim, int order);

#endif
