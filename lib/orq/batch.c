#include "orq/batch.h"

#include "base/parallel.h"
#include "base/sort/sort.h"
#include "orq/sphere.h"

/* Queries differ widely in cost, so threads need many tasks; a task's list must fit the stack. */
enum { TASKS_PER_THREAD = 64, LONGEST_TASK = 1 << 12 };

/* Positions of the index, or of the batch's order, cut into tasks. */
typedef struct {
    ot_orq_searcher *searcher;
    size_t count, task_size;
} round_of_tasks;

/* Room in the pool for `count` ids and one to spare. False if it is full. */
OT_INLINE bool make_room(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t count)
{
    if (worker->end - worker->next > count)
        return true;
    size_t size = count + OT_ORQ_STRETCH;
    worker->next = atomic_fetch_add(&searcher->taken, size);
    worker->end = worker->next + size;
    return worker->end <= searcher->capacity;
}

static void drop_hit(ot_ids *hits, size_t id)
{
    for (size_t i = 0; i < hits->count; i++) {
        if (hits->items[i] == id) {
            hits->items[i] = hits->items[--hits->count];
            return;
        }
    }
}

/* Finishes an answer whose ids, and their squared distances, start the worker's stretch. */
OT_INLINE void record(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t query, size_t count)
{
    const ot_orq_index *index = searcher->index;
    double *distances = searcher->distances;
    size_t first = worker->next;
    for (size_t at = first; distances && at < first + count; at++)
        distances[at] =
            index->geographic
                ? ot_orq_great_circle(worker->probe.centre, ot_orq_point(index, searcher->ids[at]),
                                      distances[at])
                : sqrt(distances[at]);
    searcher->spans[query - searcher->first] = (ot_orq_span){(uint32_t)first, (uint32_t)count};
    worker->next += count;
}

static double limit_of(const ot_orq_searcher *searcher, size_t query)
{
    const ot_orq_queries *queries = searcher->queries;
    return queries->radii ? ot_orq_limit(searcher->index, queries->radii[query]) : searcher->limit;
}

static bool answer_nearest(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t query)
{
    const ot_orq_queries *queries = searcher->queries;
    ot_orq_knn_heap *best = &worker->knn.best;
    best->excluded = queries->no_self ? (uint32_t)ot_orq_own_point(queries, query) : UINT32_MAX;
    ot_orq_rank_nearest(searcher->index, &worker->probe, &worker->knn,
                        queries->within_radius ? limit_of(searcher, query) : INFINITY);
    if (worker->probe.failed)
        return false;
    if (queries->count_only) {
        searcher->spans[query - searcher->first] =
            (ot_orq_span){0, (uint32_t)ot_orq_knn_heap_count(best)};
        return true;
    }
    if (!make_room(searcher, worker, searcher->nearest))
        return false;
    double *squares = searcher->distances ? searcher->distances + worker->next : NULL;
    record(searcher, worker, query,
           ot_orq_knn_heap_drain(best, searcher->ids + worker->next, squares));
    return true;
}

OT_INLINE bool answer_region(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t query)
{
    ot_orq_probe *probe = &worker->probe;
    bool no_self = searcher->queries->no_self;
    ot_orq_answer(searcher->index, probe);
    if (probe->failed)
        return false;
    if (probe->is_counting) {
        searcher->spans[query - searcher->first] =
            (ot_orq_span){0, (uint32_t)(probe->tally - no_self)};
        return true;
    }
    if (no_self)
        drop_hit(&probe->hits, ot_orq_own_point(searcher->queries, query));
    size_t count = probe->hits.count;
    if (!make_room(searcher, worker, count))
        return false;
    if (count > 0)
        searcher->sort_ids(searcher->ids + worker->next, probe->hits.items, count,
                           searcher->index->count);
    for (size_t at = worker->next; searcher->distances && at < worker->next + count; at++)
        searcher->distances[at] =
            ot_orq_square_to(searcher->index, probe->centre, searcher->ids[at]);
    record(searcher, worker, query, count);
    return true;
}

/* The numbers of the query's row lie `stride` apart. */
OT_INLINE bool answer(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t query,
                      const double *row, size_t stride, int dim)
{
    const ot_orq_index *index = searcher->index;
    const ot_orq_queries *queries = searcher->queries;
    ot_orq_probe *probe = &worker->probe;
    if (queries->shape != OT_ORQ_BOXES) {
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++) {
            double x = row[axis * stride];
            probe->centre[axis] = index->periodic ? ot_orq_wrap(&index->domain, axis, x) : x;
        }
        row = probe->centre;
    }
    if (queries->shape == OT_ORQ_NEAREST)
        return answer_nearest(searcher, worker, query);
    if (queries->shape == OT_ORQ_BALLS && queries->radii)
        ot_orq_aim_ball(probe, limit_of(searcher, query), dim);
    else
        ot_orq_outline(&probe->box, queries, row, dim);
    return answer_region(searcher, worker, query);
}

OT_INLINE bool answer_rows(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t first,
                           size_t end, int dim)
{
    const ot_orq_index *index = searcher->index;
    const ot_orq_queries *queries = searcher->queries;
    const uint32_t *order = searcher->order;
    for (size_t at = first; at < end; at++) {
        if (order && at + OT_ORQ_LOOKAHEAD < end) {
            size_t later = order[at + OT_ORQ_LOOKAHEAD];
            const double *row = ot_orq_query_row(index, queries, searcher->first + later);
            __builtin_prefetch(row);
            __builtin_prefetch(row + queries->rows->columns - 1);
            __builtin_prefetch(&searcher->spans[later], 1);
        }
        size_t query = searcher->first + (order ? order[at] : at);
        if (!answer(searcher, worker, query, ot_orq_query_row(index, queries, query), 1, dim))
            return false;
    }
    return true;
}

/* The index's own points are in order already: those of the batch need only be picked out. */
OT_INLINE bool answer_positions(ot_orq_searcher *searcher, ot_orq_worker *worker, size_t first,
                                size_t end, int dim)
{
    const ot_orq_index *index = searcher->index;
    uint32_t picked[LONGEST_TASK] = {0};
    size_t count = 0;
    for (size_t at = first; at < end; at++) {
        picked[count] = (uint32_t)at;
        count += index->ids[at] - searcher->first < searcher->count;
    }
    for (size_t i = 0; i < count; i++) {
        size_t query = index->ids[picked[i]];
        __builtin_prefetch(&searcher->spans[query - searcher->first], 1);
        const double *row = index->keys ? index->keys + picked[i] : ot_orq_point(index, query);
        if (!answer(searcher, worker, query, row, index->keys ? index->stride : 1, dim))
            return false;
    }
    return true;
}

static bool goes_by_position(const ot_orq_searcher *searcher)
{
    return !searcher->queries->rows && searcher->index->ids;
}

static bool answer_task(void *context, size_t task, int worker_number)
{
    const round_of_tasks *job = context;
    ot_orq_searcher *searcher = job->searcher;
    ot_orq_worker *worker = &searcher->workers[worker_number];
    size_t first = task * job->task_size, end = ot_size_min(first + job->task_size, job->count);
    if (worker_number == 0) {
        double done = (double)searcher->count * (double)first / (double)job->count;
        ot_run_report(searcher->run,
                      ((double)searcher->first + done) /
                          (double)ot_orq_query_count(searcher->index, searcher->queries));
    }
    int dim = searcher->index->dim;
    return goes_by_position(searcher)
               ? OT_WITH_DIM(dim, answer_positions, searcher, worker, first, end)
               : OT_WITH_DIM(dim, answer_rows, searcher, worker, first, end);
}

static bool place_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const ot_orq_searcher *searcher = context;
    const ot_orq_index *index = searcher->index;
    ot_box boxes[OT_ORQ_PLACED] = {0};
    size_t end = ot_orq_piece_end(task, searcher->count);
    for (size_t first = task * OT_ORQ_PIECE; first < end; first += OT_ORQ_PLACED) {
        size_t count = ot_size_min(end - first, OT_ORQ_PLACED);
        for (size_t i = 0; i < count; i++) {
            const double *row =
                ot_orq_query_row(index, searcher->queries, searcher->first + first + i);
            OT_WITH_DIM(index->dim, ot_orq_outline, &boxes[i], searcher->queries, row);
            searcher->order[first + i] = (uint32_t)(first + i);
        }
        index->structure->place(searcher->places + first, index, boxes, count);
    }
    return true;
}

ot_orq_batch_result ot_orq_answer_batch(ot_orq_searcher *searcher)
{
    int threads = searcher->threads;
    if (searcher->order) {
        ot_parallel_for(threads, ot_pieces(searcher->count, OT_ORQ_PIECE), place_piece, searcher);
        if (!ot_sort(searcher->places, searcher->order, searcher->count, threads))
            return OT_TABLE_BATCH_NO_MEMORY;
    }
    searcher->taken = 0;
    for (int i = 0; i < threads; i++)
        searcher->workers[i].next = searcher->workers[i].end = 0;

    round_of_tasks job = {searcher, searcher->count, 0};
    if (goes_by_position(searcher))
        job.count = searcher->index->count;
    job.task_size =
        ot_size_min(ot_pieces(job.count, (size_t)threads * TASKS_PER_THREAD), LONGEST_TASK);
    if (ot_parallel_for(threads, ot_pieces(job.count, job.task_size), answer_task, &job))
        return OT_TABLE_BATCH_DONE;
    return searcher->taken > searcher->capacity ? OT_TABLE_BATCH_TOO_LARGE
                                                : OT_TABLE_BATCH_NO_MEMORY;
}
