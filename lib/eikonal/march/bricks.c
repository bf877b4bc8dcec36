#include "eikonal/march/bricks.h"

#include "base/error.h"
#include "base/parallel.h"
#include "data/frame.h"

/* The axes take turns at the bits of a position in a brick. */
static uint32_t spread(uint32_t index, int axis, int dim)
{
    uint32_t bits = 0;
    for (int bit = axis; bit < OT_BRICK_BITS; bit += dim, index /= 2)
        bits |= (index & 1) << bit;
    return bits;
}

/* The index may lie outside the lattice: the terms are wanted only modulo 2^32. */
static uint32_t term_of(const ot_lattice *lattice, int axis, uint32_t index)
{
    uint32_t size = lattice->brick_size[axis], stride = OT_BRICK;
    for (int lower = 0; lower < axis; lower++)
        stride *= lattice->bricks[lower];
    return index / size * stride + spread(index % size, axis, lattice->medium->dim);
}

static void map_axis(ot_lattice *lattice, int axis)
{
    uint32_t size = lattice->brick_size[axis];
    for (uint32_t i = 0; i < lattice->bricks[axis] * size; i++)
        lattice->terms[axis][i] = term_of(lattice, axis, i);
    uint32_t own_bits = lattice->terms[axis][size - 1];
    for (uint32_t i = size; i < 2 * size; i++) {
        uint32_t here = term_of(lattice, axis, i), hops[4];
        for (uint32_t k = 0; k < 4; k++)
            hops[k] = term_of(lattice, axis, k % 2 ? i - 1 - k / 2 : i + 1 + k / 2) - here;
        for (uint32_t inner = 0; inner < OT_BRICK; inner++)
            if ((inner & own_bits) == here % OT_BRICK) {
                memcpy(lattice->map->one[inner].along[axis], hops, 2 * sizeof *hops);
                memcpy(lattice->map->two[inner].along[axis], hops + 2, 2 * sizeof *hops);
                lattice->map->index[inner][axis] = (uint8_t)(i - size);
            }
    }
}

static ot_status lay_out(ot_lattice *lattice, ot_error *err)
{
    static const uint32_t brick_sizes[2][3] = {{32, 16, 1}, {8, 8, 8}};
    const ot_medium *medium = lattice->medium;
    lattice->places = OT_BRICK;
    for (int axis = 0; axis < 3; axis++) {
        lattice->brick_size[axis] = brick_sizes[medium->dim == 3][axis];
        size_t padded = medium->frame.size[axis] + (axis < medium->dim ? 2 : 0);
        size_t bricks = ot_pieces(padded, lattice->brick_size[axis]);
        lattice->bricks[axis] = (uint32_t)bricks;
        lattice->places = ot_size_product(lattice->places, bricks);
    }
    if (lattice->places > UINT32_MAX)
        return ot_fail(err, OT_ENOMEM, "a grid of %s nodes is too large; use fewer than 4e9",
                       ot_frame_sizes(&medium->frame).text);
    lattice->map = ot_alloc_zeroed(1, sizeof *lattice->map);
    for (int axis = 0; axis < medium->dim; axis++) {
        lattice->terms[axis] =
            ot_alloc(lattice->bricks[axis], lattice->brick_size[axis] * sizeof(uint32_t));
        if (!lattice->map || !lattice->terms[axis])
            return ot_fail_memory(err);
        map_axis(lattice, axis);
    }
    return OT_OK;
}

static double epoch_of(const ot_march_plan *plan)
{
    double epoch = INFINITY;
    for (size_t i = 0; i < plan->sources->count; i++)
        epoch = ot_min(plan->sources->items[i].start, epoch);
    size_t nodes = plan->known ? ot_frame_nodes(&plan->medium->frame) : 0;
    for (size_t node = 0; node < nodes; node++)
        if (isfinite(plan->known[node]))
            epoch = ot_min(plan->side * plan->known[node], epoch);
    return epoch;
}

/* The other side's nodes are walls to this one. */
static void fill_row(const ot_lattice *lattice, ot_index first)
{
    const ot_medium medium = *lattice->medium;
    const double *known = lattice->plan.known;
    const uint32_t *terms = lattice->terms[0] + 1;
    ot_slot *row = lattice->slots + (ot_place_of(lattice, first) - terms[0]);
    for (size_t i = 0, node = ot_node_of(&medium, first); i < medium.frame.size[0]; i++, node++) {
        double slowness = ot_slowness(&medium, node);
        double time = known ? lattice->plan.side * known[node] : INFINITY;
        if (slowness < OT_WALL_SLOWNESS && time > -INFINITY)
            row[terms[i]] = time < INFINITY ? ot_slot_of_time(time - lattice->epoch)
                                            : ot_slot_of_slowness(slowness);
    }
}

/* The halo's open nodes are for their owners to try, so here they must not listen. */
static void silence_halo(const ot_lattice *lattice, ot_index index)
{
    const ot_axis_share *along = &lattice->medium->share.axes[0];
    bool is_whole_row = ot_halo_depth(along + 1, (size_t)index.at[1]) > 0 ||
                        ot_halo_depth(along + 2, (size_t)index.at[2]) > 0;
    for (; (is_whole_row || along->halo > 0) && (size_t)index.at[0] < along->held; index.at[0]++) {
        ot_slot *slot = &lattice->slots[ot_place_of(lattice, index)];
        if ((is_whole_row || ot_halo_depth(along, (size_t)index.at[0]) > 0) &&
            ot_slot_is_open(*slot))
            *slot = ot_slot_in_state(*slot, OT_DEAF);
    }
}

static bool fill_row_of_bricks(void *context, size_t task, int worker)
{
    (void)worker;
    const ot_lattice *lattice = context;
    size_t count = (size_t)lattice->bricks[0] * OT_BRICK;
    ot_slot *slots = lattice->slots + task * count;
    for (size_t i = 0; i < count; i++)
        slots[i] = OT_WALL;
    if (lattice->labels)
        memset(lattice->labels + task * count, OT_NO_LABEL, count * sizeof *lattice->labels);
    ot_index corner = ot_index_at(lattice, (uint32_t)(task * count));
    for (uint32_t k = 0; k < lattice->brick_size[2]; k++)
        for (uint32_t j = 0; j < lattice->brick_size[1]; j++) {
            ot_index first = {{0, corner.at[1] + j, corner.at[2] + k}};
            if (!ot_is_inside(lattice->medium, first))
                continue;
            fill_row(lattice, first);
            silence_halo(lattice, first);
        }
    return true;
}

static bool has_far_neighbour(const ot_lattice *lattice, uint32_t place)
{
    for (int step = 0; step < ot_step_count(lattice->medium->dim); step++)
        if (lattice->slots[ot_place_stepped(ot_hops_at(lattice, place), place, step)] >= OT_FAR)
            return true;
    return false;
}

static bool sow(ot_lattice *lattice)
{
    const ot_sources *sources = lattice->plan.sources;
    ot_slot *slots = lattice->slots;
    for (uint32_t place = 0; lattice->plan.known && place < lattice->places; place++)
        if (ot_slot_is_settled(slots[place]) && has_far_neighbour(lattice, place) &&
            !OT_PUSH(&lattice->seeds, (ot_heap_entry){ot_slot_time(slots[place]), place}))
            return false;
    for (size_t i = 0; i < sources->offer_count; i++) {
        const ot_offer *offer = &sources->offers[i];
        uint32_t place = ot_place_of(lattice, ot_index_of(lattice->medium, offer->node));
        if (!ot_slot_is_open(slots[place]))
            continue;
        slots[place] |= OT_OFFERED;
        if (!OT_PUSH(&lattice->seeds, (ot_heap_entry){offer->time - lattice->epoch, place}))
            return false;
    }
    return true;
}

ot_status ot_lattice_create(ot_lattice *lattice, const ot_march_plan *plan, ot_error *err)
{
    *lattice = (ot_lattice){.plan = *plan,
                            .medium = plan->medium,
                            .has_walls = plan->medium->has_walls || plan->known,
                            .epoch = epoch_of(plan)};
    ot_status status =
        ot_team_least(plan->medium->team, lay_out(lattice, err), &lattice->epoch, err);
    lattice->epoch = isfinite(lattice->epoch) ? lattice->epoch : 0;
    if (status != OT_OK)
        return status;
    lattice->slots = ot_alloc(lattice->places, sizeof *lattice->slots);
    lattice->labels = plan->labelled ? ot_alloc(lattice->places, sizeof *lattice->labels) : NULL;
    if (!lattice->slots || (plan->labelled && !lattice->labels))
        return ot_fail_memory(err);
    ot_parallel_for(ot_run_threads(&plan->run), (size_t)lattice->bricks[1] * lattice->bricks[2],
                    fill_row_of_bricks, lattice);
    return sow(lattice) ? OT_OK : ot_fail_memory(err);
}

void ot_lattice_free(ot_lattice *lattice)
{
    for (int axis = 0; axis < 3; axis++)
        ot_free(lattice->terms[axis]);
    ot_free(lattice->map);
    ot_free(lattice->slots);
    ot_free(lattice->labels);
    ot_free(lattice->seeds.items);
    *lattice = (ot_lattice){0};
}
