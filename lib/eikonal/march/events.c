#include "eikonal/march/events.h"

#include "eikonal/march/sieve.h"

#define QUEUED OT_DEAF      /* will be tried in good time, whatever its neighbours do */
#define WAITING OT_STAGE(2) /* is queued too late or not at all; like a far node, it listens */

/* A node that would be correct within so many gaps is tried again without listening meanwhile. */
static const double PATIENCE = 2.5;

/* Of the widest step that is safe: narrower ones need fewer second tries. */
static const double WIDTH = 0.45;

/* In wakers: how far the prefetching runs ahead. */
enum { WAKE_LEAD = 12 };

typedef struct {
    size_t count;
    ot_heap_entry items[OT_UPDATE_SIZE];
} event_batch;

/* The gap is the least projection of one vertex of a simplex on the direction of another. Refining
 * looks at the neighbours within a margin of the estimate; a step is narrower than that less the
 * slack, so it cannot affect itself. At first order the slack is enforced, and all orderings give
 * the same times. */
ot_event_rules ot_rules_of(ot_bricks *bricks, const ot_ordering *ordering)
{
    const ot_march_plan *plan = &bricks->plan;
    double shortest = plan->medium->h_min, longest = plan->medium->h_max;
    double gap = shortest * shortest / sqrt(shortest * shortest + longest * longest);
    double slack = plan->order == 1 && plan->factored ? 0.25 * gap : 0;
    double margin = plan->order == 1 && !plan->factored ? gap : 0.6 * gap;
    return (ot_event_rules){.scheme = {.bricks = bricks,
                                       .shape = ot_cell_shape_of(bricks->medium),
                                       .estimate = OT_SIMD_PICK(ot_diagonal_estimate),
                                       .refine = OT_SIMD_PICK(ot_diagonal_refine),
                                       .margin = margin,
                                       .slack = plan->order == 1 ? slack : INFINITY},
                            .ordering = ordering,
                            .width = WIDTH * (margin - slack) * plan->medium->least_slowness,
                            .gap = gap,
                            .slack = slack};
}

double ot_events_sow(const ot_event_rules *rules)
{
    ot_bricks *bricks = rules->scheme.bricks;
    double first = INFINITY;
    for (size_t i = 0; i < bricks->seeds.count; i++) {
        ot_heap_entry *seed = &bricks->seeds.items[i];
        ot_node_state *state = &bricks->states[seed->id];
        if (ot_state_is_open(*state)) {
            *state = ot_state_in_stage(*state, WAITING);
            seed->key -= rules->slack * ot_state_slowness(*state);
        }
        first = ot_min(first, seed->key);
    }
    return first;
}

static void tell_kinds_apart(const ot_node_state *states, const uint32_t *due, size_t count,
                             ot_event_outcome *out, ot_update_batch *batch)
{
    size_t tried = 0, wakers = 0;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        size_t size = ot_size_min(OT_SIEVE, count - first);
        uint64_t open = ot_sieve_mask(states, due + first, size, QUEUED);
        OT_FOR_BITS (i, first, open)
            batch->place[tried++] = due[i];
        OT_FOR_BITS (i, first, ~open & ot_low_bits(size))
            out->wakers[wakers++] = due[i];
    }
    batch->count = tried;
    out->waker_count = wakers;
}

/* No try looks at the stage of an open node, and every wake comes after the last try. */
static void set_listening(const ot_event_rules *rules, const ot_update_batch *batch, size_t i,
                          bool listens)
{
    if (listens != (batch->state[i] >= WAITING))
        ot_poke(rules->scheme.bricks->states + batch->place[i],
                ot_state_in_stage(batch->state[i], listens ? WAITING : QUEUED));
}

/* False if the times have run out of digits, so that there is no later step to wait for. */
static bool postpone(const ot_event_rules *rules, const ot_agenda *agenda,
                     const ot_update_batch *batch, size_t i, event_batch *retries)
{
    double time = batch->estimate[i], slowness = ot_state_slowness(batch->state[i]);
    double gap = rules->gap * slowness;
    bool listens = time > agenda->clock + PATIENCE * gap;
    double retry = (listens ? time : ot_min(time, agenda->clock + gap)) - rules->slack * slowness;
    if (retry <= agenda->horizon)
        return false;
    set_listening(rules, batch, i, listens);
    if (time < INFINITY)
        retries->items[retries->count++] = (ot_heap_entry){retry, batch->place[i]};
    return true;
}

/* Keeps the nodes whose estimates are correct, and queues the others again. Those kept stop
 * listening, lest a wake overwrite their times. */
static bool keep_correct(const ot_event_rules *rules, ot_agenda *agenda, ot_update_batch *batch)
{
    double clock = agenda->clock, margin = rules->scheme.margin;
    size_t kept = 0, count = batch->count;
    event_batch retries;
    retries.count = 0;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        size_t size = ot_size_min(OT_SIEVE, count - first);
        uint64_t early = 0;
        for (size_t i = first + size; i-- > first;)
            early = 2 * early +
                    (batch->estimate[i] > clock + margin * ot_state_slowness(batch->state[i]));
        OT_FOR_BITS (i, first, early)
            if (!postpone(rules, agenda, batch, i, &retries))
                early ^= UINT64_C(1) << (i - first);
        OT_FOR_BITS (i, first, ~early & ot_low_bits(size)) {
            set_listening(rules, batch, i, false);
            batch->place[kept] = batch->place[i];
            batch->state[kept] = batch->state[i];
            batch->estimate[kept++] = batch->estimate[i];
        }
    }
    batch->count = kept;
    return rules->ordering->add(agenda, retries.items, retries.count);
}

/* A node whose time lies in this step joins the wakers; a later one waits for its time. */
static bool schedule_wakes(const ot_bricks *bricks, const ot_ordering *ordering, ot_agenda *agenda,
                           ot_event_outcome *out)
{
    size_t count = out->settled_count, wakers = out->waker_count, queued = 0;
    ot_heap_entry events[OT_UPDATE_SIZE];
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        size_t size = ot_size_min(OT_SIEVE, count - first);
        uint64_t later = 0;
        for (size_t i = first + size; i-- > first;)
            later = 2 * later + (out->times[i] > agenda->horizon);
        OT_FOR_BITS (i, first, later)
            if (out->times[i] + bricks->epoch <= bricks->plan.max_time)
                events[queued++] = (ot_heap_entry){out->times[i], out->settled[i]};
        OT_FOR_BITS (i, first, ~later & ot_low_bits(size))
            if (out->times[i] + bricks->epoch <= bricks->plan.max_time)
                out->wakers[wakers++] = out->settled[i];
    }
    out->waker_count = wakers;
    return ordering->add(agenda, events, queued);
}

bool ot_events_try(ot_march_worker *worker, const ot_event_rules *rules, const uint32_t *due,
                   size_t count, ot_lookahead ahead)
{
    const ot_bricks *bricks = rules->scheme.bricks;
    if (!OT_RESERVE(&worker->outcomes, 1))
        return false;
    ot_event_outcome *out = &worker->outcomes.items[worker->outcomes.count++];
    ot_update_batch batch;
    batch.ahead = ahead;
    tell_kinds_apart(bricks->states, due, count, out, &batch);
    ot_update_estimate(&batch, &rules->scheme);
    if (!keep_correct(rules, &worker->agenda, &batch))
        return false;
    ot_update_finish(&batch, &rules->scheme);
    out->settled_count = batch.count;
    memcpy(out->settled, batch.place, batch.count * sizeof *batch.place);
    memcpy(out->times, batch.time, batch.count * sizeof *batch.time);
    if (bricks->labels)
        memcpy(out->labels, batch.label, batch.count * sizeof *batch.label);
    return schedule_wakes(bricks, rules->ordering, &worker->agenda, out);
}

static void write_times(const ot_bricks *bricks, const ot_event_outcome *of)
{
    ot_node_state *states = bricks->states;
    size_t count = of->settled_count;
    for (size_t i = 0; bricks->labels && i < count; i++)
        __atomic_store_n(bricks->labels + of->settled[i], of->labels[i], __ATOMIC_RELAXED);
    for (size_t i = 0; i < count; i++)
        ot_poke(states + of->settled[i], ot_state_of_time(of->times[i]));
}

/* Lists the neighbours that listen, and returns how many they are. Its prefetching runs on into the
 * next outcome. */
OT_INLINE size_t list_listeners(int dim, uint32_t *places, const ot_bricks *bricks,
                                const ot_event_outcome *of, const ot_event_outcome *next)
{
    const ot_node_state *states = bricks->states;
    const ot_hops *all_hops = bricks->map->one;
    size_t steps = (size_t)ot_step_count(dim), in_mask = OT_SIEVE / steps, count = of->waker_count;
    uint64_t masks[OT_UPDATE_SIZE + OT_SIEVE / OT_STEPS_2D];
    for (size_t i = 0; i < count; i++) {
        if (dim == 3 && i + WAKE_LEAD < count)
            ot_prefetch_around(bricks, of->wakers[i + WAKE_LEAD]);
        else if (dim == 3 && i + WAKE_LEAD - count < next->waker_count)
            ot_prefetch_around(bricks, next->wakers[i + WAKE_LEAD - count]);
        uint32_t waker = of->wakers[i];
        const ot_hops hops = all_hops[waker % OT_BRICK];
        uint64_t mask = 0;
        OT_UNROLL_ALL
        for (size_t step = steps; step-- > 0;) {
            uint32_t place = places[i * steps + step] = ot_place_stepped(&hops, waker, (int)step);
            mask = 2 * mask + (ot_peek(states + place) >= WAITING);
        }
        masks[i] = mask;
    }
    memset(masks + count, 0, in_mask * sizeof *masks);
    size_t kept = 0;
    for (size_t first = 0; first < count; first += in_mask) {
        uint64_t mask = 0;
        OT_UNROLL_ALL
        for (size_t i = 0; i < in_mask; i++)
            mask |= masks[first + i] << i * steps;
        OT_FOR_BITS (i, first * steps, mask)
            places[kept++] = places[i];
    }
    return kept;
}

/* No node comes sooner after its earliest neighbour than the shortest side of a cell takes. The
 * keys count from the clock, so they do not depend on which neighbour gets there first. */
static bool wake(const ot_event_rules *rules, ot_agenda *agenda, const uint32_t *places,
                 size_t count)
{
    const ot_bricks *bricks = rules->scheme.bricks;
    ot_node_state *states = bricks->states;
    double clock = agenda->clock, lead = rules->gap - rules->slack;
    double far_lead = bricks->medium->h_min - rules->slack;
    ot_heap_entry events[OT_UPDATE_SIZE];
    size_t queued = 0;
    for (size_t i = 0; i < count; i++) {
        ot_node_state state = ot_peek(states + places[i]);
        if (state < WAITING)
            continue;
        ot_poke(states + places[i], ot_state_in_stage(state, QUEUED));
        double key = clock + (state >= OT_FAR ? far_lead : lead) * ot_state_slowness(state);
        events[queued++] = (ot_heap_entry){key, places[i]};
    }
    return rules->ordering->add(agenda, events, queued);
}

static bool wake_neighbours(const ot_event_rules *rules, ot_agenda *agenda,
                            const ot_event_outcome *of, const ot_event_outcome *next)
{
    const ot_bricks *bricks = rules->scheme.bricks;
    uint32_t places[OT_UPDATE_SIZE * OT_STEPS_3D];
    size_t count = bricks->medium->dim == 3 ? list_listeners(3, places, bricks, of, next)
                                            : list_listeners(2, places, bricks, of, next);
    for (size_t first = 0; first < count; first += OT_UPDATE_SIZE)
        if (!wake(rules, agenda, places + first, ot_size_min(OT_UPDATE_SIZE, count - first)))
            return false;
    return true;
}

/* Backwards, since what was tried last is still in the cache. */
bool ot_events_settle(ot_march_worker *worker, const ot_event_rules *rules)
{
    while (worker->outcomes.count > 0) {
        ot_event_outcome *out = &worker->outcomes.items[--worker->outcomes.count];
        worker->settled += out->settled_count;
        const ot_event_outcome *next = worker->outcomes.count > 0 ? out - 1 : out;
        if (!wake_neighbours(rules, &worker->agenda, out, next))
            return false;
        write_times(rules->scheme.bricks, out);
    }
    return true;
}

void ot_worker_free(ot_march_worker *worker)
{
    ot_agenda_free(&worker->agenda);
    ot_free(worker->outcomes.items);
}
