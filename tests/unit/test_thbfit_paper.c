/* The tables and examples of Giust, Juettler and Mantzaflaris, and the promise of the tolerance. */
#include "thb_support.h"

#include "data/spline.h"

typedef struct {
    int example, degree, extension;
    ot_spline_basis basis;
    const char *method;
    size_t dofs[5];
    double errors[5];
    size_t computed[5];
} published;

#define THB OT_SPLINE_THB, "local"
#define HB OT_SPLINE_HB, "local"
#define GLOBAL OT_SPLINE_THB, "global"

/* Table 1 misprints 1.142e-2 as 1.142e-3. */
/* clang-format off */
static const published tables[] = {
    {1, 2, 2, THB, {324, 1012, 2076, 4648, 7248},
     {1.684e-1, 2.213e-2, 2.016e-3, 1.688e-4, 9.103e-5}, {0}},
    {1, 2, 2, HB, {324, 1012, 2076, 4648, 7248},
     {1.684e-1, 2.213e-2, 2.016e-3, 1.688e-4, 9.103e-5}, {0}},
    {1, 2, 2, GLOBAL, {324, 1128, 2512, 4948, 7420},
     {1.243e-1, 1.811e-2, 1.545e-3, 1.485e-4, 7.227e-5}, {0}},
    {1, 3, 3, THB, {361, 1225, 2593, 4753}, {1.343e-1, 1.491e-2, 5.780e-4, 2.845e-5}, {0}},
    {1, 3, 3, HB, {361, 1225, 2593, 4753}, {1.343e-1, 1.491e-2, 5.780e-4, 5.019e-5}, {0}},
    {1, 3, 3, GLOBAL, {361, 1225, 2977, 4921}, {9.676e-2, 1.142e-2, 3.526e-4, 3.913e-5}, {0}},
    {1, 2, 1, THB, {324, 760, 1580, 3696, 5384},
     {1.684e-1, 2.213e-2, 2.016e-3, 1.688e-4, 8.933e-5}, {0}},
    {1, 2, 1, HB, {324, 760, 1580, 3672, 5360},
     {1.684e-1, 2.213e-2, 2.016e-3, 1.688e-4, 8.933e-5}, {0}},
    {2, 2, 2, THB, {324, 1044, 2678, 3376, 3785},
     {1.185e-1, 2.088e-2, 1.421e-3, 1.245e-4, 9.688e-5}, {324, 1016, 2384, 1030, 616}},
    {2, 2, 2, HB, {324, 1044, 2678, 3376, 3785},
     {1.185e-1, 2.088e-2, 1.421e-3, 1.245e-4, 9.688e-5}, {324, 1016, 2408, 1064, 616}},
    {2, 3, 3, THB, {361, 1150, 3040, 3421},
     {1.660e-1, 1.081e-2, 2.220e-4, 2.781e-5}, {361, 1135, 2793, 617}},
    {2, 3, 3, HB, {361, 1150, 3040, 3421},
     {1.660e-1, 1.081e-2, 2.220e-4, 4.408e-5}, {361, 1135, 2826, 617}},
};
/* clang-format on */

static void tables_1_to_3(void **state)
{
    (void)state;
    for (const published *row = tables; row < tables + OT_COUNT(tables); row++) {
        ot_thb_options options = {.method = row->method,
                                  .degree = row->degree,
                                  .basis = row->basis,
                                  .has_extension = row->extension != row->degree,
                                  .extension = row->extension,
                                  .tolerance = 1e-4,
                                  .as_published = true,
                                  .run.threads = 1};
        ot_thb_report report;
        ot_spline spline = fit_formula(paper_example[row->example], 2, &options, &report, OT_OK);
        assert_int_equal(report.step_count, row->dofs[4] ? 5 : 4);
        for (size_t i = 0; i < report.step_count; i++) {
            assert_int_equal(report.steps[i].coefficients, row->dofs[i]);
            assert_near(report.steps[i].max_error, row->errors[i], 8e-4 * row->errors[i]);
            if (row->computed[i])
                assert_int_equal(report.steps[i].computed, row->computed[i]);
        }
        ot_spline_free(&spline);
    }
}

static bool has_symmetric_mesh(const char *method)
{
    ot_thb_options options = {.method = method, .tolerance = 1e-4};
    ot_spline spline = fit_formula(paper_example[3], 2, &options, NULL, OT_OK);
    bool is_symmetric = spline.split_count > 0;
    for (size_t i = 0; i < spline.split_count; i++) {
        ot_spline_index cell = spline.splits[i];
        ot_spline_index images[] = {
            {cell.level, {cell.at[1], cell.at[0]}},
            {cell.level, {(INT64_C(16) << cell.level) - 1 - cell.at[0], cell.at[1]}}};
        for (int k = 0; k < 2; k++)
            is_symmetric &= bsearch(&images[k], spline.splits, spline.split_count, sizeof cell,
                                    ot_spline_index_compare) != NULL;
    }
    ot_spline_free(&spline);
    return is_symmetric;
}

static void example_6_is_symmetric(void **state)
{
    (void)state;
    assert_true(has_symmetric_mesh("local"));
    assert_false(has_symmetric_mesh("sms"));
}

static double error_on_example_7(const char *method, ot_thb_nodes nodes)
{
    ot_table mesh = {1, 3, (double[]){1, -0.125, 0.125}};
    ot_thb_options options = {.method = method, .degree = 2, .mesh = &mesh, .nodes = nodes};
    ot_spline spline = fit_formula("abs(x)", 1, &options, NULL, OT_OK);
    assert_int_equal(spline.split_count, 2);
    ot_table points = points_within(&(uint64_t){7}, 4000, 1, -1, 1);
    points.values[0] = 0;
    double error = formula_error(&spline, "abs(x)", &points);
    ot_table_free(&points);
    ot_spline_free(&spline);
    return error;
}

static void example_7_favours_local(void **state)
{
    (void)state;
    double sms = error_on_example_7("sms", OT_THB_SMART);
    assert_true(error_on_example_7("local", OT_THB_SMART) < sms);
    assert_true(error_on_example_7("local", OT_THB_GAUSS) < sms);
}

static void expect_true_tolerance(const char *formula, const ot_thb_options *options,
                                  ot_table *points)
{
    ot_spline spline = fit_formula(formula, (int)points->columns, options, NULL, OT_OK);
    double error = formula_error(&spline, formula, points);
    check_that(error <= 1.05 * options->tolerance, "%s, degree %d: %g times the tolerance", formula,
               options->degree, error / options->tolerance);
    ot_spline_free(&spline);
}

static void tolerance_is_true(void **state)
{
    (void)state;
    enum { NEAR_TIPS = 6000 };
    ot_table points = points_within(&(uint64_t){1}, 120000, 2, -1, 1);
    for (int i = 0; i < 2 * NEAR_TIPS; i++)
        points.values[i] =
            0.3 * (i / 2 % 3 - 1) + (i < 6 ? 0 : ldexp(points.values[i], -2 - i / 6 % 16));
    for (int example = 1; example <= 5; example++)
        for (int degree = 2; degree <= 4; degree++)
            expect_true_tolerance(
                paper_example[example],
                &(ot_thb_options){.degree = degree, .tolerance = degree == 3 ? 1e-4 : 1e-3},
                &points);
    ot_table_free(&points);
}

static void tolerance_holds_at_any_tip(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 320; trial++) {
        int dim = trial < 300 ? 1 : trial < 318 ? 2 : 3;
        ot_table tip = points_within(&seed, 3, dim, -1, 1);
        char formula[160];
        int length = sprintf(formula, "hypot(0");
        for (int axis = 0; axis < dim; axis++)
            length += sprintf(formula + length, ",%c-(%.17g)", 'x' + axis, tip.values[axis]);
        sprintf(formula + length, ")");
        ot_thb_options options = {.degree = 1 + trial % (dim == 1 ? 5 : 3),
                                  .cells = {4, 4, 4},
                                  .tolerance =
                                      random_between(&seed, 1, 2) * (dim == 3 ? 3e-2 : 2e-3),
                                  .run.threads = 1};
        expect_true_tolerance(formula, &options, &tip);
        ot_table_free(&tip);
    }
}

static void oscillation_in_step_with_the_mesh(void **state)
{
    (void)state;
    ot_table points = points_within(&(uint64_t){3}, 5000, 1, -1, 1);
    expect_true_tolerance("sin(32*pi*x)", &(ot_thb_options){.tolerance = 1e-4}, &points);
    ot_table_free(&points);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tables_1_to_3),
        cmocka_unit_test(example_6_is_symmetric),
        cmocka_unit_test(example_7_favours_local),
        cmocka_unit_test(tolerance_is_true),
        cmocka_unit_test(tolerance_holds_at_any_tip),
        cmocka_unit_test(oscillation_in_step_with_the_mesh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
