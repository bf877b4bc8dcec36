#include "boxeval_cases.h"

#include "base/box.h"

static const char *const summing_methods[] = {"auto", "naive", "cells", "sweep", "tree", "skewer"};
static const char *const locating_methods[] = {"auto", "naive", "cells", "skewer"};

static ot_table answers_of(const ot_terms *terms, const ot_table *points,
                           ot_boxeval_options options)
{
    ot_boxeval *function;
    ot_table answers;
    ot_error err;
    assert_ok(ot_boxeval_create(&function, terms, &options, &err), err);
    size_t components = ot_boxeval_describe(function).components;
    assert_ok(ot_table_create(&answers, points->rows, components, &err), err);
    assert_ok(ot_boxeval_at(function, answers.values, points, &err), err);
    ot_boxeval_free(function);
    return answers;
}

/* Where no term holds the point the magnitude is 0, and so must the answer be. */
static void check_sums(const ot_terms *terms, const ot_table *points, const ot_table *expected,
                       ot_boxeval_options options)
{
    ot_table answers = answers_of(terms, points, options);
    for (size_t i = 0; i < points->rows; i++) {
        const double *wanted = expected->values + i * expected->columns;
        const double *got = answers.values + i * answers.columns, *size = wanted + terms->dim + 1;
        for (size_t c = 0; c < answers.columns; c++)
            check_that(fabs(got[c] - wanted[c]) <= 0.5e-12 * size[c],
                       "%s, %d-D, basis %d, local %d: point %zu has %.17g, not %.17g, at %zu",
                       options.method, terms->dim, terms->basis, terms->local, i, got[c], wanted[c],
                       c);
    }
    ot_table_free(&answers);
}

static void check_methods(ot_terms terms, box_kind kind, size_t point_count, uint64_t seed)
{
    make_terms(&terms, kind, &seed);
    ot_table points = make_points(&terms, point_count, &seed);
    ot_table expected = expected_answers(&terms, &points);
    for (size_t m = 0; m < OT_COUNT(summing_methods); m++) {
        const char *method = summing_methods[m];
        bool tree_is_large = pow(log2((double)terms.count), terms.dim) > 5000;
        if ((strcmp(method, "skewer") == 0 && kind != BOXES_TILES) ||
            (strcmp(method, "tree") == 0 && tree_is_large))
            continue;
        for (int gradient = 0; gradient < 2; gradient++)
            check_sums(&terms, &points, &expected,
                       (ot_boxeval_options){method, {.threads = 1}, .gradient = gradient});
    }
    ot_table_free(&expected);
    ot_table_free(&points);
    ot_terms_free(&terms);
}

static void every_method_sums_every_basis(void **state)
{
    (void)state;
    static const size_t counts[] = {0, 150, 150, 80, 30, 14};
    uint64_t seed = 0;
    for (int dim = 1; dim <= 5; dim++)
        for (box_kind kind = 0; kind < BOX_KINDS; kind++)
            for (int form = 0; form < 5; form++, seed++) {
                ot_basis basis = OT_BASIS_CONST + (form + 1) / 2;
                ot_terms terms = {.dim = dim,
                                  .basis = basis,
                                  .degree = dim < 3 ? 3 : 1 + (dim == 3),
                                  .local = form == 2 || form == 4,
                                  .closed = seed % 2,
                                  .count = counts[dim]};
                check_methods(terms, kind, 300, seed);
            }
}

/* Enough for the sweep to settle every axis, in several slabs. */
static void many_terms_at_many_points(void **state)
{
    (void)state;
    for (int dim = 1; dim <= 5; dim++) {
        ot_terms terms = {.dim = dim, .basis = OT_BASIS_AFFINE, .count = 400};
        check_methods(terms, BOXES_RANDOM, 2500, 1);
        terms.local = terms.closed = true;
        check_methods(terms, dim % 2 ? BOXES_LATTICE : BOXES_NESTED, 1100, 2);
    }
    check_methods((ot_terms){2, OT_BASIS_AFFINE, .count = 5000}, BOXES_SMALL, 4200, 3);
    check_methods((ot_terms){8, OT_BASIS_CONST, .count = 300}, BOXES_NESTED, 1000, 4);
    check_methods((ot_terms){8, OT_BASIS_AFFINE, .count = 7}, BOXES_TILES, 300, 5);
}

static void high_degrees_keep_their_digits(void **state)
{
    (void)state;
    for (int degree = 0; degree <= OT_TERMS_MAX_DEGREE; degree += degree < 7 ? 7 : 12)
        for (int local = 0; local < 2; local++)
            check_methods((ot_terms){1, OT_BASIS_TENSOR, degree, local, .count = 100}, BOXES_RANDOM,
                          300, 6);
}

static void hats_down_to_level_20(void **state)
{
    (void)state;
    for (int dim = 1; dim <= 5; dim++) {
        ot_terms hats = {.dim = dim, .basis = OT_BASIS_HAT, .closed = true, .count = 14};
        check_methods(hats, BOXES_RANDOM, 300, 7);
        hats.count = 500;
        check_methods(hats, BOXES_RANDOM, 1500, 8);
    }
}

static void threads_change_no_bit(void **state)
{
    (void)state;
    uint64_t seed = 9;
    ot_terms terms = {.dim = 2, .basis = OT_BASIS_AFFINE, .count = 17000};
    make_terms(&terms, BOXES_SMALL, &seed);
    ot_table points = make_points(&terms, 9000, &seed);
    for (size_t m = 2; m < 5; m++) {
        ot_boxeval_options options = {.method = summing_methods[m], .run.threads = 1};
        ot_table one = answers_of(&terms, &points, options);
        options.run.threads = 3;
        ot_table three = answers_of(&terms, &points, options);
        assert_memory_equal(one.values, three.values, points.rows * sizeof(double));
        ot_table_free(&one);
        ot_table_free(&three);
    }
    ot_table_free(&points);
    ot_terms_free(&terms);
}

static void boxes_are_located(void **state)
{
    (void)state;
    for (uint64_t seed = 0, dim = 1; dim <= OT_TERMS_MAX_DIM; dim++) {
        ot_terms boxes = {.dim = (int)dim, .closed = dim % 2, .count = 1500};
        make_terms(&boxes, BOXES_TILES, &seed);
        ot_table points = make_points(&boxes, 1000, &seed);
        ot_table expected = expected_answers(&boxes, &points);
        for (size_t m = 0; m < OT_COUNT(locating_methods); m++) {
            ot_table found =
                answers_of(&boxes, &points,
                           (ot_boxeval_options){.method = locating_methods[m], .locate = true});
            for (size_t i = 0; i < points.rows; i++)
                assert_near(found.values[i], expected.values[(i + 1) * expected.columns - 1], 0);
            ot_table_free(&found);
        }
        ot_table_free(&expected);
        ot_table_free(&points);
        ot_terms_free(&boxes);
    }
}

/* Replaces one box by a speck somewhere in another. Every method must name the two. */
static void check_speck_is_named(ot_terms *boxes, size_t host_number, size_t speck_number,
                                 uint64_t *seed)
{
    size_t dim = (size_t)boxes->dim;
    const double *host = boxes->values + host_number * 2 * dim;
    double *speck = boxes->values + speck_number * 2 * dim;
    for (size_t axis = 0; axis < dim; axis++) {
        double lo = host[axis], hi = host[dim + axis];
        double places[] = {lo, nextafter(hi, lo), random_between(seed, lo, (lo + hi) / 2)};
        speck[axis] = places[random_below(seed, OT_COUNT(places))];
        speck[dim + axis] = nextafter(speck[axis], hi);
    }
    size_t a = ot_size_min(host_number, speck_number), b = ot_size_max(host_number, speck_number);
    for (size_t m = 0; m < OT_COUNT(locating_methods); m++) {
        size_t pair[2] = {0, 0};
        ot_boxeval *function;
        ot_boxeval_options options = {locating_methods[m], .locate = true, .overlap = pair};
        assert_int_equal(ot_boxeval_create(&function, boxes, &options, NULL), OT_EINVAL);
        check_that(pair[0] == a && pair[1] == b, "%s names %zu and %zu, not %zu and %zu",
                   options.method, pair[0], pair[1], a, b);
    }
}

static void the_least_overlap_is_named(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 0; round < 300; round++) {
        ot_terms boxes = {.dim = 1 + (int)round % 4, .count = 2 + random_below(&seed, 400)};
        make_terms(&boxes, BOXES_TILES, &seed);
        size_t a = random_below(&seed, boxes.count - 1);
        check_speck_is_named(&boxes, a, a + 1 + random_below(&seed, boxes.count - 1 - a), &seed);
        ot_terms_free(&boxes);
    }
}

static size_t widest_box(const ot_terms *boxes, size_t count)
{
    size_t widest = 0, width = ot_terms_width(boxes);
    for (size_t i = 1; i < count; i++)
        if (ot_row_girth(boxes->values + i * width, boxes->dim) >=
            ot_row_girth(boxes->values + widest * width, boxes->dim))
            widest = i;
    return widest;
}

/* A far box stretches the lattice, so that the others crowd into its first cell, or even into one
 * slice of it. */
static void crowds_hide_no_overlap(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 0; round < 120; round++) {
        size_t dim = 1 + round % 4, crowd = 700;
        ot_terms boxes = {.dim = (int)dim, .count = crowd + 1};
        make_terms(&boxes, BOXES_TILES, &seed);
        double far = round % 5 ? pow(50, 1.0 / (double)dim) : 1e6;
        for (size_t i = 0; i < 2 * dim; i++)
            boxes.values[crowd * 2 * dim + i] = far + (i >= dim);
        ot_boxeval *function;
        ot_error err;
        ot_boxeval_options options = {.method = "cells", .locate = true};
        assert_ok(ot_boxeval_create(&function, &boxes, &options, &err), err);
        ot_boxeval_free(function);

        size_t host = round % 3 ? widest_box(&boxes, crowd) : random_below(&seed, crowd);
        check_speck_is_named(&boxes, host, (host + 1 + random_below(&seed, crowd - 1)) % crowd,
                             &seed);
        ot_terms_free(&boxes);
    }
}

static void extreme_boxes_are_summed_or_refused(void **state)
{
    (void)state;
    double tiny[] = {0, 1e-200, 1, 0, 4}, vast[] = {-1e308, 0, 2, 0, 1e308, 3};
    double x[] = {0.5e-200, -1e307, 1.5e308}, y[3];
    ot_terms terms = {1, OT_BASIS_TENSOR, 2, .local = true, .count = 1, .values = tiny};
    ot_boxeval *function;
    ot_error err;
    assert_int_equal(
        ot_boxeval_create(&function, &terms, &(ot_boxeval_options){.method = "sweep"}, &err),
        OT_EINVAL);
    assert_says(err, "`method=cells`");
    assert_ok(ot_boxeval_create(&function, &terms, NULL, &err), err);
    assert_ok(ot_boxeval_at(function, y, &(ot_table){1, 1, x}, &err), err);
    assert_near(y[0], 2, 1e-15);
    ot_boxeval_free(function);

    terms = (ot_terms){1, OT_BASIS_CONST, .count = 2, .values = vast};
    for (size_t m = 0; m < OT_COUNT(summing_methods); m++) {
        ot_table answers = answers_of(&terms, &(ot_table){3, 1, x},
                                      (ot_boxeval_options){.method = summing_methods[m]});
        assert_memory_equal(answers.values, ((double[]){3, 2, 0}), sizeof y);
        ot_table_free(&answers);
    }
}

static void bad_terms_and_points_are_refused(void **state)
{
    (void)state;
    double rows[] = {0, 1, 5, 3, 2, 5}, x[] = {0, NAN}, y[2];
    ot_terms terms = {1, OT_BASIS_CONST, .count = 2, .values = rows};
    ot_boxeval *function;
    ot_error err;
    assert_int_equal(ot_boxeval_create(&function, &terms, NULL, &err), OT_EINVAL);
    assert_says(err, "term 1: expected lo < hi");
    assert_null(function);
    terms.count = 1;
    assert_ok(ot_boxeval_create(&function, &terms, NULL, &err), err);
    assert_int_equal(ot_boxeval_at(function, y, &(ot_table){1, 2, x}, &err), OT_EINVAL);
    assert_says(err, "expected 1-D points");
    assert_int_equal(ot_boxeval_at(function, y, &(ot_table){2, 1, x}, &err), OT_EINVAL);
    assert_says(err, "point 1 is not finite");
    ot_boxeval_free(function);
    rows[2] = INFINITY;
    assert_int_equal(ot_boxeval_create(&function, &terms, NULL, &err), OT_EINVAL);
    assert_says(err, "finite coefficients");
}

static void terms_are_read_whole(void **state)
{
    (void)state;
    const char *path = scratch_text("# orthant terms 1 dim=1 basis=tensor:2 local\n0 2 3 4 5\n");
    ot_terms terms;
    ot_error err;
    assert_ok(ot_terms_read(&terms, path, NULL, &err), err);
    assert_true(terms.dim == 1 && terms.degree == 2 && terms.local && !terms.closed);
    assert_int_equal(terms.count, 1);
    assert_memory_equal(terms.values, ((double[]){0, 2, 3, 4, 5}), 5 * sizeof(double));
    ot_terms_free(&terms);
    assert_int_equal(ot_terms_read(&terms, scratch_text("0 1 2\n"), NULL, &err), OT_EOPTION);
    assert_null(terms.values);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_sums_every_basis),
        cmocka_unit_test(many_terms_at_many_points),
        cmocka_unit_test(high_degrees_keep_their_digits),
        cmocka_unit_test(hats_down_to_level_20),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(boxes_are_located),
        cmocka_unit_test(the_least_overlap_is_named),
        cmocka_unit_test(crowds_hide_no_overlap),
        cmocka_unit_test(extreme_boxes_are_summed_or_refused),
        cmocka_unit_test(bad_terms_and_points_are_refused),
        cmocka_unit_test(terms_are_read_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
