/* Starts other than one source, and what is read from a solution. */
#include <orthant/io.h>

#include "eikonal_support.h"

static const ot_vec3 CENTRE = {{0.02, -0.01, 0}};
static const double RADIUS = 0.55;

static ot_frame centred_box(int dim, size_t cells)
{
    double h = 2 / (double)cells;
    return (ot_frame){dim, {cells + 1, cells + 1, cells + 1}, {-1, -1, -1}, {h, h, h}};
}

static double to_sphere(const ot_frame *frame, size_t node)
{
    return ot_length(ot_sub(node_position(frame, node), CENTRE)) - RADIUS;
}

/* Far from a distance, but with the sphere as its zero. */
static ot_grid sphere_level_set(ot_frame frame)
{
    ot_grid level = uniform_grid(frame, 0);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        level.values[node] = expm1(to_sphere(&frame, node)) * (2 + node_position(&frame, node).x);
    return level;
}

static double level_set_error(int dim, size_t cells, ot_stencil stencil)
{
    ot_frame frame = centred_box(dim, cells);
    ot_grid speed = uniform_grid(frame, 2), level = sphere_level_set(frame);
    ot_arrivals *arrivals = solved((ot_eikonal_problem){.speed = &speed, .level_set = &level},
                                   (ot_eikonal_options){.stencil = stencil});
    double sum = 0;
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
        double time = ot_arrivals_times(arrivals)->values[node];
        assert_true((time < 0) == (level.values[node] < 0));
        sum += fabs(time - to_sphere(&frame, node) / 2);
    }
    ot_arrivals_free(arrivals);
    ot_grid_free(&speed);
    ot_grid_free(&level);
    return sum / (double)ot_frame_nodes(&frame);
}

static void a_level_set_is_located_to_second_order(void **state)
{
    (void)state;
    for (int round = 0; round < 4; round++) {
        int dim = 2 + round % 2;
        size_t cells = dim == 2 ? 80 : 48;
        ot_stencil stencil = round < 2 ? OT_STENCIL_ADJACENT : OT_STENCIL_DIAGONAL;
        double rate =
            log2(level_set_error(dim, cells, stencil) / level_set_error(dim, 2 * cells, stencil));
        check_that(rate > 1.7, "round %d: rate %g", round, rate);
    }
}

static void a_band_is_kept_and_extended_on_both_sides(void **state)
{
    (void)state;
    ot_frame frame = centred_box(3, 24);
    double h = frame.spacing[0];
    ot_grid speed = uniform_grid(frame, 1), band = uniform_grid(frame, 0);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        band.values[node] =
            to_sphere(&frame, node) * (fabs(to_sphere(&frame, node)) <= 3 * h ? 1 : INFINITY);
    for (int number = 0; number < 4; number++) {
        ot_arrivals *arrivals =
            solved((ot_eikonal_problem){.speed = &speed, .init = &band}, scheme(number));
        for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
            assert_near(ot_arrivals_times(arrivals)->values[node], to_sphere(&frame, node),
                        isfinite(band.values[node]) ? 0 : h);
        ot_arrivals_free(arrivals);
    }
    ot_grid_free(&speed);
    ot_grid_free(&band);
}

static void a_quantity_is_constant_along_the_normals(void **state)
{
    (void)state;
    ot_frame frame = centred_box(2, 100);
    ot_grid speed = uniform_grid(frame, 1), level = sphere_level_set(frame),
            x = uniform_grid(frame, 0), carried;
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        x.values[node] = node_position(&frame, node).x - CENTRE.x;
    ot_arrivals *arrivals =
        solved((ot_eikonal_problem){.speed = &speed, .level_set = &level}, (ot_eikonal_options){0});
    ot_error err;
    assert_ok(ot_arrivals_extend(&carried, arrivals, &x, &err), err);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
        double r = to_sphere(&frame, node) + RADIUS;
        assert_near(carried.values[node], r > 0.3 ? x.values[node] * RADIUS / r : 0,
                    r > 0.3 ? 0.02 : RADIUS + 0.001);
    }
    ot_arrivals_free(arrivals);
    ot_grid_free(&carried);
    ot_grid_free(&x);
    ot_grid_free(&level);
    ot_grid_free(&speed);
}

static double time_from(const double *source, ot_vec3 point)
{
    return source[2] + hypot(point.x - source[0], point.y - source[1]);
}

/* The last source starts so late that it is overtaken. */
static void labels_are_the_voronoi_cells(void **state)
{
    (void)state;
    enum { COUNT = 12 };
    ot_grid speed = uniform_grid(centred_box(2, 80), 1), labels;
    for (uint64_t round = 0, seed = 6; round < SCHEMES; round++) {
        double sources[COUNT][3], h = speed.frame.spacing[0];
        for (int i = 0; i < COUNT; i++)
            for (int k = 0; k < 3; k++)
                sources[i][k] = k < 2           ? random_between(&seed, -1, 1)
                                : i + 1 < COUNT ? random_between(&seed, 5, 5.2)
                                                : 9;
        ot_eikonal_options options = scheme((int)round);
        options.labels = true;
        ot_arrivals *arrivals = solved(
            (ot_eikonal_problem){.speed = &speed, .sources = &(ot_table){COUNT, 3, sources[0]}},
            options);
        ot_error err;
        assert_ok(ot_arrivals_labels(&labels, arrivals, &err), err);
        for (size_t node = 0; node < ot_frame_nodes(&speed.frame); node++) {
            ot_vec3 point = node_position(&speed.frame, node);
            double earliest = INFINITY;
            for (int i = 0; i < COUNT; i++)
                earliest = fmin(earliest, time_from(sources[i], point));
            assert_true(labels.values[node] >= 0);
            assert_near(time_from(sources[(int)labels.values[node]], point), earliest, h / 2);
            assert_near(ot_arrivals_times(arrivals)->values[node], earliest,
                        round < 4 ? 1.5 * h : h / 2);
        }
        ot_grid_free(&labels);
        ot_arrivals_free(arrivals);
    }
    ot_grid_free(&speed);
}

static double speed_nearest(const ot_grid *speed, const double *point)
{
    size_t node = 0;
    for (int axis = speed->frame.dim; axis-- > 0;)
        node =
            node * speed->frame.size[axis] +
            (size_t)lround((point[axis] - speed->frame.origin[axis]) / speed->frame.spacing[axis]);
    return speed->values[node];
}

/* Checks that the path ends at the source, downhill and clear of walls. Returns its length. */
static double follow_path(const ot_arrivals *arrivals, const ot_grid *speed, ot_vec3 from,
                          ot_vec3 source)
{
    enum { PROBES = 16 };
    ot_table path;
    ot_error err;
    assert_ok(ot_arrivals_path(&path, arrivals, from.at, &err), err);
    size_t dim = path.columns - 1;
    double length = 0;
    ot_vec3 last = from;
    for (size_t row = 1; row < path.rows; row++) {
        const double *values = path.values + row * path.columns;
        ot_vec3 next = ot_vec3_of(values[0], values[1], dim == 3 ? values[2] : 0);
        assert_true(values[dim] <= *(values - 1));
        for (int probe = 1; probe <= PROBES; probe++)
            assert_true(
                speed_nearest(speed, ot_step(last, (double)probe / PROBES, ot_sub(next, last)).at) >
                0);
        length += ot_length(ot_sub(next, last));
        last = next;
    }
    assert_near(ot_length(ot_sub(last, source)), 0, 1e-12);
    ot_table_free(&path);
    return length;
}

/* The wall has a gap of one node, so the way is two straight lines. */
static void a_path_threads_a_narrow_gap(void **state)
{
    (void)state;
    for (int round = 0; round < 2 * SCHEMES; round++) {
        ot_frame frame = {2, {61, 61}, {0, 0}, {1, round < SCHEMES ? 1 : 0.3}};
        ot_grid speed = uniform_grid(frame, 1);
        for (size_t j = 0; j < 61; j++)
            speed.values[61 * j + 30] = j == 50;
        ot_vec3 source = {{3.3, 2.2, 0}}, gap = node_position(&frame, 61 * 50 + 30),
                edge = {{60, 0, 0}};
        ot_arrivals *arrivals = solved_from(&speed, source, scheme(round % SCHEMES));
        double shortest = ot_length(ot_sub(gap, source)) + ot_length(ot_sub(edge, gap));
        assert_near(follow_path(arrivals, &speed, edge, source), shortest, 0.03 * shortest);
        ot_arrivals_free(arrivals);
        ot_grid_free(&speed);
    }
}

static void paths_find_their_way_through_rubble(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 7; round < 6 * SCHEMES; round++) {
        int dim = 2 + round / SCHEMES % 2;
        ot_frame frame = random_frame(&seed, dim, dim == 2 ? 50 : 14);
        ot_grid speed = random_speeds(&seed, frame, (double[]){1, 5, 1e4}[round % 3], 0.25);
        size_t nodes = ot_frame_nodes(&frame), first = frame.size[0] * 3 + 3;
        speed.values[first] = 1;
        ot_vec3 source = ot_add(node_position(&frame, first), ot_vec3_of(0.03, -0.04, 0));
        ot_arrivals *arrivals = solved_from(&speed, source, scheme(round % SCHEMES));
        for (size_t node = round % 7; node < nodes; node += 37)
            if (isfinite(ot_arrivals_times(arrivals)->values[node]))
                follow_path(arrivals, &speed, node_position(&frame, node), source);
        ot_arrivals_free(arrivals);
        ot_grid_free(&speed);
    }
}

static void a_path_through_the_willow_office_touches_no_wall(void **state)
{
    (void)state;
    ot_grid speed;
    ot_error err;
    assert_ok(ot_grid_read(&speed, real_input("grids/willow.pgm"), &err), err);
    for (size_t node = 0; node < ot_frame_nodes(&speed.frame); node++)
        speed.values[node] = speed.values[node] > 250;
    ot_vec3 source = {{38, 202, 0}}, goal = {{554, 435, 0}};
    ot_arrivals *arrivals = solved_from(&speed, source, (ot_eikonal_options){0});
    double time = ot_arrivals_time_at(arrivals, goal.at);
    assert_true(time > 1.1 * ot_length(ot_sub(goal, source)));
    assert_near(follow_path(arrivals, &speed, goal, source), time, 0.02 * time);
    ot_arrivals_free(arrivals);
    ot_grid_free(&speed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_level_set_is_located_to_second_order),
        cmocka_unit_test(a_band_is_kept_and_extended_on_both_sides),
        cmocka_unit_test(a_quantity_is_constant_along_the_normals),
        cmocka_unit_test(labels_are_the_voronoi_cells),
        cmocka_unit_test(a_path_threads_a_narrow_gap),
        cmocka_unit_test(paths_find_their_way_through_rubble),
        cmocka_unit_test(a_path_through_the_willow_office_touches_no_wall),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
