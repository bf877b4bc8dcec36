/* Fast marching with the adjacent stencil (Mauch, section 5.3).
 *
 * Nodes settle one at a time, from a heap, in the order of their first-order estimates. A factored
 * or second-order time differs from that by O(h^2), too little to matter to the order.
 *
 * The heap holds only the nodes that are about to settle; the rest wait in a ring of cells. That
 * keeps it small, and lets nearly all arithmetic be done in batches: a cell's times are worked out
 * as it enters the heap, and the neighbours of those that settle are estimated together after.
 * Only a neighbour that might settle meanwhile is looked at on the spot. */
#include "base/parallel.h"
#include "base/ring.h"
#include "eikonal/trial.h"

#define IN_HEAP OT_STATE(1)
#define OUTDATED OT_STATE(2) /* in the heap, with a time from before its last neighbour settled */

/* The cells' width follows the front, so that each holds some dozens of nodes. */
enum { FEWEST_IN_CELL = 16, MOST_IN_CELL = 128, WIDTH_FACTOR = 4, LEAST_REVIEW_NODES = 1 << 12 };
static const double FIRST_WIDTH = 1.0 / 32; /* of the least time to cross a cell of the grid */

/* Every node comes later than this after its earliest neighbour, in cells. */
static const double LABEL_MARGIN = 0.5;

enum { BORDER_PLACE = 0 };

/* What an id in the heap stands for. */
typedef struct {
    double time;
    uint32_t place;
    int32_t label;
} candidate;

typedef OT_ARRAY(candidate) candidate_list;

typedef struct {
    ot_scheme scheme;
    ot_trial trial;
    ot_ring ring;
    double width, horizon; /* the ring's nodes are estimated at the horizon or later */
    ot_slot unhurried; /* an open node with a lesser slot cannot wait for the batch */
    ot_ids taken, changed;
    ot_heap heap;
    candidate_list candidates, older_candidates;
    size_t settled, waiting;
    struct {
        size_t settled, cells, hurried;
    } since_review;
} march;

/* The heap is emptied up to half a width short of the horizon, starting at most a width before
 * that. Neighbours that settle within a width w of a node's new estimate lower it by at most
 * 3 w^2 h_max / (h_min^2 slowness); where that is under w/2, the node is in no hurry. */
static bool open_ring(march *m, double first_key, double width)
{
    const ot_medium *medium = m->scheme.lattice->medium;
    m->width = width;
    m->waiting = 0;
    double slowness = 6 * width * medium->h_max / (medium->h_min * medium->h_min);
    m->unhurried = ot_slot_of_slowness(ot_clamp(slowness, OT_LEAST_SLOWNESS, OT_WALL_SLOWNESS));
    return ot_ring_create(&m->ring, first_key, width, INFINITY);
}

static bool estimate_changed(march *m)
{
    ot_trial *trial = &m->trial;
    const ot_slot *slots = m->scheme.lattice->slots;
    for (size_t next = 0; next < m->changed.count;) {
        size_t count = 0;
        for (; count < OT_TRIAL_SIZE && next < m->changed.count; next++) {
            trial->place[count] = m->changed.items[next];
            count += slots[trial->place[count]] >= OT_FAR;
        }
        trial->count = count;
        ot_trial_estimate(trial, &m->scheme);
        for (size_t i = 0; i < count; i++)
            if (trial->estimate[i] < INFINITY &&
                !ot_ring_push(&m->ring, trial->estimate[i], trial->place[i]))
                return false;
        m->waiting += count;
    }
    m->changed.count = 0;
    return true;
}

/* There must be room in both arrays. */
static void add_candidate(march *m, double key, candidate node)
{
    ot_heap_sift_up(m->heap.items, m->heap.count++, (ot_heap_entry){key, m->candidates.count});
    m->candidates.items[m->candidates.count++] = node;
}

/* Drops the candidates that have left the heap, and makes room for `extra` more. */
static bool renumber_candidates(march *m, size_t extra)
{
    candidate_list older = m->candidates;
    m->candidates = m->older_candidates;
    m->older_candidates = older;
    m->candidates.count = 0;
    if (!OT_RESERVE(&m->candidates, m->heap.count + extra) || !OT_RESERVE(&m->heap, extra))
        return false;
    for (size_t i = 0; i < m->heap.count; i++) {
        m->candidates.items[i] = older.items[m->heap.items[i].id];
        m->heap.items[i].id = i;
    }
    m->candidates.count = m->heap.count;
    return true;
}

static bool take_cell(march *m)
{
    ot_trial *trial = &m->trial;
    ot_slot *slots = m->scheme.lattice->slots;
    if (!ot_ring_take(&m->ring, &m->taken) || !renumber_candidates(m, m->taken.count))
        return false;
    m->horizon = ot_ring_floor(&m->ring) + m->width;
    m->waiting -= m->taken.count;
    for (size_t i = 0; i < m->taken.count; i++)
        __builtin_prefetch(slots + m->taken.items[i]);
    for (size_t next = 0; next < m->taken.count;) {
        size_t count = 0;
        for (; count < OT_TRIAL_SIZE && next < m->taken.count; next++) {
            uint32_t place = trial->place[count] = m->taken.items[next];
            bool is_new = slots[place] >= OT_FAR;
            slots[place] ^= (OT_FAR ^ IN_HEAP) * is_new;
            count += is_new;
        }
        trial->count = count;
        if (count == 0)
            break;
        ot_trial_estimate(trial, &m->scheme);
        ot_trial_finish(trial, &m->scheme);
        for (size_t i = 0; i < count; i++)
            add_candidate(m, trial->estimate[i], (candidate){trial->time[i], trial->place[i], trial->label[i]});
        m->since_review.cells++;
    }
    return true;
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
    m->since_review.hurried++;
    if (*slot >= OT_FAR && key > m->horizon) {
        m->waiting++;
        return ot_ring_push(&m->ring, key, place);
    }
    if (!OT_RESERVE(&m->heap, 1) || !OT_RESERVE(&m->candidates, 1))
        return false;
    *slot = ot_slot_in_state(*slot, OUTDATED);
    add_candidate(m, key, (candidate){.place = place});
    return true;
}

/* Whether a neighbour is open is a toss-up, so that is settled without a branch. */
static bool tell_neighbours(march *m, uint32_t place)
{
    const ot_lattice *lattice = m->scheme.lattice;
    const ot_hops *hops = ot_hops_at(lattice, place);
    if (!OT_RESERVE(&m->changed, 6))
        return false;
    size_t count = m->changed.count;
    ot_slot unhurried = m->unhurried;
    for (int side = 0; side < 2 * lattice->medium->dim; side++) {
        uint32_t other = m->changed.items[count] = place + hops->along[side / 2][side % 2];
        ot_slot slot = lattice->slots[other] & ~OT_OFFERED;
        count += slot >= unhurried;
        if (slot - IN_HEAP < unhurried - IN_HEAP && !hurry(m, other))
            return false;
    }
    m->changed.count = count;
    return true;
}

static bool settle_earliest(march *m)
{
    const ot_lattice *lattice = m->scheme.lattice;
    candidate node = m->candidates.items[ot_heap_pop(&m->heap).id];
    ot_slot *slot = &lattice->slots[node.place];
    if (ot_slot_is_settled(*slot))
        return true;
    if (ot_slot_state(*slot) == OUTDATED) {
        estimate_one(m, node.place);
        ot_trial_finish(&m->trial, &m->scheme);
        node = (candidate){m->trial.time[0], node.place, m->trial.label[0]};
    }
    *slot = ot_slot_of_time(node.time);
    if (lattice->labels)
        lattice->labels[node.place] = node.label;
    m->since_review.settled++;
    return node.time + lattice->epoch > lattice->plan.max_time || tell_neighbours(m, node.place);
}

/* The earliest may always settle. For those that stay, a dummy keeps the next cell from being
 * skipped. */
static bool empty_heap(march *m)
{
    if (m->heap.count == 0)
        return true;
    do {
        if (!settle_earliest(m))
            return false;
    } while (m->heap.count > 0 && m->heap.items[0].key <= m->horizon - m->width / 2);
    m->waiting += m->heap.count > 0;
    return m->heap.count == 0 || ot_ring_push(&m->ring, m->horizon + m->width / 2, BORDER_PLACE);
}

/* Refiles the front under another width if that promises better batches. It is not done more often
 * than the work since the last time pays for. */
static bool review_width(march *m)
{
    size_t settled = m->since_review.settled, cells = m->since_review.cells;
    if (settled < ot_size_max(m->waiting, LEAST_REVIEW_NODES))
        return true;
    bool narrows = settled > MOST_IN_CELL * cells || m->since_review.hurried > settled / 2;
    bool widens = settled < FEWEST_IN_CELL * cells && m->since_review.hurried < settled / 16;
    m->settled += settled;
    memset(&m->since_review, 0, sizeof m->since_review);
    const ot_lattice *lattice = m->scheme.lattice;
    ot_run_report(&lattice->plan.run, (double)m->settled / (double)lattice->places);
    double least = FIRST_WIDTH * FIRST_WIDTH * lattice->medium->h_min * lattice->medium->least_slowness;
    if (!(narrows && m->width > least) && !widens)
        return true;

    double width = narrows ? m->width / WIDTH_FACTOR : m->width * WIDTH_FACTOR;
    double first_key = m->horizon - m->width;
    if (!ot_ring_list(&m->ring, &m->changed))
        return false;
    for (; m->heap.count > 0; m->heap.count--) {
        uint32_t place = m->candidates.items[m->heap.items[m->heap.count - 1].id].place;
        if (!OT_PUSH(&m->changed, place))
            return false;
        if (!ot_slot_is_settled(lattice->slots[place]))
            lattice->slots[place] |= OT_FAR;
    }
    ot_ring_free(&m->ring);
    return open_ring(m, first_key, width);
}

static bool start(march *m)
{
    const ot_lattice *lattice = m->scheme.lattice;
    const ot_medium *medium = lattice->medium;
    for (size_t i = 0; i < lattice->seeds.count; i++) {
        uint32_t place = (uint32_t)lattice->seeds.items[i].id;
        if (!OT_PUSH(&m->changed, place))
            return false;
        for (int side = 0; side < 2 * medium->dim && ot_slot_is_settled(lattice->slots[place]); side++)
            if (!OT_PUSH(&m->changed, place + ot_hops_at(lattice, place)->along[side / 2][side % 2]))
                return false;
    }
    return open_ring(m, 0, FIRST_WIDTH * medium->h_min * medium->least_slowness) && estimate_changed(m);
}

bool ot_march_adjacent(ot_lattice *lattice)
{
    march m = {.scheme = {lattice, ot_cell_shape_of(lattice->medium), OT_SIMD_PICK(ot_adjacent_estimate),
                          OT_SIMD_PICK(ot_adjacent_refine), LABEL_MARGIN * lattice->medium->h_min, INFINITY}};
    bool has_memory = start(&m);
    while (has_memory && !ot_ring_is_empty(&m.ring))
        has_memory = take_cell(&m) && empty_heap(&m) && review_width(&m) && estimate_changed(&m);
    ot_ring_free(&m.ring);
    ot_free(m.taken.items);
    ot_free(m.changed.items);
    ot_free(m.heap.items);
    ot_free(m.candidates.items);
    ot_free(m.older_candidates.items);
    return has_memory;
}
