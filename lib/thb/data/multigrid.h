/* Solving the normal equations with their energy. */
#ifndef OT_THB_DATA_MULTIGRID_H
#define OT_THB_DATA_MULTIGRID_H

#include "thb/data/normal.h"

/* The equations by slot. */
typedef struct {
    const ot_thb_levels *levels;
    ot_thb_row_kernels *kernels;
    int threads;
    const double **rows; /* NULL where there are no samples */
    double *side;
    double *spare, *finer; /* scratch */
} ot_thb_operator;

/* Free it even if this fails. */
bool ot_thb_operator_init(ot_thb_operator *op, const ot_thb_normal *normal,
                          const ot_thb_levels *levels, int threads);
void ot_thb_operator_free(ot_thb_operator *op);

/* The product of the matrix with a spline, for each inner B-spline. */
void ot_thb_apply(const ot_thb_operator *op, double *out, const double *corrections,
                  const double *coefficients);

/* About how many operations it takes to factor level 0 of such a spline. */
double ot_thb_root_cost(const ot_spline *shape);

/* Improves the solution until what is left to win is `precision` times what is minimised. */
bool ot_thb_multigrid(ot_thb_normal *normal, const ot_thb_levels *levels, double precision,
                      int most_steps, int threads);

/* Moves the coefficients to the best that keep the spline within bounds: bounds.c. */
bool ot_thb_bound(ot_thb_normal *normal, const ot_thb_levels *levels, const double *bounds,
                  int threads);

#endif
