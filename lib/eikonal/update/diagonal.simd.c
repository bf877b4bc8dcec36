/* The kernels of the adjacent-diagonal stencil. */
#include <float.h>

#include "eikonal/update/differences.h"
#include "eikonal/update/simplex.h"

/* In the time to cross a cell's shortest side: how long after its earliest neighbour a node must
 * come. A first-order time is at least 1 after, and a second-order one 2/3. */
static const double LEAST_LAG = 0.5;

/* In vectors: how far the prefetching runs ahead of the gathering. */
enum { LEAD = 8 / OT_F64_LANES };

/* The states around a vector of nodes. */
typedef ot_node_state neighbourhood[OT_STEPS_3D][OT_F64_LANES];

OT_INLINE void prefetch_vector(const ot_bricks *bricks, const ot_update_batch *batch, size_t first)
{
    for (size_t i = first; first < batch->count && i < first + OT_F64_LANES; i++)
        ot_prefetch_around(bricks, batch->place[i]);
}

/* Vectors are gathered one ahead of their sums: the stores must have left before they are read as
 * a whole, and cache misses pass while the sums go on. */
OT_INLINE void gather(int dim, neighbourhood around, const ot_bricks *bricks,
                      ot_update_batch *batch, size_t first)
{
    if (first >= batch->count)
        return;
    for (size_t ahead = first ? LEAD : 1; dim == 3 && ahead <= LEAD; ahead++)
        prefetch_vector(bricks, batch, first + ahead * OT_F64_LANES);
    const ot_node_state *states = bricks->states;
    for (size_t lane = 0; lane < OT_F64_LANES; lane++) {
        uint32_t place = batch->place[first + lane];
        const ot_hops hops = *ot_hops_at(bricks, place);
        batch->state[first + lane] = ot_peek(states + place);
        OT_UNROLL_ALL
        for (int step = 0; step < ot_step_count(dim); step++)
            around[step][lane] = ot_peek(states + ot_place_stepped(&hops, place, step));
    }
}

/* A diagonal node behind two walls counts as missing. */
OT_INLINE void load_cube(int dim, ot_f64v *cube, neighbourhood around, bool has_walls)
{
    OT_UNROLL_ALL
    for (int step = 0; step < ot_step_count(dim); step++)
        cube[cube_state(step)] = times_of(load_states(around[step]));
    if (!has_walls)
        return;
    OT_UNROLL_ALL
    for (int step = 0; step < ot_step_count(dim); step++) {
        ot_i64v is_shut = ~(ot_i64v){0};
        OT_UNROLL_ALL
        for (int axis = 0; axis < dim; axis++)
            if (OT_STEPS[step][axis])
                is_shut &= load_states(around[OT_AXIS_STEPS[axis] + (OT_STEPS[step][axis] < 0)]) ==
                           -DBL_MIN;
        cube[cube_state(step)] =
            ot_f64v_select(is_shut, ot_f64v_all(INFINITY), cube[cube_state(step)]);
    }
}

OT_INLINE void estimate(int dim, const ot_bricks *bricks, const ot_cell_shape *shape,
                        ot_update_batch *batch)
{
    neighbourhood around[2];
    size_t count = fill_last_vector(batch, false);
    gather(dim, around[0], bricks, batch, 0);
    for (size_t i = 0, turn = 0; i < count; i += OT_F64_LANES, turn ^= 1) {
        gather(dim, around[turn ^ 1], bricks, batch, i + OT_F64_LANES);
        ot_prefetch_some(&batch->ahead, bricks->states, 3 * OT_F64_LANES);
        ot_f64v cube[CUBE];
        load_cube(dim, cube, around[turn], bricks->has_walls);
        ot_f64v_store(batch->estimate + i, solve(dim, shape, cube, slowness_of(batch, i)));
    }
}

/* A lane without a near node reads its own, which is in bounds. */
OT_INLINE ot_f64v gather_far(const ot_bricks *bricks, const uint32_t *places, int step,
                             ot_i64v is_backward, ot_i64v has_near)
{
    ot_f64v far = ot_f64v_all(0);
    OT_UNROLL_ALL
    for (int lane = 0; lane < OT_F64_LANES; lane++) {
        const ot_hops *hops = &bricks->map->two[places[lane] % OT_BRICK];
        uint32_t hop = (ot_place_stepped(hops, 0, step) & ~(uint32_t)is_backward[lane]) |
                       (ot_place_stepped(hops, 0, step + 1) & (uint32_t)is_backward[lane]);
        uint32_t place = places[lane] + (hop & (uint32_t)has_near[lane]);
        far[lane] = ot_state_time(ot_peek(bricks->states + place));
    }
    return times_of(far);
}

OT_INLINE line upwind_line(const ot_bricks *bricks, const ot_cell_shape *shape, const view *nodes,
                           const ot_update_batch *batch, size_t i, const ot_f64v *cube, int step)
{
    ot_f64v forward = cube[cube_state(step)], backward = cube[cube_state(step + 1)];
    ot_i64v is_backward = below(backward, forward);
    ot_f64v near = ot_f64v_min(forward, backward);
    near = ot_f64v_select(near <= ot_f64v_load(batch->latest + i), near, ot_f64v_all(INFINITY));
    ot_f64v far = nodes->order == 2
                      ? gather_far(bricks, batch->place + i, step, is_backward, is_finite(near))
                      : near;
    return line_of(shape, nodes, step, is_backward, near, far);
}

OT_INLINE void put_line(ot_f64v *cube, int step, const line *along, ot_f64v time)
{
    ot_f64v never = ot_f64v_all(INFINITY);
    cube[cube_state(step)] = ot_f64v_select(along->is_backward, never, time);
    cube[cube_state(step + 1)] = ot_f64v_select(along->is_backward, time, never);
}

/* At second order every rise is 3/2 of a difference, which is to say 2/3 of the slowness. A step
 * without a second node must still give its first-order rise, (3/2)(u - a) = u - b. That takes
 * a = (u + 2b)/3, for which a first-order u is good enough. */
OT_INLINE ot_f64v refine_vector(int dim, const ot_bricks *bricks, const ot_cell_shape *shape,
                                const ot_update_batch *batch, size_t i, ot_f64v *cube)
{
    view nodes = view_of(dim, false, &bricks->plan, batch, i);
    ot_f64v earliest = ot_f64v_all(INFINITY), time = ot_f64v_load(batch->estimate + i);
    line lines[OT_STEPS_3D / 2];
    ot_i64v lacks_second = {0};
    OT_UNROLL_ALL
    for (int step = 0; step < ot_step_count(dim); step += 2) {
        line along = lines[step / 2] = upwind_line(bricks, shape, &nodes, batch, i, cube, step);
        lacks_second |= is_finite(along.near) & ~along.has_second;
        earliest = ot_f64v_min(earliest, along.near);
    }
    if (nodes.may_factor && ot_i64v_bits(lacks_second)) {
        OT_UNROLL_ALL
        for (int step = 0; step < ot_step_count(dim); step += 2)
            put_line(cube, step, &lines[step / 2], lines[step / 2].first);
        time = solve(dim, shape, cube, nodes.slowness);
    }
    if (nodes.order == 2) {
        OT_UNROLL_ALL
        for (int step = 0; step < ot_step_count(dim); step += 2) {
            const line *along = &lines[step / 2];
            ot_f64v stand_in = (time + 2 * along->first) * (1.0 / 3);
            put_line(cube, step, along, ot_f64v_select(along->has_second, along->second, stand_in));
        }
        time = solve(dim, shape, cube, nodes.slowness * (2.0 / 3));
    }
    return ot_f64v_max(time, earliest + nodes.slowness * (LEAST_LAG * bricks->medium->h_min));
}

OT_INLINE void refine(int dim, const ot_bricks *bricks, const ot_cell_shape *shape,
                      ot_update_batch *batch)
{
    neighbourhood around[2];
    size_t count = fill_last_vector(batch, true);
    gather(dim, around[0], bricks, batch, 0);
    for (size_t i = 0, turn = 0; i < count; i += OT_F64_LANES, turn ^= 1) {
        gather(dim, around[turn ^ 1], bricks, batch, i + OT_F64_LANES);
        ot_f64v cube[CUBE];
        load_cube(dim, cube, around[turn], bricks->has_walls);
        ot_f64v_store(batch->time + i, refine_vector(dim, bricks, shape, batch, i, cube));
    }
}

void OT_SIMD(ot_diagonal_estimate)(const ot_bricks *bricks, const ot_cell_shape *shape,
                                   ot_update_batch *batch)
{
    if (bricks->medium->dim == 3)
        estimate(3, bricks, shape, batch);
    else
        estimate(2, bricks, shape, batch);
}

void OT_SIMD(ot_diagonal_refine)(const ot_bricks *bricks, const ot_cell_shape *shape,
                                 ot_update_batch *batch)
{
    if (bricks->medium->dim == 3)
        refine(3, bricks, shape, batch);
    else
        refine(2, bricks, shape, batch);
}
