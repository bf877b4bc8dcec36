#include "eikonal_support.h"

ot_eikonal_options scheme(int number)
{
    return (ot_eikonal_options){.stencil = number & 1 ? OT_STENCIL_DIAGONAL : OT_STENCIL_ADJACENT,
                                .order = number & 2 ? 2 : 1,
                                .factoring = number & 4 ? OT_FACTOR_YES : OT_FACTOR_NO,
                                .run.threads = 1};
}

ot_grid uniform_grid(ot_frame frame, double value)
{
    ot_grid grid;
    ot_error err;
    assert_ok(ot_grid_create(&grid, &frame, 1, &err), err);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        grid.values[node] = value;
    return grid;
}

ot_frame random_frame(uint64_t *state, int dim, size_t most_nodes)
{
    ot_frame frame = {.dim = dim};
    bool is_cubic = random_below(state, 2);
    for (int axis = 0; axis < dim; axis++) {
        frame.size[axis] = most_nodes - random_below(state, most_nodes / 2);
        frame.origin[axis] = random_between(state, -1, 1);
        frame.spacing[axis] = is_cubic ? 0.25 : random_between(state, 0.1, 0.5);
    }
    return frame;
}

ot_grid random_speeds(uint64_t *state, ot_frame frame, double contrast, double walls)
{
    ot_grid speed = uniform_grid(frame, 0);
    for (size_t node = 0; node < ot_frame_nodes(&frame); node++)
        if (random_between(state, 0, 1) >= walls)
            speed.values[node] = pow(contrast, random_between(state, 0, 1));
    return speed;
}

ot_arrivals *solved(ot_eikonal_problem problem, ot_eikonal_options options)
{
    ot_arrivals *arrivals;
    ot_error err;
    assert_ok(ot_eikonal_solve(&arrivals, NULL, &problem, &options, &err), err);
    return arrivals;
}

ot_arrivals *solved_from(const ot_grid *speed, ot_vec3 source, ot_eikonal_options options)
{
    ot_table sources = {1, (size_t)speed->frame.dim, source.at};
    return solved((ot_eikonal_problem){.speed = speed, .sources = &sources}, options);
}

typedef struct {
    int by[3];
    ot_vec3 offset;
    double time;
} vertex;

/* Solves the Gram system of some vertices for two right-hand sides: ones, and their times. */
static void solve_gram(double ones[3], double times[3], const vertex *const *v, int count)
{
    double rows[3][5] = {{0}};
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++)
            rows[i][j] = ot_dot(v[i]->offset, v[j]->offset);
        rows[i][3] = 1;
        rows[i][4] = v[i]->time - v[0]->time;
    }
    for (int pivot = 0; pivot < count; pivot++)
        for (int i = 0; i < count; i++) {
            double factor = i == pivot ? 0 : rows[i][pivot] / rows[pivot][pivot];
            for (int j = 0; j < 5; j++)
                rows[i][j] -= factor * rows[pivot][j];
        }
    for (int i = 0; i < count; i++) {
        ones[i] = rows[i][3] / rows[i][i];
        times[i] = rows[i][4] / rows[i][i];
    }
}

/* The plane wave through the vertices; inf unless it comes from between them. */
static double through_simplex(const vertex *const *v, int count, double slowness)
{
    double ones[3], times[3], a = 0, b = 0, c = -slowness * slowness;
    solve_gram(ones, times, v, count);
    for (int i = 0; i < count; i++) {
        a += ones[i];
        b += times[i];
        c += times[i] * (v[i]->time - v[0]->time);
    }
    double rise = (b + sqrt(b * b - a * c)) / a;
    for (int i = 0; i < count; i++)
        if (!(rise * ones[i] - times[i] >= 0))
            return INFINITY;
    return v[0]->time + rise;
}

static bool share_a_simplex(const vertex *a, const vertex *b, ot_stencil stencil)
{
    int dot = a->by[0] * b->by[0] + a->by[1] * b->by[1] + a->by[2] * b->by[2];
    return dot == (stencil == OT_STENCIL_DIAGONAL);
}

/* SIZE_MAX outside the grid and in walls. */
static size_t open_node(const ot_grid *speed, size_t node, const int by[3])
{
    size_t stride = 1, moved = node;
    for (int axis = 0; axis < 3; stride *= speed->frame.size[axis++]) {
        if (node / stride % speed->frame.size[axis] + (size_t)by[axis] >= speed->frame.size[axis])
            return SIZE_MAX;
        moved += stride * (size_t)by[axis];
    }
    return speed->values[moved] > 0 ? moved : SIZE_MAX;
}

static int list_earlier_neighbours(vertex *out, const ot_grid *times, const ot_grid *speed,
                                   size_t node, ot_stencil stencil)
{
    int count = 0;
    for (int code = 0; code < 27; code++) {
        vertex v = {.by = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1}};
        int moves = 0, open_flanks = 0;
        for (int axis = 0; axis < 3; axis++) {
            int flank[3] = {0};
            flank[axis] = v.by[axis];
            moves += v.by[axis] != 0;
            open_flanks += v.by[axis] && open_node(speed, node, flank) != SIZE_MAX;
            v.offset.at[axis] = v.by[axis] * speed->frame.spacing[axis];
        }
        size_t other = open_node(speed, node, v.by);
        if (other == SIZE_MAX || !open_flanks || moves > (stencil == OT_STENCIL_DIAGONAL ? 2 : 1))
            continue;
        v.time = times->values[other];
        if (v.time < times->values[node])
            out[count++] = v;
    }
    return count;
}

static double least_time(const ot_grid *times, const ot_grid *speed, size_t node,
                         ot_stencil stencil)
{
    vertex all[18];
    int count = list_earlier_neighbours(all, times, speed, node, stencil);
    double slowness = 1 / speed->values[node], least = INFINITY;
    for (const vertex *a = all; a < all + count; a++) {
        least = fmin(least, a->time + slowness * ot_length(a->offset));
        for (const vertex *b = all; b < a; b++) {
            if (!share_a_simplex(a, b, stencil))
                continue;
            least = fmin(least, through_simplex((const vertex *[]){a, b}, 2, slowness));
            for (const vertex *c = all; c < b; c++)
                if (share_a_simplex(a, c, stencil) && share_a_simplex(b, c, stencil))
                    least = fmin(least, through_simplex((const vertex *[]){a, b, c}, 3, slowness));
        }
    }
    return least;
}

void relax_times(ot_grid *times, const ot_grid *speed, ot_stencil stencil)
{
    size_t nodes = ot_frame_nodes(&times->frame);
    ot_grid given = uniform_grid(times->frame, 0);
    memcpy(given.values, times->values, nodes * sizeof *given.values);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t turn = 0; turn < 2 * nodes; turn++) {
            size_t node = turn < nodes ? turn : 2 * nodes - 1 - turn;
            if (isfinite(given.values[node]) || !(speed->values[node] > 0))
                continue;
            double time = least_time(times, speed, node, stencil);
            changed |= time < times->values[node] - 1e-13;
            times->values[node] = fmin(time, times->values[node]);
        }
    }
    ot_grid_free(&given);
}
