/* The index as a library object: repairs, threads, batches, refusals, and the thesis's totals. */
#include "base/parallel.h"
#include "orq_oracle.h"

static ot_orq_index *build(const ot_table *points, ot_orq_options options)
{
    ot_orq_index *index;
    ot_error err;
    options.run.threads = 1;
    assert_ok(ot_orq_build(&index, points, &options, &err), err);
    return index;
}

/* Small steps, then a drift, then a scramble. */
static void move(uint64_t *state, ot_table *points, int step)
{
    double reach = step < 3 ? 0x1p-7 : step == 3 ? 0x1p-4 : 1;
    for (size_t i = 0; i < points->rows * points->columns; i++)
        points->values[i] += reach * ((double)random_below(state, 3) - 1) + (step == 3 ? 0.75 : 0);
}

static void repairs_follow_any_move(void **unused)
{
    (void)unused;
    uint64_t state = 1;
    ot_error err;
    for (size_t i = 0; ot_orq_method(i / 2); i++) {
        ot_table points = orq_random_points(&state, 200, 1 + random_below(&state, 3), 1024);
        ot_orq_queries queries = {.shape = OT_ORQ_AROUND, .sides = {0.25, 0.25, 0.25}};
        ot_orq_options options = {.method = ot_orq_method(i / 2)->name,
                                  .leaf_size = 8,
                                  .expected = &queries,
                                  .periodic = i % 2,
                                  .domain_hi = {1, 1, 1}};
        ot_orq_index *index = build(&points, options);
        for (int step = 0; step < 5; step++) {
            move(&state, &points, step);
            assert_ok(ot_orq_repair(index, &points, NULL, &err), err);
            ot_orq_queries nearest = {.shape = OT_ORQ_NEAREST, .nearest = 3};
            const ot_orq_queries *asked = step == 2 ? &nearest : &queries;
            orq_answers expected = orq_by_definition(&points, &options, asked);
            orq_expect(index, asked, 1, &expected, "a repaired index");
            ot_free(expected.items);
        }
        ot_orq_free(index);
        ot_table_free(&points);
    }
}

enum { SIDE = 20, THREADS = 4 };

/* The points are the whole numbers of a SIDE x SIDE square. */
static bool find_rectangle(void *index, size_t task, int worker)
{
    (void)worker;
    size_t columns = task % SIDE + 1, rows = task / SIDE + 1;
    double lo[] = {-INFINITY, 0}, hi[] = {(double)columns - 1, (double)rows - 0.5};
    ot_orq_hits hits = {0};
    bool is_right =
        ot_orq_find(&hits, index, lo, hi, NULL) == OT_OK && hits.count == columns * rows;
    bool seen[SIDE * SIDE] = {0};
    for (size_t i = 0; is_right && i < hits.count; i++) {
        uint32_t id = hits.ids[i];
        is_right = id % SIDE < columns && id / SIDE < rows && !seen[id];
        seen[id] = true;
    }
    ot_orq_hits_free(&hits);
    return is_right;
}

static void one_index_serves_several_threads(void **unused)
{
    (void)unused;
    double values[SIDE][SIDE][2];
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            values[y][x][0] = x, values[y][x][1] = y;
    ot_table points = {SIDE * SIDE, 2, values[0][0]};
    for (size_t i = 0; ot_orq_method(i); i++) {
        ot_orq_index *index = build(&points, (ot_orq_options){.method = ot_orq_method(i)->name});
        assert_true(ot_parallel_for(THREADS, points.rows, find_rectangle, index));
        ot_orq_free(index);
    }
}

typedef struct {
    size_t queries, pairs, largest_batch;
    bool expects_prefixes; /* every answer is 0, 1, 2, ... */
} census;

static ot_status count_pairs(void *context, const ot_orq_batch *batch)
{
    census *seen = context;
    assert_int_equal(batch->first_query, seen->queries);
    size_t pairs = 0;
    for (size_t query = 0; query < batch->queries; query++) {
        ot_orq_span span = batch->spans[query];
        for (uint32_t i = 0; seen->expects_prefixes && i < span.count; i++)
            check_that(batch->ids[span.first + i] == i, "query %zu is wrong", query);
        pairs += span.count;
    }
    seen->queries += batch->queries;
    seen->pairs += pairs;
    seen->largest_batch = ot_size_max(seen->largest_batch, pairs);
    return OT_OK;
}

static census take_census(const ot_table *points, ot_orq_queries queries, bool expects_prefixes)
{
    ot_orq_index *index = build(points, (ot_orq_options){.expected = &queries});
    census seen = {.expects_prefixes = expects_prefixes};
    ot_error err;
    assert_ok(ot_orq_search(index, &queries, NULL, count_pairs, &seen, &err), err);
    ot_orq_free(index);
    return seen;
}

/* The first queries find nothing, so the batch after them is planned far too large. */
static void answers_that_overflow_a_batch(void **unused)
{
    (void)unused;
    enum { POINTS = 20000, EMPTY = 1100, FULL = 900 };
    static double line[POINTS], boxes[EMPTY + FULL][2];
    for (int i = 0; i < POINTS; i++)
        line[i] = -i;
    for (int i = 0; i < EMPTY + FULL; i++)
        boxes[i][0] = i < EMPTY ? 1 : -POINTS, boxes[i][1] = 1;
    ot_orq_queries queries = {.rows = &(ot_table){EMPTY + FULL, 2, boxes[0]}};
    census seen = take_census(&(ot_table){POINTS, 1, line}, queries, true);
    assert_int_equal(seen.queries, EMPTY + FULL);
    assert_int_equal(seen.pairs, POINTS * FULL);
    assert_true(seen.largest_batch < seen.pairs);
}

/* Were either search quadratic, this would never end. */
static void a_million_identical_points(void **unused)
{
    (void)unused;
    size_t count = 1000000;
    ot_table points = {count, 2, ot_alloc_zeroed(count, 2 * sizeof(double))};
    ot_orq_queries all = {.shape = OT_ORQ_BALLS, .count_only = true};
    assert_int_equal(take_census(&points, all, false).pairs, count * count);
    ot_orq_queries nearest = {.shape = OT_ORQ_NEAREST, .nearest = 2};
    nearest.rows = &(ot_table){count / 5, 2, points.values};
    assert_int_equal(take_census(&points, nearest, true).pairs, 2 * count / 5);
    ot_free(points.values);
}

/* Two uniform points are within side/2 on an axis with probability p = side - side^2/4. The total
 * varies by the pairs themselves, and by how many points lie near a face. */
static void check_total(size_t count, double side, double published)
{
    uint64_t state = count;
    ot_table points = orq_random_points(&state, count, 3, 0);
    ot_orq_queries queries = {
        .shape = OT_ORQ_AROUND, .sides = {side, side, side}, .count_only = true};
    double total = (double)take_census(&points, queries, false).pairs, n = (double)count;
    double pair = pow(side - side * side / 4, 3);
    double triple = pow(side * side - 5 * pow(side, 3) / 12, 3);
    double deviation = sqrt(2 * n * n * pair + 4 * n * n * n * (triple - pair * pair));
    assert_near(total, n + n * (n - 1) * pair, 3 * deviation);
    assert_near(total, published, 3 * sqrt(2) * deviation);
    ot_table_free(&points);
}

static void totals_of_the_thesis(void **unused)
{
    (void)unused;
    static const double table_3_6[] = {886, 9382, 102836, 1063446, 10842624};
    for (size_t i = 0, count = 100; i < OT_COUNT(table_3_6); i++, count *= 10)
        check_total(count, cbrt(10 / (double)count), table_3_6[i]);
    check_total(100000, 0.1, 9358294);
}

static void auto_suits_the_queries(void **unused)
{
    (void)unused;
    uint64_t state = 2;
    ot_table points = orq_random_points(&state, 20000, 3, 0), few = {3, 3, points.values};
    const struct {
        ot_orq_queries queries;
        const char *method;
    } cases[] = {
        {{.shape = OT_ORQ_BALLS, .radius = 0.05}, "cells-forward-keys"},
        {{.shape = OT_ORQ_BALLS, .radius = 0.5}, "kdtree-domain"},
        {{.shape = OT_ORQ_NEAREST, .nearest = 5}, "kdtree-domain"},
        {{.shape = OT_ORQ_BALLS, .radius = 0.05, .rows = &few}, "scan"},
    };
    for (size_t i = 0; i < OT_COUNT(cases); i++) {
        ot_orq_index *index =
            build(&points, (ot_orq_options){.expected = &cases[i].queries, .only_expected = true});
        assert_string_equal(ot_orq_describe(index).method, cases[i].method);
        ot_orq_free(index);
    }
    ot_table_free(&points);
}

static void an_outlier_leaves_the_cells_alone(void **unused)
{
    (void)unused;
    uint64_t state = 3;
    ot_table points = orq_random_points(&state, 20000, 3, 0);
    points.values[0] = points.values[1] = points.values[2] = 1e12;
    ot_orq_index *index = build(&points, (ot_orq_options){.method = "cells", .cell_size = 0.05});
    assert_near(ot_orq_describe(index).cell_size, 0.05, 0);
    assert_true(ot_orq_describe(index).bytes < 8 * points.rows);
    ot_orq_free(index);
    ot_table_free(&points);
}

static void expect_refusal(const ot_orq_index *index, ot_orq_queries queries, const char *message)
{
    ot_error err;
    assert_int_not_equal(ot_orq_search(index, &queries, NULL, count_pairs, &(census){0}, &err),
                         OT_OK);
    assert_says(err, message);
}

static void bad_input_is_refused(void **unused)
{
    (void)unused;
    double values[] = {2, 1, 0, NAN, 1e200, 0, 0, 0, 0};
    ot_orq_index *index;
    ot_error err;
    assert_int_equal(ot_orq_build(&index, &(ot_table){2, 2, values}, NULL, &err), OT_EINVAL);
    assert_says(err, "point 1 is not finite");
    assert_int_equal(ot_orq_build(&index, &(ot_table){1, 9, values}, NULL, &err), OT_EINVAL);
    assert_null(index);

    index = build(&(ot_table){3, 1, values}, (ot_orq_options){0});
    expect_refusal(index, (ot_orq_queries){.rows = &(ot_table){1, 2, values}}, "lo > hi");
    expect_refusal(index, (ot_orq_queries){.rows = &(ot_table){1, 2, values + 2}}, "NaN");
    expect_refusal(index, (ot_orq_queries){.rows = &(ot_table){1, 4, values}}, "are 1-D");
    expect_refusal(index, (ot_orq_queries){.shape = OT_ORQ_BALLS, .radius = -1}, "radius");
    ot_orq_queries balls = {.shape = OT_ORQ_BALLS, .rows = &(ot_table){1, 1, values + 3}};
    expect_refusal(index, balls, "not finite");
    balls.rows = &(ot_table){1, 1, values + 4};
    expect_refusal(index, balls, "too large");
    assert_int_equal(ot_orq_find(&(ot_orq_hits){0}, index, values, values + 1, &err), OT_EINVAL);
    assert_int_equal(ot_orq_repair(index, &(ot_table){2, 1, values}, NULL, &err), OT_EINVAL);
    ot_orq_free(index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(repairs_follow_any_move),
        cmocka_unit_test(one_index_serves_several_threads),
        cmocka_unit_test(answers_that_overflow_a_batch),
        cmocka_unit_test(a_million_identical_points),
        cmocka_unit_test(totals_of_the_thesis),
        cmocka_unit_test(auto_suits_the_queries),
        cmocka_unit_test(an_outlier_leaves_the_cells_alone),
        cmocka_unit_test(bad_input_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
