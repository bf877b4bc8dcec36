/* The schemes and the orderings. */
#include "base/memory.h"
#include "eikonal_support.h"

static const double *times_of(const ot_arrivals *arrivals)
{
    return ot_arrivals_times(arrivals)->values;
}

static void assert_same_times(const ot_arrivals *arrivals, const double *expected, double tolerance)
{
    for (size_t node = 0; node < ot_frame_nodes(&ot_arrivals_times(arrivals)->frame); node++)
        assert_near(times_of(arrivals)[node], expected[node], tolerance);
}

static void first_order_agrees_with_its_slow_twin(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 1; round < 48; round++) {
        int dim = 2 + round % 2;
        ot_frame frame = random_frame(&seed, dim, dim == 2 ? (round < 12 ? 80 : 30) : 11);
        ot_grid speed =
            random_speeds(&seed, frame, (double[]){1, 3, 1e4}[round % 3], round % 8 < 4 ? 0 : 0.25);
        ot_grid init = uniform_grid(frame, INFINITY);
        for (int i = 0; i < 3; i++) {
            size_t node = random_below(&seed, ot_frame_nodes(&frame));
            speed.values[node] = 1;
            init.values[node] = random_between(&seed, -1, 1);
        }
        ot_eikonal_options options = scheme((int)(round / 2 % 2));
        ot_grid expected = uniform_grid(frame, 0);
        memcpy(expected.values, init.values, ot_frame_nodes(&frame) * sizeof *init.values);
        relax_times(&expected, &speed, options.stencil);
        for (size_t method = 0; method < (options.stencil == OT_STENCIL_DIAGONAL ? 3U : 1U);
             method++) {
            options.method = ot_eikonal_method(method)->name;
            ot_arrivals *arrivals =
                solved((ot_eikonal_problem){.speed = &speed, .init = &init}, options);
            assert_same_times(arrivals, expected.values, 1e-10);
            ot_arrivals_free(arrivals);
        }
        ot_grid_free(&expected);
        ot_grid_free(&init);
        ot_grid_free(&speed);
    }
}

static void orderings_agree_when_factored(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 2; round < 16; round++) {
        ot_frame frame = random_frame(&seed, 2 + round % 2, round % 2 ? 14 : 50);
        ot_grid speed = random_speeds(&seed, frame, round % 4 < 2 ? 1.2 : 50, 0);
        double points[6];
        for (int i = 0; i < 2 * frame.dim; i++)
            points[i] = frame.origin[i % frame.dim] +
                        random_between(&seed, 0, 6) * frame.spacing[i % frame.dim];
        ot_eikonal_problem problem = {.speed = &speed,
                                      .sources = &(ot_table){2, (size_t)frame.dim, points}};
        ot_eikonal_options options = {.order = 1, .factoring = OT_FACTOR_YES};
        ot_arrivals *expected = solved(problem, options);
        for (size_t method = 0; ot_eikonal_method(method); method++) {
            options.method = ot_eikonal_method(method)->name;
            ot_arrivals *arrivals = solved(problem, options);
            assert_same_times(arrivals, times_of(expected), 1e-12);
            ot_arrivals_free(arrivals);
        }
        ot_arrivals_free(expected);
        ot_grid_free(&speed);
    }
}

/* The time in the speed 1 + slope * y. */
static double time_in_gradient(ot_vec3 a, ot_vec3 b, double slope)
{
    double distance = ot_length(ot_sub(a, b)), mean = sqrt((1 + slope * a.y) * (1 + slope * b.y));
    return slope == 0 ? distance : 2 * asinh(slope * distance / (2 * mean)) / slope;
}

static double mean_error(ot_frame frame, ot_vec3 source, double slope, ot_eikonal_options options)
{
    ot_grid speed = uniform_grid(frame, 0);
    size_t nodes = ot_frame_nodes(&frame);
    for (size_t node = 0; node < nodes; node++)
        speed.values[node] = 1 + slope * node_position(&frame, node).y;
    ot_arrivals *arrivals = solved_from(&speed, source, options);
    double sum = 0;
    for (size_t node = 0; node < nodes; node++)
        sum += fabs(times_of(arrivals)[node] -
                    time_in_gradient(node_position(&frame, node), source, slope));
    ot_arrivals_free(arrivals);
    ot_grid_free(&speed);
    return sum / (double)nodes;
}

static ot_frame unit_box(int dim, size_t cells, size_t y_cells)
{
    double h = 1 / (double)cells;
    return (ot_frame){dim, {cells + 1, y_cells + 1, cells + 1}, {0}, {h, 1 / (double)y_cells, h}};
}

static void factoring_is_exact_at_constant_speed(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++)
        for (int number = 4; number < SCHEMES; number++)
            for (size_t y_cells = 20; y_cells <= 60; y_cells += 40) {
                ot_frame frame = unit_box(dim, 20, y_cells);
                double on = mean_error(frame, ot_vec3_of(0.25, 0.5, dim == 3), 0, scheme(number));
                double off =
                    mean_error(frame, ot_vec3_of(0.33, 0.471, (dim - 2) * 0.58), 0, scheme(number));
                /* At order 1, on oblong cells in 3-D, the diagonal stencil has no room to refine
                 * its estimate all the way: the limit that docs/eikonal.md states. */
                double limit = dim == 3 && number == 5 && y_cells > 20 ? 1.7e-3 : 1e-14;
                check_that(on < limit && off < limit, "%d-D, scheme %d, %zu: %g %g", dim, number,
                           y_cells, on, off);
            }
}

static void factored_schemes_reach_their_order_in_a_gradient(void **state)
{
    (void)state;
    for (int dim = 2; dim <= 3; dim++)
        for (int number = 4; number < SCHEMES; number++) {
            size_t cells = dim == 2 ? 80 : 16;
            ot_vec3 source = ot_vec3_of(0.47, 0.52, (dim - 2) * 0.44);
            double coarse =
                mean_error(unit_box(dim, cells, cells * 3 / 2), source, 1, scheme(number));
            double fine =
                mean_error(unit_box(dim, 2 * cells, cells * 3), source, 1, scheme(number));
            /* First order nears its rate slowly, and the 3-D grids are coarse. */
            double least_rate = scheme(number).order == 2 ? 1.95 : dim == 2 ? 0.93 : 0.77;
            check_that(log2(coarse / fine) > least_rate, "%d-D, scheme %d: %g, then %g", dim,
                       number, coarse, fine);
        }
}

static void a_diagonal_neighbour_is_root_two_away(void **state)
{
    (void)state;
    ot_grid speed = uniform_grid(unit_box(2, 8, 8), 1);
    for (int order = 0; order <= 2; order++) {
        ot_arrivals *arrivals =
            solved_from(&speed, ot_vec3_of(0, 0, 0), (ot_eikonal_options){.order = order});
        assert_near(times_of(arrivals)[10], sqrt(2) / 8, 1e-15);
        ot_arrivals_free(arrivals);
    }
    ot_grid_free(&speed);
}

static bool has_earlier_neighbour(const ot_grid *times, size_t node)
{
    const size_t *size = times->frame.size;
    for (size_t code = 0; code < 27; code++) {
        size_t i = node % size[0] + code % 3 - 1, j = node / size[0] % size[1] + code / 3 % 3 - 1;
        size_t k = node / size[0] / size[1] + code / 9 - 1;
        if (i < size[0] && j < size[1] && k < size[2] &&
            times->values[(k * size[1] + j) * size[0] + i] < times->values[node])
            return true;
    }
    return false;
}

/* Random speeds are where second-order differences have no real solution. */
static void rough_speeds_leave_no_pits_and_no_holes(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 3; round < 6 * SCHEMES; round++) {
        int dim = 2 + round / SCHEMES % 2;
        double contrast = (double[]){3, 100, 1e6}[round % 3];
        ot_frame frame = random_frame(&seed, dim, dim == 2 ? 70 : 16);
        ot_grid speed = random_speeds(&seed, frame, contrast, 0);
        size_t first = random_below(&seed, ot_frame_nodes(&frame));
        ot_vec3 source = node_position(&frame, first);
        ot_arrivals *arrivals = solved_from(&speed, source, scheme(round % SCHEMES));
        for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
            double time = times_of(arrivals)[node],
                   distance = ot_length(ot_sub(node_position(&frame, node), source));
            check_that(node == first
                           ? time == 0
                           : time > 0 && has_earlier_neighbour(ot_arrivals_times(arrivals), node),
                       "round %d: a pit of %g", (int)round, time);
            assert_true(time <= 1.5 * distance && time >= 0.6 * distance / contrast);
        }
        ot_arrivals_free(arrivals);
        ot_grid_free(&speed);
    }
}

static void diagonal_walls_hold(void **state)
{
    (void)state;
    for (int round = 0; round < 4 * SCHEMES; round++) {
        ot_frame frame = {2 + round / SCHEMES % 2, {12, 12, 12}, {0}, {1, 1, 1}};
        ot_grid speed = uniform_grid(frame, 1);
        for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
            if (ot_dot(node_position(&frame, node), ot_vec3_of(1, 1, 1)) == 9)
                speed.values[node] = round < 2 * SCHEMES ? 0 : NAN;
        ot_arrivals *arrivals =
            solved_from(&speed, ot_vec3_of(4.4, 4.4, 0), scheme(round % SCHEMES));
        for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
            assert_true((times_of(arrivals)[node] < INFINITY) ==
                        (ot_dot(node_position(&frame, node), ot_vec3_of(1, 1, 1)) < 9));
        ot_arrivals_free(arrivals);
        ot_grid_free(&speed);
    }
}

/* Turning a grid half round reverses the order of its nodes. */
static void sources_on_faces_and_corners_give_mirror_images(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 4; round < 4 * SCHEMES; round++) {
        ot_frame frame = random_frame(&seed, 2 + round / SCHEMES % 2, 13);
        size_t last = ot_frame_nodes(&frame) - 1,
               first = round < 2 * SCHEMES ? 0 : frame.size[0] + 3;
        ot_grid speed = random_speeds(&seed, frame, 1.5, 0), turned = uniform_grid(frame, 0);
        for (size_t node = 0; node <= last; node++)
            turned.values[node] = speed.values[last - node];
        ot_arrivals *a = solved_from(&speed, node_position(&frame, first), scheme(round % SCHEMES));
        ot_arrivals *b =
            solved_from(&turned, node_position(&frame, last - first), scheme(round % SCHEMES));
        for (size_t node = 0; node <= last; node++)
            assert_near(times_of(a)[node], times_of(b)[last - node], 1e-12);
        ot_arrivals_free(a);
        ot_arrivals_free(b);
        ot_grid_free(&speed);
        ot_grid_free(&turned);
    }
}

static void stopping_early_changes_no_earlier_time(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 5; round < SCHEMES; round++) {
        ot_grid speed = random_speeds(&seed, unit_box(2, 60, 50), 2, 0);
        ot_eikonal_options options = scheme((int)round);
        ot_arrivals *whole = solved_from(&speed, ot_vec3_of(0.3, 0.4, 0), options);
        options.has_max_time = true;
        options.max_time = 0.25;
        ot_arrivals *part = solved_from(&speed, ot_vec3_of(0.3, 0.4, 0), options);
        for (size_t node = 0; node < ot_frame_nodes(&speed.frame); node++)
            assert_near(times_of(part)[node],
                        times_of(whole)[node] <= 0.25 ? times_of(whole)[node] : INFINITY, 1e-14);
        ot_arrivals_free(whole);
        ot_arrivals_free(part);
        ot_grid_free(&speed);
    }
}

/* Past the slow column a step adds less than the last digit of the time. */
static void times_that_run_out_of_digits_still_arrive(void **state)
{
    (void)state;
    ot_grid speed = uniform_grid((ot_frame){2, {90, 90}, {0}, {1, 1}}, 1);
    for (int round = 0; round < 3 * SCHEMES; round++) {
        double slowness = (double[]){1e13, 3e15, 1e30}[round % 3];
        for (size_t j = 0; j < 90; j++)
            speed.values[90 * j + 8] = 1 / slowness;
        ot_arrivals *arrivals = solved_from(&speed, ot_vec3_of(1, 1, 0), scheme(round % SCHEMES));
        assert_near(times_of(arrivals)[90 * 90 - 1] / slowness, 1, 0.34);
        ot_arrivals_free(arrivals);
    }
    ot_grid_free(&speed);
}

/* The cells have grown wide on the slow ground when the front comes to the fast. */
static void an_overrun_cell_loses_no_node(void **state)
{
    (void)state;
    ot_frame frame = {2, {120, 230}, {0}, {1, 1}};
    ot_grid speed = uniform_grid(frame, 1), init = uniform_grid(frame, INFINITY);
    for (size_t node = (size_t)120 * 150; node < ot_frame_nodes(&frame); node++)
        speed.values[node] = 1000;
    init.values[0] = 0;
    ot_arrivals *arrivals = solved((ot_eikonal_problem){.speed = &speed, .init = &init}, scheme(0));
    relax_times(&init, &speed, OT_STENCIL_ADJACENT);
    assert_same_times(arrivals, init.values, 1e-10);
    ot_arrivals_free(arrivals);
    ot_grid_free(&init);
    ot_grid_free(&speed);
}

/* On oblong cells most nodes are estimated on the spot, so the march is overrun again and again. */
static void a_thousand_oblong_grids_end_with_the_right_times(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 7; round < 1000; round++) {
        ot_frame frame = {2, {60, 60}, {0}, {10, 1}};
        ot_vec3 source = {{0, 0, 0}};
        for (int axis = 0; round > 0 && axis < 2; axis++) {
            frame.size[axis] = 40 + random_below(&seed, 40);
            frame.spacing[axis] = axis == (int)round % 2 ? random_between(&seed, 2, 30) : 1;
            source.at[axis] = (double)random_below(&seed, frame.size[axis]) * frame.spacing[axis];
        }
        double error = mean_error(frame, source, 0, (ot_eikonal_options){0});
        check_that(error < 1e-9, "round %d is off by %g", (int)round, error);
    }
}

/* Second order puts the slowest node of the only way in well before its estimate, and with it all
 * the fast ground behind. There the times must still be those of a point source. */
static void fast_ground_behind_a_slow_gate_is_marched_in_order(void **state)
{
    (void)state;
    enum { WIDTH = 300, DEPTH = 200, GATE = 4 };
    const double fast = 1e5, slope = 0.02;
    ot_frame frame = {2, {WIDTH, GATE + DEPTH}, {0, -GATE}, {1, 1}};
    ot_grid speed = uniform_grid(frame, 0);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
        ot_vec3 at = node_position(&frame, node);
        speed.values[node] = at.y >= 0   ? fast * (1 + slope * at.y)
                             : at.x > 0  ? 0
                             : at.y < -1 ? 2
                                         : 1;
    }
    ot_arrivals *arrivals = solved_from(&speed, node_position(&frame, 0), scheme(2));
    const double *times = times_of(arrivals);
    for (size_t first = (size_t)GATE * WIDTH, node = first; node < ot_frame_nodes(&frame); node++)
        assert_near((times[node] - times[first]) * fast,
                    time_in_gradient(node_position(&frame, node), ot_vec3_of(0, 0, 0), slope), 1);
    ot_arrivals_free(arrivals);
    ot_grid_free(&speed);
}

/* Many sources make the steps large enough for several threads. */
static void threads_change_no_byte(void **state)
{
    (void)state;
    uint64_t seed = 6;
    ot_frame frame = {3, {44, 40, 36}, {0}, {1, 1, 1}};
    ot_grid speed = random_speeds(&seed, frame, 1.3, 0.05);
    double points[3 * 12];
    for (size_t i = 0; i < OT_COUNT(points); i += 3) {
        size_t node = random_below(&seed, ot_frame_nodes(&frame));
        speed.values[node] = 1;
        memcpy(points + i, node_position(&frame, node).at, 3 * sizeof *points);
    }
    ot_eikonal_problem problem = {.speed = &speed, .sources = &(ot_table){12, 3, points}};
    for (int round = 0; round < 3; round++) {
        ot_eikonal_options options = scheme(round < 2 ? 1 : 7);
        options.method = round ? "cells" : "mcc";
        ot_arrivals *alone = solved(problem, options);
        options.run.threads = 5 - round;
        ot_arrivals *together = solved(problem, options);
        assert_memory_equal(times_of(together), times_of(alone),
                            ot_frame_nodes(&frame) * sizeof(double));
        ot_arrivals_free(together);
        ot_arrivals_free(alone);
    }
    ot_grid_free(&speed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(first_order_agrees_with_its_slow_twin),
        cmocka_unit_test(orderings_agree_when_factored),
        cmocka_unit_test(factoring_is_exact_at_constant_speed),
        cmocka_unit_test(factored_schemes_reach_their_order_in_a_gradient),
        cmocka_unit_test(a_diagonal_neighbour_is_root_two_away),
        cmocka_unit_test(rough_speeds_leave_no_pits_and_no_holes),
        cmocka_unit_test(diagonal_walls_hold),
        cmocka_unit_test(sources_on_faces_and_corners_give_mirror_images),
        cmocka_unit_test(stopping_early_changes_no_earlier_time),
        cmocka_unit_test(times_that_run_out_of_digits_still_arrive),
        cmocka_unit_test(an_overrun_cell_loses_no_node),
        cmocka_unit_test(a_thousand_oblong_grids_end_with_the_right_times),
        cmocka_unit_test(fast_ground_behind_a_slow_gate_is_marched_in_order),
        cmocka_unit_test(threads_change_no_byte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
