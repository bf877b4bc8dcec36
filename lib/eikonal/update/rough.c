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

static void measure_steps(ot_rough_scheme *scheme, double stretch)
{
    const ot_medium *medium = scheme->bricks->medium;
    scheme->stretch = stretch;
    for (int k = 0, last = count_around(medium->dim) - 1; k <= last / 2; k++)
        scheme->length[k] = scheme->length[last - k] =
            ot_length(ot_vec3_of(move_along(medium->dim, k, 0) * medium->h.x * stretch,
                                 move_along(medium->dim, k, 1) * medium->h.y,
                                 move_along(medium->dim, k, 2) * medium->h.z));
}

/* Whether the step to `far` makes all the moves of that to `near`. */
static bool lies_beyond(int dim, int far, int near)
{
    for (int axis = 0; axis < dim; axis++)
        if (move_along(dim, near, axis) && move_along(dim, near, axis) != move_along(dim, far, axis))
            return false;
    return true;
}

void ot_rough_open(ot_rough_scheme *scheme, ot_bricks *bricks)
{
    int dim = bricks->medium->dim, count = count_around(dim);
    *scheme = (ot_rough_scheme){.bricks = bricks};
    measure_steps(scheme, 1);
    for (int k = 0; k < count; k++)
        for (int axis = 0; axis < dim; axis++)
            scheme->moves[k] += move_along(dim, k, axis) != 0;
    for (int far = 0; far < count; far++)
        for (int near = 0; near < count; near++) {
            if (near == far || !lies_beyond(dim, far, near))
                continue;
            scheme->flanks[far] |= (uint32_t)(scheme->moves[far] == scheme->moves[near] + 1) << near;
            scheme->partners[far] |= (uint32_t)(scheme->moves[near] > 0) << near;
            scheme->partners[near] |= 1U << far;
        }
}

/* A node's surroundings. */
typedef struct {
    uint32_t place[OT_AROUND];
    ot_node_state state[OT_AROUND];
    double slowness[OT_AROUND], step_time[OT_AROUND];
    ot_node_state arrival[OT_AROUND]; /* by that step, if the neighbour is settled */
    uint32_t settled, waiting;        /* the sets of such neighbours that no wall cuts off */
} around;

/* Those that can be reached by moves along the axes, each of them away from the node. */
OT_INLINE uint32_t reachable(int dim, const ot_rough_scheme *scheme, uint32_t open)
{
    uint32_t reached = 1U << count_around(dim) / 2;
    for (int round = 0; round < dim; round++) {
        uint32_t next = reached;
        OT_UNROLL_ALL
        for (int k = 0; k < count_around(dim); k++)
            if (abs(move_along(dim, k, 0)) + abs(move_along(dim, k, 1)) +
                    abs(move_along(dim, k, 2)) ==
                round + 1)
                next |= (uint32_t)((scheme->flanks[k] & reached) != 0) << k;
        reached = next & open;
    }
    return reached;
}

OT_INLINE void look_around(int dim, around *nodes, ot_rough_scheme *scheme, uint32_t place)
{
    const ot_bricks *bricks = scheme->bricks;
    const ot_hops hops = *ot_hops_at(bricks, place);
    if (bricks->medium->stretch)
        measure_steps(scheme, bricks->medium->stretch[ot_index_at(bricks, place).at[1]]);
    double here = bricks->slowness[place];
    uint32_t settled = 0, waiting = 0, walls = 0;
    OT_UNROLL_ALL
    for (int k = 0; k < count_around(dim); k++) {
        uint32_t other = place;
        OT_UNROLL_ALL
        for (int axis = 0; axis < dim; axis++)
            if (move_along(dim, k, axis))
                other += hops.along[axis][move_along(dim, k, axis) < 0];
        ot_node_state state = nodes->state[k] = bricks->states[other];
        nodes->place[k] = other;
        nodes->slowness[k] = bricks->slowness[other];
        nodes->step_time[k] = (here + nodes->slowness[k]) * 0.5 * scheme->length[k];
        settled |= (uint32_t)ot_state_is_settled(state) << k;
        waiting |= (uint32_t)ot_state_is_rough(state) << k;
        walls |= state == OT_WALL;
    }
    uint32_t open = ~(1U << count_around(dim) / 2);
    if (walls) {
        uint32_t clear = 0;
        OT_UNROLL_ALL
        for (int k = 0; k < count_around(dim); k++)
            clear |= (uint32_t)(nodes->state[k] != OT_WALL) << k;
        open &= reachable(dim, scheme, clear);
    }
    nodes->settled = settled & open;
    nodes->waiting = waiting & open;
}

/* The neighbour of a set, which is not empty, whose step arrives first. */
OT_INLINE int earliest_of(const around *nodes, uint32_t set)
{
    int best = 0;
    ot_node_state earliest = UINT64_MAX;
    OT_FOR_BITS (k, 0, set) {
        best = nodes->arrival[k] < earliest ? (int)k : best;
        earliest = nodes->arrival[k] < earliest ? nodes->arrival[k] : earliest;
    }
    return best;
}

/* The time by the best step from a simplex of two or three neighbours, each beyond the one before;
 * infinite if that step starts on the simplex's rim.
 *
 * The simplex's sides, from each vertex to the next, are at right angles to each other and to the
 * first vertex's step. The foot is that of a plane wave at the mean slowness, with each vertex's own
 * half of the price added to its time. The step from there is then priced exactly. */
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
        rise[i] = ot_state_time(nodes->state[vertex[i + 1]]) - ot_state_time(nodes->state[vertex[i]]);
        change[i] = nodes->slowness[vertex[i + 1]] - nodes->slowness[vertex[i]];
        double drop = -(rise[i] + reach * change[i]);
        pull[i] = drop / side[i];
        head_on -= drop * pull[i];
    }
    if (!(head_on > 0))
        return INFINITY;
    double scale = base / sqrt(head_on), most = 1, squared = base * base;
    double time = ot_state_time(nodes->state[vertex[0]]), foot = nodes->slowness[vertex[0]];
    bool is_within = true;
    OT_UNROLL_ALL
    for (int i = 0; i + 1 < count; i++) {
        double share = pull[i] * scale;
        is_within &= (share >= 0) & (share <= most);
        most = share;
        time += share * rise[i];
        foot += share * change[i];
        squared += share * share * side[i];
    }
    return is_within ? time + (here + foot) * 0.5 * sqrt(squared) : INFINITY;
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
    uint32_t partners = scheme->partners[best] & nodes->settled;
    if (!partners)
        return INFINITY;
    int second = earliest_of(nodes, partners);
    partners &= scheme->partners[second];
    if (dim == 2 || !partners)
        return through_edge(nodes, scheme, best, second, here);
    int third = earliest_of(nodes, partners), chain[3] = {0};
    chain[scheme->moves[best] - 1] = best;
    chain[scheme->moves[second] - 1] = second;
    chain[scheme->moves[third] - 1] = third;
    double time = through_simplex(3, nodes, scheme, chain, here);
    return time < INFINITY ? time
                           : ot_min(through_edge(nodes, scheme, best, second, here),
                                    through_edge(nodes, scheme, best, third, here));
}

OT_INLINE void lower_keys(const around *nodes, ot_rough_scheme *scheme, double time)
{
    uint32_t lowers = 0;
    OT_FOR_BITS (k, 0, nodes->waiting)
        lowers |= (uint32_t)(ot_state_of_key(time + nodes->step_time[k]) < nodes->state[k]) << k;
    size_t count = 0;
    OT_FOR_BITS (k, 0, lowers) {
        double key = time + nodes->step_time[k];
        scheme->bricks->states[nodes->place[k]] = ot_state_of_key(key);
        scheme->lowered[count++] = (ot_heap_entry){key, nodes->place[k]};
    }
    scheme->lowered_count = count;
}

OT_INLINE double settle(int dim, ot_rough_scheme *scheme, uint32_t place)
{
    ot_bricks *bricks = scheme->bricks;
    around nodes;
    look_around(dim, &nodes, scheme, place);
    double time = INFINITY;
    int32_t label = OT_NO_LABEL;
    if (nodes.settled) {
        OT_UNROLL_ALL
        for (int k = 0; k < count_around(dim); k++)
            nodes.arrival[k] = ot_bits_of(ot_state_time(nodes.state[k]) + nodes.step_time[k]);
        int best = earliest_of(&nodes, nodes.settled);
        time = ot_min(refine(dim, &nodes, scheme, best), ot_state_time(nodes.arrival[best]));
        label = bricks->labels ? bricks->labels[nodes.place[best]] : label;
    }
    if (bricks->ground[place] & OT_HAS_OFFER) {
        ot_offer offer = ot_bricks_offer(bricks, place);
        label = offer.time <= time ? offer.label : label;
        time = ot_min(offer.time, time);
    }
    bricks->states[place] = ot_state_of_time(time);
    if (bricks->labels)
        bricks->labels[place] = label;
    lower_keys(&nodes, scheme, time);
    return time;
}

double ot_rough_settle(ot_rough_scheme *scheme, uint32_t place)
{
    return scheme->bricks->medium->dim == 3 ? settle(3, scheme, place) : settle(2, scheme, place);
}

void ot_rough_spread(ot_rough_scheme *scheme, uint32_t place)
{
    around nodes;
    if (scheme->bricks->medium->dim == 3)
        look_around(3, &nodes, scheme, place);
    else
        look_around(2, &nodes, scheme, place);
    lower_keys(&nodes, scheme, ot_state_time(scheme->bricks->states[place]));
}
