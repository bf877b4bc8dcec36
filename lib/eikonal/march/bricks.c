#include "eikonal/march/bricks.h"

#include "base/error.h"
#include "base/parallel.h"
#include "data/frame.h"
#include "eikonal/ground.h"

/* The axes take turns at the bits of a position in a brick. */
static uint32_t spread(uint32_t index, int axis, int dim)
{
    uint32_t bits = 0;
    for (int bit = axis; bit < OT_BRICK_BITS; bit += dim, index /= 2)
        bits |= (index & 1) << bit;
    return bits;
}

/* The index may lie outside the bricks: the terms are wanted only modulo 2^32. */
static uint32_t term_of(const ot_bricks *bricks, int axis, uint32_t index)
{
    uint32_t size = bricks->brick_size[axis], stride = OT_BRICK;
    for (int lower = 0; lower < axis; lower++)
        stride *= bricks->brick_counts[lower];
    return index / size * stride + spread(index % size, axis, bricks->medium->dim);
}

static void map_axis(ot_bricks *bricks, int axis)
{
    uint32_t size = bricks->brick_size[axis];
    for (uint32_t i = 0; i < bricks->brick_counts[axis] * size; i++)
        bricks->terms[axis][i] = term_of(bricks, axis, i);
    uint32_t own_bits = bricks->terms[axis][size - 1];
    for (uint32_t i = size; i < 2 * size; i++) {
        uint32_t here = term_of(bricks, axis, i), hops[4];
        for (uint32_t k = 0; k < 4; k++)
            hops[k] = term_of(bricks, axis, k % 2 ? i - 1 - k / 2 : i + 1 + k / 2) - here;
        for (uint32_t inner = 0; inner < OT_BRICK; inner++)
            if ((inner & own_bits) == here % OT_BRICK) {
                memcpy(bricks->map->one[inner].along[axis], hops, 2 * sizeof *hops);
                memcpy(bricks->map->two[inner].along[axis], hops + 2, 2 * sizeof *hops);
                bricks->map->index[inner][axis] = (uint8_t)(i - size);
            }
    }
}

static ot_status lay_out(ot_bricks *bricks, ot_error *err)
{
    static const uint32_t brick_sizes[2][3] = {{32, 16, 1}, {8, 8, 8}};
    const ot_medium *medium = bricks->medium;
    bricks->places = OT_BRICK;
    for (int axis = 0; axis < 3; axis++) {
        bricks->brick_size[axis] = brick_sizes[medium->dim == 3][axis];
        size_t padded = medium->frame.size[axis] + (axis < medium->dim ? 2 : 0);
        size_t count = ot_pieces(padded, bricks->brick_size[axis]);
        bricks->brick_counts[axis] = (uint32_t)count;
        bricks->places = ot_size_product(bricks->places, count);
    }
    if (bricks->places > UINT32_MAX)
        return ot_fail(err, OT_ENOMEM, "a grid of %s nodes is too large; use fewer than 4e9",
                       ot_frame_sizes(&medium->frame).text);
    bricks->map = ot_alloc_zeroed(1, sizeof *bricks->map);
    for (int axis = 0; axis < medium->dim; axis++) {
        bricks->terms[axis] =
            ot_alloc(bricks->brick_counts[axis], bricks->brick_size[axis] * sizeof(uint32_t));
        if (!bricks->map || !bricks->terms[axis])
            return ot_fail_memory(err);
        map_axis(bricks, axis);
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
static void fill_row(const ot_bricks *bricks, ot_index first)
{
    const ot_medium medium = *bricks->medium;
    const double *known = bricks->plan.known;
    const uint32_t *terms = bricks->terms[0] + 1;
    ot_node_state *row = bricks->states + (ot_place_of(bricks, first) - terms[0]);
    for (size_t i = 0, node = ot_node_of(&medium, first); i < medium.frame.size[0]; i++, node++) {
        double slowness = ot_slowness(&medium, node);
        double time = known ? bricks->plan.side * known[node] : INFINITY;
        if (slowness < OT_WALL_SLOWNESS && time > -INFINITY)
            row[terms[i]] = time < INFINITY ? ot_state_of_time(time - bricks->epoch)
                                            : ot_state_of_slowness(slowness);
    }
}

static void roughen_row(const ot_bricks *bricks, ot_index first)
{
    const ot_medium medium = *bricks->medium;
    const uint32_t *terms = bricks->terms[0] + 1;
    uint32_t row = ot_place_of(bricks, first) - terms[0];
    for (size_t i = 0, node = ot_node_of(&medium, first); i < medium.frame.size[0]; i++, node++) {
        uint32_t place = row + terms[i];
        if (!(medium.ground[node] & OT_BY_ROUGH) || bricks->states[place] == OT_WALL)
            continue;
        bricks->ground[place].flags = medium.ground[node];
        bricks->slowness[place] = ot_slowness(&medium, node);
        if (medium.ground[node] & OT_ROUGH && !ot_state_is_settled(bricks->states[place]))
            bricks->states[place] = ot_state_of_key(INFINITY);
    }
}

/* The halo's open nodes are for their owners to try, so here they must not listen. */
static void silence_halo(const ot_bricks *bricks, ot_index index)
{
    const ot_axis_share *along = &bricks->medium->share.axes[0];
    bool is_whole_row = ot_halo_depth(along + 1, (size_t)index.at[1]) > 0 ||
                        ot_halo_depth(along + 2, (size_t)index.at[2]) > 0;
    for (; (is_whole_row || along->halo > 0) && (size_t)index.at[0] < along->held; index.at[0]++) {
        ot_node_state *state = &bricks->states[ot_place_of(bricks, index)];
        if ((is_whole_row || ot_halo_depth(along, (size_t)index.at[0]) > 0) &&
            ot_state_is_open(*state))
            *state = ot_state_in_stage(*state, OT_DEAF);
    }
}

static bool fill_row_of_bricks(void *context, size_t task, int worker)
{
    (void)worker;
    const ot_bricks *bricks = context;
    size_t count = (size_t)bricks->brick_counts[0] * OT_BRICK;
    ot_node_state *states = bricks->states + task * count;
    for (size_t i = 0; i < count; i++)
        states[i] = OT_WALL;
    if (bricks->labels)
        memset(bricks->labels + task * count, OT_NO_LABEL, count * sizeof *bricks->labels);
    ot_index corner = ot_index_at(bricks, (uint32_t)(task * count));
    for (uint32_t k = 0; k < bricks->brick_size[2]; k++)
        for (uint32_t j = 0; j < bricks->brick_size[1]; j++) {
            ot_index first = {{0, corner.at[1] + j, corner.at[2] + k}};
            if (!ot_is_inside(bricks->medium, first))
                continue;
            fill_row(bricks, first);
            if (bricks->ground)
                roughen_row(bricks, first);
            silence_halo(bricks, first);
        }
    return true;
}

static bool has_far_neighbour(const ot_bricks *bricks, uint32_t place)
{
    for (int step = 0; step < ot_step_count(bricks->medium->dim); step++)
        if (bricks->states[ot_place_stepped(ot_hops_at(bricks, place), place, step)] >= OT_FAR)
            return true;
    return false;
}

static bool find_seeds(ot_bricks *bricks)
{
    const ot_sources *sources = bricks->plan.sources;
    ot_node_state *states = bricks->states;
    for (uint32_t place = 0; bricks->plan.known && place < bricks->places; place++)
        if (ot_state_is_settled(states[place]) &&
            ((bricks->ground && bricks->ground[place].flags) || has_far_neighbour(bricks, place)) &&
            !OT_PUSH(&bricks->seeds, (ot_heap_entry){ot_state_time(states[place]), place}))
            return false;
    for (size_t i = 0; i < sources->offer_count; i++) {
        const ot_offer *offer = &sources->offers[i];
        uint32_t place = ot_place_of(bricks, ot_index_of(bricks->medium, offer->node));
        if (ot_state_is_rough(states[place])) {
            states[place] = ot_state_of_key(offer->time - bricks->epoch);
            bricks->ground[place].flags |= OT_HAS_OFFER;
        } else if (ot_state_is_open(states[place])) {
            states[place] |= OT_OFFERED;
        } else {
            continue;
        }
        if (!OT_PUSH(&bricks->seeds, (ot_heap_entry){offer->time - bricks->epoch, place}))
            return false;
    }
    return true;
}

ot_status ot_bricks_create(ot_bricks *bricks, const ot_march_plan *plan, ot_error *err)
{
    *bricks = (ot_bricks){.plan = *plan,
                          .medium = plan->medium,
                          .has_walls = plan->medium->has_walls || plan->known,
                          .epoch = epoch_of(plan)};
    ot_status status = ot_comm_least(plan->medium->comm, lay_out(bricks, err), &bricks->epoch, err);
    bricks->epoch = isfinite(bricks->epoch) ? bricks->epoch : 0;
    if (status != OT_OK)
        return status;
    bricks->states = ot_alloc(bricks->places, sizeof *bricks->states);
    bricks->labels = plan->labelled ? ot_alloc(bricks->places, sizeof *bricks->labels) : NULL;
    if (!bricks->states || (plan->labelled && !bricks->labels))
        return ot_fail_memory(err);
    if (plan->medium->ground) {
        bricks->slowness = ot_alloc_zeroed(bricks->places, sizeof *bricks->slowness);
        bricks->ground = ot_alloc_zeroed(bricks->places, sizeof *bricks->ground);
        bricks->entries = ot_alloc(bricks->places, sizeof *bricks->entries);
        if (!bricks->slowness || !bricks->ground || !bricks->entries)
            return ot_fail_memory(err);
    }
    ot_parallel_for(ot_run_threads(&plan->run),
                    (size_t)bricks->brick_counts[1] * bricks->brick_counts[2], fill_row_of_bricks,
                    bricks);
    return find_seeds(bricks) ? OT_OK : ot_fail_memory(err);
}

void ot_bricks_free(ot_bricks *bricks)
{
    for (int axis = 0; axis < 3; axis++)
        ot_free(bricks->terms[axis]);
    ot_free(bricks->map);
    ot_free(bricks->states);
    ot_free(bricks->labels);
    ot_free(bricks->slowness);
    ot_free(bricks->ground);
    ot_free(bricks->entries);
    ot_free(bricks->seeds.items);
    *bricks = (ot_bricks){0};
}
