/* The kernels of the adjacent stencil (Mauch, section 5.2). */
#include "eikonal/update/differences.h"

/* In the time to cross a cell's shortest side: how long after its earliest neighbour a node must
 * come. A first-order time is at least 1/sqrt(3) after, and a second-order one 2/3 of that. */
static const double LEAST_LAG = 0.25;

/* In cells: a node this near to a source along an axis is abreast of it. */
static const double ABREAST = 0.75;

/* The derivative along an axis is (u - time) / length, with the shortest side as the unit. */
typedef struct {
    ot_f64v time, length;
} difference;

/* The earlier side along each axis. */
typedef struct {
    ot_node_state near[3][OT_UPDATE_ROOM], far[3][OT_UPDATE_ROOM], is_backward[3][OT_UPDATE_ROOM];
} upwind;

/* A loop of its own, and a short one, so that the cache misses of many nodes overlap. */
OT_INLINE void gather(int dim, bool refining, upwind *sides, const ot_bricks *bricks,
                      ot_update_batch *batch, size_t count)
{
    const ot_node_state *states = bricks->states;
    const ot_brick_map *map = bricks->map;
    ot_lookahead ahead = batch->ahead;
    for (size_t i = 0; i < count; i++) {
        if (dim == 3)
            ot_prefetch_some(&ahead, states, 1);
        uint32_t place = batch->place[i];
        batch->state[i] = states[place];
        OT_UNROLL_ALL
        for (int axis = 0; axis < dim; axis++) {
            const uint32_t *hops = map->one[place % OT_BRICK].along[axis];
            ot_node_state forward = states[place + hops[0]], backward = states[place + hops[1]];
            ot_node_state near = sides->near[axis][i] = backward < forward ? backward : forward;
            if (refining) {
                uint32_t hop = map->two[place % OT_BRICK].along[axis][backward < forward];
                sides->far[axis][i] = states[place + (hop & -(uint32_t)ot_state_is_settled(near))];
                sides->is_backward[axis][i] = -(ot_node_state)(backward < forward);
            }
        }
    }
    batch->ahead = ahead;
}

OT_INLINE void order_pair(difference *a, difference *b)
{
    ot_i64v swaps = below(b->time, a->time);
    difference early = {ot_f64v_min(a->time, b->time), ot_f64v_select(swaps, b->length, a->length)};
    *b = (difference){ot_f64v_max(a->time, b->time), ot_f64v_select(swaps, a->length, b->length)};
    *a = early;
}

/* Takes in the axes from the earliest on, for as long as they lie upwind of the result. The
 * quadratics are in the rise over the earliest, and are multiplied through by the squared lengths.
 */
OT_INLINE ot_f64v solve(int dim, difference *along, ot_f64v slowness)
{
    order_pair(&along[0], &along[1]);
    if (dim == 3) {
        order_pair(&along[1], &along[2]);
        order_pair(&along[0], &along[1]);
    }
    ot_f64v a = along[0].length * along[0].length, b = along[1].length * along[1].length;
    ot_f64v lag = along[1].time - along[0].time, squared = slowness * slowness;
    ot_f64v rise = slowness * along[0].length;
    ot_f64v root = along[0].length * along[1].length * ot_f64v_sqrt(squared * (a + b) - lag * lag);
    rise = ot_f64v_select(lag < rise, (a * lag + root) / (a + b), rise);
    if (dim == 3) {
        ot_f64v c = along[2].length * along[2].length, last = along[2].time - along[0].time;
        ot_f64v total = b * c + a * (b + c), linear = a * (c * lag + b * last);
        ot_f64v constant = a * (c * lag * lag + b * last * last - squared * b * c);
        root = ot_f64v_sqrt(ot_f64v_max(linear * linear - total * constant, ot_f64v_all(0)));
        rise = ot_f64v_select(last < rise, (linear + root) / total, rise);
    }
    return along[0].time + rise;
}

OT_INLINE ot_f64v side_along(int axis, bool is_on_sphere, const ot_cell_shape *shape,
                             const ot_update_batch *batch, size_t i)
{
    return axis == 0 && is_on_sphere ? ot_f64v_load(batch->stretch + i) * shape->sides[0]
                                     : ot_f64v_all(shape->sides[axis]);
}

OT_INLINE void estimate(int dim, bool is_on_sphere, const ot_bricks *bricks,
                        const ot_cell_shape *shape, ot_update_batch *batch)
{
    upwind sides;
    size_t count = fill_last_vector(batch, false);
    double unit = bricks->medium->h_min;
    gather(dim, false, &sides, bricks, batch, count);
    for (size_t i = 0; i < count; i += OT_F64_LANES) {
        if (dim == 3)
            ot_prefetch_some(&batch->ahead, bricks->states, OT_F64_LANES);
        difference along[3];
        OT_UNROLL_ALL
        for (int axis = 0; axis < dim; axis++)
            along[axis] = (difference){times_of(load_states(sides.near[axis] + i)),
                                       side_along(axis, is_on_sphere, shape, batch, i)};
        ot_f64v_store(batch->estimate + i, solve(dim, along, slowness_of(batch, i) * unit));
    }
}

/* Abreast of a source that lies between nodes, the time has a slope along an axis although neither
 * neighbour is upwind. This is that slope's share of the squared gradient. */
OT_INLINE ot_f64v sideways_share(const view *nodes, const line *along, int axis, double h)
{
    ot_f64v aside = axis == 1 ? nodes->north : nodes->ray[axis], cosine = aside * nodes->per_r;
    ot_f64v cell = axis == 0 ? nodes->source_stretch * h : ot_f64v_all(h);
    ot_i64v applies =
        nodes->is_factored & ~is_finite(along->near) & below(ot_f64v_abs(aside), ABREAST * cell);
    return (ot_f64v)((ot_i64v)(cosine * cosine) & applies);
}

OT_INLINE void refine(int dim, bool is_on_sphere, const ot_bricks *bricks,
                      const ot_cell_shape *shape, ot_update_batch *batch)
{
    upwind sides;
    size_t count = fill_last_vector(batch, true);
    gather(dim, true, &sides, bricks, batch, count);
    for (size_t i = 0; i < count; i += OT_F64_LANES) {
        if (dim == 3)
            ot_prefetch_some(&batch->ahead, bricks->states, 4 * OT_F64_LANES);
        view nodes = view_of(dim, is_on_sphere, &bricks->plan, batch, i);
        difference along[3];
        ot_f64v earliest = ot_f64v_all(INFINITY), sideways = ot_f64v_all(0);
        OT_UNROLL_ALL
        for (int axis = 0; axis < dim; axis++) {
            line side = line_of(shape, &nodes, OT_AXIS_STEPS[axis],
                                (ot_i64v)load_states(sides.is_backward[axis] + i),
                                times_of(load_states(sides.near[axis] + i)),
                                times_of(load_states(sides.far[axis] + i)));
            ot_f64v length = side_along(axis, is_on_sphere, shape, batch, i);
            along[axis].time = ot_f64v_select(side.has_second, side.second, side.first);
            along[axis].length = ot_f64v_select(side.has_second, length * (2.0 / 3), length);
            earliest = ot_f64v_min(earliest, side.near);
            sideways += sideways_share(&nodes, &side, axis, shape->h[axis]);
        }
        ot_f64v crossing = nodes.slowness * bricks->medium->h_min;
        ot_f64v time =
            solve(dim, along, crossing * ot_f64v_sqrt(1 - ot_f64v_min(sideways, ot_f64v_all(0.5))));
        ot_f64v_store(batch->time + i, ot_f64v_max(earliest + LEAST_LAG * crossing, time));
    }
}

void OT_SIMD(ot_adjacent_estimate)(const ot_bricks *bricks, const ot_cell_shape *shape,
                                   ot_update_batch *batch)
{
    bool is_on_sphere = bricks->medium->stretch != NULL;
    if (bricks->medium->dim == 3 && is_on_sphere)
        estimate(3, true, bricks, shape, batch);
    else if (bricks->medium->dim == 3)
        estimate(3, false, bricks, shape, batch);
    else if (is_on_sphere)
        estimate(2, true, bricks, shape, batch);
    else
        estimate(2, false, bricks, shape, batch);
}

void OT_SIMD(ot_adjacent_refine)(const ot_bricks *bricks, const ot_cell_shape *shape,
                                 ot_update_batch *batch)
{
    bool is_on_sphere = bricks->medium->stretch != NULL;
    if (bricks->medium->dim == 3 && is_on_sphere)
        refine(3, true, bricks, shape, batch);
    else if (bricks->medium->dim == 3)
        refine(3, false, bricks, shape, batch);
    else if (is_on_sphere)
        refine(2, true, bricks, shape, batch);
    else
        refine(2, false, bricks, shape, batch);
}
