#include "eikonal/lattice.h"

#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "data/frame.h"

enum { PLACES_PER_TASK = 1 << 18 };

/* A wave whose mean slowness is this close to the local one is taken to have come straight. */
static const double STRAIGHT = 0.02, TIE = 1e-12;

static void set_node(const ot_lattice *lattice, size_t place, double time)
{
    lattice->time[place] = time;
    ot_set_state(lattice, place, time == INFINITY ? OT_FAR : OT_SETTLED);
}

/* The other side's nodes are walls to this one. */
static double first_time(const ot_lattice *lattice, size_t node)
{
    const ot_march_plan *plan = &lattice->plan;
    double time = plan->known ? plan->side * plan->known[node] : INFINITY;
    return time == -INFINITY || (plan->medium->has_walls && ot_is_wall(plan->medium, node)) ? NAN
                                                                                            : time;
}

static void fill_row(const ot_lattice *lattice, size_t first)
{
    ot_index index = ot_index_at(lattice, (uint32_t)first + 1);
    size_t length = lattice->row - 2;
    double *time = lattice->time + first + 1;
    set_node(lattice, first, NAN);
    set_node(lattice, first + 1 + length, NAN);
    if (!ot_is_inside(lattice->medium, index)) {
        for (size_t i = 0; i < length; i++)
            set_node(lattice, first + 1 + i, NAN);
    } else if (lattice->has_walls) {
        size_t node = ot_node_of(lattice->medium, index);
        for (size_t i = 0; i < length; i++)
            set_node(lattice, first + 1 + i, first_time(lattice, node + i));
    } else {
        for (size_t i = 0; i < length; i++)
            time[i] = INFINITY;
        memset((void *)(lattice->state + first + 1), OT_FAR, length);
    }
    if (lattice->label)
        memset(lattice->label + first, OT_NO_LABEL, lattice->row * sizeof *lattice->label);
}

static bool fill_rows(void *context, size_t task, int worker)
{
    (void)worker;
    const ot_lattice *lattice = context;
    size_t end = ot_size_min((task + 1) * PLACES_PER_TASK, lattice->places);
    for (size_t first = ot_pieces(task * PLACES_PER_TASK, lattice->row) * lattice->row; first < end;
         first += lattice->row)
        fill_row(lattice, first);
    return true;
}

static bool has_listener(const ot_lattice *lattice, size_t place)
{
    for (int step = 0; step < ot_step_count(lattice->medium->dim); step++)
        if (ot_state_of(lattice, place + lattice->place_step[step]) & OT_LISTENS)
            return true;
    return false;
}

static bool sow(ot_lattice *lattice)
{
    const ot_sources *sources = lattice->plan.sources;
    for (size_t place = 0; lattice->plan.known && place < lattice->places; place++)
        if (isfinite(lattice->time[place]) && has_listener(lattice, place) &&
            !OT_PUSH(&lattice->seeds, (ot_heap_entry){lattice->time[place], place}))
            return false;
    for (size_t i = 0; i < sources->offer_count; i++) {
        const ot_offer *offer = &sources->offers[i];
        size_t place = ot_place_of(lattice, ot_index_of(lattice->medium, offer->node));
        if (ot_state_of(lattice, place) == OT_SETTLED)
            continue;
        ot_set_state(lattice, place, OT_WAITING | OT_OFFERED);
        if (!OT_PUSH(&lattice->seeds, (ot_heap_entry){offer->time, place}))
            return false;
    }
    return true;
}

ot_status ot_lattice_create(ot_lattice *lattice, const ot_march_plan *plan, ot_error *err)
{
    const ot_medium *medium = plan->medium;
    const size_t *size = medium->frame.size;
    size_t layer = ot_size_product(size[0] + 2, size[1] + 2);
    size_t places = ot_size_product(layer, medium->dim == 3 ? size[2] + 2 : 1);
    *lattice = (ot_lattice){.plan = *plan,
                            .medium = medium,
                            .row = (uint32_t)size[0] + 2,
                            .layer = (uint32_t)layer,
                            .places = places,
                            .has_walls = medium->has_walls || plan->known};
    if (places > UINT32_MAX)
        return ot_fail(err, OT_ENOMEM, "a grid of %s nodes is too large; the limit is 4e9",
                       ot_frame_sizes(&medium->frame).text);
    for (int step = 0; step < OT_STEPS_3D; step++) {
        const int *by = OT_STEPS[step];
        lattice->place_step[step] =
            by[0] + by[1] * (ptrdiff_t)lattice->row + by[2] * (ptrdiff_t)layer;
        lattice->node_step[step] =
            by[0] + (by[1] + by[2] * (ptrdiff_t)size[1]) * (ptrdiff_t)size[0];
    }

    lattice->time = ot_alloc(places, sizeof *lattice->time);
    lattice->state = ot_alloc(places, sizeof *lattice->state);
    lattice->label = plan->labelled ? ot_alloc(places, sizeof *lattice->label) : NULL;
    if (!lattice->time || !lattice->state || (plan->labelled && !lattice->label))
        return ot_fail_memory(err);
    ot_parallel_for(ot_run_threads(&plan->run), ot_pieces(places, PLACES_PER_TASK), fill_rows,
                    lattice);
    return sow(lattice) ? OT_OK : ot_fail_memory(err);
}

void ot_lattice_free(ot_lattice *lattice)
{
    ot_free(lattice->time);
    ot_free((void *)lattice->state);
    ot_free(lattice->label);
    ot_free(lattice->seeds.items);
    *lattice = (ot_lattice){0};
}

size_t ot_lattice_harvest(ot_lattice *lattice, double **times, int32_t **labels)
{
    const ot_medium *medium = lattice->medium;
    size_t length = medium->frame.size[0], nodes = ot_frame_nodes(&medium->frame), reached = 0;
    double *time = lattice->time, latest = lattice->plan.max_time;
    for (size_t node = 0; node < nodes; node += length) {
        size_t place = ot_place_of(lattice, ot_index_of(medium, node));
        for (size_t i = 0; i < length; i++) {
            bool is_reached = time[place + i] <= latest;
            time[node + i] = is_reached ? time[place + i] : INFINITY;
            reached += is_reached;
        }
        if (lattice->label)
            memmove(lattice->label + node, lattice->label + place, length * sizeof *lattice->label);
    }
    *times = time;
    *labels = lattice->label;
    lattice->time = NULL;
    lattice->label = NULL;
    return reached;
}

/* How long a neighbour's wave would take to get here. A step's length overestimates that, and would
 * bend the borders between sources towards the stencil's directions; a straight wave does better.
 */
static double time_to_cross(const ot_lattice *lattice, ot_index index, int step, double time,
                            int32_t label)
{
    const ot_medium *medium = lattice->medium;
    double slowness = ot_slowness(medium, ot_node_of(medium, index));
    ot_vec3 along = ot_step_vector(medium, step);
    if (label == OT_NO_LABEL)
        return slowness * ot_length(along);
    const ot_point_source *source = &lattice->plan.sources->items[label];
    ot_vec3 ray = ot_sub(ot_position_of(medium, index), source->position);
    double there = slowness * ot_length(ot_add(ray, along));
    if (fabs(time - source->start - there) <= STRAIGHT * there + slowness * medium->h_max)
        return source->start + slowness * ot_length(ray) - time;
    return slowness * ot_length(along);
}

int32_t ot_lattice_inherit(const ot_lattice *lattice, uint32_t place, double latest)
{
    int steps[OT_STEPS_3D], count = 0;
    int32_t best = OT_NO_LABEL;
    bool all_agree = true;
    for (int step = 0; step < ot_step_count(lattice->medium->dim); step++) {
        size_t other = place + lattice->place_step[step];
        if (!(lattice->time[other] <= latest))
            continue;
        all_agree &= count == 0 || lattice->label[other] == best;
        best = lattice->label[other];
        steps[count++] = step;
    }
    if (all_agree)
        return best;

    ot_index index = ot_index_at(lattice, place);
    double earliest = INFINITY;
    for (int i = 0; i < count; i++) {
        if (!ot_step_is_open(lattice->medium, index, steps[i]))
            continue;
        size_t other = place + lattice->place_step[steps[i]];
        int32_t label = lattice->label[other];
        double time = lattice->time[other];
        time += time_to_cross(lattice, index, steps[i], time, label);
        if (fabs(time - earliest) <= TIE * fabs(time) ? label < best : time < earliest) {
            earliest = time;
            best = label;
        }
    }
    return best;
}
