#include "eikonal/march/crew.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "eikonal/march/grouping.h"

enum {
    LEAST_PLACES = 1 << 22, /* about 160^3, where a bucket has work for tens of microseconds */
    LEAST_SHARED = 128,     /* nodes; fewer take less time than meeting does */
    MOST_HANDS = 8,         /* with more, a hand's part of a bucket would be as few */
    VISIT = 32              /* nodes whose lines are fetched while as many are worked out */
};

typedef struct {
    _Alignas(OT_CACHE_LINE) ot_update_batch batch;
    ot_bucket_queue *queue, own_queue;
    ot_ids taken, changed;
    ot_near_nodes alone, arriving;
    size_t entries; /* taken or filed in the last phase */
    size_t late;
    double earliest;
    uint32_t ahead[VISIT * OT_LINES_WITHIN_TWO_HOPS];
} hand;

struct ot_crew {
    const ot_scheme *scheme;
    size_t count;
    hand *hands;
    ot_ids bucket; /* its nodes, grouped by place, so that a hand keeps its part of the front */
    ot_grouping grouping;

    double lost_seconds, rests_until;

    /* For the phase under way. */
    ot_task *phase;
    double own_seconds; /* the first hand's */
    ot_bucket_mark mark;
    const ot_bucket_width *control;
    double horizon;
    const ot_ids *changed;
};

bool ot_crew_suits(const ot_bricks *bricks)
{
    return bricks->plan.is_default && bricks->medium->dim == 3 && !bricks->ground &&
           bricks->places >= LEAST_PLACES;
}

ot_crew *ot_crew_create(const ot_scheme *scheme, ot_bucket_queue *queue)
{
    size_t count = ot_size_min((size_t)ot_run_threads(&scheme->bricks->plan.run), MOST_HANDS);
    ot_crew *crew = ot_alloc(1, sizeof *crew);
    hand *hands = ot_alloc_zeroed(count, sizeof *hands);
    if (!crew || !hands) {
        ot_free(crew);
        ot_free(hands);
        return NULL;
    }
    *crew = (ot_crew){.scheme = scheme, .count = count, .hands = hands};
    for (size_t i = 0; i < count; i++)
        hands[i].queue = i == 0 ? queue : &hands[i].own_queue;
    return crew;
}

void ot_crew_free(ot_crew *crew)
{
    if (!crew)
        return;
    for (hand *h = crew->hands; h < crew->hands + crew->count; h++) {
        ot_bucket_queue_free(&h->own_queue);
        ot_free(h->taken.items);
        ot_free(h->changed.items);
        ot_free(h->alone.items);
        ot_free(h->arriving.items);
    }
    ot_free(crew->hands);
    ot_free(crew->bucket.items);
    ot_grouping_free(&crew->grouping);
    ot_free(crew);
}

bool ot_crew_reopen(ot_crew *crew, ot_ids *places, double first_key, double width)
{
    for (hand *h = crew->hands + 1; h < crew->hands + crew->count; h++) {
        if (h->queue->buckets && !ot_bucket_queue_list(h->queue, places))
            return false;
        ot_bucket_queue_free(h->queue);
        if (!ot_bucket_queue_create(h->queue, first_key, width, INFINITY))
            return false;
    }
    return true;
}

static bool do_phase(void *context, size_t task, int worker)
{
    ot_crew *crew = context;
    double start = task == 0 ? ot_seconds() : 0;
    bool is_done = crew->phase(crew, task, worker);
    if (task == 0)
        crew->own_seconds = ot_seconds() - start;
    return is_done;
}

/* On a busy machine a meeting waits for a thread that has no core. Once the crew has lost a few
 * time slices against one thread, one does all hands' work for some times as long. */
static bool run_phase(ot_crew *crew, ot_task *phase)
{
    const double patience = 0.004, rest_factor = 8;
    size_t nodes = crew->bucket.count + (crew->changed ? crew->changed->count : 0);
    double start = crew->count > 1 && nodes >= LEAST_SHARED ? ot_seconds() : -INFINITY;
    if (start < crew->rests_until)
        return ot_parallel_pinned(1, crew->count, phase, crew);
    crew->phase = phase;
    bool is_done = ot_parallel_pinned((int)crew->count, crew->count, do_phase, crew);
    double end = ot_seconds(), loss = end - start - (double)crew->count * crew->own_seconds;
    crew->lost_seconds = ot_max(crew->lost_seconds + loss, -patience);
    if (crew->lost_seconds > patience) {
        crew->rests_until = end + rest_factor * crew->lost_seconds;
        crew->lost_seconds = 0;
    }
    return is_done;
}

static bool append(ot_ids *to, const uint32_t *places, size_t count)
{
    if (!OT_RESERVE(to, count))
        return false;
    if (count > 0)
        memcpy(to->items + to->count, places, count * sizeof *places);
    to->count += count;
    return true;
}

/* A node may be in several hands' queues; the exchange gives it to one. */
static bool take_own(void *context, size_t task, int worker)
{
    (void)worker;
    ot_crew *crew = context;
    hand *h = &crew->hands[task];
    if (!ot_bucket_queue_take_at(h->queue, crew->mark, &h->taken))
        return false;
    ot_node_state *states = crew->scheme->bricks->states;
    uint32_t *places = h->taken.items;
    size_t count = ot_sieve(states, places, h->taken.count, OT_FAR), kept = 0;
    for (size_t i = 0; i < count; i++) {
        ot_node_state *state = &states[places[i]], old = ot_peek(state);
        if (old >= OT_FAR &&
            __atomic_exchange_n(state, ot_state_in_stage(old, OT_NEAR), __ATOMIC_RELAXED) == old)
            places[kept++] = places[i];
    }
    h->entries = h->taken.count;
    h->taken.count = kept;
    return true;
}

bool ot_crew_take(ot_crew *crew, ot_bucket_width *control, size_t *waiting)
{
    crew->mark = ot_bucket_queue_next(crew->hands[0].queue);
    for (size_t i = 1; i < crew->count; i++)
        crew->mark =
            ot_bucket_queue_earlier(crew->mark, ot_bucket_queue_next(crew->hands[i].queue));
    if (!run_phase(crew, take_own))
        return false;
    crew->bucket.count = 0;
    for (const hand *h = crew->hands; h < crew->hands + crew->count; h++) {
        *waiting -= h->entries;
        if (!append(&crew->bucket, h->taken.items, h->taken.count))
            return false;
    }
    control->buckets += crew->bucket.count > 0;
    return crew->bucket.count < LEAST_SHARED ||
           ot_group(&crew->bucket, crew->scheme->bricks->places, false, &crew->grouping);
}

static void sort_out_batch(hand *h, const ot_crew *crew)
{
    const ot_bricks *bricks = crew->scheme->bricks;
    const ot_update_batch *batch = &h->batch;
    double limit = crew->control->none_is_eager ? crew->horizon - crew->control->guard : -INFINITY;
    uint32_t *others = h->changed.items + h->changed.count;
    ot_near_node *alone = h->alone.items + h->alone.count;
    for (size_t i = 0; i < batch->count; i++) {
        ot_near_node node = {batch->estimate[i], batch->time[i], batch->place[i], batch->label[i]};
        if (node.key > limit || !ot_is_alone(3, others, bricks, node.place)) {
            h->arriving.items[h->arriving.count++] = node;
            continue;
        }
        *alone++ = node;
        if (ot_is_in_time(bricks, node.time, ot_state_slowness(batch->state[i])))
            others += OT_MOST_SIDES;
    }
    h->changed.count = (size_t)(others - h->changed.items);
    h->alone.count = (size_t)(alone - h->alone.items);
}

static bool work_out_times(void *context, size_t task, int worker)
{
    (void)worker;
    ot_crew *crew = context;
    hand *h = &crew->hands[task];
    const uint32_t *places = crew->bucket.items;
    size_t first = task * crew->bucket.count / crew->count;
    size_t end = (task + 1) * crew->bucket.count / crew->count;
    h->alone.count = h->arriving.count = 0;
    if (!OT_RESERVE(&h->alone, end - first) || !OT_RESERVE(&h->arriving, end - first) ||
        !OT_RESERVE(&h->changed, OT_MOST_SIDES * (end - first)))
        return false;
    for (; first < end; first += VISIT) {
        h->batch.count = ot_size_min(VISIT, end - first);
        memcpy(h->batch.place, places + first, h->batch.count * sizeof *places);
        size_t lines = 0;
        for (size_t i = first + VISIT; i < ot_size_min(first + (size_t)2 * VISIT, end); i++) {
            ot_list_lines(h->ahead + lines, crew->scheme->bricks, places[i]);
            lines += OT_LINES_WITHIN_TWO_HOPS;
        }
        h->batch.ahead = (ot_lookahead){h->ahead, lines};
        ot_update_estimate(&h->batch, crew->scheme);
        ot_update_finish(&h->batch, crew->scheme);
        sort_out_batch(h, crew);
    }
    return true;
}

static bool write_times(void *context, size_t task, int worker)
{
    (void)worker;
    ot_crew *crew = context;
    hand *h = &crew->hands[task];
    const ot_bricks *bricks = crew->scheme->bricks;
    double earliest = INFINITY;
    size_t late = 0;
    for (size_t i = 0; i < h->alone.count; i++) {
        ot_near_node node = h->alone.items[i];
        bricks->states[node.place] = ot_state_of_time(node.time);
        if (bricks->labels)
            bricks->labels[node.place] = node.label;
        late += ot_is_late(crew->control, node.key, crew->horizon);
        earliest = ot_min(node.time, earliest);
    }
    h->earliest = earliest;
    h->late = late;
    return true;
}

static int compare_places(const void *a, const void *b)
{
    uint32_t first = ((const ot_near_node *)a)->place, second = ((const ot_near_node *)b)->place;
    return (first > second) - (first < second);
}

bool ot_crew_visit(ot_crew *crew, ot_bucket_width *control, double horizon, double *earliest,
                   ot_near_nodes *arriving)
{
    crew->control = control;
    crew->horizon = horizon;
    if (!run_phase(crew, work_out_times) || !run_phase(crew, write_times))
        return false;
    for (const hand *h = crew->hands; h < crew->hands + crew->count; h++) {
        control->settled += h->alone.count;
        control->late += h->late;
        *earliest = ot_min(h->earliest, *earliest);
        for (size_t i = 0; i < h->arriving.count; i++)
            if (!OT_PUSH(arriving, h->arriving.items[i]))
                return false;
    }
    if (arriving->count > 1)
        qsort(arriving->items, arriving->count, sizeof *arriving->items, compare_places);
    return true;
}

static bool file_own(void *context, size_t task, int worker)
{
    (void)worker;
    ot_crew *crew = context;
    hand *h = &crew->hands[task];
    size_t first = task * crew->changed->count / crew->count;
    size_t end = (task + 1) * crew->changed->count / crew->count;
    h->entries = 0;
    return (first == end || append(&h->changed, crew->changed->items + first, end - first)) &&
           ot_file_changed(h->queue, &h->entries, &h->changed, &h->batch, crew->scheme);
}

bool ot_crew_file(ot_crew *crew, ot_ids *changed, size_t *waiting)
{
    crew->changed = changed;
    bool has_memory = run_phase(crew, file_own);
    for (size_t i = 0; i < crew->count; i++)
        *waiting += crew->hands[i].entries;
    changed->count = 0;
    crew->changed = NULL;
    return has_memory;
}
