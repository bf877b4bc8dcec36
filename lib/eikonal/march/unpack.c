/* From bricks back to rows. A slab of bricks is copied aside and its rows are written out; as they
 * lack the border, they never reach the slabs that are still to come. */
#include "eikonal/march/bricks.h"

typedef struct {
    size_t first, size; /* in places */
    ot_slot *slots;
    int32_t *labels;
} slab;

static void harvest_row(ot_harvest *out, const ot_lattice *lattice, const slab *copy,
                        ot_index first)
{
    const uint32_t *terms = lattice->terms[0] + 1;
    size_t length = lattice->medium->frame.size[0], node = ot_node_of(lattice->medium, first);
    size_t row = ot_place_of(lattice, first) - terms[0] - copy->first, reached = 0;
    double epoch = lattice->epoch, max_time = lattice->plan.max_time, *times = out->times + node;
    for (size_t i = 0; i < length; i++) {
        ot_slot slot = copy->slots[row + terms[i]];
        double time = epoch + ot_slot_time(slot);
        bool is_reached = ot_slot_is_settled(slot) && time <= max_time;
        times[i] = is_reached ? time : INFINITY;
        reached += is_reached;
    }
    for (size_t i = 0; copy->labels && i < length; i++)
        out->labels[node + i] = copy->labels[row + terms[i]];
    out->reached += reached;
}

static void harvest_slab(ot_harvest *out, const ot_lattice *lattice, const slab *copy)
{
    const ot_medium *medium = lattice->medium;
    memcpy(copy->slots, lattice->slots + copy->first, copy->size * sizeof *copy->slots);
    if (copy->labels)
        memcpy(copy->labels, lattice->labels + copy->first, copy->size * sizeof *copy->labels);
    ot_index corner = ot_index_at(lattice, (uint32_t)copy->first);
    size_t rows = medium->dim == 3 ? medium->frame.size[1] + 1 : lattice->brick_size[1];
    for (size_t j = 0; j < rows; j++)
        for (uint32_t k = 0; k < lattice->brick_size[2]; k++) {
            ot_index first = {{0, corner.at[1] + (ptrdiff_t)j, corner.at[2] + k}};
            if (ot_is_inside(medium, first))
                harvest_row(out, lattice, copy, first);
        }
}

/* An offer that stood is recognised by its time, so the epoch must not have rounded that. */
static void restore_offers(double *times, const ot_lattice *lattice)
{
    const ot_sources *sources = lattice->plan.sources;
    for (size_t i = 0; i < sources->offer_count; i++) {
        const ot_offer *offer = &sources->offers[i];
        if (times[offer->node] == lattice->epoch + (offer->time - lattice->epoch))
            times[offer->node] = offer->time;
    }
}

bool ot_lattice_harvest(ot_harvest *out, ot_lattice *lattice)
{
    slab copy = {.size = lattice->places / lattice->bricks[lattice->medium->dim - 1]};
    copy.slots = ot_alloc(copy.size, sizeof *copy.slots);
    copy.labels = lattice->labels ? ot_alloc(copy.size, sizeof *copy.labels) : NULL;
    bool has_memory = copy.slots && (copy.labels || !lattice->labels);
    if (has_memory) {
        *out = (ot_harvest){(double *)lattice->slots, lattice->labels, 0};
        for (; copy.first < lattice->places; copy.first += copy.size)
            harvest_slab(out, lattice, &copy);
        restore_offers(out->times, lattice);
        lattice->slots = NULL;
        lattice->labels = NULL;
    }
    ot_free(copy.slots);
    ot_free(copy.labels);
    return has_memory;
}
