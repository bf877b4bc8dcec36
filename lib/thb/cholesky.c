#include "thb/cholesky.h"

#include "base/memory.h"
#include "base/unroll.h"

/* Rounding may eat a pivot whole; this share of its diagonal entry is always kept. */
static const double LEAST_PIVOT = 1e-15;

bool ot_thb_cholesky_init(ot_thb_cholesky *matrix, size_t size)
{
    *matrix = (ot_thb_cholesky){size, ot_alloc_zeroed(size * (size + 1) / 2, sizeof(double)),
                                ot_alloc(size, sizeof(size_t))};
    return matrix->lower && matrix->firsts;
}

void ot_thb_cholesky_free(ot_thb_cholesky *matrix)
{
    ot_free(matrix->lower);
    ot_free(matrix->firsts);
}

/* Pairs of lanes whatever the instruction set, so that the order of the sum is fixed. */
typedef double pair __attribute__((vector_size(16)));

OT_INLINE pair load_pair(const double *from)
{
    return (pair){from[0], from[1]};
}

OT_INLINE double dot(const double *a, const double *b, size_t first, size_t end)
{
    pair even = {0}, odd = {0};
    for (; first + 4 <= end; first += 4) {
        even += load_pair(a + first) * load_pair(b + first);
        odd += load_pair(a + first + 2) * load_pair(b + first + 2);
    }
    double rest = 0;
    for (; first < end; first++)
        rest += a[first] * b[first];
    even += odd;
    return even[0] + even[1] + rest;
}

/* The diagonal is stored as its reciprocal. */
void ot_thb_cholesky_factor(ot_thb_cholesky *matrix)
{
    for (size_t i = 0; i < matrix->size; i++) {
        double *row = ot_thb_cholesky_row(matrix, i);
        size_t first = 0;
        while (first < i && row[first] == 0)
            first++;
        matrix->firsts[i] = first;
        for (size_t j = first; j < i; j++) {
            const double *other = ot_thb_cholesky_row(matrix, j);
            row[j] =
                (row[j] - dot(row, other, ot_size_max(first, matrix->firsts[j]), j)) * other[j];
        }
        row[i] = 1 / sqrt(ot_max(row[i] - dot(row, row, first, i), LEAST_PIVOT * row[i]));
    }
}

void ot_thb_cholesky_solve(const ot_thb_cholesky *matrix, double *x)
{
    for (size_t i = 0; i < matrix->size; i++) {
        const double *row = ot_thb_cholesky_row(matrix, i);
        x[i] = (x[i] - dot(row, x, matrix->firsts[i], i)) * row[i];
    }
    for (size_t i = matrix->size; i-- > 0;) {
        const double *row = ot_thb_cholesky_row(matrix, i);
        double value = x[i] *= row[i];
        for (size_t j = matrix->firsts[i]; j < i; j++)
            x[j] -= value * row[j];
    }
}
