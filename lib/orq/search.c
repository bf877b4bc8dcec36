/* Cutting many queries into batches whose answers fit a pool of fixed size. */
#include "base/error.h"
#include "base/parallel.h"
#include "orq/batch.h"
#include "orq/sample.h"
#include "orq/sphere.h"

/* Every batch sweeps the whole index, so both limits grow with it. */
enum {
    LEAST_BATCH = 1 << 20,
    POINTS_PER_QUERY = 2,
    LEAST_POOL = 1 << 24,
    POOL_PER_POINT = 8,
    TRIAL_BATCH = 1 << 10, /* shows how much a query finds */
    RETREAT = 4            /* a batch that overflows is tried again so many times smaller */
};
static const double POOL_FILL = 0.75; /* what a batch aims at */

static size_t largest_batch(const ot_orq_index *index, size_t queries)
{
    return ot_size_min(queries, ot_size_max(LEAST_BATCH, index->count / POINTS_PER_QUERY));
}

static bool hire_workers(ot_orq_searcher *searcher)
{
    const ot_orq_queries *queries = searcher->queries;
    searcher->workers = ot_alloc_zeroed((size_t)searcher->threads, sizeof *searcher->workers);
    if (!searcher->workers)
        return false;
    double radius = 0;
    if (searcher->nearest > 0 && !searcher->index->rank)
        radius = ot_orq_side_holding(searcher->index, (double)searcher->nearest);
    for (int i = 0; i < searcher->threads; i++) {
        ot_orq_worker *worker = &searcher->workers[i];
        worker->probe.cursors = worker->cursors;
        worker->probe.is_counting = queries->count_only && queries->shape != OT_ORQ_NEAREST;
        worker->probe.is_ball = queries->shape == OT_ORQ_BALLS;
        worker->probe.limit = searcher->limit;
        worker->knn.guess = ot_max(radius * radius, OT_ORQ_LEAST_LIMIT);
        worker->knn.best.size = searcher->nearest;
        worker->knn.best.entries = ot_alloc(searcher->nearest, sizeof(ot_orq_neighbour));
        if (!worker->knn.best.entries)
            return false;
    }
    return true;
}

/* It holds the answer to any one query. Pages that are never reached cost nothing. */
static bool make_pool(ot_orq_searcher *searcher, size_t batch)
{
    size_t points = searcher->index->count;
    size_t most_found = searcher->nearest ? searcher->nearest : points;
    size_t capacity = ot_size_min(ot_size_product(batch, 2 * most_found + 2),
                                  ot_size_max(LEAST_POOL, POOL_PER_POINT * points));
    capacity += (size_t)searcher->threads * OT_ORQ_STRETCH;
    searcher->capacity = ot_size_min(capacity, UINT32_MAX);
    searcher->ids = ot_alloc(searcher->capacity, sizeof *searcher->ids);
    if (searcher->queries->distances)
        searcher->distances = ot_alloc(searcher->capacity, sizeof *searcher->distances);
    return searcher->ids && (searcher->distances || !searcher->queries->distances);
}

static bool equip(ot_orq_searcher *searcher, size_t batch)
{
    const ot_orq_queries *queries = searcher->queries;
    if (queries->rows && searcher->index->ids) {
        searcher->places = ot_alloc(batch, sizeof *searcher->places);
        searcher->order = ot_alloc(batch, sizeof *searcher->order);
        if (!searcher->places || !searcher->order)
            return false;
    }
    searcher->spans = ot_alloc(batch, sizeof *searcher->spans);
    return searcher->spans && hire_workers(searcher) &&
           (queries->count_only || make_pool(searcher, batch));
}

static void release(ot_orq_searcher *searcher)
{
    for (int i = 0; searcher->workers && i < searcher->threads; i++) {
        ot_free(searcher->workers[i].probe.hits.items);
        ot_free(searcher->workers[i].knn.best.entries);
    }
    ot_free(searcher->workers);
    ot_free(searcher->places);
    ot_free(searcher->order);
    ot_free(searcher->spans);
    ot_free(searcher->ids);
    ot_free(searcher->distances);
}

/* Without a radius, how many nearest points there are is known without a search. */
static ot_orq_batch_result answer(ot_orq_searcher *searcher)
{
    const ot_orq_queries *queries = searcher->queries;
    bool is_known = searcher->nearest == 0 || (queries->count_only && !queries->within_radius);
    if (queries->shape != OT_ORQ_NEAREST || !is_known)
        return ot_orq_answer_batch(searcher);
    for (size_t i = 0; i < searcher->count; i++)
        searcher->spans[i] = (ot_orq_span){0, (uint32_t)searcher->nearest};
    return OT_TABLE_BATCH_DONE;
}

/* As many queries as would suit the pool, if they found as much as the last did. */
static size_t next_batch(const ot_orq_searcher *searcher, size_t largest)
{
    size_t unused = 0;
    for (int i = 0; i < searcher->threads; i++)
        unused += searcher->workers[i].end - searcher->workers[i].next;
    if (searcher->taken == unused)
        return largest;
    double fill = (double)(searcher->taken - unused) / (double)searcher->capacity;
    return (size_t)ot_clamp((double)searcher->count * POOL_FILL / fill, 1, (double)largest);
}

static ot_status answer_all(ot_orq_searcher *searcher, size_t total, ot_orq_receiver *receive,
                            void *context, ot_error *err)
{
    size_t largest = largest_batch(searcher->index, total);
    if (!equip(searcher, largest))
        return ot_fail_memory(err);
    size_t wanted = searcher->ids ? ot_size_min(TRIAL_BATCH, largest) : largest;
    ot_status status = OT_OK;
    while (status == OT_OK && searcher->first < total) {
        size_t left = total - searcher->first;
        searcher->count = ot_pieces(left, ot_pieces(left, wanted));
        ot_orq_batch_result result = answer(searcher);
        if (result == OT_TABLE_BATCH_NO_MEMORY)
            return ot_fail_memory(err);
        if (result == OT_TABLE_BATCH_TOO_LARGE) {
            wanted = ot_pieces(searcher->count, RETREAT);
            continue;
        }
        status = receive(context, &(ot_orq_batch){searcher->first, searcher->count, searcher->spans,
                                                  searcher->ids, searcher->distances});
        wanted = next_batch(searcher, largest);
        searcher->first += searcher->count;
    }
    return status;
}

/* `radius` is the caller's, which on a sphere is not that of the queries. */
static ot_status search(const ot_orq_index *index, const ot_orq_queries *queries, double radius,
                        const ot_run *run, ot_orq_receiver *receive, void *context, ot_error *err)
{
    ot_status status = ot_orq_check_form(index, queries, err);
    if (status == OT_OK)
        status = ot_orq_check_values(index, queries, err);
    size_t total = ot_orq_query_count(index, queries);
    if (status != OT_OK || total == 0)
        return status;

    ot_orq_searcher searcher = {.index = index,
                                .queries = queries,
                                .run = run,
                                .sort_ids = OT_SIMD_PICK(ot_orq_sort_ids),
                                .threads = (int)ot_size_min(ot_run_threads(run), total)};
    if (queries->shape == OT_ORQ_NEAREST)
        searcher.nearest = ot_size_min(queries->nearest, index->count - queries->no_self);
    if (ot_orq_has_radius(queries) && !queries->radii)
        searcher.limit = ot_orq_limit(index, radius);
    status = answer_all(&searcher, total, receive, context, err);
    release(&searcher);
    return status;
}

ot_status ot_orq_search(const ot_orq_index *index, const ot_orq_queries *queries, const ot_run *run,
                        ot_orq_receiver *receive, void *context, ot_error *err)
{
    if (!index->geographic)
        return search(index, queries, queries->radius, run, receive, context, err);
    ot_orq_lifted lifted;
    ot_status status = ot_orq_lift(&lifted, queries, ot_run_threads(run), err);
    if (status == OT_OK)
        status = search(index, &lifted.queries, queries->radius, run, receive, context, err);
    ot_table_free(&lifted.rows);
    return status;
}
