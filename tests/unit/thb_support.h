/* What the tests of hierarchical splines share. */
#ifndef TESTS_THB_SUPPORT_H
#define TESTS_THB_SUPPORT_H

#include <orthant/thb.h>

#include "support.h"

/* The functions of the paper; its Example 6 is the third again. */
extern const char *const paper_example[6];

/* Fits an expression, and fails the test unless that gives `expected`. */
ot_spline fit_formula(const char *text, int dim, const ot_thb_options *options,
                      ot_thb_report *report, ot_status expected);

/* The greatest difference between a spline and an expression. */
double formula_error(const ot_spline *spline, const char *text, const ot_table *points);

/* Release it with ot_table_free(). */
ot_table points_within(uint64_t *state, size_t count, int dim, double lo, double hi);

#endif
