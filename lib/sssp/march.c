/* A batch is scanned in short passes, each of which prefetches for the next, so that many cache
 * misses are under way at once. Comparisons of distances go into bit masks: as branches they would
 * be mispredicted, and as store addresses they would hold up the loads behind them.
 *
 * Gathering offers only reads the labels, and threads share it (section 4.6); accepting them is
 * left to one thread, so threads pay only while few arcs make an offer. */
#include "sssp/march.h"

#include <string.h>

#include "base/parallel.h"
#include "base/simd.h"

enum {
    MASK_BITS = 64,
    CHUNK_VERTICES = 256,
    CHUNK_ARCS = 1024,
    STEP_ARCS = 4096, /* gathered before any is accepted */
    ARC_GROUP = OT_GRAPH_PADDING,
    FANS_AHEAD = 24,
    TASK_ARCS = 8192, /* enough to be worth waking a thread for */
    TASKS_PER_THREAD = 2,
    MOST_TASKS = 64,
    ARCS_PER_RARE_OFFER = 16,
    REPORT_SCANS = 1 << 16,
    WEIGHTS_PER_LINE = OT_CACHE_LINE / sizeof(double)
};

bool ot_march_start(ot_march *march, const uint32_t *sources, size_t count)
{
    size_t lists = ot_size_min((size_t)march->threads * TASKS_PER_THREAD, MOST_TASKS);
    march->offers = ot_alloc_zeroed(lists, sizeof *march->offers);
    if (!march->offers || !OT_RESERVE(&march->improved, count))
        return false;
    march->offer_lists = lists;
    march->degree =
        ot_size_max(march->graph->arc_count / ot_size_max(march->graph->vertex_count, 1), 1);
    size_t vertex_count = march->graph->vertex_count;
    double *distances = march->distances;
    for (size_t v = 0; v < vertex_count; v++)
        distances[v] = INFINITY;
    memset(march->predecessors, 0xff, vertex_count * sizeof *march->predecessors);
    for (size_t i = 0; i < count; i++) {
        if (!ot_march_is_pending(march, sources[i]))
            march->improved.items[march->improved.count++] = sources[i];
        distances[sources[i]] = -0.0;
    }
    return true;
}

void ot_march_free(ot_march *march)
{
    for (size_t i = 0; i < march->offer_lists; i++)
        ot_free(march->offers[i].list.items);
    ot_free(march->offers);
    ot_free(march->improved.items);
    ot_free(march->flat_tails.items);
}

/* An integer that sorts as the label's distance does, and is cheaper to compare. */
OT_INLINE uint64_t ordered(double label)
{
    uint64_t bits;
    memcpy(&bits, &label, sizeof bits);
    return bits << 1;
}

/* Ends the vertices' pending state, and lists in `claimed` those that are to be scanned. */
OT_INLINE size_t claim(ot_march *march, uint32_t *claimed, const uint32_t *vertices, size_t count)
{
    double *distances = march->distances, limit = march->limit;
    const uint32_t *first = march->graph->first;
    size_t kept = 0;
    for (size_t start = 0; start < count; start += MASK_BITS) {
        const uint32_t *group = vertices + start;
        uint64_t wanted = 0;
        for (size_t i = ot_size_min(MASK_BITS, count - start); i-- > 0;) {
            uint32_t vertex = group[i];
            double label = distances[vertex];
            __builtin_prefetch(&first[vertex]);
            distances[vertex] = fabs(label);
            wanted = 2 * wanted + ((signbit(label) != 0) & (fabs(label) <= limit));
        }
        for (; wanted; wanted &= wanted - 1)
            claimed[kept++] = group[__builtin_ctzll(wanted)];
    }
    return kept;
}

/* A vertex that is being scanned. */
typedef struct {
    double distance;
    uint32_t tail, begin, end;
} fan;

OT_INLINE void prefetch_fan(const ot_graph *graph, const fan *f)
{
    __builtin_prefetch(&graph->heads[f->begin]);
    __builtin_prefetch(&graph->weights[f->begin]);
    __builtin_prefetch(&graph->weights[f->end - (f->end > 0)]);
    for (size_t arc = (size_t)f->begin + WEIGHTS_PER_LINE; arc < f->end; arc += WEIGHTS_PER_LINE) {
        __builtin_prefetch(&graph->heads[ot_size_min(arc + WEIGHTS_PER_LINE, f->end) - 1]);
        __builtin_prefetch(&graph->weights[arc]);
    }
}

/* The arcs of some fans, each with the distance that it offers its head. */
typedef struct {
    size_t count;
    double distances[CHUNK_ARCS + ARC_GROUP];
    uint32_t heads[CHUNK_ARCS + ARC_GROUP], tails[CHUNK_ARCS + ARC_GROUP];
} arc_chunk;

/* Arcs go in whole groups, which suits vectors and makes the loop's length easy to predict. What
 * this writes past a fan's end is overwritten. */
OT_INLINE void copy_group(arc_chunk *chunk, size_t at, const ot_graph *graph, fan f,
                          const double *labels)
{
    double sums[ARC_GROUP];
    uint32_t tails[ARC_GROUP];
#pragma GCC unroll 4
    for (size_t k = 0; k < ARC_GROUP; k++) {
        __builtin_prefetch(&labels[graph->heads[f.begin + k]]);
        sums[k] = f.distance + graph->weights[f.begin + k];
        tails[k] = f.tail;
    }
    memcpy(chunk->heads + at, graph->heads + f.begin, sizeof tails);
    memcpy(chunk->tails + at, tails, sizeof tails);
    memcpy(chunk->distances + at, sums, sizeof sums);
}

/* Takes arcs from the fans until the chunk is full. Returns how many fans that used up. */
OT_INLINE size_t fill_chunk(const ot_march *march, arc_chunk *chunk, fan *fans, size_t count)
{
    const ot_graph graph = *march->graph;
    const double *labels = march->distances;
    size_t filled = 0, i = 0;
    for (; i < count; i++) {
        if (i + FANS_AHEAD < count)
            prefetch_fan(&graph, &fans[i + FANS_AHEAD]);
        fan f = fans[i];
        for (; f.end - f.begin > ARC_GROUP && filled < CHUNK_ARCS;
             f.begin += ARC_GROUP, filled += ARC_GROUP)
            copy_group(chunk, filled, &graph, f, labels);
        if (filled >= CHUNK_ARCS) {
            fans[i].begin = f.begin;
            break;
        }
        copy_group(chunk, filled, &graph, f, labels);
        filled += f.end - f.begin;
    }
    chunk->count = filled;
    return i;
}

/* Appends the offers that beat or tie their head's label. */
OT_INLINE bool keep_useful(const ot_march *march, ot_offers *offers, const arc_chunk *chunk)
{
    if (!OT_RESERVE(&offers->list, chunk->count + 1))
        return false;
    const double *labels = march->distances;
    const uint32_t *predecessors = march->predecessors;
    ot_offer *next = offers->list.items + offers->list.count;
    for (size_t start = 0; start < chunk->count; start += MASK_BITS) {
        uint64_t useful = 0;
        for (size_t i = ot_size_min(start + MASK_BITS, chunk->count); i-- > start;)
            useful =
                2 * useful + (ordered(chunk->distances[i]) <= ordered(labels[chunk->heads[i]]));
        for (; useful; useful &= useful - 1) {
            size_t i = start + (size_t)__builtin_ctzll(useful);
            __builtin_prefetch(&predecessors[chunk->heads[i]], 1);
            *next++ = (ot_offer){chunk->distances[i], chunk->heads[i], chunk->tails[i]};
        }
    }
    offers->list.count = (size_t)(next - offers->list.items);
    offers->arcs += chunk->count;
    return true;
}

OT_INLINE bool gather(const ot_march *march, ot_offers *offers, const uint32_t *tails, size_t count)
{
    const uint32_t *first = march->graph->first;
    fan fans[CHUNK_VERTICES];
    for (size_t i = 0; i < count; i++)
        fans[i] = (fan){ot_march_distance(march, tails[i]), tails[i], first[tails[i]],
                        first[tails[i] + 1]};
    for (size_t i = 0; i < ot_size_min(FANS_AHEAD, count); i++)
        prefetch_fan(march->graph, &fans[i]);
    arc_chunk chunk;
    for (size_t at = 0; at < count;) {
        at += fill_chunk(march, &chunk, fans + at, count - at);
        if (!keep_useful(march, offers, &chunk))
            return false;
    }
    return true;
}

static bool note_flat_tail(ot_ids *tails, uint32_t tail)
{
    return (tails->count > 0 && tails->items[tails->count - 1] == tail) || OT_PUSH(tails, tail);
}

/* Ties go to the lowest tail. An arc that adds nothing could close a cycle of predecessors, so it
 * names none, and ot_march_finish() sees to those. */
OT_INLINE bool accept(ot_march *march, ot_offers *offers)
{
    if (!OT_RESERVE(&march->improved, offers->list.count + 1))
        return false;
    double *distances = march->distances, limit = march->limit;
    uint32_t *predecessors = march->predecessors;
    uint32_t *improved = march->improved.items + march->improved.count;
    size_t reopened = 0;
    const ot_offer *items = offers->list.items;
    for (size_t i = 0, count = offers->list.count; i < count; i++) {
        ot_offer offer = items[i];
        if (offer.distance > limit) {
            march->met_limit = true;
            continue;
        }
        if (ordered(offer.distance) == ordered(distances[offer.tail])) {
            if (!note_flat_tail(&march->flat_tails, offer.tail))
                return false;
            offer.tail = OT_NO_VERTEX;
        }
        double label = distances[offer.head];
        if (ordered(offer.distance) < ordered(label)) {
            reopened += (label > 0) & (label < INFINITY);
            distances[offer.head] = -offer.distance;
            predecessors[offer.head] = offer.tail;
            *improved++ = offer.head;
        } else if (ordered(offer.distance) == ordered(label) &&
                   offer.tail < predecessors[offer.head]) {
            predecessors[offer.head] = offer.tail;
        }
    }
    march->improved.count = (size_t)(improved - march->improved.items);
    march->reopened += reopened;
    march->arcs_scanned += offers->arcs;
    march->offers_are_rare = offers->list.count * ARCS_PER_RARE_OFFER < offers->arcs;
    offers->list.count = offers->arcs = 0;
    return true;
}

static void note_scans(ot_march *march, size_t scans)
{
    march->scans += scans;
    if (march->target != OT_NO_VERTEX)
        march->limit = fmin(march->limit, ot_march_distance(march, march->target));
    if (march->scans >= march->next_report) {
        march->next_report = march->scans + REPORT_SCANS;
        ot_run_report(march->run,
                      (double)(march->scans - ot_size_min(march->reopened, march->scans)) /
                          (double)march->graph->vertex_count);
    }
}

bool ot_march_scan_one(ot_march *march, uint32_t vertex)
{
    uint32_t claimed;
    size_t count = claim(march, &claimed, &vertex, 1);
    bool done = gather(march, march->offers, &claimed, count) && accept(march, march->offers);
    note_scans(march, count);
    return done;
}

typedef struct {
    const ot_march *march;
    const uint32_t *tails;
    size_t count, per_task, per_chunk;
} shared_scan;

static bool gather_task(void *context, size_t task, int worker)
{
    (void)worker;
    const shared_scan *scan = context;
    size_t end = ot_size_min((task + 1) * scan->per_task, scan->count);
    for (size_t at = task * scan->per_task; at < end; at += scan->per_chunk)
        if (!gather(scan->march, &scan->march->offers[task], scan->tails + at,
                    ot_size_min(scan->per_chunk, end - at)))
            return false;
    return true;
}

static bool scan_in_threads(ot_march *march, shared_scan *scan, const uint32_t *vertices,
                            size_t count)
{
    uint32_t *claimed = ot_alloc(count, sizeof *claimed);
    if (!claimed)
        return false;
    scan->tails = claimed;
    scan->count = claim(march, claimed, vertices, count);
    scan->per_task = ot_pieces(scan->count, march->offer_lists);
    bool done = ot_parallel_for(march->threads, march->offer_lists, gather_task, scan);
    for (size_t task = 0; done && task < march->offer_lists; task++)
        done = accept(march, &march->offers[task]);
    note_scans(march, scan->count);
    ot_free(claimed);
    return done;
}

size_t ot_march_scan(ot_march *march, const uint32_t *vertices, size_t count)
{
    size_t degree = march->degree;
    size_t per_chunk = ot_size_min(CHUNK_VERTICES, ot_pieces(STEP_ARCS, degree));
    if (march->threads > 1 && march->offers_are_rare && count * degree >= 2 * TASK_ARCS) {
        count = ot_size_min(count, march->offer_lists * ot_pieces(TASK_ARCS, degree));
        shared_scan scan = {.march = march, .per_chunk = per_chunk};
        return scan_in_threads(march, &scan, vertices, count) ? count : 0;
    }
    uint32_t claimed[CHUNK_VERTICES];
    count = ot_size_min(count, per_chunk);
    size_t kept = claim(march, claimed, vertices, count);
    bool done = gather(march, march->offers, claimed, kept) && accept(march, march->offers);
    note_scans(march, kept);
    return done ? count : 0;
}
