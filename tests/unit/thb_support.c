#include "thb_support.h"

#include <orthant/expr.h>

const char *const paper_example[6] = {
    [1] = "1-tanh((sqrt(x^2+y^2)-0.3)/(0.05*sqrt(2)))",
    [2] = "(tanh(9*y-9*x)+1)/9+1/(1.5*exp((10*x-6)^2+(10*y+7)^2))",
    [3] = "1/(5*exp((10*x)^4+(10*y)^4))",
    [4] = "(tanh(9*y-9*x)+1)/9",
    [5] = "2/3*(exp(-hypot(10*x-3,10*y-3))+exp(-hypot(10*x+3,10*y+3))+exp(-hypot(10*x,10*y)))"};

static ot_status evaluate(void *context, double *values, const ot_table *points, ot_error *err)
{
    (void)err;
    ot_expr_eval(context, values, points->values, points->columns, points->rows);
    return OT_OK;
}

ot_spline fit_formula(const char *text, int dim, const ot_thb_options *options,
                      ot_thb_report *report, ot_status expected)
{
    ot_error err = {""};
    ot_expr *expr;
    ot_spline spline;
    assert_ok(ot_expr_parse(&expr, text, "xyz", &err), err);
    ot_status status =
        ot_thb_fit(&spline, &(ot_thb_function){dim, evaluate, expr}, options, report, &err);
    check_that(status == expected, "%s: status %d: %s", text, status, err.message);
    ot_expr_free(expr);
    return spline;
}

double formula_error(const ot_spline *spline, const char *text, const ot_table *points)
{
    ot_error err;
    ot_expr *expr;
    ot_thb_pieces *pieces;
    assert_ok(ot_expr_parse(&expr, text, "xyz", &err), err);
    assert_ok(ot_thb_prepare(&pieces, spline, &err), err);
    double *values = ot_alloc(2 * points->rows, sizeof *values), worst = 0;
    assert_int_equal(ot_thb_eval(pieces, values, points, false, NULL), points->rows);
    ot_expr_eval(expr, values + points->rows, points->values, points->columns, points->rows);
    for (size_t i = 0; i < points->rows; i++) {
        double error = fabs(values[i] - values[points->rows + i]);
        worst = error <= worst || isnan(worst) ? worst : error;
    }
    ot_free(values);
    ot_thb_pieces_free(pieces);
    ot_expr_free(expr);
    return worst;
}

ot_table points_within(uint64_t *state, size_t count, int dim, double lo, double hi)
{
    ot_table points;
    ot_error err;
    assert_ok(ot_table_create(&points, count, (size_t)dim, &err), err);
    for (size_t i = 0; i < count * (size_t)dim; i++)
        points.values[i] = random_between(state, lo, hi);
    return points;
}
