/* Marching with the adjacent-diagonal stencil, under any ordering.
 *
 * With this stencil a node comes at least `gap` times its slowness after every neighbour that it
 * depends on (Mauch, section 5.4). So once all nodes before the clock are settled, an estimate
 * that is no further ahead than that is correct. Rather than estimate a node afresh for each
 * neighbour that settles, the march leaves it alone until the earliest time that it could have,
 * when one try is mostly enough. That makes two kinds of event:
 *
 * - an open node is tried; it settles, or is queued again;
 * - a settled node's time comes, and it wakes the neighbours that listen.
 *
 * A step first tries all that are due, only reading the lattice, and then writes and wakes. What a
 * node gets thus depends neither on the order within a step nor on the threads (section 5.10). */
#include <stdatomic.h>

#include "base/parallel.h"
#include "eikonal/ordering.h"
#include "eikonal/sieve.h"
#include "eikonal/trial.h"

#define QUEUED OT_STATE(1)  /* will be tried in good time, whatever its neighbours do */
#define WAITING OT_STATE(2) /* is queued too late or not at all; like a far node, it listens */

enum { LEAST_SHARES_FOR_THREADS = 24, REPORTS = 256 };

/* A node that would be correct within so many gaps is tried again without listening meanwhile. */
static const double PATIENCE = 2.5;

/* Of the widest step that is safe: narrower ones need fewer second tries. */
static const double WIDTH = 0.45;

/* Some of a step's events, and what came of them. */
typedef struct {
    size_t settled_count, waker_count, turned_count;
    uint32_t settled[OT_TRIAL_SIZE], wakers[OT_TRIAL_SIZE];
    struct {
        uint32_t place;
        ot_slot slot;
    } turned[OT_TRIAL_SIZE]; /* from listening to not, or back */
    double times[OT_TRIAL_SIZE];
    int32_t labels[OT_TRIAL_SIZE];
    OT_ARRAY(ot_heap_entry) events;
} share;

typedef struct march {
    ot_scheme scheme;
    /* Distances, which a node's slowness turns into times. */
    double gap;
    double slack; /* the most that a time falls short of its estimate, as far as the order goes */
    ot_agenda agenda;

    OT_ARRAY(share) shares;

    size_t busy_shares, workers;
    int threads;
    bool (*half_step)(const struct march *m, size_t share);
    struct {
        _Alignas(OT_CACHE_LINE) atomic_size_t next;
    } * cursors; /* one for each thread's stretch */
} march;

/* The gap is the least projection of one vertex of a simplex on the direction of another. Refining
 * looks at the neighbours within a margin of the estimate; a step is narrower than that less the
 * slack, so it cannot affect itself. At first order the slack is enforced, and all orderings give
 * the same times. */
static void set_timing(march *m)
{
    const ot_march_plan *plan = &m->scheme.lattice->plan;
    double shortest = plan->medium->h_min, longest = plan->medium->h_max;
    bool is_plain = plan->order == 1 && !plan->factored;
    m->gap = shortest * shortest / sqrt(shortest * shortest + longest * longest);
    m->slack = plan->order == 1 && plan->factored ? 0.25 * m->gap : 0;
    m->scheme.margin = is_plain ? m->gap : 0.6 * m->gap;
    m->scheme.slack = plan->order == 1 ? m->slack : INFINITY;
    m->agenda.width = WIDTH * (m->scheme.margin - m->slack) * plan->medium->least_slowness;
}

static void sort_events(const ot_slot *slots, const uint32_t *due, size_t count, share *out,
                        ot_trial *trial)
{
    size_t tried = 0, wakers = 0;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        size_t size = ot_size_min(OT_SIEVE, count - first);
        uint64_t open = ot_sieve_mask(slots, due + first, size, QUEUED);
        OT_FOR_BITS (i, first, open)
            trial->place[tried++] = due[i];
        OT_FOR_BITS (i, first, ~open & ot_low_bits(size))
            out->wakers[wakers++] = due[i];
    }
    trial->count = tried;
    out->waker_count = wakers;
}

static void set_listening(share *out, const ot_trial *trial, size_t i, bool listens)
{
    if (listens != (trial->slot[i] >= WAITING)) {
        out->turned[out->turned_count].place = trial->place[i];
        out->turned[out->turned_count++].slot =
            ot_slot_in_state(trial->slot[i], listens ? WAITING : QUEUED);
    }
}

/* False if the times have run out of digits, so that there is no later step to wait for. */
static bool postpone(const march *m, const ot_trial *trial, size_t i, share *out)
{
    double time = trial->estimate[i], slowness = ot_slot_slowness(trial->slot[i]);
    double gap = m->gap * slowness, clock = m->agenda.clock;
    bool listens = time > clock + PATIENCE * gap;
    double retry = (listens ? time : ot_min(time, clock + gap)) - m->slack * slowness;
    if (retry <= m->agenda.horizon)
        return false;
    set_listening(out, trial, i, listens);
    if (time < INFINITY)
        out->events.items[out->events.count++] = (ot_heap_entry){retry, trial->place[i]};
    return true;
}

/* Keeps the nodes whose estimates are correct, and queues the others again. */
static void keep_correct(const march *m, ot_trial *trial, share *out)
{
    double clock = m->agenda.clock, margin = m->scheme.margin;
    size_t kept = 0, count = trial->count;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        size_t size = ot_size_min(OT_SIEVE, count - first);
        uint64_t early = 0;
        for (size_t i = first + size; i-- > first;)
            early = 2 * early +
                    (trial->estimate[i] > clock + margin * ot_slot_slowness(trial->slot[i]));
        OT_FOR_BITS (i, first, early)
            if (!postpone(m, trial, i, out))
                early ^= UINT64_C(1) << (i - first);
        OT_FOR_BITS (i, first, ~early & ot_low_bits(size)) {
            set_listening(out, trial, i, false);
            trial->place[kept] = trial->place[i];
            trial->slot[kept] = trial->slot[i];
            trial->estimate[kept++] = trial->estimate[i];
        }
    }
    trial->count = kept;
}

static bool try_share(const march *m, size_t task)
{
    share *out = &m->shares.items[task];
    size_t first = task * OT_TRIAL_SIZE;
    size_t count = ot_size_min(OT_TRIAL_SIZE, m->agenda.due.count - first);
    out->events.count = out->turned_count = 0;
    if (!OT_RESERVE(&out->events, count))
        return false;
    ot_trial trial;
    sort_events(m->scheme.lattice->slots, m->agenda.due.items + first, count, out, &trial);
    ot_trial_estimate(&trial, &m->scheme);
    keep_correct(m, &trial, out);
    ot_trial_finish(&trial, &m->scheme);
    out->settled_count = trial.count;
    memcpy(out->settled, trial.place, trial.count * sizeof *trial.place);
    memcpy(out->times, trial.time, trial.count * sizeof *trial.time);
    if (m->scheme.lattice->labels)
        memcpy(out->labels, trial.label, trial.count * sizeof *trial.label);
    return true;
}

OT_INLINE size_t list_neighbours(int dim, uint32_t *places, const ot_lattice *lattice,
                                 const share *of)
{
    const ot_hops *all_hops = lattice->map->one;
    size_t count = of->waker_count;
    for (size_t i = 0; i < count; i++) {
        uint32_t place = of->wakers[i];
        if (dim == 3)
            ot_prefetch_around(lattice, place);
        const ot_hops hops = all_hops[place % OT_BRICK];
        OT_UNROLLED
        for (int step = 0; step < ot_step_count(dim); step++)
            *places++ = ot_place_stepped(&hops, place, step);
    }
    return count * (size_t)ot_step_count(dim);
}

/* No node comes sooner after its earliest neighbour than the shortest side of a cell takes. The
 * keys count from the clock, so they do not depend on which neighbour gets there first. */
static bool wake_neighbours(const march *m, share *out)
{
    const ot_lattice *lattice = m->scheme.lattice;
    ot_slot *slots = lattice->slots;
    uint32_t places[OT_TRIAL_SIZE * OT_STEPS_3D];
    size_t count = lattice->medium->dim == 3 ? list_neighbours(3, places, lattice, out)
                                             : list_neighbours(2, places, lattice, out);
    count = ot_sieve(slots, places, count, WAITING);
    if (!OT_RESERVE(&out->events, count))
        return false;
    double clock = m->agenda.clock, far_lead = lattice->medium->h_min - m->slack,
           lead = m->gap - m->slack;
    size_t queued = out->events.count;
    for (size_t i = 0; i < count; i++) {
        ot_slot slot = ot_peek(slots + places[i]);
        if (slot < WAITING)
            continue;
        ot_poke(slots + places[i], ot_slot_in_state(slot, QUEUED));
        double key = clock + (slot >= OT_FAR ? far_lead : lead) * ot_slot_slowness(slot);
        out->events.items[queued++] = (ot_heap_entry){key, places[i]};
    }
    out->events.count = queued;
    return true;
}

static bool settle_share(const march *m, size_t task)
{
    const ot_lattice *lattice = m->scheme.lattice;
    share *out = &m->shares.items[task];
    size_t count = out->settled_count, wakers = out->waker_count, queued = out->events.count;
    for (size_t i = 0; lattice->labels && i < count; i++)
        __atomic_store_n(lattice->labels + out->settled[i], out->labels[i], __ATOMIC_RELAXED);
    ot_slot *slots = lattice->slots;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        size_t size = ot_size_min(OT_SIEVE, count - first);
        uint64_t later = 0;
        for (size_t i = first + size; i-- > first;) {
            later = 2 * later + (out->times[i] > m->agenda.horizon);
            ot_poke(slots + out->settled[i], ot_slot_of_time(out->times[i]));
        }
        OT_FOR_BITS (i, first, later)
            if (out->times[i] + lattice->epoch <= lattice->plan.max_time)
                out->events.items[queued++] = (ot_heap_entry){out->times[i], out->settled[i]};
        OT_FOR_BITS (i, first, ~later & ot_low_bits(size))
            if (out->times[i] + lattice->epoch <= lattice->plan.max_time)
                out->wakers[wakers++] = out->settled[i];
    }
    out->waker_count = wakers;
    out->events.count = queued;
    return wake_neighbours(m, out);
}

/* Between the halves of a step, so that no node is woken as it settles. */
static void turn_nodes(march *m, size_t shares)
{
    ot_slot *slots = m->scheme.lattice->slots;
    for (size_t task = 0; task < shares; task++) {
        const share *tried = &m->shares.items[task];
        for (size_t i = 0; i < tried->turned_count; i++)
            slots[tried->turned[i].place] = tried->turned[i].slot;
    }
}

/* Each worker goes through its own stretch of the shares, which stems from its stretches of earlier
 * steps and so lies in its own cache. Then it helps the others. */
static bool work_on_shares(void *context, size_t task, int worker)
{
    (void)task;
    march *m = context;
    for (size_t turn = 0; turn < m->workers; turn++) {
        size_t owner = ((size_t)worker + turn) % m->workers;
        size_t end = (owner + 1) * m->busy_shares / m->workers;
        for (size_t next; (next = m->cursors[owner].next++) < end;)
            if (!m->half_step(m, next))
                return false;
    }
    return true;
}

static bool for_all_shares(march *m, bool (*half_step)(const march *, size_t))
{
    if (m->busy_shares == 1)
        return half_step(m, 0);
    m->half_step = half_step;
    m->workers = m->busy_shares >= LEAST_SHARES_FOR_THREADS ? (size_t)m->threads : 1;
    for (size_t owner = 0; owner < m->workers; owner++)
        atomic_init(&m->cursors[owner].next, owner * m->busy_shares / m->workers);
    return ot_parallel_for((int)m->workers, m->workers, work_on_shares, m);
}

static bool take_step(march *m, const ot_ordering *ordering, size_t *settled)
{

    size_t shares = m->busy_shares = ot_pieces(m->agenda.due.count, OT_TRIAL_SIZE);
    while (m->shares.count < shares)
        if (!OT_PUSH(&m->shares, (share){0}))
            return false;
    if (!for_all_shares(m, try_share))
        return false;
    turn_nodes(m, shares);
    if (!for_all_shares(m, settle_share))
        return false;
    for (size_t task = 0; task < shares; task++) {
        const share *done = &m->shares.items[task];
        *settled += done->settled_count;
        if (!ordering->add(&m->agenda, done->events.items, done->events.count))
            return false;
    }
    return true;
}

static bool start(march *m, const ot_ordering *ordering)
{
    ot_lattice *lattice = m->scheme.lattice;
    double first = INFINITY;
    for (size_t i = 0; i < lattice->seeds.count; i++) {
        ot_heap_entry *seed = &lattice->seeds.items[i];
        ot_slot *slot = &lattice->slots[seed->id];
        if (ot_slot_is_open(*slot)) {
            *slot = ot_slot_in_state(*slot, WAITING);
            seed->key -= m->slack * ot_slot_slowness(*slot);
        }
        first = ot_min(first, seed->key);
    }
    return ordering->open(&m->agenda, first) &&
           ordering->add(&m->agenda, lattice->seeds.items, lattice->seeds.count) &&
           ordering->take(&m->agenda);
}

bool ot_march_diagonal(ot_lattice *lattice, const ot_ordering *ordering)
{
    const ot_march_plan *plan = &lattice->plan;
    if (lattice->seeds.count == 0)
        return true;
    march m = {.scheme = {lattice, ot_cell_shape_of(lattice->medium),
                          OT_SIMD_PICK(ot_diagonal_estimate), OT_SIMD_PICK(ot_diagonal_refine), 0,
                          0},
               .threads = ot_run_threads(&plan->run)};
    set_timing(&m);
    m.cursors = ot_alloc((size_t)m.threads, sizeof *m.cursors);
    bool has_memory = m.cursors && start(&m, ordering);
    size_t settled = 0, reported = 0;
    while (has_memory && m.agenda.due.count > 0) {
        has_memory = take_step(&m, ordering, &settled) && ordering->take(&m.agenda);
        if (settled - reported > lattice->places / REPORTS) {
            reported = settled;
            ot_run_report(&plan->run, (double)settled / (double)lattice->places);
        }
    }
    for (size_t i = 0; i < m.shares.count; i++)
        ot_free(m.shares.items[i].events.items);
    ot_free(m.shares.items);

    ot_free(m.cursors);
    ot_agenda_free(&m.agenda);
    return has_memory;
}
