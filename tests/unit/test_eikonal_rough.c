/* Properties of the default scheme where the speed jumps, on the sphere, and at hard level sets. */
#include "eikonal_support.h"

static const ot_eikonal_options DEFAULT = {.run.threads = 1};

static const double *times_of(const ot_arrivals *arrivals)
{
    return ot_arrivals_times(arrivals)->values;
}

/* The node whose cell a point is in. */
static size_t node_around(const ot_frame *frame, ot_vec3 point)
{
    size_t node = 0;
    for (int axis = frame->dim; axis-- > 0;)
        node = node * frame->size[axis] +
               (size_t)lround((point.at[axis] - frame->origin[axis]) / frame->spacing[axis]);
    return node;
}

/* Blocks of `block` nodes a side, with walls scattered over them. */
static ot_grid random_blocks(uint64_t *seed, ot_frame frame, size_t block, double contrast,
                             double walls)
{
    ot_grid speed = random_speeds(seed, frame, contrast, 0);
    size_t nodes = ot_frame_nodes(&frame), nx = frame.size[0], ny = frame.size[1];
    for (size_t node = 0; node < nodes; node++)
        speed.values[node] = speed.values[node - node % nx % block - node / nx % ny % block * nx -
                                          node / nx / ny % block * nx * ny];
    for (size_t node = 0; node < nodes; node++)
        speed.values[node] *= random_between(seed, 0, 1) >= walls;
    return speed;
}

/* Every third is 3-D; half have oblong cells, and half have walls. */
static ot_grid medium_for(uint64_t *seed, size_t round)
{
    ot_frame frame = round % 3 ? random_frame(seed, 2, 140) : random_frame(seed, 3, 30);
    return random_blocks(seed, frame, (size_t[]){1, 4, 7, 2}[round % 4],
                         (double[]){5, 100, 2, 20, 1e4}[round % 5], round % 8 < 4 ? 0 : 0.1);
}

static size_t open_node_from(const ot_grid *speed, size_t node, ptrdiff_t by)
{
    while (speed->values[node] == 0)
        node += (size_t)by;
    return node;
}

static void there_and_back_agree(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 1; round < 60; round++) {
        ot_grid speed = medium_for(&seed, round);
        size_t a = open_node_from(&speed, 2, 1);
        size_t b = open_node_from(&speed, ot_frame_nodes(&speed.frame) - 3, -1);
        ot_arrivals *there = solved_from(&speed, node_position(&speed.frame, a), DEFAULT);
        ot_arrivals *back = solved_from(&speed, node_position(&speed.frame, b), DEFAULT);
        double out = times_of(there)[b], home = times_of(back)[a];
        check_that(out == home || fabs(out / home - 1) < 0.02, "round %d: %g and %g", (int)round,
                   out, home);
        ot_arrivals_free(there);
        ot_arrivals_free(back);
        ot_grid_free(&speed);
    }
}

/* The scheme's error is taken as 2%, and a quarter of the node's own cell. At a contrast of 1e4 a
 * few slow cells make up the whole time, and it is more. */
static void assert_no_delay(const ot_arrivals *before, ot_arrivals *after, const ot_grid *speed,
                            size_t round)
{
    const double *h = speed->frame.spacing;
    for (size_t node = 0; node < ot_frame_nodes(&speed->frame); node++) {
        double cell = fmax(fmax(h[0], h[1]), h[2]) / speed->values[node];
        check_that(times_of(after)[node] <=
                       (round % 5 == 4 ? 1.08 : 1.02) * times_of(before)[node] + cell / 4,
                   "round %zu: %g became %g", round, times_of(before)[node], times_of(after)[node]);
    }
    ot_arrivals_free(after);
}

static void another_source_or_a_faster_cell_delays_nothing(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 2; round < 40; round++) {
        ot_grid speed = medium_for(&seed, round);
        size_t nodes = ot_frame_nodes(&speed.frame), dim = (size_t)speed.frame.dim;
        double points[6];
        for (size_t i = 0; i < 2; i++) {
            size_t node = open_node_from(&speed, random_below(&seed, nodes - 50), 1);
            memcpy(points + i * dim, node_position(&speed.frame, node).at, dim * sizeof *points);
        }
        ot_table sources = {1, dim, points};
        ot_eikonal_problem problem = {.speed = &speed, .sources = &sources};
        ot_arrivals *before = solved(problem, DEFAULT);
        sources.rows = 2;
        assert_no_delay(before, solved(problem, DEFAULT), &speed, round);
        sources.rows = 1;
        ot_grid faster = uniform_grid(speed.frame, 0);
        for (size_t node = 0; node < nodes; node++)
            faster.values[node] = speed.values[node] * (random_below(&seed, 200) ? 1 : 3);
        problem.speed = &faster;
        assert_no_delay(before, solved(problem, DEFAULT), &speed, round);
        ot_arrivals_free(before);
        ot_grid_free(&faster);
        ot_grid_free(&speed);
    }
}

/* Adds up the cells along the path, which must end at the source. */
static double cost_of_path(const ot_arrivals *arrivals, const ot_grid *speed, ot_vec3 from,
                           ot_vec3 source)
{
    enum { PROBES = 400 };
    ot_table path;
    ot_error err;
    assert_ok(ot_arrivals_path(&path, arrivals, from.at, &err), err);
    double cost = 0;
    for (size_t row = 1; row < path.rows; row++) {
        const double *values = path.values + row * path.columns;
        ot_vec3 way =
            ot_sub(ot_vec3_of(values[0], values[1], path.columns > 3 ? values[2] : 0), from);
        for (int probe = 0; probe < PROBES; probe++)
            cost += ot_length(way) / PROBES /
                    speed->values[node_around(&speed->frame,
                                              ot_step(from, (probe + 0.5) / PROBES, way))];
        from = ot_add(from, way);
    }
    assert_near(ot_length(ot_sub(from, source)), 0, 1e-9);
    ot_table_free(&path);
    return cost;
}

static double time_by_sensitivity(const ot_arrivals *arrivals, const ot_grid *speed, ot_vec3 from)
{
    ot_table terms;
    ot_error err;
    assert_ok(ot_arrivals_sensitivity(&terms, arrivals, from.at, &err), err);
    double time = 0;
    for (size_t row = 0; row < terms.rows; row++)
        time += terms.values[2 * row + 1] / speed->values[(size_t)terms.values[2 * row]];
    ot_table_free(&terms);
    return time;
}

static void paths_reach_the_source_at_the_cost_of_their_time(void **state)
{
    (void)state;
    for (uint64_t round = 0, seed = 3; round < 60; round++) {
        ot_grid speed = medium_for(&seed, round);
        const ot_frame *frame = &speed.frame;
        size_t nodes = ot_frame_nodes(frame);
        ot_vec3 source = node_position(frame, open_node_from(&speed, 1, 1));
        source.y += 0.3 * frame->spacing[1];
        ot_arrivals *arrivals = solved_from(&speed, source, DEFAULT);
        for (size_t node = nodes - 1; node > nodes - nodes / 8; node -= nodes / 31) {
            ot_vec3 from = node_position(frame, node);
            from.y -= from.y > frame->origin[1] ? 0.4 * frame->spacing[1] : 0;
            double time = ot_arrivals_time_at(arrivals, from.at);
            if (isinf(time))
                continue;
            double cost = cost_of_path(arrivals, &speed, from, source);
            double sum = time_by_sensitivity(arrivals, &speed, from);
            double half_cell = 0.25 / speed.values[node];
            check_that(fabs(cost - time) < 0.1 * time + half_cell && fabs(sum / cost - 1) < 0.02,
                       "round %d: the time is %g, the cost %g, the sum %g", (int)round, time, cost,
                       sum);
        }
        ot_arrivals_free(arrivals);
        ot_grid_free(&speed);
    }
}

static void a_road_along_a_cubes_diagonal_is_a_road(void **state)
{
    (void)state;
    ot_grid speed = uniform_grid((ot_frame){3, {9, 9, 9}, {0}, {1, 1, 1}}, 0.01);
    for (size_t i = 0; i < 9; i++)
        speed.values[91 * i] = 1;
    ot_arrivals *arrivals = solved_from(&speed, ot_vec3_of(0, 0, 0), DEFAULT);
    assert_near(times_of(arrivals)[728], 8 * sqrt(3), 1e-12);
    assert_near(cost_of_path(arrivals, &speed, ot_vec3_of(8, 8, 8), ot_vec3_of(0, 0, 0)),
                8 * sqrt(3), 0.01);
    ot_arrivals_free(arrivals);
    ot_grid_free(&speed);
}

/* A lake that costs nothing spans the grid, between shores of cost 1. */
static void free_cells_are_crossed_in_no_time(void **state)
{
    (void)state;
    ot_grid cost = uniform_grid((ot_frame){2, {200, 150}, {0}, {1, 1}}, 0), carried;
    ot_grid quantity = uniform_grid(cost.frame, 7);
    size_t nodes = ot_frame_nodes(&cost.frame);
    for (size_t node = 0; node < nodes; node++)
        cost.values[node] = node % 200 < 5 || node % 200 >= 195;
    ot_arrivals *arrivals = solved(
        (ot_eikonal_problem){&cost, true, .sources = &(ot_table){1, 2, (double[]){0, 9}}}, DEFAULT);
    assert_near(times_of(arrivals)[200 * 100 + 100], 4.5, 1e-3);
    assert_near(times_of(arrivals)[nodes - 1], 9, 1e-3);
    ot_table path;
    ot_error err;
    assert_ok(ot_arrivals_path(&path, arrivals, (double[]){199, 149}, &err), err);
    assert_memory_equal(path.values + 3 * (path.rows - 1), ((double[]){0, 9, 0}),
                        3 * sizeof(double));
    assert_ok(ot_arrivals_extend(&carried, arrivals, &quantity, &err), err);
    for (size_t node = 0; node < nodes; node++)
        assert_near(carried.values[node], 7, 1e-12);
    ot_table_free(&path);
    ot_arrivals_free(arrivals);
    ot_grid_free(&carried);
    ot_grid_free(&quantity);
    ot_grid_free(&cost);
}

/* By the spherical law of cosines. */
static double great_circle(ot_vec3 a, ot_vec3 b)
{
    const double degree = acos(-1) / 180;
    return 6371008.8 * acos(sin(a.y * degree) * sin(b.y * degree) +
                            cos(a.y * degree) * cos(b.y * degree) * cos((a.x - b.x) * degree));
}

static void great_circles_hold_at_high_latitudes(void **state)
{
    (void)state;
    static const double souths[] = {-15, 50, 60, -89};
    for (size_t round = 0; round < OT_COUNT(souths); round++) {
        ot_frame frame = {2, {241, 121}, {-20, souths[round]}, {0.25, round == 1 ? 0.25 : 0.24}};
        ot_grid speed = uniform_grid(frame, 1);
        ot_vec3 source = {{-13.1, souths[round] + 14.1, 0}};
        ot_arrivals *arrivals =
            solved((ot_eikonal_problem){&speed, .sources = &(ot_table){1, 2, source.at},
                                        .is_geographic = true},
                   DEFAULT);
        for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
            ot_vec3 at = node_position(&frame, node);
            if (fabs(at.y - source.y) < 10)
                check_that(fabs(times_of(arrivals)[node] / great_circle(source, at) - 1) < 1e-3,
                           "%g at (%g, %g), not %g", times_of(arrivals)[node], at.x, at.y,
                           great_circle(source, at));
        }
        ot_vec3 far = {{35, source.y, 0}};
        assert_near(time_by_sensitivity(arrivals, &speed, far) / great_circle(source, far), 1,
                    1e-3);
        ot_arrivals_free(arrivals);
        ot_grid_free(&speed);
    }
}

/* A circle, as tanh(d / h) or clamped at one cell, comes back to within a twentieth of a cell. */
static void saturated_level_sets_become_distances(void **state)
{
    (void)state;
    for (int round = 0; round < 4; round++) {
        ot_frame frame = {
            2 + round / 2, {41, 41, 41}, {-20.3, -19.6, round / 2 ? -20 : 0}, {1, 1, 1}};
        ot_grid speed = uniform_grid(frame, 1), level = uniform_grid(frame, 0);
        size_t nodes = ot_frame_nodes(&frame);
        for (size_t node = 0; node < nodes; node++) {
            double distance = ot_length(node_position(&frame, node)) - 13;
            level.values[node] = round % 2 ? tanh(distance) : fmax(-1, fmin(distance, 1));
        }
        ot_arrivals *arrivals = solved((ot_eikonal_problem){&speed, .level_set = &level}, DEFAULT);
        double sum = 0;
        for (size_t node = 0; node < nodes; node++)
            sum += fabs(times_of(arrivals)[node] - (ot_length(node_position(&frame, node)) - 13));
        check_that(sum / (double)nodes < 0.05, "round %d: %g", round, sum / (double)nodes);
        ot_arrivals_free(arrivals);
        ot_grid_free(&level);
        ot_grid_free(&speed);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(there_and_back_agree),
        cmocka_unit_test(another_source_or_a_faster_cell_delays_nothing),
        cmocka_unit_test(paths_reach_the_source_at_the_cost_of_their_time),
        cmocka_unit_test(a_road_along_a_cubes_diagonal_is_a_road),
        cmocka_unit_test(free_cells_are_crossed_in_no_time),
        cmocka_unit_test(great_circles_hold_at_high_latitudes),
        cmocka_unit_test(saturated_level_sets_become_distances),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
