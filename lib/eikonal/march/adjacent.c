/* Fast marching with the adjacent stencil (Mauch, section 5.3).
 *
 * Nodes settle one at a time, in the order of their first-order estimates. A factored or
 * second-order time differs from that by O(h^2), too little to matter to the order.
 *
 * The priority queue has two levels: a shortlist of the nodes that are about to settle, and a ring
 * of cells for the rest. That lets nearly all arithmetic be done in batches. A cell's times are
 * worked out as it is shortlisted, and the neighbours of those that settle are estimated together
 * afterwards; only a neighbour that might settle meanwhile is looked at on the spot.
 *
 * The order matters only between neighbours. So a node with none in the shortlist, and none that
 * could get there, settles at once. Most do, and then all work around them is done in one visit. */
#include "base/parallel.h"
#include "base/bucket_queue_batch.h"
#include "eikonal/march/bucket_width.h"
#include "eikonal/march/near_queue.h"
#include "eikonal/march/sieve.h"
#include "eikonal/update/batch.h"

#define SHORTLISTED OT_STATE(1)
#define OUTDATED OT_STATE(2) /* shortlisted, with a time from before its last neighbour settled */

/* Every node comes later than this after its earliest neighbour, in cells. */
static const double LABEL_MARGIN = 0.5;

/* In widths: a node is late if it belongs so far before the horizon. */
static const double LATE = 3;

/* The nodes of one visit: so few that their pages, and those of the next, stay in the first TLB. */
enum { VISIT = 16 };

/* In 3-D, the ring has about so many entries for each node; with fewer in all than the second, the
 * front fits the cache. */
enum { ENTRIES = 3, LEAST_TO_PREFETCH = 30000 };

enum { BORDER_PLACE = 0, MOST_SIDES = 6 };

typedef struct {
    ot_scheme scheme;
    ot_trial trial;
    ot_pace pace;
    ot_ring ring;
    double horizon;  /* the ring's nodes are estimated at this time or later */
    double earliest; /* of the times that have settled since the last cell was taken */
    ot_ids taken, changed;
    ot_shortlist shortlist;
    size_t settled, waiting;
    uint32_t ahead[VISIT * (OT_LINES_WITHIN_TWO_HOPS + ENTRIES)];
} march;

static bool open_ring(march *m, double first_key)
{
    m->waiting = 0;
    return ot_ring_create(&m->ring, first_key, m->pace.width, INFINITY);
}

static bool estimate_changed(march *m)
{
    ot_trial *trial = &m->trial;
    size_t count = ot_sieve(m->scheme.lattice->slots, m->changed.items, m->changed.count, OT_FAR);
    m->changed.count = 0;
    for (size_t first = 0; first < count; first += OT_TRIAL_SIZE) {
        trial->count = ot_size_min(OT_TRIAL_SIZE, count - first);
        memcpy(trial->place, m->changed.items + first, trial->count * sizeof *trial->place);
        ot_trial_estimate(trial, &m->scheme);
        ot_heap_entry entries[OT_TRIAL_SIZE];
        size_t finite = 0;
        for (size_t i = 0; i < trial->count; i++)
            if (trial->estimate[i] < INFINITY)
                entries[finite++] = (ot_heap_entry){trial->estimate[i], trial->place[i]};
        if (!ot_ring_push_all(&m->ring, entries, finite))
            return false;
        m->waiting += finite;
    }
    return true;
}

/* Writes a node's time. False if that is too late for its neighbours to matter. Refining can put a
 * node a little before one that it depends on, hence a cell's grace. */
static bool write_time(march *m, ot_candidate node)
{
    const ot_lattice *lattice = m->scheme.lattice;
    ot_slot *slot = &lattice->slots[node.place];
    double grace = lattice->medium->h_max * ot_slot_slowness(*slot);
    *slot = ot_slot_of_time(node.time);
    if (lattice->labels)
        lattice->labels[node.place] = node.label;
    m->pace.settled++;
    m->pace.late += node.key < m->horizon - LATE * m->pace.width;
    m->earliest = ot_min(node.time, m->earliest);
    return node.time + lattice->epoch <= lattice->plan.max_time + grace;
}

/* Lists a node's neighbours, and tells whether none of them is shortlisted. */
OT_INLINE bool is_alone(int dim, uint32_t *others, const ot_lattice *lattice, uint32_t place)
{
    const ot_hops hops = *ot_hops_at(lattice, place);
    ot_slot least = UINT64_MAX;
    OT_UNROLL_ALL
    for (int side = 0; side < 2 * dim; side++) {
        others[side] = place + hops.along[side / 2][side % 2];
        ot_slot above = lattice->slots[others[side]] - SHORTLISTED;
        least = above < least ? above : least;
    }
    return least >= OT_FAR - SHORTLISTED;
}

OT_INLINE void settle_or_shortlist(int dim, march *m)
{
    const ot_trial *trial = &m->trial;
    ot_candidates *arriving = &m->shortlist.arriving;
    double limit = m->pace.none_hurries ? m->horizon - m->pace.guard : -INFINITY;
    uint32_t *others = m->changed.items + m->changed.count;
    for (size_t i = 0; i < trial->count; i++) {
        ot_candidate node = {trial->estimate[i], trial->time[i], trial->place[i], trial->label[i]};
        if (node.key > limit || !is_alone(dim, others, m->scheme.lattice, node.place))
            arriving->items[arriving->count++] = node;
        else if (write_time(m, node))
            others += 2 * (size_t)dim;
    }
    m->changed.count = (size_t)(others - m->changed.items);
}

/* While some of the cell is visited, the next visit is fetched, and as much of the next cell. */
static void look_ahead(march *m, size_t first, size_t end)
{
    size_t count = 0;
    for (size_t i = end; i < ot_size_min(end + VISIT, m->taken.count); i++) {
        ot_list_lines(m->ahead + count, m->scheme.lattice, m->taken.items[i]);
        count += OT_LINES_WITHIN_TWO_HOPS;
    }
    const ot_ids *next = ot_ring_peek(&m->ring);
    for (size_t i = ENTRIES * first; i < ot_size_min(ENTRIES * end, next->count); i++)
        m->ahead[count++] = next->items[i];
    m->trial.ahead = (ot_lookahead){m->ahead, count};
}

/* A node is in the ring once for each estimate that it has had; the first to come out counts. */
static bool take_cell(march *m)
{
    if (!ot_ring_take(&m->ring, &m->taken))
        return false;
    m->horizon = ot_ring_floor(&m->ring) + m->pace.width;
    m->earliest = INFINITY;
    m->waiting -= m->taken.count;
    ot_slot *slots = m->scheme.lattice->slots;
    uint32_t *places = m->taken.items;
    size_t count = ot_sieve(slots, places, m->taken.count, OT_FAR), kept = 0;
    for (size_t i = 0; i < count; i++)
        if (slots[places[i]] >= OT_FAR) {
            slots[places[i]] = ot_slot_in_state(slots[places[i]], SHORTLISTED);
            places[kept++] = places[i];
        }
    m->taken.count = kept;
    m->pace.cells += kept > 0;
    return true;
}

static bool visit_cell(march *m)
{
    ot_trial *trial = &m->trial;
    int dim = m->scheme.lattice->medium->dim;
    if (!OT_RESERVE(&m->shortlist.arriving, m->taken.count) ||
        !OT_RESERVE(&m->changed, MOST_SIDES * VISIT))
        return false;
    for (size_t first = 0; first < m->taken.count; first += VISIT) {
        trial->count = ot_size_min(VISIT, m->taken.count - first);
        memcpy(trial->place, m->taken.items + first, trial->count * sizeof *trial->place);
        if (dim == 3 && m->waiting > LEAST_TO_PREFETCH)
            look_ahead(m, first, first + trial->count);
        ot_trial_estimate(trial, &m->scheme);
        ot_trial_finish(trial, &m->scheme);
        if (dim == 3)
            settle_or_shortlist(3, m);
        else
            settle_or_shortlist(2, m);
        if (!estimate_changed(m))
            return false;
    }
    return ot_shortlist_sort(&m->shortlist, m->horizon - m->pace.guard - m->pace.width, m->horizon);
}

static double estimate_one(march *m, uint32_t place)
{
    m->trial.count = 1;
    m->trial.place[0] = place;
    ot_trial_estimate(&m->trial, &m->scheme);
    return m->trial.estimate[0];
}

static bool hurry(march *m, uint32_t place)
{
    ot_slot *slot = &m->scheme.lattice->slots[place];
    double key = estimate_one(m, place);
    m->pace.hurried++;
    m->pace.overtaking += *slot >= OT_FAR;
    if (*slot >= OT_FAR && key > m->horizon) {
        m->waiting++;
        return ot_ring_push(&m->ring, key, place);
    }
    *slot = ot_slot_in_state(*slot, OUTDATED);
    return ot_shortlist_push(&m->shortlist, (ot_candidate){.key = key, .place = place});
}

OT_INLINE bool tell_neighbours(int dim, march *m, uint32_t place)
{
    const ot_lattice *lattice = m->scheme.lattice;
    const ot_hops *hops = ot_hops_at(lattice, place);
    if (!OT_RESERVE(&m->changed, MOST_SIDES))
        return false;
    uint32_t *others = m->changed.items + m->changed.count;
    m->changed.count += 2 * (size_t)dim;
    OT_UNROLL_ALL
    for (int side = 0; side < 2 * dim; side++) {
        others[side] = place + hops->along[side / 2][side % 2];
        ot_slot slot = lattice->slots[others[side]] & ~OT_OFFERED;
        if (slot - SHORTLISTED >= m->pace.unhurried - SHORTLISTED)
            continue;
        if (!hurry(m, others[side]))
            return false;
        others[side] = BORDER_PLACE;
    }
    return true;
}

static bool settle(march *m, ot_candidate node)
{
    const ot_lattice *lattice = m->scheme.lattice;
    ot_slot *slot = &lattice->slots[node.place];
    if (ot_slot_is_settled(*slot))
        return true;
    if (ot_slot_state(*slot) == OUTDATED) {
        estimate_one(m, node.place);
        ot_trial_finish(&m->trial, &m->scheme);
        node.time = m->trial.time[0];
        node.label = m->trial.label[0];
    }
    if (!write_time(m, node))
        return true;
    return lattice->medium->dim == 3 ? tell_neighbours(3, m, node.place)
                                     : tell_neighbours(2, m, node.place);
}

static size_t queued(const march *m)
{
    return m->waiting + m->shortlist.run.count;
}

/* This is why the march ends. If the visit has settled no node, the earliest of the shortlist is
 * taken whatever its key, and before an overrun is looked for. So each turn of the loop settles a
 * node or uses up stale entries, and only a node that settles makes new ones. For the nodes that
 * stay, a dummy keeps the next cell from being skipped. */
static bool settle_shortlist(march *m)
{
    ot_candidate node;
    double limit = m->earliest < INFINITY ? m->horizon - m->pace.guard : INFINITY;
    while (ot_shortlist_pop(&m->shortlist, &node, limit)) {
        if (!settle(m, node))
            return false;
        if (ot_pace_is_overrun(&m->pace, queued(m)))
            break;
        limit = m->horizon - m->pace.guard;
    }
    if (ot_shortlist_is_empty(&m->shortlist))
        return true;
    m->waiting++;
    return ot_ring_push(&m->ring, m->horizon + m->pace.width / 2, BORDER_PLACE);
}

static bool refile(march *m, double first_key)
{
    ot_slot *slots = m->scheme.lattice->slots;
    ot_candidates *recalled = &m->shortlist.arriving;
    if (!ot_ring_list(&m->ring, &m->changed) || !ot_shortlist_recall(&m->shortlist))
        return false;
    for (; recalled->count > 0; recalled->count--) {
        uint32_t place = recalled->items[recalled->count - 1].place;
        if (!OT_PUSH(&m->changed, place))
            return false;
        if (ot_slot_is_open(slots[place]))
            slots[place] = ot_slot_in_state(slots[place], OT_FAR);
    }
    ot_ring_free(&m->ring);
    return open_ring(m, first_key);
}

static bool review_pace(march *m)
{
    const ot_lattice *lattice = m->scheme.lattice;
    if (!ot_pace_is_due(&m->pace, queued(m)))
        return true;
    m->settled += m->pace.settled;
    ot_run_report(&lattice->plan.run, (double)m->settled / (double)lattice->places);
    double first_key = ot_min(m->earliest, m->horizon - m->pace.width);
    return !ot_pace_review(&m->pace, lattice->medium, queued(m)) || refile(m, first_key);
}

static bool start(march *m)
{
    const ot_lattice *lattice = m->scheme.lattice;
    const ot_medium *medium = lattice->medium;
    for (size_t i = 0; i < lattice->seeds.count; i++) {
        uint32_t place = (uint32_t)lattice->seeds.items[i].id;
        if (!OT_PUSH(&m->changed, place))
            return false;
        for (int side = 0; side < 2 * medium->dim && ot_slot_is_settled(lattice->slots[place]);
             side++)
            if (!OT_PUSH(&m->changed,
                         place + ot_hops_at(lattice, place)->along[side / 2][side % 2]))
                return false;
    }
    return open_ring(m, 0) && estimate_changed(m);
}

bool ot_march_adjacent(ot_lattice *lattice)
{
    march m = {.scheme = {lattice, ot_cell_shape_of(lattice->medium),
                          OT_SIMD_PICK(ot_adjacent_estimate), OT_SIMD_PICK(ot_adjacent_refine),
                          LABEL_MARGIN * lattice->medium->h_min, INFINITY},
               .pace = ot_first_pace(lattice->medium)};
    bool has_memory = start(&m);
    while (has_memory && !ot_ring_is_empty(&m.ring))
        has_memory = take_cell(&m) && visit_cell(&m) && settle_shortlist(&m) && review_pace(&m) &&
                     estimate_changed(&m);
    ot_ring_free(&m.ring);
    ot_free(m.taken.items);
    ot_free(m.changed.items);
    ot_shortlist_free(&m.shortlist);
    return has_memory;
}
