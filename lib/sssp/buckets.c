/* Shortest paths on a bucket queue (Dial 1969; section 4.7.1), akin to delta-stepping (Meyer and
 * Sanders 2003).
 *
 * Invariant: a vertex whose distance has fallen since its last scan is in the queue. So when that
 * is empty no arc offers anything, and the distances are exact at any width.
 *
 * The thesis makes buckets as wide as the least weight, so that the whole first bucket is correct.
 * That fails at weight zero and crawls at high ratios. Here buckets may be wider, and a vertex that
 * falls after its scan is scanned again. The width follows how often that happens; if the rescans
 * still outgrow a fixed multiple of the graph, Dijkstra's heap takes over. */
#include "base/sample.h"
#include "base/sort/sort.h"
#include "sssp/bands.h"
#include "sssp/march.h"

enum {
    SAMPLES = 512,
    EPOCH_SCANS = 2048, /* the least work between changes of width */
    SMALL_BATCH = 32,
    MANY_REOPENED = 4, /* one scan in so many */
    FEW_REOPENED = 16,
    WORK_ALLOWED = 3 /* times the size of the graph */
};

/* Arcs lighter than a bucket that a vertex should have. At 1 they would link up in long chains. */
static const double LIGHT_ARCS = 0.5;

typedef struct {
    ot_sssp_march *march;
    ot_bands bands;
    ot_ids batch;
    double width, reach;
    size_t batches, scans_before, reopened_before; /* of this epoch */
    size_t queued;                                 /* ids in the queues */
} bucket_march;

static bool choose_width(bucket_march *buckets)
{
    const ot_graph *graph = buckets->march->graph;
    uint64_t keys[SAMPLES];
    uint32_t arcs[SAMPLES];
    size_t count = 0;
    for (uint32_t i = 0; i < ot_size_min(SAMPLES, graph->arc_count); i++) {
        arcs[count] = (uint32_t)ot_sample_place(i, graph->arc_count);
        keys[count] = ot_sort_key(graph->weights[arcs[count]]);
        count += graph->weights[arcs[count]] > 0;
    }
    if (!ot_sort(keys, arcs, count, 1))
        return false;
    size_t light = (size_t)((double)count * LIGHT_ARCS / (double)buckets->march->degree);
    buckets->width = count ? graph->weights[arcs[light]] : 1;
    buckets->reach = count ? graph->weights[arcs[count - 1]] : 1;
    return true;
}

static bool queue_improved(bucket_march *buckets)
{
    ot_sssp_march *march = buckets->march;
    size_t count = march->improved.count;
    buckets->queued += count;
    march->improved.count = 0;
    return ot_bands_push_all(&buckets->bands, march->improved.items, count);
}

/* Puts the pending ones among the batch, from `first` on, back in `improved`. */
static bool hand_back(bucket_march *buckets, size_t first)
{
    ot_sssp_march *march = buckets->march;
    for (size_t i = first; i < buckets->batch.count; i++) {
        uint32_t vertex = buckets->batch.items[i];
        if (ot_march_is_pending(march, vertex) &&
            !OT_PUSH(&march->improved, (ot_heap_entry){ot_march_distance(march, vertex), vertex}))
            return false;
    }
    return true;
}

/* Moves the queues' pending vertices to `improved`, and frees the queues. */
static bool empty_queues(bucket_march *buckets)
{
    buckets->batch.count = buckets->queued = 0;
    bool done = ot_bands_list(&buckets->bands, &buckets->batch) && hand_back(buckets, 0);
    ot_bands_free(&buckets->bands);
    return done;
}

static bool fill_queues(bucket_march *buckets)
{
    double least = DBL_MAX;
    for (size_t i = 0; i < buckets->march->improved.count; i++)
        least = fmin(least, buckets->march->improved.items[i].key);
    return ot_bands_create(&buckets->bands, least, buckets->width, 2 * buckets->reach) &&
           queue_improved(buckets);
}

/* An epoch is long enough to pay for refilling the queue. */
static bool adapt_width(bucket_march *buckets)
{
    const ot_sssp_march *march = buckets->march;
    size_t scans = march->scans - buckets->scans_before;
    if (scans + buckets->batches < EPOCH_SCANS + buckets->queued / 8)
        return true;
    size_t reopened = march->reopened - buckets->reopened_before;
    double factor = 1;
    if (reopened > scans / MANY_REOPENED)
        factor = 0.25;
    else if (reopened <= scans / FEW_REOPENED && scans < SMALL_BATCH * buckets->batches)
        factor = reopened <= scans / FEW_REOPENED / FEW_REOPENED ? 4 : 2;
    buckets->batches = 0;
    buckets->scans_before = march->scans;
    buckets->reopened_before = march->reopened;
    if (factor == 1 || !isnormal(buckets->width * factor))
        return true;
    buckets->width *= factor;
    return empty_queues(buckets) && fill_queues(buckets);
}

static bool is_over_budget(const ot_sssp_march *march)
{
    const ot_graph *graph = march->graph;
    return march->scans + march->arcs_scanned >
           WORK_ALLOWED * (graph->vertex_count + graph->arc_count);
}

/* A vertex can be in a bucket many times and fall in between, so even one bucket may break the
 * budget. The rest of it then waits in `improved`. */
static bool scan_first_bucket(bucket_march *buckets)
{
    ot_ids *batch = &buckets->batch;
    if (!ot_bands_take(&buckets->bands, batch))
        return false;
    buckets->queued -= batch->count;
    buckets->batches++;
    size_t at = 0;
    for (size_t taken; at < batch->count && !is_over_budget(buckets->march); at += taken) {
        taken = ot_march_scan(buckets->march, batch->items + at, batch->count - at);
        if (taken == 0 || !queue_improved(buckets))
            return false;
    }
    return hand_back(buckets, at);
}

bool ot_march_buckets(ot_sssp_march *march)
{
    bucket_march buckets = {.march = march, .bands = ot_bands_choose(march->graph)};
    bool done = choose_width(&buckets) && fill_queues(&buckets);
    while (done && buckets.queued > 0 && !is_over_budget(march))
        done = scan_first_bucket(&buckets) && adapt_width(&buckets);
    done = done && empty_queues(&buckets) && ot_march_dijkstra(march);
    ot_bands_free(&buckets.bands);
    ot_free(buckets.batch.items);
    return done;
}
