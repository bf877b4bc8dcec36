/* Great circles, limits on the nearest, open axes, clusters, thinning and the contact check, each
 * against its definition; and the work of the nearest where it could explode. */
#include "base/union_find.h"
#include "orq/query.h"
#include "orq_oracle.h"

static const double RADIAN = 3.14159265358979323846 / 180;

static ot_orq_index *index_of(const ot_table *points, ot_orq_options options)
{
    ot_orq_index *index;
    ot_error err;
    assert_ok(ot_orq_build(&index, points, &options, &err), err);
    return index;
}

static const char *method_or_auto(size_t i)
{
    return ot_orq_method(i) ? ot_orq_method(i)->name : NULL;
}

static size_t method_count(void)
{
    size_t count = 0;
    while (ot_orq_method(count))
        count++;
    return count;
}

/* The second term is the haversine to the antipode, so that this is exact there too. */
static double haversine(const double *a, const double *b)
{
    double across = cos(a[1] * RADIAN) * cos(b[1] * RADIAN), turn = (a[0] - b[0]) * RADIAN / 2;
    double near = pow(sin((a[1] - b[1]) * RADIAN / 2), 2) + across * pow(sin(turn), 2);
    double far = pow(sin((a[1] + b[1]) * RADIAN / 2), 2) + across * pow(cos(turn), 2);
    return 2 * 6371008.8 * atan2(sqrt(near), sqrt(far));
}

typedef struct {
    const ot_table *places;
    const ot_orq_queries *queries;
} globe;

static ot_status check_places(void *context, const ot_orq_batch *batch)
{
    const globe *job = context;
    for (size_t i = 0; i < batch->queries; i++) {
        const double *centre = job->places->values + 2 * (batch->first_query + i);
        ot_orq_span span = batch->spans[i];
        for (size_t at = span.first; at < span.first + span.count; at++)
            assert_near(batch->distances[at],
                        haversine(centre, job->places->values + 2 * batch->ids[at]), 1e-4);
        bool is_ball = job->queries->shape == OT_ORQ_BALLS;
        double reach =
            is_ball ? job->queries->radius : batch->distances[span.first + span.count - 1];
        size_t surely = 0, perhaps = 0;
        for (size_t id = 0; id < job->places->rows; id++) {
            double distance = haversine(centre, job->places->values + 2 * id);
            surely += distance < reach - 1e-4;
            perhaps += distance <= reach + 1e-4;
        }
        assert_in_range(span.count, surely, perhaps);
        if (!is_ball)
            assert_int_equal(span.count, job->queries->nearest);
    }
    return OT_OK;
}

static void great_circles_agree_with_the_haversine(void **unused)
{
    (void)unused;
    static const double spots[][2] = {{0, 90},    {77, -90}, {180, 10},
                                      {-180, 10}, {0, -10},  {359, 0}};
    uint64_t state = 1;
    ot_table places = orq_random_points(&state, 120, 2, 0);
    for (size_t i = 0; i < places.rows; i++) {
        double *place = places.values + 2 * i, spread = i < 12 ? 0 : i < 60 ? 1e-6 : 40;
        place[0] = spots[i % 6][0] + spread * (place[0] - 0.5);
        place[1] = ot_clamp(spots[i % 6][1] + spread * (place[1] - 0.5), -90, 90);
    }
    ot_orq_queries kinds[] = {{.shape = OT_ORQ_NEAREST, .nearest = 5, .rows = &places},
                              {.shape = OT_ORQ_BALLS, .radius = 0.05, .rows = &places},
                              {.shape = OT_ORQ_BALLS, .radius = 1.5e6},
                              {.shape = OT_ORQ_BALLS, .radius = 3e7}};
    ot_error err;
    for (size_t i = 0; i < OT_COUNT(kinds) * (method_count() + 1); i++) {
        ot_orq_queries *queries = &kinds[i % OT_COUNT(kinds)];
        queries->distances = true;
        ot_orq_index *index =
            index_of(&places, (ot_orq_options){.method = method_or_auto(i / OT_COUNT(kinds)),
                                               .expected = queries,
                                               .geographic = true});
        assert_ok(
            ot_orq_search(index, queries, NULL, check_places, &(globe){&places, queries}, &err),
            err);
        ot_orq_free(index);
    }
    ot_orq_index *index;
    places.values[7] = 90.5;
    assert_int_equal(ot_orq_build(&index, &places, &(ot_orq_options){.geographic = true}, &err),
                     OT_EINVAL);
    assert_says(err, "point 3");
    ot_table_free(&places);
}

static void radii_and_open_axes_follow_the_definitions(void **unused)
{
    (void)unused;
    uint64_t state = 2;
    for (size_t trial = 0; trial < 12; trial++) {
        ot_table points = orq_random_points(&state, 200, 1 + trial % 4, 64);
        ot_table radii = orq_random_points(&state, points.rows, 1, 16);
        ot_orq_options options = {.periodic = trial % 3, .leaf_size = 4, .domain_hi = {1, 1, 1, 1}};
        if (trial % 3 == 2)
            options.domain_hi[0] = INFINITY;
        for (size_t i = 0; i < radii.rows; i++)
            radii.values[i] /= 4;
        ot_orq_queries kinds[] = {{.shape = OT_ORQ_BALLS, .radii = radii.values, .distances = true},
                                  {.shape = OT_ORQ_AROUND, .sides = {0.5, 0.25, 0.5, 0.5}},
                                  {.shape = OT_ORQ_NEAREST,
                                   .nearest = 6,
                                   .radius = 0.125,
                                   .within_radius = true,
                                   .distances = true},
                                  {.shape = OT_ORQ_NEAREST,
                                   .nearest = 60,
                                   .radii = radii.values,
                                   .within_radius = true,
                                   .no_self = true},
                                  {.shape = OT_ORQ_NEAREST,
                                   .nearest = 3,
                                   .radius = 0.125,
                                   .within_radius = true,
                                   .count_only = true}};
        for (size_t i = 0; i < OT_COUNT(kinds); i++)
            orq_check_all_methods(&points, options, &kinds[i], "radii");
        ot_table_free(&points);
        ot_table_free(&radii);
    }
}

static void check_groups(const ot_table *points, ot_orq_options options, double radius)
{
    enum { MOST = 400 };
    orq_answers balls = orq_by_definition(
        points, &options, &(ot_orq_queries){.shape = OT_ORQ_BALLS, .radius = radius});
    uint32_t *parents = ot_union_find_create(MOST), labels[MOST], kept[MOST], actual[MOST];
    size_t clusters = 0, kept_count = 0, count;
    bool is_kept[MOST] = {0};
    const double *next = balls.items;
    for (uint32_t id = 0; id < points->rows; id++) {
        bool is_covered = false;
        for (size_t left = (size_t)*next++; left > 0; left--, next++) {
            ot_union_find_join(parents, id, (uint32_t)*next);
            is_covered |= is_kept[(size_t)*next];
        }
        is_kept[id] = !is_covered;
        kept[kept_count] = id;
        kept_count += !is_covered;
    }
    for (uint32_t id = 0; id < points->rows; id++) {
        uint32_t root = ot_union_find_find(parents, id);
        labels[id] = root == id ? (uint32_t)clusters++ : labels[root];
    }
    for (size_t i = 0; i <= method_count(); i++) {
        options.method = method_or_auto(i);
        ot_orq_index *index = index_of(points, options);
        ot_error err;
        assert_ok(ot_orq_clusters(actual, &count, index, radius, &err), err);
        assert_int_equal(count, clusters);
        assert_memory_equal(actual, labels, points->rows * sizeof *labels);
        assert_ok(ot_orq_thin(actual, &count, index, radius, &err), err);
        assert_int_equal(count, kept_count);
        assert_memory_equal(actual, kept, count * sizeof *kept);
        ot_orq_free(index);
    }
    ot_free(parents);
    ot_free(balls.items);
}

static void clusters_and_thinning_follow_the_pairs(void **unused)
{
    (void)unused;
    uint64_t state = 3;
    for (size_t trial = 0; trial < 24; trial++) {
        ot_table points = orq_random_points(&state, 400 - trial, 2 + trial % 2, 64);
        check_groups(&points,
                     (ot_orq_options){.periodic = trial % 3 == 0,
                                      .domain_hi = {1, 1, 1},
                                      .leaf_size = 1 + trial},
                     floor((double)trial / 2) / 64);
        ot_table_free(&points);
    }
}

typedef enum { CROWD, DIAGONAL, SLAB, CLOUD, LAYOUTS } layout;

static ot_table lay_out(layout kind, size_t count, uint64_t *state)
{
    ot_table points = orq_random_points(state, count, 2, 1 << 30);
    for (double *p = points.values; p < points.values + 2 * count; p += 2) {
        p[0] = kind == CROWD ? 0.25 : p[0];
        p[1] = kind == SLAB ? floor(p[1] * 0x1p20) * 0x1p-30 : kind == CLOUD ? p[1] : p[0];
    }
    return points;
}

static void the_nearest_are_right_and_cheap_beside_crowds_lines_and_slabs(void **unused)
{
    (void)unused;
    uint64_t state = 4;
    ot_table centres = orq_random_points(&state, 100, 2, 1 << 30);
    for (layout kind = 0; kind < LAYOUTS; kind++) {
        ot_orq_queries queries = {
            .shape = OT_ORQ_NEAREST, .nearest = 4, .rows = &centres, .distances = true};
        ot_orq_options options = {
            .expected = &queries, .periodic = kind == SLAB, .domain_hi = {1, 1}};
        ot_table few = lay_out(kind, 700, &state), many = lay_out(kind, 100000, &state);
        orq_check_all_methods(&few, options, &queries, "layouts");
        orq_check_all_methods(&few, (ot_orq_options){.periodic = true, .domain_hi = {1, 1}},
                              &queries, "periodic layouts");
        orq_check_all_methods(
            &few, options,
            &(ot_orq_queries){.shape = OT_ORQ_NEAREST, .nearest = 10, .no_self = true}, "own");

        ot_orq_index *index = index_of(&many, options);
        ot_orq_neighbour entries[4];
        ot_orq_knn knn = {.best = {entries, 4, UINT32_MAX}, .guess = 1};
        for (size_t i = 0; i < centres.rows; i++)
            ot_orq_rank_nearest(
                index,
                &(ot_orq_probe){.centre = {centres.values[2 * i], centres.values[2 * i + 1]}}, &knn,
                INFINITY);
        assert_in_range(knn.leaves_scanned, 1, 25 * centres.rows);
        ot_orq_free(index);
        ot_table_free(&few);
        ot_table_free(&many);
    }
    ot_table_free(&centres);
}

/* The vertex is aimed at a chosen point of the moving triangle's plane, at a chosen time. */
static void a_vertex_penetrates_where_it_was_aimed(void **unused)
{
    (void)unused;
    uint64_t state = 5;
    for (int trial = 0; trial < 2000; trial++) {
        double start[12] = {0, 0, 0, 4, 0, 0, 0, 4, 0}, end[12], time = -1;
        double when = random_between(&state, 0.01, 0.99), u = random_between(&state, -0.3, 1),
               v = random_between(&state, -0.3, 1);
        for (int i = 0; i < 9; i++)
            end[i] = start[i] + random_between(&state, -0.5, 0.5);
        for (int axis = 0; axis < 3; axis++) {
            double speed = axis == 2 ? (trial % 2 ? 9 : -9) : random_between(&state, -1, 1), at = 0;
            for (int corner = 0; corner < 3; corner++)
                at += (double[]){1 - u - v, u, v}[corner] *
                      ((1 - when) * start[3 * corner + axis] + when * end[3 * corner + axis]);
            start[9 + axis] = at - when * speed;
            end[9 + axis] = at + (1 - when) * speed;
        }
        ot_mesh before = {.dim = 3,
                          .corners = 3,
                          .vertex_count = 4,
                          .element_count = 1,
                          .vertices = start,
                          .elements = (uint32_t[]){0, 1, 2}},
                after = before;
        after.vertices = end;
        bool is_inside = u > 0 && v > 0 && u + v < 1;
        assert_int_equal(ot_orq_penetrates(&time, &before, &after, 0, 3), is_inside);
        if (is_inside)
            assert_near(time, when, 1e-12);
        assert_false(ot_orq_penetrates(&time, &before, &after, 0, 1));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(great_circles_agree_with_the_haversine),
        cmocka_unit_test(radii_and_open_axes_follow_the_definitions),
        cmocka_unit_test(clusters_and_thinning_follow_the_pairs),
        cmocka_unit_test(the_nearest_are_right_and_cheap_beside_crowds_lines_and_slabs),
        cmocka_unit_test(a_vertex_penetrates_where_it_was_aimed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
