/* Marching with the adjacent-diagonal stencil, under any ordering and on any number of threads.
 *
 * Each thread has a territory: the events in its own agenda, which lead to others close by. It goes
 * through those of a step in the order of their places, so that a cache line is fetched once for
 * all the nodes around it. Of two partners one goes up and the other down, and whoever is done
 * first goes on at the end of the other's list. The border between them thus moves until their work
 * is even, and little but the border passes from one cache to the other.
 *
 * Several ranks each do this on their own share, and take the same steps. */
#include <stdatomic.h>

#include "base/error.h"
#include "base/parallel.h"
#include "eikonal/march/grouping.h"
#include "eikonal/ranks/halo.h"

/* In events of one step. With fewer than it takes to group them, the front fits the cache. */
enum { LEAST_FOR_A_THREAD = 768, LEAST_TO_GROUP = 4096 };
enum { REPORTS = 256 };

typedef struct {
    _Alignas(OT_CACHE_LINE) ot_march_worker worker;
    ot_grouping grouping;
    ot_step_mark next;

    /* The events that are due are handed out in shares of one trial. */
    _Alignas(OT_CACHE_LINE) atomic_ptrdiff_t shares_left;
    atomic_size_t shares_end;
} territory;

typedef struct {
    ot_event_rules rules;
    ot_comm *comm;
    ot_halo halo;
    territory *territories;
    size_t most;    /* one for each thread */
    size_t opened;  /* those whose agendas have been needed so far */
    size_t holding; /* those up to the last that has events */
    size_t working; /* those whose threads take part in this step */
} march;

static bool lay_out_shares(void *context, size_t index, int thread)
{
    (void)thread;
    const march *m = context;
    territory *own = &m->territories[index];
    ot_ids *due = &own->worker.agenda.due;
    size_t shares = ot_pieces(due->count, OT_UPDATE_SIZE);
    atomic_init(&own->shares_left, (ptrdiff_t)shares);
    atomic_init(&own->shares_end, shares);
    return (m->working == 1 && due->count < LEAST_TO_GROUP) || shares < 2 ||
           ot_group(due, m->rules.scheme.bricks->places, index % 2, &own->grouping);
}

static bool try_shares_of(territory *owner, territory *own, const ot_event_rules *rules)
{
    const ot_ids *due = &owner->worker.agenda.due;
    for (size_t share = 0; owner->shares_left-- > 0; share++) {
        size_t first = (owner == own ? share : --owner->shares_end) * OT_UPDATE_SIZE;
        size_t end = ot_size_min(first + OT_UPDATE_SIZE, due->count);
        size_t coming = due->count < LEAST_TO_GROUP ? 0 : due->count - end;
        ot_lookahead ahead = {due->items + end, ot_size_min(OT_UPDATE_SIZE, coming)};
        if (!ot_events_try(&own->worker, rules, due->items + first, end - first, ahead))
            return false;
    }
    return true;
}

/* Its own first, then its partner's, then those of ever more distant territories. */
static bool try_shares(void *context, size_t index, int thread)
{
    (void)thread;
    const march *m = context;
    for (size_t distance = 0; distance < 2 * m->holding; distance++)
        if ((index ^ distance) < m->holding &&
            !try_shares_of(&m->territories[index ^ distance], &m->territories[index], &m->rules))
            return false;
    return true;
}

static bool settle_shares(void *context, size_t index, int thread)
{
    (void)thread;
    const march *m = context;
    territory *own = &m->territories[index];
    bool has_memory = ot_events_settle(&own->worker, &m->rules);
    own->next = m->rules.ordering->next(&own->worker.agenda);
    return has_memory;
}

static bool open_territory(march *m, double first_key)
{
    territory *fresh = &m->territories[m->opened++];
    memset(fresh, 0, sizeof *fresh);
    fresh->worker.agenda.width = m->rules.width;
    return m->rules.ordering->open(&fresh->worker.agenda, first_key);
}

/* Takes the step's events from every agenda, and brings in as many threads as they can occupy. */
static bool take_events(march *m, ot_step_mark mark)
{
    size_t events = 0, index = 0;
    for (m->working = 1; index < ot_size_max(m->holding, m->working); index++) {
        if (index == m->opened && !open_territory(m, mark.origin))
            return false;
        ot_agenda *agenda = &m->territories[index].worker.agenda;
        if (!m->rules.ordering->take(agenda, mark))
            return false;
        events += agenda->due.count;
        m->working = ot_size_min(ot_size_max(events / LEAST_FOR_A_THREAD, 1), m->most);
    }
    m->holding = index;
    return true;
}

static bool take_step(march *m, ot_step_mark mark)
{
    bool has_memory = take_events(m, mark);
    int threads = m->working > 1 ? (int)m->most : 1; /* OpenMP remakes a team that changes size */
    has_memory = has_memory && ot_parallel_pinned(threads, m->holding, lay_out_shares, m) &&
                 ot_parallel_pinned(threads, m->working, try_shares, m);
    for (size_t index = 0; has_memory && index < m->working; index++)
        has_memory = ot_halo_post(&m->halo, &m->territories[index].worker);
    has_memory &= ot_halo_exchange(&m->halo, has_memory ? &m->territories->worker : NULL);
    return has_memory && ot_parallel_pinned(threads, m->holding, settle_shares, m);
}

/* The earliest of all territories of all ranks; infinite at the end. */
static ot_status find_next_step(ot_step_mark *mark, march *m, ot_error *err)
{
    while (m->holding > 1 && m->territories[m->holding - 1].next.origin == INFINITY)
        m->holding--;
    *mark = m->territories[0].next;
    for (size_t index = 1; index < m->holding; index++)
        *mark = ot_bucket_queue_earlier(*mark, m->territories[index].next);
    double least[2] = {mark->origin, mark->bucket};
    ot_status status = m->comm ? m->comm->agree(m->comm, OT_OK, least, err) : OT_OK;
    *mark = (ot_step_mark){least[0], least[1]};
    return status;
}

static void report_progress(const march *m, size_t *reported)
{
    const ot_bricks *bricks = m->rules.scheme.bricks;
    size_t settled = 0;
    for (size_t index = 0; index < m->opened; index++)
        settled += m->territories[index].worker.settled;
    if (settled - *reported > bricks->places / REPORTS) {
        *reported = settled;
        ot_run_report(&bricks->plan.run, (double)settled / (double)bricks->places);
    }
}

static bool start(march *m, double first_key)
{
    const ot_bricks *bricks = m->rules.scheme.bricks;
    territory *first = m->territories = ot_alloc(m->most, sizeof *m->territories);
    if (!first || !ot_halo_open(&m->halo, bricks) || !open_territory(m, first_key) ||
        !m->rules.ordering->add(&first->worker.agenda, bricks->seeds.items, bricks->seeds.count))
        return false;
    first->next = m->rules.ordering->next(&first->worker.agenda);
    m->holding = 1;
    return true;
}

static ot_status take_all_steps(march *m, ot_error *err)
{
    for (size_t reported = 0;; report_progress(m, &reported)) {
        ot_step_mark mark;
        ot_status status = find_next_step(&mark, m, err);
        if (status != OT_OK || mark.origin == INFINITY)
            return status;
        if (!take_step(m, mark))
            return ot_fail_memory(err);
    }
}

ot_status ot_march_diagonal(ot_bricks *bricks, const ot_ordering *ordering, ot_error *err)
{
    march m = {.rules = ot_rules_of(bricks, ordering),
               .comm = bricks->medium->comm,
               .most = (size_t)ot_run_threads(&bricks->plan.run)};
    double first_key = ot_events_sow(&m.rules);
    ot_status status = ot_comm_least(m.comm, OT_OK, &first_key, err);
    if (status == OT_OK && first_key < INFINITY)
        status = start(&m, first_key) ? take_all_steps(&m, err) : ot_fail_memory(err);
    for (size_t index = 0; index < m.opened; index++) {
        ot_worker_free(&m.territories[index].worker);
        ot_grouping_free(&m.territories[index].grouping);
    }
    ot_free(m.territories);
    ot_halo_free(&m.halo);
    return status;
}
