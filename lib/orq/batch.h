/* Answering a batch of queries on several threads.
 *
 * The queries are asked in the index's order, whatever theirs, so that neighbours find their
 * points in the cache and forward searches move forward. The answers go into one pool of fixed
 * size, from which each worker takes a stretch at a time. */
#ifndef OT_ORQ_BATCH_H
#define OT_ORQ_BATCH_H

#include <stdalign.h>
#include <stdatomic.h>

#include "orq/query.h"
#include "orq/sort_ids.h"

/* Ids that a thread takes from the pool at a time, so that it seldom meets the others there. */
enum { OT_ORQ_STRETCH = 1 << 12 };

typedef struct {
    alignas(OT_CACHE_LINE) ot_orq_probe probe;
    ot_orq_knn knn;
    size_t next, end; /* its stretch of the pool */
    uint32_t cursors[OT_ORQ_CURSORS];
} ot_orq_worker;

typedef struct {
    const ot_orq_index *index;
    const ot_orq_queries *queries;
    const ot_run *run;
    size_t nearest; /* as many as there are to find */
    double limit;   /* on squared distances, unless each query has its own */
    ot_orq_id_sorter *sort_ids;
    int threads;
    ot_orq_worker *workers;

    size_t first, count; /* the queries of the batch */
    ot_orq_span *spans;
    uint64_t *places; /* scratch for ordering them; NULL if that is not needed */
    uint32_t *order;

    uint32_t *ids; /* the pool */
    double *distances;
    size_t capacity;
    atomic_size_t taken;
} ot_orq_searcher;

typedef enum {
    OT_TABLE_BATCH_DONE,
    OT_TABLE_BATCH_TOO_LARGE,
    OT_TABLE_BATCH_NO_MEMORY
} ot_orq_batch_result;

ot_orq_batch_result ot_orq_answer_batch(ot_orq_searcher *searcher);

#endif
