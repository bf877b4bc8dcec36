#include "eikonal/update/rough.h"

#include <stdlib.h>

#include "eikonal/ground.h"

OT_INLINE int count_around(int dim)
{
    return dim == 3 ? OT_AROUND : OT_AROUND / 3;
}

OT_INLINE int move_along(int dim, int neighbour, int axis)
{
    return axis < dim ? neighbour / (axis == 0 ? 1 : axis == 1 ? 3 : 9) % 3 - 1 : 0;
}

OT_INLINE int moves_of(int dim, int neighbour)
{
    return abs(move_along(dim, neighbour, 0)) + abs(move_along(dim, neighbour, 1)) +
           abs(move_along(dim, neighbour, 2));
}

static void measure_steps(ot_rough_scheme *scheme, double stretch)
{
    const ot_medium *medium = scheme->bricks->medium;
    scheme->stretch = stretch;
    for (int k = 0; k < count_around(medium->dim); k++) {
        scheme->step[k] = ot_vec3_of(move_along(medium->dim, k, 0) * medium->h.x * stretch,
                                     move_along(medium->dim, k, 1) * medium->h.y,
                                     move_along(medium->dim, k, 2) * medium->h.z);
        scheme->length[k] = ot_length(scheme->step[k]);
    }
}

/* The way across a cell between two steps; NaN if it goes straight on, or turns by more than a
 * right angle. */
static double chord_of(const ot_rough_scheme *scheme, int before, int after)
{
    ot_vec3 a = scheme->step[before], b = scheme->step[after];
    return before == after || ot_dot(a, b) < 0 ? NAN : 0.5 * ot_length(ot_add(a, b));
}

/* Whether the step to `far` makes all the moves of that to `near`. */
static bool lies_beyond(int dim, int far, int near)
{
    for (int axis = 0; axis < dim; axis++)
        if (move_along(dim, near, axis) &&
            move_along(dim, near, axis) != move_along(dim, far, axis))
            return false;
    return true;
}

void ot_rough_open(ot_rough_scheme *scheme, ot_bricks *bricks)
{
    int dim = bricks->medium->dim, count = count_around(dim);
    *scheme = (ot_rough_scheme){.bricks = bricks};
    measure_steps(scheme, 1);
    for (int k = 0; k < count; k++)
        scheme->moves[k] = (uint8_t)moves_of(dim, k);
    for (int far = 0; far < count; far++)
        for (int near = 0; near < count; near++) {
            scheme->chord[far][near] = chord_of(scheme, far, near);
            if (near == far || !lies_beyond(dim, far, near))
                continue;
            scheme->flanks[far] |= (uint32_t)(scheme->moves[far] == scheme->moves[near] + 1)
                                   << near;
            scheme->partners[far] |= (uint32_t)(scheme->moves[near] > 0) << near;
            scheme->partners[near] |= 1U << far;
        }
    memset(scheme->partner_list, count / 2, sizeof scheme->partner_list);
    for (int k = 0; k < count; k++) {
        uint8_t *listed = scheme->partner_list[k];
        OT_FOR_BITS (partner, 0, k == count / 2 ? 0 : scheme->partners[k])
            *listed++ = (uint8_t)partner;
    }
}

/* A node's surroundings. Those that walls cut off are walls here, and so is the node itself. */
typedef struct {
    uint32_t place[OT_AROUND];
    ot_node_state state[OT_AROUND];
    double slowness[OT_AROUND], step_time[OT_AROUND];
    /* The time by each step, with the neighbour's number for its last bits; or with the first bit
     * set, if that is not settled. So the least of some tells which arrives first. */
    uint64_t rank[OT_AROUND];
} around;

enum { NUMBER_BITS = 31 };

/* A step is open if moves along the axes lead to its end without meeting a wall. */
OT_INLINE void cut_off(int dim, around *nodes, const ot_rough_scheme *scheme)
{
    uint32_t reached = 1U << count_around(dim) / 2;
    OT_UNROLL_ALL
    for (int moves = 1; moves <= dim; moves++) {
        OT_UNROLL_ALL
        for (int k = 0; k < count_around(dim); k++)
            if (moves_of(dim, k) == moves) {
                nodes->state[k] = scheme->flanks[k] & reached ? nodes->state[k] : OT_WALL;
                reached |= (uint32_t)(nodes->state[k] != OT_WALL) << k;
            }
    }
}

OT_INLINE void look_around(int dim, around *nodes, ot_rough_scheme *scheme, uint32_t place)
{
    const ot_bricks *bricks = scheme->bricks;
    const ot_hops hops = *ot_hops_at(bricks, place);
    if (bricks->medium->stretch)
        measure_steps(scheme, bricks->medium->stretch[ot_index_at(bricks, place).at[1]]);
    const ot_node_state *states = bricks->states;
    const double *slowness = bricks->slowness, here = slowness[place];
    bool has_wall = false;
    OT_UNROLL_ALL
    for (int k = 0; k < count_around(dim); k++) {
        uint32_t other = place;
        OT_UNROLL_ALL
        for (int axis = 0; axis < dim; axis++)
            if (move_along(dim, k, axis))
                other += hops.along[axis][move_along(dim, k, axis) < 0];
        nodes->place[k] = other;
        nodes->state[k] = k == count_around(dim) / 2 ? OT_WALL : states[other];
        nodes->slowness[k] = slowness[other];
        nodes->step_time[k] = (here + nodes->slowness[k]) * 0.5 * scheme->length[k];
        has_wall |= moves_of(dim, k) > 0 && moves_of(dim, k) < dim && nodes->state[k] == OT_WALL;
    }
    if (has_wall)
        cut_off(dim, nodes, scheme);
}

OT_INLINE uint64_t first_of(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

/* The time by the best step from a simplex of two or three neighbours, each beyond the one before;
 * infinite if that step starts on the simplex's rim.
 *
 * The simplex's sides, from each vertex to the next, are at right angles to each other and to the
 * first vertex's step. The foot is that of a plane wave at the mean slowness, with each vertex's
 * own half of the price added to its time. The step from there is then priced exactly. */
OT_INLINE double through_simplex(int count, const around *nodes, const ot_rough_scheme *scheme,
                                 const int *vertex, double here)
{
    double mean = 0, reach = 0, base = scheme->length[vertex[0]];
    OT_UNROLL_ALL
    for (int i = 0; i < count; i++) {
        mean += nodes->slowness[vertex[i]] * (0.5 / count);
        reach += scheme->length[vertex[i]] * (0.5 / count);
    }
    mean += here * 0.5;
    double side[2], rise[2], change[2], pull[2], head_on = mean * mean;
    OT_UNROLL_ALL
    for (int i = 0; i + 1 < count; i++) {
        double near = scheme->length[vertex[i]], far = scheme->length[vertex[i + 1]];
        side[i] = (far - near) * (far + near); /* squared */
        rise[i] =
            ot_state_time(nodes->state[vertex[i + 1]]) - ot_state_time(nodes->state[vertex[i]]);
        change[i] = nodes->slowness[vertex[i + 1]] - nodes->slowness[vertex[i]];
        double drop = -(rise[i] + reach * change[i]);
        pull[i] = drop * (1 / side[i]); /* the division need not wait for the times */
        head_on -= drop * pull[i];
    }
    double scale = base / sqrt(fabs(head_on)), most = 1, squared = base * base;
    double time = ot_state_time(nodes->state[vertex[0]]), foot = nodes->slowness[vertex[0]];
    bool is_within = head_on > 0;
    OT_UNROLL_ALL
    for (int i = 0; i + 1 < count; i++) {
        double share = pull[i] * scale;
        is_within &= (share >= 0) & (share <= most);
        most = share;
        time += share * rise[i];
        foot += share * change[i];
        squared += share * share * side[i];
    }
    time += (here + foot) * 0.5 * sqrt(squared);
    return (double[]){INFINITY, time}[is_within]; /* a branch would be mispredicted */
}

OT_INLINE double through_edge(const around *nodes, const ot_rough_scheme *scheme, int a, int b,
                              double here)
{
    bool swaps = scheme->moves[a] > scheme->moves[b];
    return through_simplex(2, nodes, scheme, (int[]){swaps ? b : a, swaps ? a : b}, here);
}

/* The simplex is that of the best neighbour, its best partner, and the best partner of both. */
OT_INLINE double refine(int dim, const around *nodes, const ot_rough_scheme *scheme, int best)
{
    double here = nodes->slowness[count_around(dim) / 2];
    uint64_t rank = UINT64_MAX;
    const int partners = dim == 3 ? OT_MOST_PARTNERS : 2;
    OT_UNROLL_ALL
    for (int i = 0; i < partners; i++)
        rank = first_of(nodes->rank[scheme->partner_list[best][i]], rank);
    if (rank >= OT_UNSETTLED)
        return INFINITY;
    int second = (int)(rank & NUMBER_BITS);
    uint32_t pair = scheme->partners[best] & scheme->partners[second];
    if (dim == 3)
        rank = first_of(nodes->rank[__builtin_ctz(pair)], nodes->rank[31 - __builtin_clz(pair)]);
    if (dim == 2 || rank >= OT_UNSETTLED)
        return through_edge(nodes, scheme, best, second, here);
    int third = (int)(rank & NUMBER_BITS), chain[3] = {0};
    chain[scheme->moves[best] - 1] = best;
    chain[scheme->moves[second] - 1] = second;
    chain[scheme->moves[third] - 1] = third;
    double time = through_simplex(3, nodes, scheme, chain, here);
    return time < INFINITY ? time
                           : ot_min(through_edge(nodes, scheme, best, second, here),
                                    through_edge(nodes, scheme, best, third, here));
}

/* When the step from a neighbour enters the node's cell. It cuts across the neighbour's cell if the
 * front turns there, by a right angle at most. */
OT_INLINE double entry_from(const around *nodes, const ot_rough_scheme *scheme, int k)
{
    const ot_bricks *bricks = scheme->bricks;
    double entry = ot_state_time(nodes->state[k]) + nodes->slowness[k] * 0.5 * scheme->length[k];
    int before = bricks->ground[nodes->place[k]].entered_by - 1;
    if (before < 0)
        return entry;
    double chord = bricks->medium->stretch ? chord_of(scheme, before, k) : scheme->chord[before][k];
    return ot_min(bricks->entries[nodes->place[k]] + nodes->slowness[k] * chord, entry);
}

/* A key is lowered if the state lies between the new one and the first open stage. It is read
 * again, as another node of the batch may have changed it. */
OT_INLINE void lower_keys(int dim, const around *nodes, ot_rough_scheme *scheme, double time)
{
    ot_node_state *states = scheme->bricks->states;
    uint32_t lowers = 0;
    OT_UNROLL_ALL
    for (int k = 0; k < count_around(dim); k++) {
        ot_node_state key = ot_state_of_key(time + nodes->step_time[k]);
        lowers |= (uint32_t)(nodes->state[k] - key - 1 < OT_STAGE(1) - key - 1) << k;
    }
    size_t count = scheme->lowered_count;
    OT_FOR_BITS (k, 0, lowers) {
        double key = time + nodes->step_time[k];
        if (ot_state_of_key(key) < states[nodes->place[k]]) {
            states[nodes->place[k]] = ot_state_of_key(key);
            scheme->lowered[count++] = (ot_heap_entry){key, nodes->place[k]};
        }
    }
    scheme->lowered_count = count;
}

/* Leaves the node's state alone. */
OT_INLINE double time_of(int dim, around *nodes, ot_rough_scheme *scheme, uint32_t place)
{
    ot_bricks *bricks = scheme->bricks;
    look_around(dim, nodes, scheme, place);
    double time = INFINITY;
    int32_t label = OT_NO_LABEL;
    uint64_t rank = UINT64_MAX;
    OT_UNROLL_ALL
    for (int k = 0; k < count_around(dim); k++) {
        uint64_t arrival = ot_bits_of(ot_state_time(nodes->state[k]) + nodes->step_time[k]);
        nodes->rank[k] =
            (arrival & ~(uint64_t)NUMBER_BITS) | (nodes->state[k] & OT_UNSETTLED) | (uint64_t)k;
        rank = first_of(nodes->rank[k], rank);
    }
    if (rank < OT_UNSETTLED) {
        int best = (int)(rank & NUMBER_BITS);
        double entry = bricks->entries[place] = entry_from(nodes, scheme, best);
        bricks->ground[place].entered_by = (uint8_t)(best + 1);
        time = ot_min(refine(dim, nodes, scheme, best),
                      entry + bricks->slowness[place] * 0.5 * scheme->length[best]);
        label = bricks->labels ? bricks->labels[nodes->place[best]] : label;
    }
    if (bricks->ground[place].flags & OT_HAS_OFFER) {
        ot_offer offer = ot_bricks_offer(bricks, place);
        label = offer.time <= time ? offer.label : label;
        time = ot_min(offer.time, time);
    }
    if (bricks->labels)
        bricks->labels[place] = label;
    return time;
}

OT_INLINE void settle(int dim, ot_rough_scheme *scheme, const uint32_t *places, size_t count)
{
    around nodes[OT_ROUGH_BATCH];
    double times[OT_ROUGH_BATCH];
    for (size_t i = 0; i < count; i++)
        times[i] = time_of(dim, &nodes[i], scheme, places[i]);
    for (size_t i = 0; i < count; i++)
        scheme->bricks->states[places[i]] = ot_state_of_time(times[i]);
    scheme->lowered_count = 0;
    for (size_t i = 0; i < count; i++)
        lower_keys(dim, &nodes[i], scheme, times[i]);
}

void ot_rough_settle(ot_rough_scheme *scheme, const uint32_t *places, size_t count)
{
    if (scheme->bricks->medium->dim == 3)
        settle(3, scheme, places, count);
    else
        settle(2, scheme, places, count);
}

OT_INLINE void spread(int dim, ot_rough_scheme *scheme, const uint32_t *places, size_t count)
{
    around nodes[OT_ROUGH_BATCH];
    for (size_t i = 0; i < count; i++)
        look_around(dim, &nodes[i], scheme, places[i]);
    scheme->lowered_count = 0;
    for (size_t i = 0; i < count; i++)
        lower_keys(dim, &nodes[i], scheme, ot_state_time(scheme->bricks->states[places[i]]));
}

void ot_rough_spread(ot_rough_scheme *scheme, const uint32_t *places, size_t count)
{
    if (scheme->bricks->medium->dim == 3)
        spread(3, scheme, places, count);
    else
        spread(2, scheme, places, count);
}
