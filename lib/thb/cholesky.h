/* Cholesky's method for a small symmetric matrix. The zeros that lead a row cost no work. */
#ifndef OT_THB_CHOLESKY_H
#define OT_THB_CHOLESKY_H

#include <orthant/base.h>

typedef struct {
    size_t size;
    double *lower;  /* the lower triangle, row by row */
    size_t *firsts; /* each row's first nonzero column */
} ot_thb_cholesky;

/* Makes a matrix of zeros. Free it even if this fails. */
bool ot_thb_cholesky_init(ot_thb_cholesky *matrix, size_t size);
void ot_thb_cholesky_free(ot_thb_cholesky *matrix);

static inline double *ot_thb_cholesky_row(const ot_thb_cholesky *matrix, size_t row)
{
    return matrix->lower + row * (row + 1) / 2;
}

void ot_thb_cholesky_factor(ot_thb_cholesky *matrix);

/* Replaces a right-hand side with the solution. */
void ot_thb_cholesky_solve(const ot_thb_cholesky *matrix, double *x);

#endif
