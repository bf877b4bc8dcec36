/* Factored and second-order differences, for the kernels of both stencils.
 *
 * Both come down to the first-order formulas with other values at the neighbours. For a step e,
 * those formulas take u - u1 as the rise of the time along -e.
 *
 * - The second-order rise is (3/2)(u - a), with a = u1 + (u1 - u2)/3.
 * - With u = r tau, and g = e . grad r, the rise is r D(tau) - g tau. The last tau is extrapolated
 *   from the neighbours, since g is O(h). At first order that puts tau1 (r + g) for u1, and at
 *   second order r (tau1 + d/3) + (2/3) g (tau1 + d) for a, with d = tau1 - tau2. */
#ifndef OT_EIKONAL_UPDATE_DIFFERENCES_H
#define OT_EIKONAL_UPDATE_DIFFERENCES_H

#include "base/lanes.h"
#include "eikonal/update/batch.h"

/* A squared distance, in squared steps, that is 0 but for rounding. */
static const double AT_THE_SOURCE = 1e-12;

/* Second order is used only while the time rises from the second node to the first by so many
 * times what the local speed allows. Less is rounding, as between nodes on either side of a source.
 */
static const double SLIGHTEST_RISE = 1e-7, STEEPEST_RISE = 2;

/* a < b. GCC 12 crashes on SSE2 when a mask from its own operator is kept for later. */
OT_INLINE ot_i64v below(ot_f64v a, ot_f64v b)
{
#if defined __SSE2__ && !defined __AVX2__
    return (ot_i64v)_mm_cmplt_pd(a, b);
#else
    return a < b;
#endif
}

OT_INLINE ot_i64v is_finite(ot_f64v time)
{
    return below(time, ot_f64v_all(INFINITY));
}

OT_INLINE ot_f64v load_states(const ot_node_state *states)
{
    ot_f64v v;
    memcpy(&v, states, sizeof v);
    return v;
}

/* Infinite where a node is not settled. */
OT_INLINE ot_f64v times_of(ot_f64v states)
{
    return ot_f64v_select(states >= 0, states, ot_f64v_all(INFINITY));
}

OT_INLINE ot_f64v slowness_of(const ot_update_batch *batch, size_t i)
{
    ot_i64v bits = (ot_i64v)load_states(batch->state + i) & (int64_t)(OT_OFFERED - 1);
    return (ot_f64v)(bits + (int64_t)OT_SLOWNESS_BIAS);
}

/* The spare lanes of the last vector look at the first node again. Returns the count with them. */
OT_INLINE size_t fill_last_vector(ot_update_batch *batch, bool refining)
{
    size_t i = batch->count;
    for (; i % OT_F64_LANES; i++) {
        batch->place[i] = batch->place[0];
        batch->stretch[i] = 1;
        if (refining) {
            batch->state[i] = batch->state[0];
            batch->latest[i] = -INFINITY;
            batch->source_stretch[i] = batch->north[i] = 1;
            batch->estimate[i] = batch->start[i] = batch->source_slowness[i] = 0;
            batch->ray[0][i] = batch->ray[1][i] = batch->ray[2][i] = 0;
        }
    }
    return i;
}

/* A vector of nodes, as their sources see them. */
typedef struct {
    int dim, order;
    bool may_factor, is_on_sphere;
    ot_f64v slowness;
    ot_i64v is_factored;
    ot_f64v ray[3], r, r_squared, per_r, start, source_slowness, source_stretch, north;
} view;

/* The upwind side of two opposite steps, and what stands in for its time at either order. */
typedef struct {
    ot_i64v is_backward, has_second;
    ot_f64v near, first, second;
} line;

OT_INLINE view view_of(int dim, bool is_on_sphere, const ot_march_plan *plan,
                       const ot_update_batch *batch, size_t i)
{
    ot_f64v zero = ot_f64v_all(0);
    view nodes = {dim, plan->order, plan->factored, is_on_sphere,
                  .slowness = slowness_of(batch, i)};
    if (!nodes.may_factor)
        return nodes;
    OT_UNROLL_ALL
    for (int axis = 0; axis < dim; axis++) {
        nodes.ray[axis] = ot_f64v_load(batch->ray[axis] + i);
        nodes.r_squared += nodes.ray[axis] * nodes.ray[axis];
    }
    nodes.r = ot_f64v_sqrt(nodes.r_squared);
    nodes.per_r = 1 / nodes.r;
    nodes.start = ot_f64v_load(batch->start + i);
    nodes.source_slowness = ot_f64v_load(batch->source_slowness + i);
    nodes.source_stretch = is_on_sphere ? ot_f64v_load(batch->source_stretch + i) : ot_f64v_all(1);
    nodes.north = is_on_sphere ? ot_f64v_load(batch->north + i) : nodes.ray[1];
    nodes.is_factored =
        below(zero, nodes.r) & below(ot_f64v_load(batch->estimate + i) - nodes.start,
                                     OT_MOST_MEAN_SLOWNESS * nodes.slowness * nodes.r);
    return nodes;
}

/* At the node a step away, given the step's dot product with the ray and its squared length. */
OT_INLINE ot_f64v mean_slowness(const view *nodes, ot_f64v time, ot_f64v dot, ot_f64v squared)
{
    ot_f64v r_squared = nodes->r_squared + (dot + dot + squared);
    return ot_f64v_select(r_squared > AT_THE_SOURCE * squared,
                          (time - nodes->start) / ot_f64v_sqrt(r_squared), nodes->source_slowness);
}

OT_INLINE void factor_line(line *along, const ot_cell_shape *shape, const view *nodes, int step,
                           ot_f64v far)
{
    ot_f64v dot = ot_f64v_all(0);
    OT_UNROLL_ALL
    for (int axis = 0; axis < nodes->dim; axis++)
        if (OT_STEPS[step][axis])
            dot += nodes->ray[axis] * shape->step[step].at[axis];
    dot = ot_f64v_select(along->is_backward, -dot, dot);
    ot_f64v squared = ot_f64v_all(shape->step_length[step] * shape->step_length[step]);
    if (nodes->is_on_sphere && step == OT_AXIS_STEPS[0]) {
        dot *= nodes->source_stretch;
        squared *= nodes->source_stretch * nodes->source_stretch;
    }
    ot_f64v slope = dot * nodes->per_r, tau = mean_slowness(nodes, along->near, dot, squared);
    ot_i64v applies = nodes->is_factored & is_finite(along->near);
    along->first = ot_f64v_select(applies, nodes->start + tau * (nodes->r + slope), along->first);
    if (nodes->order == 1)
        return;
    ot_f64v change = tau - mean_slowness(nodes, far, dot + dot, 4 * squared);
    ot_f64v second = nodes->r * (tau + change * (1.0 / 3)) + slope * (tau + change) * (2.0 / 3);
    along->second = ot_f64v_select(applies, nodes->start + second, along->second);
}

/* `near` and `far` are the times one and two steps away on the upwind side. */
OT_INLINE line line_of(const ot_cell_shape *shape, const view *nodes, int step, ot_i64v is_backward,
                       ot_f64v near, ot_f64v far)
{
    line along = {is_backward, (ot_i64v){0}, near, near, near + (near - far) * (1.0 / 3)};
    ot_f64v allowed = nodes->slowness * shape->step_length[step];
    if (nodes->order == 2)
        along.has_second = below(SLIGHTEST_RISE * allowed, near - far) &
                           below(near - far, STEEPEST_RISE * allowed);
    if (nodes->may_factor)
        factor_line(&along, shape, nodes, step, far);
    return along;
}

#endif
