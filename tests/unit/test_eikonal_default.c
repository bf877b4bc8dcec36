/* The default scheme against its slow twin.
 *
 * Where the two take the nodes in one order they agree to rounding. But refining can put a node a
 * little before its estimate, and then two neighbours may change places. So most problems must give
 * the same times, and the others nearly the same. */
#include "eikonal_twin.h"

/* Relative differences from the twin. */
typedef struct {
    double greatest, greatest_mean;
    size_t same; /* problems that agree to rounding */
} agreement;

static void assert_within(agreement all, agreement limits)
{
    check_that(all.greatest < limits.greatest && all.greatest_mean < limits.greatest_mean &&
                   all.same >= limits.same,
               "%zu are the same; others differ by %g, or %g in the mean", all.same, all.greatest,
               all.greatest_mean);
}

static ot_vec3 random_source(uint64_t *seed, ot_grid *speed)
{
    const ot_frame *frame = &speed->frame;
    ot_vec3 source = {{0, 0, 0}};
    for (int axis = 0; axis < frame->dim; axis++)
        source.at[axis] =
            frame->origin[axis] +
            random_between(seed, 0, (double)frame->size[axis] - 1) * frame->spacing[axis];
    for (size_t node = 0; node < ot_frame_nodes(frame); node++)
        if (speed->values[node] == 0 &&
            ot_max_norm(ot_sub(node_position(frame, node), source)) < 0.5)
            speed->values[node] = 1;
    return source;
}

static void compare(agreement *all, uint64_t *seed, ot_grid speed)
{
    ot_vec3 source = random_source(seed, &speed);
    ot_grid expected = march_by_heap(&speed, source);
    ot_arrivals *arrivals = solved_from(&speed, source, (ot_eikonal_options){0});
    const double *times = ot_arrivals_times(arrivals)->values;
    size_t nodes = ot_frame_nodes(&speed.frame);
    double greatest = 0, sum = 0;
    for (size_t node = 0; node < nodes; node++) {
        assert_true(isinf(times[node]) == isinf(expected.values[node]));
        double difference = isinf(times[node]) ? 0 : fabs(times[node] / expected.values[node] - 1);
        greatest = fmax(greatest, difference);
        sum += difference;
    }
    all->greatest = fmax(all->greatest, greatest);
    all->greatest_mean = fmax(all->greatest_mean, sum / (double)nodes);
    all->same += greatest < 1e-11;
    ot_arrivals_free(arrivals);
    ot_grid_free(&expected);
    ot_grid_free(&speed);
}

/* A few waves across the grid, from 1 to `contrast`. */
static ot_grid smooth_speeds(uint64_t *seed, ot_frame frame, double contrast)
{
    ot_grid speed = uniform_grid(frame, 1);
    ot_vec3 waves[2] = {0};
    for (int axis = 0; axis < frame.dim; axis++)
        for (int i = 0; i < 2; i++)
            waves[i].at[axis] =
                random_between(seed, -6, 6) / ((double)frame.size[axis] * frame.spacing[axis]);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++) {
        ot_vec3 at = node_position(&frame, node);
        speed.values[node] =
            pow(contrast, (1 + sin(ot_dot(at, waves[0])) * cos(ot_dot(at, waves[1]))) / 2);
    }
    return speed;
}

static ot_frame frame_for(uint64_t *seed, size_t round)
{
    return round % 3 ? random_frame(seed, 2, 120) : random_frame(seed, 3, 24);
}

static void smooth_speeds_give_the_twins_times(void **state)
{
    (void)state;
    agreement all = {0};
    for (uint64_t round = 0, seed = 1; round < 24; round++)
        compare(&all, &seed, smooth_speeds(&seed, frame_for(&seed, round), round % 2 ? 1.3 : 5));
    assert_within(all, (agreement){2e-4, 3e-7, 18});
}

static void oblong_cells_give_the_twins_times(void **state)
{
    (void)state;
    agreement all = {0};
    for (uint64_t round = 0, seed = 2; round < 24; round++) {
        ot_frame frame = frame_for(&seed, round);
        frame.spacing[round % 2] *= random_between(&seed, 3, 20);
        compare(&all, &seed, smooth_speeds(&seed, frame, 2));
    }
    assert_within(all, (agreement){1e-3, 1e-5, 13});
}

static void rough_speeds_and_walls_give_the_twins_times(void **state)
{
    (void)state;
    agreement all = {0};
    for (uint64_t round = 0, seed = 3; round < 32; round++)
        compare(&all, &seed,
                random_speeds(&seed, frame_for(&seed, round),
                              (double[]){1.2, 3, 10, 100}[round % 4], round % 8 < 4 ? 0 : 0.2));
    assert_within(all, (agreement){5e-3, 1e-5, 20});
}

static void patches_give_the_twins_times(void **state)
{
    (void)state;
    agreement all = {0};
    for (uint64_t round = 0, seed = 4; round < 18; round++) {
        ot_grid speed = smooth_speeds(&seed, frame_for(&seed, round), 2);
        for (size_t node = 0; node < ot_frame_nodes(&speed.frame); node++) {
            ot_vec3 at = node_position(&speed.frame, node);
            speed.values[node] *= sin(at.x + at.z) * cos(0.7 * at.y) > 0.3 ? 2 + (double)round : 1;
        }
        compare(&all, &seed, speed);
    }
    assert_within(all, (agreement){5e-3, 1e-5, 4});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(smooth_speeds_give_the_twins_times),
        cmocka_unit_test(oblong_cells_give_the_twins_times),
        cmocka_unit_test(rough_speeds_and_walls_give_the_twins_times),
        cmocka_unit_test(patches_give_the_twins_times),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
