/* The normal equations of least squares over the samples, and their solution.
 *
 * Each level has the matrix of its own B-splines over all the samples in its cells, split or not.
 * These are the Galerkin matrices that multigrid needs, and refining only adds to them. */
#ifndef OT_THB_DATA_NORMAL_H
#define OT_THB_DATA_NORMAL_H

#include "base/simd.h"
#include "thb/data/levels.h"
#include "thb/data/survey.h"

/* A choice of samples, as a bit for each fold. */
typedef uint32_t ot_thb_folds;

/* Start from zero, but for the first three. */
typedef struct {
    const ot_thb_survey *survey;
    const uint8_t *fold_of; /* by sample */
    ot_thb_folds folds;     /* those that are fitted */

    size_t cells;    /* that have been added */
    double *rows;    /* in the order of the slots */
    ot_ids row_of;   /* by B-spline: 1 + its row; 0 if it has no samples */
    ot_doubles side; /* by B-spline */
    double squares;  /* the weighted sum of the squared values */

    ot_doubles corrections, coefficients; /* by B-spline; see levels.h */
    size_t iterations;                    /* of all solves */
    bool has_converged;                   /* the last one */
} ot_thb_normal;

/* Adds the cells that the space has gained. The solution stays the same function. */
bool ot_thb_normal_follow(ot_thb_normal *normal, const ot_thb_levels *levels, int threads);

/* Adds the samples of more folds. */
bool ot_thb_normal_widen(ot_thb_normal *normal, const ot_thb_levels *levels, ot_thb_folds folds,
                         int threads);

/* Forgets the equations, since weights have changed or cells are gone, but not the solution. */
void ot_thb_normal_reset(ot_thb_normal *normal);
void ot_thb_normal_free(ot_thb_normal *normal);

/* Sets the residuals, value less spline, of the samples in some folds. */
void ot_thb_residuals(double *residuals, const ot_thb_normal *normal, const ot_thb_space *space,
                      ot_thb_folds folds, int threads);

/* The kernels: rows.simd.c. */
typedef struct {
    /* Adds the products of a cell's B-splines at its samples to the lower triangle of `matrix`,
     * whose rows are `stride` apart, and those with the values to the row after its last. */
    void (*add_samples)(double *matrix, size_t stride, const ot_thb_normal *normal,
                        const ot_thb_space *space, size_t cell, ot_thb_span span,
                        ot_thb_folds folds);
    /* Multiplies the rows of a run, energy included, with `in`. `rows` is by slot. */
    void (*multiply)(double *out, const ot_thb_levels *levels, const double *const *rows,
                     ot_thb_range run, const double *in);
    /* Adds those rows, each times its slot of `in`, to `out`. The matrix is symmetric, so this
     * gives the ghosts their products, for the price of the few inner rows. */
    void (*scatter)(double *out, const ot_thb_levels *levels, const double *const *rows,
                    ot_thb_range run, const double *in);
} const ot_thb_row_kernels;
OT_SIMD_DECLARE(ot_thb_row_kernels, ot_thb_rows);

#endif
