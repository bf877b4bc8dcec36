/* A batch is scanned in passes, each of which prefetches for the next and has no branch that
 * depends on a distance, so that many cache misses are under way at once. Gathering offers only
 * reads the labels, and threads share it (section 4.6); accepting them is left to one thread. */
#include "sssp/march.h"

#include <string.h>

#include "base/parallel.h"
#include "base/simd.h"

enum {
    CHUNK_VERTICES = 256,
    CHUNK_ARCS = 2048,
    TASK_ARCS = 8192, /* enough to be worth waking a thread for */
    TASKS_PER_THREAD = 2,
    MOST_TASKS = 64,
    THREADED_DEGREE = 8, /* with fewer arcs a vertex, accepting the offers is most of the work */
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
    march->degree = ot_size_max(march->graph->arc_count / ot_size_max(march->graph->vertex_count, 1), 1);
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

/* Ends the vertices' pending state, and lists in `claimed` those that are to be scanned. */
OT_INLINE size_t claim(ot_march *march, uint32_t *claimed, const uint32_t *vertices, size_t count)
{
    double *distances = march->distances, limit = march->limit;
    const uint32_t *first = march->graph->first;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t vertex = vertices[i];
        double label = distances[vertex];
        __builtin_prefetch(&first[vertex]);
        distances[vertex] = fabs(label);
        claimed[kept] = vertex;
        kept += (signbit(label) != 0) & (fabs(label) <= limit);
    }
    return kept;
}

OT_INLINE size_t prefetch_arcs(const ot_graph *graph, const uint32_t *vertices, size_t count)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        size_t begin = graph->first[vertices[i]], end = graph->first[vertices[i] + 1];
        size_t last = end - (end > begin);
        total += end - begin;
        __builtin_prefetch(&graph->heads[begin]);
        __builtin_prefetch(&graph->heads[last]);
        __builtin_prefetch(&graph->weights[begin]);
        __builtin_prefetch(&graph->weights[last]);
        for (size_t arc = begin + WEIGHTS_PER_LINE; arc < last; arc += WEIGHTS_PER_LINE) {
            __builtin_prefetch(&graph->heads[arc]);
            __builtin_prefetch(&graph->weights[arc]);
        }
    }
    return total;
}

OT_INLINE bool gather(const ot_march *march, ot_offers *offers, const uint32_t *tails, size_t count)
{
    size_t arcs = prefetch_arcs(march->graph, tails, count);
    if (!OT_RESERVE(&offers->list, arcs + 1))
        return false;
    const uint32_t *first = march->graph->first, *heads = march->graph->heads;
    const double *weights = march->graph->weights, *distances = march->distances;
    ot_offer *next = offers->list.items + offers->list.count;
    for (size_t i = 0; i < count; i++) {
        uint32_t tail = tails[i];
        double start = fabs(distances[tail]);
        for (size_t arc = first[tail], end = first[tail + 1]; arc < end; arc++) {
            ot_offer offer = {start + weights[arc], heads[arc], tail};
            *next = offer;
            next += offer.distance <= fabs(distances[offer.head]);
        }
    }
    offers->list.count = (size_t)(next - offers->list.items);
    offers->arcs += arcs;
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
        if (offer.distance == fabs(distances[offer.tail])) {
            if (!note_flat_tail(&march->flat_tails, offer.tail))
                return false;
            offer.tail = OT_NO_VERTEX;
        }
        double label = distances[offer.head];
        if (offer.distance < fabs(label)) {
            reopened += (label > 0) & (label < INFINITY);
            distances[offer.head] = -offer.distance;
            predecessors[offer.head] = offer.tail;
            *improved++ = offer.head;
        } else if (offer.distance == fabs(label) && offer.tail < predecessors[offer.head]) {
            predecessors[offer.head] = offer.tail;
        }
    }
    march->improved.count = (size_t)(improved - march->improved.items);
    march->reopened += reopened;
    march->arcs_scanned += offers->arcs;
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
        ot_run_report(march->run, (double)(march->scans - ot_size_min(march->reopened, march->scans)) /
                                      (double)march->graph->vertex_count);
    }
}

bool ot_march_scan_one(ot_march *march, uint32_t vertex)
{
    size_t count = claim(march, &vertex, &vertex, 1);
    bool done = gather(march, march->offers, &vertex, count) && accept(march, march->offers);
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
    size_t per_chunk = ot_size_min(CHUNK_VERTICES, ot_pieces(CHUNK_ARCS, degree));
    if (march->threads > 1 && degree >= THREADED_DEGREE && count * degree >= 2 * TASK_ARCS) {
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
