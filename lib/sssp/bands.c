#include "sssp/bands.h"

#include <math.h>

#include "base/bucket_queue_batch.h"
#include "base/sample.h"

enum {
    LEAST_BAND_BITS = 18,
    MOST_BANDS = 64,
    BUCKETS_AHEAD = 12,
    MOST_BUCKETS = 64, /* a front that is spread over more has too little in each to divide */
    SAMPLES = 1024,
    MOST_CROSSINGS = SAMPLES / 64
};

static size_t sample_crossings(const ot_graph *graph, int shift)
{
    size_t crossings = 0;
    for (uint32_t i = 0; i < SAMPLES; i++) {
        size_t tail = ot_sample_place(i, graph->vertex_count);
        size_t first = graph->first[tail], degree = graph->first[tail + 1] - first;
        crossings += degree > 0 && graph->heads[first + i % degree] >> shift != tail >> shift;
    }
    return crossings;
}

ot_bands ot_bands_choose(const ot_graph *graph)
{
    for (int shift = LEAST_BAND_BITS;; shift++) {
        size_t count = (size_t)((uint64_t)graph->vertex_count >> shift) + 1;
        if (count == 1 || (count <= MOST_BANDS && sample_crossings(graph, shift) <= MOST_CROSSINGS))
            return (ot_bands){.shift = shift, .most = count};
    }
}

bool ot_bands_create(ot_bands *bands, double least, double width, double reach)
{
    bands->count = reach <= MOST_BUCKETS * width ? bands->most : 1;
    bands->active = 0;
    bands->queues = ot_alloc_zeroed(bands->count, sizeof *bands->queues);
    bands->lead = BUCKETS_AHEAD * width;
    bands->horizon = -INFINITY;
    bool done = bands->queues;
    for (size_t band = 0; done && band < bands->count; band++)
        done = ot_bucket_queue_create(&bands->queues[band], least, width, reach);
    return done;
}

void ot_bands_free(ot_bands *bands)
{
    for (size_t band = 0; bands->queues && band < bands->count; band++)
        ot_bucket_queue_free(&bands->queues[band]);
    ot_free(bands->queues);
    bands->queues = NULL;
}

bool ot_bands_push_all(ot_bands *bands, const ot_heap_entry *entries, size_t count)
{
    if (bands->count == 1)
        return ot_bucket_queue_push_all(bands->queues, entries, count);
    for (size_t first = 0, end = 0; first < count; first = end) {
        size_t band = entries[first].id >> bands->shift;
        while (end < count && entries[end].id >> bands->shift == band)
            end++;
        if (!ot_bucket_queue_push_all(&bands->queues[band], entries + first, end - first))
            return false;
    }
    return true;
}

/* Where the band's first bucket that has any ids starts; infinite if none has. */
static double next_floor(const ot_bands *bands, size_t band)
{
    const ot_bucket_queue *queue = &bands->queues[band];
    ot_bucket_mark mark = ot_bucket_queue_next(queue);
    return mark.origin + mark.bucket / queue->buckets_per_key;
}

static bool is_due(const ot_bands *bands, size_t band)
{
    return !ot_bucket_queue_is_empty(&bands->queues[band]) &&
           next_floor(bands, band) <= bands->horizon;
}

/* Moves the horizon, and starts again from the first band that is due. */
static void start_round(ot_bands *bands)
{
    double least = INFINITY;
    for (size_t band = 0; band < bands->count; band++)
        least = fmin(least, next_floor(bands, band));
    bands->horizon = least + bands->lead;
    bands->active = 0;
    while (bands->active + 1 < bands->count && !is_due(bands, bands->active))
        bands->active++;
}

bool ot_bands_take(ot_bands *bands, ot_ids *batch)
{
    if (bands->count > 1) {
        while (bands->active < bands->count && !is_due(bands, bands->active))
            bands->active++;
        if (bands->active == bands->count)
            start_round(bands);
    }
    return ot_bucket_queue_take(&bands->queues[bands->active], batch);
}

bool ot_bands_list(const ot_bands *bands, ot_ids *ids)
{
    for (size_t band = 0; band < bands->count; band++)
        if (!ot_bucket_queue_list(&bands->queues[band], ids))
            return false;
    return true;
}
