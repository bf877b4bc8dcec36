/* The kernels of diagonal.h.
 *
 * Factoring and second order both come down to the first-order formulas with other values at the
 * neighbours. For a step e, those formulas take u - u1 as the rise of the time along -e.
 *
 * - The second-order rise is (3/2)(u - a) with a = u1 + (u1 - u2)/3. So: a for u1, and 2/3 of the
 *   slowness.
 * - With u = r tau, and g = e . grad r, the rise is r D(tau) - g tau. The last tau is extrapolated
 *   from the neighbours, since g is O(h). At first order that puts tau1 (r + g) for u1, and at
 *   second order r (tau1 + d/3) + (2/3) g (tau1 + d) for a, with d = tau1 - tau2.
 * - Where a step lacks its second node, (3/2)(u - a) must equal the first-order rise u - b, so
 *   a = (u + 2b)/3, with a first-order result for u. */
#include "eikonal/simplex.h"

enum { LINES = OT_STEPS_3D / 2 };

/* A squared distance, in squared steps, that is 0 but for rounding. */
static const double AT_THE_SOURCE = 1e-12;

/* In the time to cross a cell's shortest side: how long after its earliest neighbour a node must
 * come. A first-order time is at least 1 after, and a second-order one 2/3. */
static const double LEAST_LAG = 0.5;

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

OT_INLINE ot_f64v gather(const double *values, const uint32_t *places)
{
#if OT_VECTOR_BYTES == 32
    return (ot_f64v){values[places[0]], values[places[1]], values[places[2]], values[places[3]]};
#else
    return (ot_f64v){values[places[0]], values[places[1]]};
#endif
}

/* Walls become inf, and so does a diagonal node behind two of them. */
OT_INLINE void gather_cube(int dim, const ot_lattice *lattice, const uint32_t *places,
                           ot_f64v *cube)
{
    UNROLLED for (int step = 0; step < ot_step_count(dim); step++) cube[cube_slot(step)] =
        gather(lattice->time + lattice->place_step[step], places);
    if (lattice->has_walls) {
        UNROLLED for (int step = 0; step < ot_step_count(dim); step++)
        {
            ot_i64v is_shut = ~(ot_i64v){0};
            UNROLLED for (int axis = 0; axis < dim; axis++) if (OT_STEPS[step][axis]) is_shut &=
                ~(cube[CENTRE + OT_STEPS[step][axis] * CUBE_STRIDE[axis]] <= INFINITY);
            cube[cube_slot(step)] = (ot_f64v)((ot_i64v)cube[cube_slot(step)] | is_shut);
        }
    }
    UNROLLED for (int step = 0; step < ot_step_count(dim); step++) cube[cube_slot(step)] =
        ot_f64v_min(cube[cube_slot(step)], ot_f64v_all(INFINITY));
}

OT_INLINE void estimate(int dim, const ot_lattice *lattice, const ot_cell_shape *shape,
                        ot_trial *trial)
{
    for (size_t i = 0; i < trial->count; i += OT_F64_LANES) {
        ot_f64v cube[CUBE];
        gather_cube(dim, lattice, trial->place + i, cube);
        ot_f64v_store(trial->time + i, solve(dim, shape, cube, ot_f64v_load(trial->slowness + i)));
    }
}

/* A vector of nodes, as their sources see them. */
typedef struct {
    const uint32_t *places;
    ot_f64v slowness, latest;
    ot_i64v is_factored;
    ot_f64v ray[3], r, r_squared, per_r, start, source_slowness;
} view;

/* The earlier side of two opposite steps, and what stands in for its time. */
typedef struct {
    ot_i64v is_backward, has_second;
    ot_f64v near, first, second;
} line;

OT_INLINE view view_of(int dim, bool factored, const ot_trial *trial, size_t i)
{
    view nodes = {.places = trial->place + i,
                  .slowness = ot_f64v_load(trial->slowness + i),
                  .latest = ot_f64v_load(trial->latest + i)};
    if (!factored)
        return nodes;
    UNROLLED for (int axis = 0; axis < dim; axis++)
    {
        nodes.ray[axis] = ot_f64v_load(trial->ray[axis] + i);
        nodes.r_squared += nodes.ray[axis] * nodes.ray[axis];
    }
    nodes.r = ot_f64v_sqrt(nodes.r_squared);
    nodes.per_r = 1 / nodes.r;
    nodes.start = ot_f64v_load(trial->start + i);
    nodes.source_slowness = ot_f64v_load(trial->source_slowness + i);
    nodes.is_factored = below(ot_f64v_all(0), nodes.r) & (ot_f64v_load(trial->time + i) - nodes.start <=
                                         OT_MOST_MEAN_SLOWNESS * nodes.slowness * nodes.r);
    return nodes;
}

/* At the node a step away, given the step's dot product with the ray and its squared length. */
OT_INLINE ot_f64v mean_slowness(const view *nodes, ot_f64v time, ot_f64v dot, double squared)
{
    ot_f64v r_squared = nodes->r_squared + (dot + dot + squared);
    return ot_f64v_select(r_squared > AT_THE_SOURCE * squared,
                          (time - nodes->start) / ot_f64v_sqrt(r_squared), nodes->source_slowness);
}

OT_INLINE void factor_line(int dim, int order, const ot_cell_shape *shape, const view *nodes,
                           int step, ot_f64v far, line *along)
{
    ot_f64v dot = ot_f64v_all(0);
    UNROLLED for (int axis = 0; axis < dim; axis++) if (OT_STEPS[step][axis]) dot +=
        nodes->ray[axis] * shape->step[step].at[axis];
    dot = ot_f64v_select(along->is_backward, -dot, dot);
    double squared = shape->step_length[step] * shape->step_length[step];
    ot_f64v slope = dot * nodes->per_r, tau = mean_slowness(nodes, along->near, dot, squared);
    ot_i64v applies = nodes->is_factored & is_finite(along->near);
    along->first = ot_f64v_select(applies, nodes->start + tau * (nodes->r + slope), along->first);
    if (order == 1)
        return;
    ot_f64v change = tau - mean_slowness(nodes, far, dot + dot, 4 * squared);
    ot_f64v second = nodes->r * (tau + change * (1.0 / 3)) + slope * (tau + change) * (2.0 / 3);
    along->second = ot_f64v_select(applies, nodes->start + second, along->second);
}

/* A lane without a near node reads its own, which is in bounds. */
OT_INLINE ot_f64v gather_far(const ot_lattice *lattice, const view *nodes, int step,
                             const line *along)
{
    uint32_t places[OT_F64_LANES];
    ot_i64v offset = ((2 * lattice->place_step[step]) ^ along->is_backward) - along->is_backward;
    offset &= is_finite(along->near);
    UNROLLED for (int lane = 0; lane < OT_F64_LANES; lane++) places[lane] =
        nodes->places[lane] + (uint32_t)offset[lane];
    return gather(lattice->time, places);
}

OT_INLINE line line_of(int dim, int order, bool factored, const ot_lattice *lattice,
                       const ot_cell_shape *shape, const view *nodes, const ot_f64v *cube, int step)
{
    ot_f64v forward = cube[cube_slot(step)], backward = cube[cube_slot(step + 1)];
    ot_f64v near = ot_f64v_min(forward, backward), far = near;
    near = ot_f64v_select(near <= nodes->latest, near, ot_f64v_all(INFINITY));
    line along = {.is_backward = below(backward, forward), .near = near, .first = near};
    if (order == 2) {
        far = gather_far(lattice, nodes, step, &along);
        double steepest = OT_STEEPEST_RISE * shape->step_length[step];
        along.has_second = below(far, near) & (near - far <= nodes->slowness * steepest);
        along.second = near + (near - far) * (1.0 / 3);
    }
    if (factored)
        factor_line(dim, order, shape, nodes, step, far, &along);
    return along;
}

OT_INLINE void put_line(ot_f64v *cube, int step, const line *along, ot_f64v time)
{
    ot_f64v never = ot_f64v_all(INFINITY);
    cube[cube_slot(step)] = ot_f64v_select(along->is_backward, never, time);
    cube[cube_slot(step + 1)] = ot_f64v_select(along->is_backward, time, never);
}

OT_INLINE ot_f64v refine_vector(int dim, int order, bool factored, const ot_lattice *lattice,
                                const ot_cell_shape *shape, const ot_trial *trial, size_t i)
{
    view nodes = view_of(dim, factored, trial, i);
    ot_f64v cube[CUBE], earliest = ot_f64v_all(INFINITY);
    line lines[LINES];
    ot_i64v lacks_second = {0};
    gather_cube(dim, lattice, nodes.places, cube);
    UNROLLED for (int step = 0; step < ot_step_count(dim); step += 2)
    {
        line along = lines[step / 2] =
            line_of(dim, order, factored, lattice, shape, &nodes, cube, step);
        lacks_second |= is_finite(along.near) & ~along.has_second;
        earliest = ot_f64v_min(earliest, along.near);
    }
    ot_f64v time = ot_f64v_load(trial->time + i);
    if (factored && ot_i64v_bits(lacks_second)) {
        UNROLLED for (int step = 0; step < ot_step_count(dim); step += 2)
            put_line(cube, step, &lines[step / 2], lines[step / 2].first);
        time = solve(dim, shape, cube, nodes.slowness);
    }
    if (order == 2) {
        UNROLLED for (int step = 0; step < ot_step_count(dim); step += 2)
        {
            const line *along = &lines[step / 2];
            ot_f64v stand_in = (time + 2 * along->first) * (1.0 / 3);
            put_line(cube, step, along, ot_f64v_select(along->has_second, along->second, stand_in));
        }
        time = solve(dim, shape, cube, nodes.slowness * (2.0 / 3));
    }
    return ot_f64v_max(time, earliest + nodes.slowness * (LEAST_LAG * lattice->medium->h_min));
}

OT_INLINE void refine(int dim, const ot_lattice *lattice, const ot_cell_shape *shape,
                      ot_trial *trial)
{
    int order = lattice->plan.order;
    bool factored = lattice->plan.factored;
    for (size_t i = 0; i < trial->count; i += OT_F64_LANES)
        ot_f64v_store(trial->time + i,
                      refine_vector(dim, order, factored, lattice, shape, trial, i));
}

/* The spare lanes look at the first node again. */
static void fill_last_vector(ot_trial *trial, bool refining)
{
    for (size_t i = trial->count; i % OT_F64_LANES; i++) {
        trial->place[i] = trial->place[0];
        trial->slowness[i] = trial->slowness[0];
        if (refining) {
            trial->latest[i] = -INFINITY;
            trial->time[i] = trial->start[i] = trial->source_slowness[i] = 0;
            trial->ray[0][i] = trial->ray[1][i] = trial->ray[2][i] = 0;
        }
    }
}

void OT_SIMD(ot_diagonal_estimate)(const ot_lattice *lattice, const ot_cell_shape *shape,
                                   ot_trial *trial)
{
    fill_last_vector(trial, false);
    if (lattice->medium->dim == 3)
        estimate(3, lattice, shape, trial);
    else
        estimate(2, lattice, shape, trial);
}

void OT_SIMD(ot_diagonal_refine)(const ot_lattice *lattice, const ot_cell_shape *shape,
                                 ot_trial *trial)
{
    fill_last_vector(trial, true);
    if (lattice->medium->dim == 3)
        refine(3, lattice, shape, trial);
    else
        refine(2, lattice, shape, trial);
}
