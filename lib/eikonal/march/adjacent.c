/* Fast marching (Sethian 1996; Mauch, section 5.3) with the adjacent stencil, on a bucket queue
 * (Dial 1969) instead of a heap.
 *
 * Invariant: a node settles only after every neighbour with an earlier first-order estimate. A
 * factored or second-order time differs from that by O(h^2), too little to matter to the order.
 * settle_near_nodes() says why the march ends.
 *
 * The priority queue has two levels: a near queue of the nodes that are about to settle, and the
 * buckets for the rest. That lets nearly all arithmetic be done in batches. A bucket's times are
 * worked out as it enters the near queue, and the neighbours of those that settle are estimated
 * together afterwards; only a neighbour that might settle meanwhile is updated eagerly.
 *
 * The order matters only between neighbours. So a node with none in the near queue, and none that
 * could get there, settles at once. Most do, and then all work around them is done in one visit.
 *
 * Nodes on rough ground (update/rough.h) share the queues, but keep their keys up to date and have
 * batches of their own. They too settle at once, unless the bucket is wide for their speed. */
#include "base/bucket_queue_batch.h"
#include "base/parallel.h"
#include "eikonal/ground.h"
#include "eikonal/march/bucket_width.h"
#include "eikonal/march/near_queue.h"
#include "eikonal/march/sieve.h"
#include "eikonal/update/batch.h"
#include "eikonal/update/rough.h"

#define NEAR OT_STAGE(1)
/* In the near queue, with a time from before its last neighbour settled. */
#define OUTDATED OT_STAGE(2)

/* Every node comes later than this after its earliest neighbour, in cells. */
static const double LABEL_MARGIN = 0.5;

/* In widths: a node is late if it belongs so far before the horizon. */
static const double LATE = 3;

/* In the time to cross its cell: the widest bucket in which a rough node needs no sorting. */
static const double UNSORTED_WIDTH = 0.125;

/* The nodes of one visit: so few that their pages, and those of the next, stay in the first TLB. */
enum { VISIT = 16 };

/* In 2-D, where the front fits the cache. */
enum { PLANE_VISIT = 64 };

/* In 3-D, the bucket queue has about so many entries for each node; with fewer in all than the
 * second, the front fits the cache. */
enum { ENTRIES = 3, LEAST_TO_PREFETCH = 30000 };

enum { BORDER_PLACE = 0, MOST_SIDES = 6 };

typedef struct {
    ot_scheme scheme;
    ot_update_batch batch;
    ot_rough_scheme rough;
    ot_bucket_width control;
    ot_bucket_queue queue;
    double horizon;  /* the bucket queue's nodes are estimated at this time or later */
    double earliest; /* of the times that have settled since the last bucket was taken */
    ot_ids taken, changed;
    ot_ids taken_rough, by_rough; /* the second have settled on smooth ground, and not told it */
    ot_near_queue near;
    size_t settled, waiting;
    uint32_t ahead[VISIT * (OT_LINES_WITHIN_TWO_HOPS + ENTRIES)];
} march;

static bool open_queue(march *m, double first_key)
{
    m->waiting = 0;
    return ot_bucket_queue_create(&m->queue, first_key, m->control.width, INFINITY);
}

static bool estimate_changed(march *m)
{
    ot_update_batch *batch = &m->batch;
    size_t count = ot_sieve(m->scheme.bricks->states, m->changed.items, m->changed.count, OT_FAR);
    m->changed.count = 0;
    for (size_t first = 0; first < count; first += OT_UPDATE_SIZE) {
        batch->count = ot_size_min(OT_UPDATE_SIZE, count - first);
        memcpy(batch->place, m->changed.items + first, batch->count * sizeof *batch->place);
        ot_update_estimate(batch, &m->scheme);
        ot_heap_entry entries[OT_UPDATE_SIZE];
        size_t finite = 0;
        for (size_t i = 0; i < batch->count; i++)
            if (batch->estimate[i] < INFINITY)
                entries[finite++] = (ot_heap_entry){batch->estimate[i], batch->place[i]};
        if (!ot_bucket_queue_push_all(&m->queue, entries, finite))
            return false;
        m->waiting += finite;
    }
    return true;
}

/* False if a node has settled too late for its neighbours to matter. Refining can put a node a
 * little before one that it depends on, hence a cell's grace. */
OT_INLINE bool count_settled(march *m, ot_near_node node, double slowness)
{
    const ot_bricks *bricks = m->scheme.bricks;
    m->control.settled++;
    m->control.late += node.key < m->horizon - LATE * m->control.width;
    m->earliest = ot_min(node.time, m->earliest);
    return node.time + bricks->epoch <= bricks->plan.max_time + bricks->medium->h_max * slowness;
}

/* Likewise. `by_rough` must have room. */
OT_INLINE bool write_time(march *m, ot_near_node node)
{
    const ot_bricks *bricks = m->scheme.bricks;
    ot_node_state *state = &bricks->states[node.place];
    double slowness = ot_state_slowness(*state);
    *state = ot_state_of_time(node.time);
    if (bricks->labels)
        bricks->labels[node.place] = node.label;
    if (bricks->ground && bricks->ground[node.place].flags)
        m->by_rough.items[m->by_rough.count++] = node.place;
    return count_settled(m, node, slowness);
}

static bool enqueue_lowered(march *m)
{
    bool has_memory = true;
    for (size_t i = 0; has_memory && i < m->rough.lowered_count; i++) {
        ot_near_node node = {m->rough.lowered[i].key, .place = (uint32_t)m->rough.lowered[i].id};
        if (node.key > m->horizon) {
            m->waiting++;
            has_memory = ot_bucket_queue_push(&m->queue, node.key, node.place);
        } else {
            m->control.eager++;
            m->control.eager_far++;
            has_memory = ot_near_queue_push(&m->near, node);
        }
    }
    return has_memory;
}

static bool tell_rough_ground(march *m)
{
    while (m->by_rough.count > 0) {
        size_t count = ot_size_min(OT_ROUGH_BATCH, m->by_rough.count);
        m->by_rough.count -= count;
        ot_rough_spread(&m->rough, m->by_rough.items + m->by_rough.count, count);
        if (!enqueue_lowered(m))
            return false;
    }
    return true;
}

/* Lists a node's neighbours, and tells whether none of them is in the near queue. */
OT_INLINE bool is_alone(int dim, uint32_t *others, const ot_bricks *bricks, uint32_t place)
{
    const ot_hops hops = *ot_hops_at(bricks, place);
    ot_node_state least = UINT64_MAX;
    OT_UNROLL_ALL
    for (int side = 0; side < 2 * dim; side++) {
        others[side] = place + hops.along[side / 2][side % 2];
        ot_node_state above = bricks->states[others[side]] - NEAR;
        least = above < least ? above : least;
    }
    return least >= OT_FAR - NEAR;
}

OT_INLINE void settle_or_enqueue(int dim, march *m)
{
    const ot_update_batch *batch = &m->batch;
    ot_near_nodes *arriving = &m->near.arriving;
    double limit = m->control.none_is_eager ? m->horizon - m->control.guard : -INFINITY;
    uint32_t *others = m->changed.items + m->changed.count;
    for (size_t i = 0; i < batch->count; i++) {
        ot_near_node node = {batch->estimate[i], batch->time[i], batch->place[i], batch->label[i]};
        if (node.key > limit || !is_alone(dim, others, m->scheme.bricks, node.place))
            arriving->items[arriving->count++] = node;
        else if (write_time(m, node))
            others += 2 * (size_t)dim;
    }
    m->changed.count = (size_t)(others - m->changed.items);
}

/* While some of the bucket is visited, the next visit is fetched, and as much of the next bucket.
 */
static void look_ahead(march *m, size_t first, size_t end)
{
    size_t count = 0;
    for (size_t i = end; i < ot_size_min(end + VISIT, m->taken.count); i++) {
        ot_list_lines(m->ahead + count, m->scheme.bricks, m->taken.items[i]);
        count += OT_LINES_WITHIN_TWO_HOPS;
    }
    const ot_ids *next = ot_bucket_queue_peek(&m->queue);
    for (size_t i = ENTRIES * first; i < ot_size_min(ENTRIES * end, next->count); i++)
        m->ahead[count++] = next->items[i];
    m->batch.ahead = (ot_lookahead){m->ahead, count};
}

/* A node is in the bucket queue once for each estimate that it has had; the first to come out
 * counts. */
static bool take_bucket(march *m)
{
    if (!ot_bucket_queue_take(&m->queue, &m->taken))
        return false;
    m->horizon = ot_bucket_queue_floor(&m->queue) + m->control.width;
    m->earliest = INFINITY;
    m->waiting -= m->taken.count;
    ot_node_state *states = m->scheme.bricks->states;
    uint32_t *places = m->taken.items;
    m->taken_rough.count = 0;
    if (m->scheme.bricks->ground) {
        if (!OT_RESERVE(&m->taken_rough, m->taken.count))
            return false;
        m->taken_rough.count = ot_sieve_rough(m->taken_rough.items, states, places, m->taken.count);
    }
    size_t count = ot_sieve(states, places, m->taken.count, OT_FAR), kept = 0;
    for (size_t i = 0; i < count; i++)
        if (states[places[i]] >= OT_FAR) {
            states[places[i]] = ot_state_in_stage(states[places[i]], NEAR);
            places[kept++] = places[i];
        }
    m->taken.count = kept;
    m->control.buckets += kept + m->taken_rough.count > 0;
    return true;
}

static bool visit_bucket(march *m)
{
    ot_update_batch *batch = &m->batch;
    int dim = m->scheme.bricks->medium->dim;
    if (!OT_RESERVE(&m->near.arriving, m->taken.count) ||
        !OT_RESERVE(&m->changed, MOST_SIDES * PLANE_VISIT))
        return false;
    size_t visit = dim == 2 && m->scheme.bricks->plan.is_default ? PLANE_VISIT : VISIT;
    for (size_t first = 0; first < m->taken.count; first += visit) {
        batch->count = ot_size_min(visit, m->taken.count - first);
        memcpy(batch->place, m->taken.items + first, batch->count * sizeof *batch->place);
        if (dim == 3 && m->waiting > LEAST_TO_PREFETCH)
            look_ahead(m, first, first + batch->count);
        ot_update_estimate(batch, &m->scheme);
        ot_update_finish(batch, &m->scheme);
        if (dim == 3)
            settle_or_enqueue(3, m);
        else
            settle_or_enqueue(2, m);
        if (!estimate_changed(m) || !tell_rough_ground(m))
            return false;
    }
    return ot_near_queue_sort(&m->near, m->horizon - m->control.guard - m->control.width,
                              m->horizon);
}

static double estimate_one(march *m, uint32_t place)
{
    m->batch.count = 1;
    m->batch.place[0] = place;
    ot_update_estimate(&m->batch, &m->scheme);
    return m->batch.estimate[0];
}

static bool update_eagerly(march *m, uint32_t place)
{
    ot_node_state *state = &m->scheme.bricks->states[place];
    double key = estimate_one(m, place);
    m->control.eager++;
    m->control.eager_far += *state >= OT_FAR;
    if (*state >= OT_FAR && key > m->horizon) {
        m->waiting++;
        return ot_bucket_queue_push(&m->queue, key, place);
    }
    *state = ot_state_in_stage(*state, OUTDATED);
    return ot_near_queue_push(&m->near, (ot_near_node){.key = key, .place = place});
}

OT_INLINE bool tell_neighbours(int dim, march *m, uint32_t place)
{
    const ot_bricks *bricks = m->scheme.bricks;
    const ot_hops *hops = ot_hops_at(bricks, place);
    if (!OT_RESERVE(&m->changed, MOST_SIDES))
        return false;
    uint32_t *others = m->changed.items + m->changed.count;
    m->changed.count += 2 * (size_t)dim;
    OT_UNROLL_ALL
    for (int side = 0; side < 2 * dim; side++) {
        others[side] = place + hops->along[side / 2][side % 2];
        ot_node_state state = bricks->states[others[side]] & ~OT_OFFERED;
        if (state - NEAR >= m->control.least_lazy - NEAR)
            continue;
        if (!update_eagerly(m, others[side]))
            return false;
        others[side] = BORDER_PLACE;
    }
    return true;
}

static bool tell_smooth_ground(march *m, uint32_t place)
{
    return m->scheme.bricks->medium->dim == 3 ? tell_neighbours(3, m, place)
                                              : tell_neighbours(2, m, place);
}

/* The nodes adjacent to a jump are all rough. */
static bool settle_rough(march *m, const uint32_t *places, size_t count)
{
    const ot_bricks *bricks = m->scheme.bricks;
    double keys[OT_ROUGH_BATCH];
    bool matters = false;
    for (size_t i = 0; i < count; i++)
        keys[i] = ot_state_key(bricks->states[places[i]]);
    ot_rough_settle(&m->rough, places, count);
    unsigned by_smooth = 0;
    for (size_t i = 0; i < count; i++) {
        ot_near_node node = {.key = keys[i], .time = ot_state_time(bricks->states[places[i]])};
        matters |= count_settled(m, node, bricks->slowness[places[i]]);
        by_smooth |= (unsigned)!(bricks->ground[places[i]].flags & OT_AT_JUMP) << i;
    }
    OT_FOR_BITS (i, 0, matters ? by_smooth : 0)
        if (!tell_smooth_ground(m, places[i]))
            return false;
    return !matters || enqueue_lowered(m);
}

static bool visit_rough(march *m)
{
    const ot_bricks *bricks = m->scheme.bricks;
    double least_slowness = m->control.width / (UNSORTED_WIDTH * bricks->medium->h_min);
    double least_key = m->horizon - 2 * m->control.width;
    uint32_t batch[OT_ROUGH_BATCH];
    for (size_t i = 0, count = 0; i < m->taken_rough.count; count = 0) {
        for (; i < m->taken_rough.count && count < OT_ROUGH_BATCH; i++) {
            uint32_t place = m->taken_rough.items[i];
            if (bricks->medium->dim == 3)
                ot_prefetch_rough(3, bricks, place);
            else
                ot_prefetch_rough(2, bricks, place);
            if (!ot_state_is_rough(bricks->states[place]))
                continue;
            ot_near_node node = {.key = ot_state_key(bricks->states[place]), .place = place};
            if (bricks->slowness[place] >= least_slowness && node.key >= least_key)
                batch[count++] = place;
            else if (!OT_PUSH(&m->near.arriving, node))
                return false;
        }
        if (!settle_rough(m, batch, count))
            return false;
    }
    return true;
}

static bool settle(march *m, ot_near_node node)
{
    const ot_bricks *bricks = m->scheme.bricks;
    ot_node_state *state = &bricks->states[node.place];
    if (ot_state_is_settled(*state))
        return true;
    if (ot_state_is_rough(*state))
        return settle_rough(m, &node.place, 1);
    if (ot_state_stage(*state) == OUTDATED) {
        estimate_one(m, node.place);
        ot_update_finish(&m->batch, &m->scheme);
        node.time = m->batch.time[0];
        node.label = m->batch.label[0];
    }
    return (!write_time(m, node) || tell_smooth_ground(m, node.place)) && tell_rough_ground(m);
}

static size_t queued(const march *m)
{
    return m->waiting + m->near.run.count;
}

/* This is why the march ends. If the visit has settled no node, the earliest of the near queue is
 * taken whatever its key, and before an overrun is looked for. So each turn of the loop settles a
 * node or uses up stale entries, and only a node that settles makes new ones. For the nodes that
 * stay, a dummy keeps the next bucket from being skipped. */
static bool settle_near_nodes(march *m)
{
    ot_near_node node;
    double limit = m->earliest < INFINITY ? m->horizon - m->control.guard : INFINITY;
    while (ot_near_queue_pop(&m->near, &node, limit)) {
        if (!settle(m, node))
            return false;
        if (ot_bucket_width_is_overrun(&m->control, queued(m)))
            break;
        limit = m->horizon - m->control.guard;
    }
    if (ot_near_queue_is_empty(&m->near))
        return true;
    m->waiting++;
    return ot_bucket_queue_push(&m->queue, m->horizon + m->control.width / 2, BORDER_PLACE);
}

/* Files those of the changed nodes that have a key on rough ground. */
static bool file_rough(march *m)
{
    const ot_bricks *bricks = m->scheme.bricks;
    for (size_t i = 0; bricks->ground && i < m->changed.count; i++) {
        ot_node_state state = bricks->states[m->changed.items[i]];
        if (!ot_state_is_rough(state) || ot_state_key(state) == INFINITY)
            continue;
        if (!ot_bucket_queue_push(&m->queue, ot_state_key(state), m->changed.items[i]))
            return false;
        m->waiting++;
    }
    return true;
}

static bool refile(march *m, double first_key)
{
    ot_node_state *states = m->scheme.bricks->states;
    ot_near_nodes *recalled = &m->near.arriving;
    if (!ot_bucket_queue_list(&m->queue, &m->changed) || !ot_near_queue_recall(&m->near))
        return false;
    for (; recalled->count > 0; recalled->count--) {
        uint32_t place = recalled->items[recalled->count - 1].place;
        if (!OT_PUSH(&m->changed, place))
            return false;
        if (ot_state_is_open(states[place]))
            states[place] = ot_state_in_stage(states[place], OT_FAR);
    }
    ot_bucket_queue_free(&m->queue);
    return open_queue(m, first_key) && file_rough(m);
}

static bool review_width(march *m)
{
    const ot_bricks *bricks = m->scheme.bricks;
    if (!ot_bucket_width_is_due(&m->control, queued(m)))
        return true;
    m->settled += m->control.settled;
    ot_run_report(&bricks->plan.run, (double)m->settled / (double)bricks->places);
    double first_key = ot_min(m->earliest, m->horizon - m->control.width);
    return !ot_bucket_width_review(&m->control, bricks->medium, queued(m)) || refile(m, first_key);
}

static bool start(march *m)
{
    const ot_bricks *bricks = m->scheme.bricks;
    const ot_medium *medium = bricks->medium;
    for (size_t i = 0; i < bricks->seeds.count; i++) {
        uint32_t place = (uint32_t)bricks->seeds.items[i].id;
        if (!OT_PUSH(&m->changed, place))
            return false;
        if (bricks->ground && bricks->ground[place].flags &&
            ot_state_is_settled(bricks->states[place]) && !OT_PUSH(&m->by_rough, place))
            return false;
        for (int side = 0; side < 2 * medium->dim && ot_state_is_settled(bricks->states[place]);
             side++)
            if (!OT_PUSH(&m->changed, place + ot_hops_at(bricks, place)->along[side / 2][side % 2]))
                return false;
    }
    return open_queue(m, 0) && file_rough(m) && tell_rough_ground(m) &&
           OT_RESERVE(&m->by_rough, PLANE_VISIT) && estimate_changed(m);
}

bool ot_march_adjacent(ot_bricks *bricks)
{
    march m = {.scheme = {bricks, ot_cell_shape_of(bricks->medium),
                          OT_SIMD_PICK(ot_adjacent_estimate), OT_SIMD_PICK(ot_adjacent_refine),
                          LABEL_MARGIN * bricks->medium->h_min, INFINITY},
               .control = ot_bucket_width_start(bricks->medium)};
    ot_rough_open(&m.rough, bricks);
    bool has_memory = start(&m);
    while (has_memory && !ot_bucket_queue_is_empty(&m.queue))
        has_memory = take_bucket(&m) && visit_rough(&m) && visit_bucket(&m) &&
                     settle_near_nodes(&m) && review_width(&m) && estimate_changed(&m);
    ot_bucket_queue_free(&m.queue);
    ot_free(m.taken.items);
    ot_free(m.changed.items);
    ot_free(m.taken_rough.items);
    ot_free(m.by_rough.items);
    ot_near_queue_free(&m.near);
    return has_memory;
}
