/* Checking and making terms. */
#ifndef OT_DATA_TERMS_H
#define OT_DATA_TERMS_H

#include <orthant/terms.h>

/* Fails with OT_EINVAL, saying what is wrong but not where, unless `row` is a sound term. */
ot_status ot_term_check(const ot_terms *terms, const double *row, ot_error *err);

/* Makes a row of OT_BASIS_HAT from level_1..level_d index_1..index_d surplus, cut off at the
 * domain's faces; NULL stands for the unit cube's. Fails likewise. */
ot_status ot_term_from_hat(double *row, const double *hat, int dim, const double *domain_lo,
                           const double *domain_hi, ot_error *err);

#endif
