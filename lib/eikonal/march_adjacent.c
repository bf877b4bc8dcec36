/* Fast marching with the adjacent stencil (Mauch, section 5.3).
 *
 * Nodes settle one at a time, in the order of their first-order estimates. A factored or
 * second-order time differs from that by O(h^2), too little to matter to the order.
 *
 * The priority queue has two levels: a shortlist of the nodes that are about to settle, and a ring
 * of cells for the rest. That lets nearly all arithmetic be done in batches. A cell's times are
 * worked out as it is shortlisted, and the neighbours of those that settle are estimated together
 * afterwards; only a neighbour that might settle meanwhile is looked at on the spot. */
#include "base/parallel.h"
#include "base/ring_batch.h"
#include "eikonal/shortlist.h"
#include "eikonal/sieve.h"
#include "eikonal/trial.h"

#define SHORTLISTED OT_STATE(1)
#define OUTDATED OT_STATE(2) /* shortlisted, with a time from before its last neighbour settled */

/* The cells' width follows the front, so that each holds some dozens of nodes, and only one node in
 * so many has to be looked at on the spot. */
enum { MANY_HURRIED = 12, FEW_HURRIED = 50 };
enum { FEWEST_IN_CELL = 20, MOST_IN_CELL = 256, WIDTH_FACTOR = 4, LEAST_REVIEW_NODES = 1 << 12 };
/* In the least time to cross a cell of the grid. */
static const double FIRST_WIDTH = 1.0 / 32, LEAST_WIDTH = 1.0 / 512;

/* In widths: how far short of the horizon settling stops. */
static const double GUARD = 0.25;

/* Every node comes later than this after its earliest neighbour, in cells. */
static const double LABEL_MARGIN = 0.5;

enum { BORDER_PLACE = 0 };

typedef struct {
    ot_scheme scheme;
    ot_trial trial;
    ot_ring ring;
    double width, horizon; /* the ring's nodes are estimated at the horizon or later */
    ot_slot unhurried;     /* an open node with a lesser slot cannot wait for the batch */
    ot_ids taken, changed;
    ot_shortlist shortlist;
    size_t settled, waiting;
    struct {
        size_t settled, cells, hurried;
    } since_review;
} march;

/* The nodes that settle between two batches span a width w. Such neighbours lower an estimate that
 * falls among them by at most 3 w^2 h_max / (h_min^2 slowness); where that is less than the guard,
 * a node in the ring is in no hurry. */
static bool open_ring(march *m, double first_key, double width)
{
    const ot_medium *medium = m->scheme.lattice->medium;
    m->width = width;
    m->waiting = 0;
    double slowness = 3 / GUARD * width * medium->h_max / (medium->h_min * medium->h_min);
    m->unhurried = ot_slot_of_slowness(ot_clamp(slowness, OT_LEAST_SLOWNESS, OT_WALL_SLOWNESS));
    return ot_ring_create(&m->ring, first_key, width, INFINITY);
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

/* A node is in the ring once for each estimate that it has had; the first to come out counts. */
static void shortlist_some(march *m, const uint32_t *places, size_t count)
{
    ot_trial *trial = &m->trial;
    ot_slot *slots = m->scheme.lattice->slots;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (slots[places[i]] >= OT_FAR) {
            slots[places[i]] = ot_slot_in_state(slots[places[i]], SHORTLISTED);
            trial->place[kept++] = places[i];
        }
    trial->count = kept;
    ot_trial_estimate(trial, &m->scheme);
    ot_trial_finish(trial, &m->scheme);
    ot_candidate *to = m->shortlist.arriving.items + m->shortlist.arriving.count;
    for (size_t i = 0; i < kept; i++)
        to[i] =
            (ot_candidate){trial->estimate[i], trial->time[i], trial->place[i], trial->label[i]};
    m->shortlist.arriving.count += kept;
}

static bool take_cell(march *m)
{
    if (!ot_ring_take(&m->ring, &m->taken))
        return false;
    m->horizon = ot_ring_floor(&m->ring) + m->width;
    m->waiting -= m->taken.count;
    size_t count = ot_sieve(m->scheme.lattice->slots, m->taken.items, m->taken.count, OT_FAR);
    if (!OT_RESERVE(&m->shortlist.arriving, count))
        return false;
    for (size_t first = 0; first < count; first += OT_TRIAL_SIZE)
        shortlist_some(m, m->taken.items + first, ot_size_min(OT_TRIAL_SIZE, count - first));
    m->since_review.cells += count > 0;
    return ot_shortlist_sort(&m->shortlist, m->horizon - (1 + GUARD) * m->width, m->horizon);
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
    *slot = ot_slot_in_state(*slot, OUTDATED);
    return ot_shortlist_push(&m->shortlist, (ot_candidate){.key = key, .place = place});
}

OT_INLINE bool tell_neighbours(int dim, march *m, uint32_t place)
{
    const ot_lattice *lattice = m->scheme.lattice;
    const ot_hops *hops = ot_hops_at(lattice, place);
    if (!OT_RESERVE(&m->changed, 6))
        return false;
    uint32_t *others = m->changed.items + m->changed.count;
    m->changed.count += 2 * (size_t)dim;
    OT_UNROLLED
    for (int side = 0; side < 2 * dim; side++) {
        others[side] = place + hops->along[side / 2][side % 2];
        ot_slot slot = lattice->slots[others[side]] & ~OT_OFFERED;
        if (slot - SHORTLISTED >= m->unhurried - SHORTLISTED)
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
    /* Refining can put a node a little before one that it depends on, hence a cell's grace. */
    double grace = lattice->medium->h_max * ot_slot_slowness(*slot);
    *slot = ot_slot_of_time(node.time);
    if (lattice->labels)
        lattice->labels[node.place] = node.label;
    m->since_review.settled++;
    if (node.time + lattice->epoch > lattice->plan.max_time + grace)
        return true;
    return lattice->medium->dim == 3 ? tell_neighbours(3, m, node.place)
                                     : tell_neighbours(2, m, node.place);
}

/* The earliest may always settle. For those that stay, a dummy keeps the next cell from being
 * skipped. */
static bool settle_shortlist(march *m)
{
    ot_candidate node;
    for (double limit = INFINITY; ot_shortlist_pop(&m->shortlist, &node, limit);) {
        if (!settle(m, node))
            return false;
        limit = m->horizon - GUARD * m->width;
    }
    if (ot_shortlist_is_empty(&m->shortlist))
        return true;
    m->waiting++;
    return ot_ring_push(&m->ring, m->horizon + m->width / 2, BORDER_PLACE);
}

static bool refile(march *m, double width)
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
    return open_ring(m, m->horizon - m->width, width);
}

/* Refiles the front under another width if that promises better batches. It is not done more often
 * than the work since the last time pays for. */
static bool review_width(march *m)
{
    size_t settled = m->since_review.settled, cells = m->since_review.cells;
    if (settled < ot_size_max(m->waiting, LEAST_REVIEW_NODES))
        return true;
    size_t hurried = m->since_review.hurried;
    bool narrows = settled > MOST_IN_CELL * cells ||
                   (settled > FEWEST_IN_CELL * cells && settled < MANY_HURRIED * hurried);
    bool widens = settled < FEWEST_IN_CELL * cells && settled > FEW_HURRIED * hurried;
    m->settled += settled;
    memset(&m->since_review, 0, sizeof m->since_review);
    const ot_lattice *lattice = m->scheme.lattice;
    ot_run_report(&lattice->plan.run, (double)m->settled / (double)lattice->places);
    double least = LEAST_WIDTH * lattice->medium->h_min * lattice->medium->least_slowness;
    if (narrows && m->width > least)
        return refile(m, m->width / WIDTH_FACTOR);
    return !widens || refile(m, m->width * WIDTH_FACTOR);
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
    return open_ring(m, 0, FIRST_WIDTH * medium->h_min * medium->least_slowness) &&
           estimate_changed(m);
}

bool ot_march_adjacent(ot_lattice *lattice)
{
    march m = {.scheme = {lattice, ot_cell_shape_of(lattice->medium),
                          OT_SIMD_PICK(ot_adjacent_estimate), OT_SIMD_PICK(ot_adjacent_refine),
                          LABEL_MARGIN * lattice->medium->h_min, INFINITY}};
    bool has_memory = start(&m);
    while (has_memory && !ot_ring_is_empty(&m.ring))
        has_memory =
            take_cell(&m) && settle_shortlist(&m) && review_width(&m) && estimate_changed(&m);
    ot_ring_free(&m.ring);
    ot_free(m.taken.items);
    ot_free(m.changed.items);
    ot_shortlist_free(&m.shortlist);
    return has_memory;
}
