/* Fast marching with the adjacent stencil (Mauch, sections 5.2 and 5.3).
 *
 * The heap is keyed by the plain first-order time. A factored or second-order time differs from
 * that by O(h^2), too little to matter to the order, and is worked out once, as a node settles. */
#include "base/parallel.h"
#include "eikonal/lattice.h"

enum { NODES_PER_REPORT = 1 << 16 };

/* In the time to cross a cell's shortest side: how long after its earliest neighbour a node must
 * come. A first-order time is at least 1/sqrt(3) after, and a second-order one 2/3 of that. */
static const double LEAST_LAG = 0.25;

/* The derivative along an axis is (u - time) * rate. */
typedef struct {
    double time, rate;
} difference;

static const int axis_steps[3] = {0, 2, 8};

static void order_pair(difference *a, difference *b)
{
    difference early = a->time < b->time ? *a : *b, late = a->time < b->time ? *b : *a;
    *a = early;
    *b = late;
}

/* Takes in the axes from the earliest on, for as long as they lie upwind of the result. */
static double solve(difference along[3], double slowness)
{
    order_pair(&along[0], &along[1]);
    order_pair(&along[1], &along[2]);
    order_pair(&along[0], &along[1]);
    double rise = slowness / along[0].rate;
    double a = along[0].rate * along[0].rate, b = 0, c = -slowness * slowness;
    for (int i = 1; i < 3 && along[i].time - along[0].time < rise; i++) {
        double lag = along[i].time - along[0].time, weight = along[i].rate * along[i].rate;
        a += weight;
        b += weight * lag;
        c += weight * lag * lag;
        rise = (b + sqrt(ot_max(b * b - a * c, 0))) / a;
    }
    return along[0].time + rise;
}

/* Finds the earlier neighbour along an axis; its time is inf if neither is settled. */
static double upwind(const ot_lattice *lattice, size_t place, int axis, int *step)
{
    *step = axis_steps[axis];
    if (axis >= lattice->medium->dim)
        return INFINITY;
    double above = ot_min(lattice->time[place + lattice->place_step[*step]], INFINITY);
    double below = lattice->time[place + lattice->place_step[*step + 1]];
    *step += below < above;
    return ot_min(below, above);
}

static double estimate(const ot_lattice *lattice, size_t place, double slowness)
{
    difference along[3];
    for (int axis = 0, step; axis < 3; axis++)
        along[axis] =
            (difference){upwind(lattice, place, axis, &step), 1 / lattice->medium->h.at[axis]};
    return solve(along, slowness);
}

/* A node as its source sees it. */
typedef struct {
    const ot_point_source *source; /* NULL if the node is not factored */
    ot_vec3 ray;
    double r, slowness;
} view;

static double mean_slowness(const view *node, double time, ot_vec3 offset)
{
    double r = ot_length(ot_add(node->ray, offset));
    return r > 0 ? (time - node->source->start) / r : node->source->slowness;
}

/* The factored differences are derived in diagonal.simd.c. */
static difference differentiate(const ot_lattice *lattice, const view *node, size_t place, int axis,
                                int step)
{
    double h = lattice->medium->h.at[axis];
    double near = lattice->time[place + lattice->place_step[step]];
    double far = lattice->time[place + 2 * lattice->place_step[step]];
    bool is_second = lattice->plan.order == 2 && far < near &&
                     near - far <= OT_STEEPEST_RISE * h * node->slowness;
    double rate = (is_second ? 1.5 : 1) / h;
    if (!node->source)
        return (difference){is_second ? near + (near - far) / 3 : near, rate};

    ot_vec3 along = ot_step_vector(lattice->medium, step);
    double slope = ot_dot(node->ray, along) / node->r, tau = mean_slowness(node, near, along);
    if (!is_second)
        return (difference){node->source->start + tau * (node->r + slope), rate};
    double change = tau - mean_slowness(node, far, ot_scale(along, 2));
    return (difference){
        node->source->start + node->r * (tau + change / 3) + 2 * (tau + change) * slope / 3, rate};
}

static double refine(const ot_lattice *lattice, uint32_t place, ot_index index, double first,
                     int32_t label)
{
    const ot_medium *medium = lattice->medium;
    view node = {.source = ot_lattice_source(lattice, label),
                 .slowness = ot_slowness(medium, ot_node_of(medium, index))};
    if (node.source) {
        node.ray = ot_sub(ot_position_of(medium, index), node.source->position);
        node.r = ot_length(node.ray);
        if (!ot_factoring_helps(first - node.source->start, node.r, node.slowness))
            node.source = NULL;
    }
    difference along[3];
    double earliest = INFINITY, sideways = 0;
    for (int axis = 0, step; axis < 3; axis++) {
        along[axis] = (difference){upwind(lattice, place, axis, &step), 1};
        earliest = ot_min(earliest, along[axis].time);
        if (along[axis].time < INFINITY)
            along[axis] = differentiate(lattice, &node, place, axis, step);
        else if (node.source && fabs(node.ray.at[axis]) < medium->h.at[axis])
            sideways += node.ray.at[axis] * node.ray.at[axis] / (node.r * node.r);
    }
    /* Abreast of a source between nodes there is a gradient, though no neighbour is upwind. */
    double time = solve(along, node.slowness * sqrt(1 - ot_min(sideways, 0.5)));
    return ot_max(time, earliest + LEAST_LAG * medium->h_min * node.slowness);
}

static void settle(ot_lattice *lattice, uint32_t place, ot_index index, double time)
{
    int32_t label = lattice->label ? ot_lattice_inherit(lattice, place, time) : 0;
    if (lattice->plan.order == 2 || lattice->plan.factored)
        time = refine(lattice, place, index, time, label);
    if (ot_state_of(lattice, place) & OT_OFFERED)
        ot_lattice_weigh_offer(
            lattice, ot_sources_offer(lattice->plan.sources, ot_node_of(lattice->medium, index)),
            &time, &label);
    lattice->time[place] = time;
    if (lattice->label)
        lattice->label[place] = label;
    ot_set_state(lattice, place, OT_SETTLED);
}

static bool label_neighbours(const ot_lattice *lattice, ot_heap *heap, size_t place, size_t node)
{
    for (int side = 0; side < 2 * lattice->medium->dim; side++) {
        int step = axis_steps[side / 2] + side % 2;
        size_t other = place + lattice->place_step[step];
        if (!(ot_state_of(lattice, other) & OT_LISTENS))
            continue;
        double slowness = ot_slowness(lattice->medium, node + lattice->node_step[step]);
        if (!ot_heap_push(heap, estimate(lattice, other, slowness), other))
            return false;
    }
    return true;
}

bool ot_march_adjacent(ot_lattice *lattice)
{
    const ot_medium *medium = lattice->medium;
    ot_heap heap = {0};
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < lattice->seeds.count; i++) {
        ot_heap_entry seed = lattice->seeds.items[i];
        size_t node = ot_node_of(medium, ot_index_at(lattice, (uint32_t)seed.id));
        has_memory = ot_state_of(lattice, seed.id) == OT_SETTLED
                         ? label_neighbours(lattice, &heap, seed.id, node)
                         : ot_heap_push(&heap, seed.key, seed.id);
    }
    for (size_t settled = 0; has_memory && heap.count > 0;) {
        ot_heap_entry next = ot_heap_pop(&heap);
        if (ot_state_of(lattice, next.id) == OT_SETTLED)
            continue;
        ot_index index = ot_index_at(lattice, (uint32_t)next.id);
        settle(lattice, (uint32_t)next.id, index, next.key);
        if (lattice->time[next.id] <= lattice->plan.max_time)
            has_memory = label_neighbours(lattice, &heap, next.id, ot_node_of(medium, index));
        if (++settled % NODES_PER_REPORT == 0)
            ot_run_report(&lattice->plan.run, (double)settled / (double)lattice->places);
    }
    ot_free(heap.items);
    return has_memory;
}
