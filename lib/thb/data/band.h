/* The L D L' factors of a symmetric band matrix. A row holds `band` entries left of the diagonal,
 * and then the diagonal. A row of zeros stands for an unknown that stays 0. Before the first row
 * and after the last, the matrix and the vector need `band` rows of zeros. */
#ifndef OT_THB_DATA_BAND_H
#define OT_THB_DATA_BAND_H

#include "base/arithmetic.h"
#include "base/unroll.h"

/* Leaves L, and the reciprocals of D. `scratch` holds `band` numbers. */
OT_INLINE void ot_thb_band_factor(double *rows, size_t count, size_t band, double *scratch)
{
    for (double *row = rows; row < rows + count * (band + 1); row += band + 1) {
        double pivot = row[band];
        for (size_t j = 0; j < band; j++) {
            const double *other = row - (band - j) * (band + 1);
            double sum = row[j];
            for (size_t k = 0; k < j; k++)
                sum -= scratch[k] * other[band - j + k];
            scratch[j] = sum;
            row[j] = sum * other[band];
            pivot -= sum * row[j];
        }
        /* What rounding leaves of a pivot must not make the factors indefinite. */
        row[band] = row[band] > 0 ? 1 / ot_max(pivot, 1e-13 * row[band]) : 0;
    }
}

/* Replaces a right-hand side with the solution. */
OT_INLINE void ot_thb_band_solve(const double *rows, size_t count, size_t band, double *x)
{
    for (size_t i = 0; i < count; i++) {
        const double *before = x + i - band;
        double sum = x[i];
        OT_UNROLL(3)
        for (size_t j = 0; j < band; j++)
            sum -= rows[i * (band + 1) + j] * before[j];
        x[i] = sum;
    }
    for (size_t i = count; i-- > 0;) {
        double sum = x[i] * rows[i * (band + 1) + band];
        OT_UNROLL(3)
        for (size_t j = band; j > 0; j--)
            sum -= rows[(i + j) * (band + 1) + band - j] * x[i + j];
        x[i] = sum;
    }
}

#endif
