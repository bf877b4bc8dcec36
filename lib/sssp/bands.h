/* A bucket queue for each band of vertex numbers.
 *
 * On a large grid or map the front of a march is longer than the caches can hold. Where arcs seldom
 * leave their band, each band can go several buckets ahead while its part of the front is at hand,
 * and little has to be scanned again for it. Other graphs have one band. */
#ifndef OT_SSSP_BANDS_H
#define OT_SSSP_BANDS_H

#include "base/bucket_queue.h"
#include "data/graph.h"

typedef struct {
    int shift;          /* from a vertex to its band */
    size_t most, count; /* as the graph allows, and in use: either that or 1 */
    ot_bucket_queue *queues;
    size_t active;
    double lead, horizon; /* the active band stops at `horizon`, which moves by `lead` */
} ot_bands;

/* Divides the vertices, and makes no queues yet. */
ot_bands ot_bands_choose(const ot_graph *graph);

/* These do as the queue's functions do. Freeing leaves the division, for ot_bands_create(). */
bool ot_bands_create(ot_bands *bands, double least, double width, double reach);
void ot_bands_free(ot_bands *bands);
bool ot_bands_push_all(ot_bands *bands, const ot_heap_entry *entries, size_t count);
bool ot_bands_take(ot_bands *bands, ot_ids *batch);
bool ot_bands_list(const ot_bands *bands, ot_ids *ids);

#endif
