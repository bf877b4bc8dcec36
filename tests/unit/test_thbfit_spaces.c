/* Bases, grading and projectors on random meshes, against the definitions. */
#include "thb_support.h"

#include "thb/coefficients.h"
#include "thb/projectors/domain.h"
#include "thb/refine.h"

enum { MOST_BOXES = 3 };

typedef struct {
    double rows[MOST_BOXES * 7];
    ot_table boxes;
    ot_thb_options options;
    ot_spline spline;
} random_spline;

/* The largest local fits grow as degree^(3 dim), so the meshes shrink with the degree in 3-D. */
static void make_random(random_spline *r, uint64_t *seed, int dim, int degree,
                        ot_spline_basis basis)
{
    size_t boxes = dim == 3 ? 1 : MOST_BOXES;
    r->boxes = (ot_table){boxes, 1 + 2 * (size_t)dim, r->rows};
    r->options = (ot_thb_options){
        .method = "sms", .degree = degree, .basis = basis, .mesh = &r->boxes, .run.threads = 1};
    for (int axis = 0; axis < dim; axis++)
        r->options.cells[axis] = dim < 3      ? 3 + random_below(seed, 6)
                                 : degree < 4 ? 3
                                              : 1 + (axis < 1);
    for (double *row = r->rows; row < r->rows + boxes * r->boxes.columns; row += r->boxes.columns) {
        row[0] = 1 + (double)random_below(seed, dim == 1 ? 5 : dim == 2 ? 2 : 1);
        for (int axis = 0; axis < dim; axis++) {
            row[1 + axis] = random_between(seed, -1.2, 0.9);
            row[1 + dim + axis] = row[1 + axis] + random_between(seed, 0.2, dim == 3 ? 0.3 : 0.7);
        }
    }
    r->spline = fit_formula("0", dim, &r->options, NULL, OT_OK);
    for (size_t i = 0; i < r->spline.count; i++)
        r->spline.coefficients[i] = random_between(seed, -1, 1);
}

static ot_status evaluate_pieces(void *context, double *values, const ot_table *points,
                                 ot_error *err)
{
    (void)err;
    return ot_thb_eval(context, values, points, false, &(ot_run){.threads = 1}) == points->rows
               ? OT_OK
               : OT_EINVAL;
}

static void expect_reproduced(random_spline *r, const char *method, ot_thb_nodes nodes)
{
    ot_error err;
    ot_thb_pieces *pieces;
    ot_spline again;
    assert_ok(ot_thb_prepare(&pieces, &r->spline, &err), err);
    r->options.method = method;
    r->options.nodes = nodes;
    ot_thb_function function = {r->spline.dim, evaluate_pieces, pieces};
    ot_thb_report report;
    assert_ok(ot_thb_fit(&again, &function, &r->options, &report, &err), err);
    assert_int_equal(again.count, r->spline.count);
    ot_thb_pieces_free(pieces);

    /* The difference is a spline too. */
    for (size_t i = 0; i < again.count; i++)
        again.coefficients[i] -= r->spline.coefficients[i];
    ot_table points = points_within(&(uint64_t){1}, 2000, again.dim, -1, 1);
    double error = fmax(formula_error(&again, "0", &points), report.steps[0].max_error);
    check_that(error < 1e-10, "%s, dim %d, degree %d, basis %d, nodes %d: off by %g", method,
               again.dim, again.degree, again.basis, nodes, error);
    ot_table_free(&points);
    ot_spline_free(&again);
}

static void projectors_reproduce_splines(void **state)
{
    (void)state;
    uint64_t seed = 11;
    for (int dim = 1; dim <= 3; dim++) {
        for (int degree = 1; degree <= 5; degree++) {
            for (int trial = 0; trial < (dim == 1 ? 12 : 2); trial++) {
                random_spline r;
                make_random(&r, &seed, dim, degree, trial % 2 ? OT_SPLINE_HB : OT_SPLINE_THB);
                expect_reproduced(&r, "local", OT_THB_SMART);
                expect_reproduced(&r, "local", OT_THB_GAUSS);
                for (size_t m = 0; dim + degree <= 5 && m < 3; m++)
                    expect_reproduced(&r, (const char *[]){"global", "sms", "kraft"}[m],
                                      OT_THB_GAUSS);
                ot_spline_free(&r.spline);
            }
        }
    }
}

static double knot(const ot_spline *spline, int64_t level, int axis, int64_t index)
{
    double cells = (double)(spline->cells[axis] << level);
    return -1 + 2 * fmin(fmax((double)(index - spline->degree), 0), cells) / cells;
}

static double cox_de_boor(const ot_spline *s, int64_t level, int axis, int64_t i, int degree,
                          double x)
{
    double a = knot(s, level, axis, i), b = knot(s, level, axis, i + 1);
    double c = knot(s, level, axis, i + degree), d = knot(s, level, axis, i + degree + 1);
    if (x < a || x >= d || degree == 0)
        return x >= a && x < d;
    return (c > a ? (x - a) / (c - a) * cox_de_boor(s, level, axis, i, degree - 1, x) : 0) +
           (d > b ? (d - x) / (d - b) * cox_de_boor(s, level, axis, i + 1, degree - 1, x) : 0);
}

static double sum_of_bsplines(const ot_spline *s, const double *point)
{
    double sum = 0;
    for (size_t i = 0; i < s->count; i++) {
        double term = s->coefficients[i];
        for (int axis = 0; axis < s->dim && term != 0; axis++)
            term *= cox_de_boor(s, s->functions[i].level, axis, s->functions[i].at[axis], s->degree,
                                point[axis]);
        sum += term;
    }
    return sum;
}

static void values_and_gradients_follow_the_definition(void **state)
{
    (void)state;
    uint64_t seed = 5;
    for (int kind = 0; kind < 15; kind++) {
        int dim = 1 + kind % 3;
        random_spline r;
        ot_thb_pieces *pieces;
        ot_error err;
        make_random(&r, &seed, dim, 1 + kind / 3, OT_SPLINE_HB);
        assert_ok(ot_thb_prepare(&pieces, &r.spline, &err), err);
        for (int trial = 0; trial < 10; trial++) {
            double point[3], value, slopes[4];
            for (int axis = 0; axis < 3; axis++)
                point[axis] = random_between(&seed, -0.999, 0.999);
            ot_thb_eval(pieces, &value, &(ot_table){1, (size_t)dim, point}, false, NULL);
            ot_thb_eval(pieces, slopes, &(ot_table){1, (size_t)dim, point}, true, NULL);
            assert_near(value, sum_of_bsplines(&r.spline, point), 1e-11);
            assert_near(slopes[0], value, 0);
            point[trial % dim] += 1e-7;
            double ahead = sum_of_bsplines(&r.spline, point);
            point[trial % dim] -= 2e-7;
            assert_near(slopes[1 + trial % dim], (ahead - sum_of_bsplines(&r.spline, point)) / 2e-7,
                        1e-5);
        }
        ot_thb_pieces_free(pieces);
        ot_spline_free(&r.spline);
    }
}

static void thb_functions_sum_to_one(void **state)
{
    (void)state;
    uint64_t seed = 6;
    for (int kind = 0; kind < 15; kind++) {
        random_spline r;
        make_random(&r, &seed, 1 + kind % 3, 1 + kind / 3, OT_SPLINE_THB);
        for (size_t i = 0; i < r.spline.count; i++)
            r.spline.coefficients[i] = 1;
        ot_table points = points_within(&seed, 500, r.spline.dim, -1, 1);
        assert_near(formula_error(&r.spline, "1", &points), 0, 1e-12);
        ot_table_free(&points);
        ot_spline_free(&r.spline);
    }
}

static void uniform_refinement_has_full_order(void **state)
{
    (void)state;
    for (int kind = 0; kind < 10; kind++) {
        int dim = 1 + kind % 2, degree = 1 + kind / 2;
        const char *formula = dim == 1 ? "sin(3*x+1)" : "sin(3*x+2*y)";
        ot_table points = points_within(&(uint64_t){4}, 20000, dim, -1, 1);
        double errors[2];
        for (size_t i = 0; i < 2; i++) {
            ot_thb_options options = {
                .degree = degree, .cells = {24 << i, 24 << i}, .max_depth = 1};
            ot_spline spline = fit_formula(formula, dim, &options, NULL, OT_OK);
            errors[i] = formula_error(&spline, formula, &points);
            ot_spline_free(&spline);
        }
        double order = log2(errors[0] / errors[1]);
        check_that(order > degree + 0.8 && order < degree + 1.5, "degree %d has order %g", degree,
                   order);
        ot_table_free(&points);
    }
}

static void grading_keeps_to_two_levels(void **state)
{
    (void)state;
    uint64_t seed = 8;
    for (int kind = 0; kind < 8; kind++) {
        ot_thb_grading grading = kind % 2 ? OT_THB_STRONGLY_GRADED : OT_THB_GRADED;
        ot_thb_space space;
        ot_thb_domain domain = {0};
        ot_spline shape = {.dim = 2, .degree = 1 + kind / 2, .hi = {1, 1}, .cells = {9, 7}};
        assert_true(ot_thb_space_init(&space, &shape));
        for (int round = 0; round < 12; round++) {
            uint32_t cell = (uint32_t)(space.cells.count - 1 - random_below(&seed, 40));
            assert_true(ot_thb_refine(&space, &(ot_ids){&cell, 1, 1}, 1, grading, SIZE_MAX));
        }
        for (uint32_t b = 0; b < space.bsplines.count; b++) {
            if (!ot_thb_is_active(&space, b))
                continue;
            ot_thb_box box =
                kind % 2 ? ot_thb_extended_support(&space, b) : ot_thb_support(&space, b);
            assert_true(ot_thb_cover(&domain, &space, &box, SIZE_MAX));
            assert_true(domain.finest_level <= domain.base.lo.level + 1);
        }
        ot_thb_domain_free(&domain);
        ot_thb_space_free(&space);
    }
}

static void depth_20_is_sparse(void **state)
{
    (void)state;
    ot_table mesh = {1, 7, (double[]){19, 0.3, 0.3, 0.3, 0.3, 0.3, 0.3}};
    ot_thb_options options = {.degree = 1, .cells = {2, 2, 2}, .mesh = &mesh};
    ot_thb_report report;
    ot_spline spline = fit_formula("x*y-z", 3, &options, &report, OT_OK);
    assert_int_equal(report.steps[0].depth, 20);
    assert_int_equal(spline.split_count, 19);
    assert_near(report.steps[0].max_error, 0, 1e-10);
    ot_spline_free(&spline);
}

static void files_read_back_exactly(void **state)
{
    (void)state;
    uint64_t seed = 9;
    for (int dim = 1; dim <= 3; dim++) {
        random_spline r;
        ot_spline back;
        ot_error err;
        make_random(&r, &seed, dim, dim + 1, dim % 2 ? OT_SPLINE_HB : OT_SPLINE_THB);
        const char *path = scratch_path("spline.thb.gz");
        assert_ok(ot_spline_write(&r.spline, path, NULL, &err), err);
        assert_ok(ot_spline_read(&back, path, &err), err);
        assert_true(back.count == r.spline.count && back.split_count == r.spline.split_count &&
                    back.basis == r.spline.basis && back.degree == r.spline.degree);
        assert_memory_equal(back.splits, r.spline.splits, back.split_count * sizeof *back.splits);
        assert_memory_equal(back.functions, r.spline.functions,
                            back.count * sizeof *back.functions);
        assert_memory_equal(back.coefficients, r.spline.coefficients, back.count * sizeof(double));
        ot_spline_free(&back);
        ot_spline_free(&r.spline);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(projectors_reproduce_splines),
        cmocka_unit_test(values_and_gradients_follow_the_definition),
        cmocka_unit_test(thb_functions_sum_to_one),
        cmocka_unit_test(uniform_refinement_has_full_order),
        cmocka_unit_test(grading_keeps_to_two_levels),
        cmocka_unit_test(depth_20_is_sparse),
        cmocka_unit_test(files_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
