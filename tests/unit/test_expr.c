#include <orthant/expr.h>

#include "support.h"

static ot_expr *parsed(const char *text, const char *variables)
{
    ot_expr *expr;
    ot_error err;
    assert_ok(ot_expr_parse(&expr, text, variables, &err), err);
    return expr;
}

static void values_follow_the_rules_of_arithmetic(void **state)
{
    (void)state;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2*3", 7},
        {"-x^2", -9},
        {"2^3^2", 512},
        {"2**-y", 4},
        {"x - y - z", 4.5},
        {"x / y / z", -3},
        {"x > y == 1", 1},
        {"x < 0 ? 1 : y < 0 ? 2 : 3", 2},
        {"!x || y <= -2 && z >= .5", 1},
        {"x != 3", 0},
        {"y % x", 1},
        {"min(x, y, z)", -2},
        {"max(nan, x)", NAN},
        {"hypot(x, 4, 12)", 13},
        {"nan ? 1 : 2", 2},
        {"cos(pi) + ln(e)", 0},
        {"atan2(x, 3)", M_PI / 4},
        {" 1e-1*sign(y)\n", -0.1},
        {"x^(1 ? 2 : y)", 9},
        {"(x + 1)^2 + 2", 18},
        {"isnan(sqrt(y))", 1},
    };
    for (size_t i = 0; i < OT_COUNT(cases); i++) {
        ot_expr *expr = parsed(cases[i].text, "xyz");
        double value;
        ot_expr_eval(expr, &value, (double[]){3, -2, 0.5}, 3, 1);
        check_that(is_near(value, cases[i].value, 1e-15), "%s gives %g", cases[i].text, value);
        ot_expr_free(expr);
    }
}

static void mistakes_are_given_their_column(void **state)
{
    (void)state;
    char deep[1000] = "";
    memset(deep, '(', sizeof deep - 1);
    const char *cases[][2] = {
        {"1 + sinn(x)", "column 5, at 'sinn(x)': unknown name 'sinn'"},
        {"2x", "column 2, at 'x': expected an operator"},
        {"(x + 1", "column 7, at the end: expected ')'"},
        {"x + * 2", "column 5"},
        {"", "column 1"},
        {"x ? 1", "expected ':'"},
        {"sin(x, y)", "one argument"},
        {"pow(x)", "expected ','"},
        {"x)", "closes nothing"},
        {"0 < x < 1", "do not chain"},
        {"z", "unknown name"},
        {deep, "too deeply"},
    };
    for (size_t i = 0; i < OT_COUNT(cases); i++) {
        ot_expr *expr;
        ot_error err;
        assert_int_equal(ot_expr_parse(&expr, cases[i][0], "xy", &err), OT_EINVAL);
        assert_null(expr);
        assert_says(err, cases[i][1]);
    }
}

static void a_grid_sees_its_positions_and_values(void **state)
{
    (void)state;
    ot_grid grid;
    ot_error err;
    ot_frame frame = {3, {37, 29, 31}, {1, 2, 3}, {0.5, 0.25, 2}};
    assert_ok(ot_grid_create(&grid, &frame, 1, &err), err);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        grid.values[node] = (double)node;
    ot_expr *expr = parsed("v - (x-1)*2 - 37*((y-2)*4 + 29*(z-3)/2)", "xyzvw");
    assert_true(ot_expr_uses(expr, 3) && !ot_expr_uses(expr, 4));
    ot_expr_eval_grid(expr, &grid, &(ot_run){.threads = 3});
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        assert_near(grid.values[node], 0, 0);
    ot_expr_free(expr);
    ot_grid_free(&grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_follow_the_rules_of_arithmetic),
        cmocka_unit_test(mistakes_are_given_their_column),
        cmocka_unit_test(a_grid_sees_its_positions_and_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
