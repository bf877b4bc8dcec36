/* Every method against the definitions of the queries. */
#include "orq_oracle.h"

enum { CELL_ARRAY = 16, SHAPES = 4 };

static double random_length(uint64_t *state, int steps)
{
    return steps ? (double)random_below(state, (size_t)steps + 3) / steps
                 : pow(random_between(state, 0, 1.1), 2);
}

/* Some reach outside the points, some have no width, and some are open. */
static ot_table random_rows(uint64_t *state, size_t count, size_t dim, bool boxes, int steps)
{
    ot_table rows = orq_random_points(state, count, boxes ? 2 * dim : dim, steps);
    for (size_t row = 0; row < count; row++) {
        double *lo = rows.values + row * rows.columns, *hi = lo + dim;
        for (size_t axis = 0; axis < dim; axis++) {
            lo[axis] = 1.5 * lo[axis] - 0.5;
            if (!boxes)
                continue;
            hi[axis] = lo[axis] + random_length(state, steps);
            if (random_below(state, 16) < dim)
                hi[axis] = INFINITY;
            if (random_below(state, 16) < dim)
                lo[axis] = -INFINITY;
        }
    }
    return rows;
}

static void check_random_queries(uint64_t *state, const ot_table *points, ot_orq_options options,
                                 ot_orq_shape shape, int steps, const char *label)
{
    size_t dim = points->columns;
    bool is_boxes = shape == OT_ORQ_BOXES;
    ot_table rows = random_rows(state, random_below(state, 100), dim, is_boxes, steps);
    ot_orq_queries queries = {.shape = shape,
                              .rows = is_boxes || random_below(state, 2) ? &rows : NULL,
                              .radius = random_length(state, steps),
                              .nearest = 1 + random_below(state, random_below(state, 4) ? 12 : 90),
                              .count_only = random_below(state, 4) == 0};
    for (size_t axis = 0; axis < dim; axis++)
        queries.sides[axis] = random_length(state, steps);
    queries.no_self = !queries.rows && random_below(state, 2);
    queries.distances = !is_boxes && !queries.count_only && random_below(state, 2);
    orq_check_all_methods(points, options, &queries, label);
    ot_table_free(&rows);
}

static void check_random_cases(uint64_t state, int cases, int steps, bool periodic)
{
    for (int i = 0; i < cases; i++) {
        size_t dim = i % 3 ? 2 + random_below(&state, 2) : 1 + random_below(&state, OT_ORQ_MAX_DIM);
        ot_table points =
            orq_random_points(&state, random_below(&state, i % 5 ? 200 : 6), dim, steps);
        ot_orq_options options = {.periodic = periodic, .only_expected = i % 2};
        if (i % 7 == 0) {
            options.leaf_size = 1 + random_below(&state, 5);
            options.cell_size = dim > 3 ? 0.5 : 1.0 / CELL_ARRAY;
        }
        for (size_t axis = 0; axis < dim; axis++) {
            options.domain_lo[axis] = 0.125 * (double)random_below(&state, 2);
            options.domain_hi[axis] = options.domain_lo[axis] + (axis % 2 ? 0.5 : 1);
        }
        char label[32];
        snprintf(label, sizeof label, "case %d", i);
        check_random_queries(&state, &points, options, (ot_orq_shape)(i % SHAPES), steps, label);
        ot_table_free(&points);
    }
}

static void random_cases(void **unused)
{
    (void)unused;
    check_random_cases(1, 160, 0, false);
}

static void points_on_faces_and_cell_borders(void **unused)
{
    (void)unused;
    check_random_cases(2, 160, CELL_ARRAY, false);
}

static void periodic_domains(void **unused)
{
    (void)unused;
    check_random_cases(3, 120, CELL_ARRAY, true);
}

static void without_vector_extensions(void **unused)
{
    (void)unused;
    setenv("ORTHANT_SIMD", "baseline", 1);
    check_random_cases(4, 60, CELL_ARRAY, false);
    unsetenv("ORTHANT_SIMD");
}

typedef enum { IDENTICAL, LINE, DIAGONAL, PLANE, OUTLIER, CLUSTERS, SCALES, CLOUDS } cloud;

static void deform(double *point, size_t id, cloud kind)
{
    for (int axis = 2; axis >= 0; axis--) {
        if (kind == IDENTICAL || (kind == LINE && axis > 0) || (kind == PLANE && axis == 2))
            point[axis] = 0.5;
        if (kind == DIAGONAL)
            point[axis] = point[0];
        if (kind == OUTLIER && id == 7)
            point[axis] = 1e140;
        if (kind == CLUSTERS)
            point[axis] = (double)(id % 3) / 2 + 1e-13 * point[axis];
        if (kind == SCALES)
            point[axis] = ldexp(point[axis], -(int)id);
    }
}

static void degenerate_clouds(void **unused)
{
    (void)unused;
    static const char *const names[] = {"identical points", "a line",   "a diagonal", "a plane",
                                        "an outlier",       "clusters", "many scales"};
    uint64_t state = 5;
    for (int kind = 0; kind < CLOUDS; kind++) {
        ot_table points = orq_random_points(&state, 300, 3, 0);
        for (size_t id = 0; id < points.rows; id++)
            deform(points.values + 3 * id, id, (cloud)kind);
        for (int shape = 0; shape < SHAPES; shape++)
            check_random_queries(&state, &points, (ot_orq_options){0}, (ot_orq_shape)shape, 0,
                                 names[kind]);
        ot_table_free(&points);
    }
}

static void boxes_at_the_ends_of_the_doubles(void **unused)
{
    (void)unused;
    double values[] = {-1.7e308, 0, 1.7e308, 5e-324, 0, -0.0, 5e-324, 1e-323, 1, 1.7e308, 1, 1};
    double rows[] = {-INFINITY, -INFINITY, INFINITY, INFINITY, 0, 0, 0,        0,
                     0,         0,         5e-324,   1,        1, 0, INFINITY, 1.7e308};
    ot_orq_queries queries = {.rows = &(ot_table){4, 4, rows}};
    orq_check_all_methods(&(ot_table){6, 2, values}, (ot_orq_options){.leaf_size = 1}, &queries,
                          "extremes");
    orq_check_all_methods(&(ot_table){6, 2, values}, (ot_orq_options){.cell_size = 1e-300},
                          &queries, "extremes");
}

/* Large enough for every part of the building to be shared among threads. */
static void many_points_on_several_threads(void **unused)
{
    (void)unused;
    uint64_t state = 6;
    ot_table points = orq_random_points(&state, 70000, 3, 1024);
    ot_table centres = orq_random_points(&state, 70, 3, 0);
    ot_orq_queries queries = {.shape = OT_ORQ_BALLS, .rows = &centres, .radius = 0.2};
    orq_check_all_methods(&points, (ot_orq_options){.run.threads = 3}, &queries, "many points");
    ot_table_free(&points);
    ot_table_free(&centres);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_cases),
        cmocka_unit_test(points_on_faces_and_cell_borders),
        cmocka_unit_test(periodic_domains),
        cmocka_unit_test(without_vector_extensions),
        cmocka_unit_test(degenerate_clouds),
        cmocka_unit_test(boxes_at_the_ends_of_the_doubles),
        cmocka_unit_test(many_points_on_several_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
