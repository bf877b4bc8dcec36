/* Distances between pairs, by Dijkstra's algorithm from both ends (Pohl 1971).
 *
 * The two searches take turns until their radii add up to more than the best path that joins them.
 * Every vertex of a shortest path has then been settled by one of them.
 *
 * That path's length was summed from both ends, and may round differently from the distance that a
 * tree would give. So the forward search goes on to the target, but only through vertices that the
 * backward one puts on a path within rounding of the shortest. That is a few vertices more, and
 * gives the same bits as ot_sssp_solve(). */
#include <stdalign.h>

#include <orthant/sssp.h>

#include "base/error.h"
#include "base/heap.h"
#include "base/parallel.h"
#include "data/graph.h"

/* More than the rounding of a sum of 2^32 weights. */
static const double SLACK = 1 + 0x1p-19;

enum { FORWARD, BACKWARD };

/* A thread's two searches. Only the labels that were touched are reset. */
typedef struct {
    alignas(OT_CACHE_LINE) double (*labels)[2];
    ot_heap heaps[2];
    ot_ids touched;
    double best; /* the shortest path that joins them so far */
    size_t scans;
    bool met_overflow, is_too_far;
} two_ends;

typedef struct {
    const ot_graph *graphs[2];
    const uint32_t *pairs;
    size_t count;
    double *distances;
    double limit;
    const ot_run *run;
    two_ends *workers;
} pair_search;

static bool label(two_ends *ends, int side, uint32_t vertex, double distance)
{
    double *labels = ends->labels[vertex];
    labels[side] = distance;
    ends->best = ot_min(ends->best, distance + labels[!side]);
    return OT_PUSH(&ends->touched, vertex) && ot_heap_push(&ends->heaps[side], distance, vertex);
}

static bool scan(two_ends *ends, const ot_graph *graph, int side, ot_heap_entry tail)
{
    if (tail.key > ends->labels[tail.id][side])
        return true;
    ends->scans++;
    for (size_t arc = graph->first[tail.id], end = graph->first[tail.id + 1]; arc < end; arc++) {
        uint32_t head = graph->heads[arc];
        double distance = tail.key + graph->weights[arc];
        ends->met_overflow |= distance > DBL_MAX;
        if (distance >= ends->labels[head][side])
            continue;
        __builtin_prefetch(&graph->heads[graph->first[head]]);
        __builtin_prefetch(&graph->weights[graph->first[head]]);
        if (!label(ends, side, head, distance))
            return false;
    }
    return true;
}

/* The side with the smaller front goes next. */
static bool meet(two_ends *ends, const pair_search *job)
{
    ot_heap *heaps = ends->heaps;
    while (heaps[FORWARD].count > 0 && heaps[BACKWARD].count > 0 &&
           heaps[FORWARD].items->key + heaps[BACKWARD].items->key <= ends->best * SLACK) {
        int side = heaps[BACKWARD].count < heaps[FORWARD].count;
        if (!scan(ends, job->graphs[side], side, ot_heap_pop(&heaps[side])))
            return false;
    }
    return true;
}

static bool finish_forward(two_ends *ends, const ot_graph *graph, uint32_t target)
{
    ot_heap *heap = &ends->heaps[FORWARD];
    while (heap->count > 0 && heap->items->key < ends->labels[target][FORWARD]) {
        ot_heap_entry tail = ot_heap_pop(heap);
        double rest = ends->labels[tail.id][BACKWARD];
        if (rest < INFINITY && tail.key + rest <= ends->best * SLACK &&
            !scan(ends, graph, FORWARD, tail))
            return false;
    }
    return true;
}

static bool answer_pair(void *context, size_t index, int worker)
{
    const pair_search *job = context;
    two_ends *ends = &job->workers[worker];
    size_t vertex_count = job->graphs[FORWARD]->vertex_count;
    if (!ends->labels) {
        if (!(ends->labels = ot_alloc(vertex_count, sizeof *ends->labels)))
            return false;
        for (size_t v = 0; v < vertex_count; v++)
            ends->labels[v][FORWARD] = ends->labels[v][BACKWARD] = INFINITY;
    }
    uint32_t source = job->pairs[2 * index], target = job->pairs[2 * index + 1];
    ends->best = job->limit;
    ends->met_overflow = false;
    bool done = label(ends, FORWARD, source, 0) && label(ends, BACKWARD, target, 0) &&
                meet(ends, job) && finish_forward(ends, job->graphs[FORWARD], target);
    double distance = ends->labels[target][FORWARD];
    job->distances[index] = distance <= job->limit ? distance : INFINITY;
    ends->is_too_far |= ends->met_overflow && isinf(distance) && isinf(job->limit);

    for (size_t i = 0; i < ends->touched.count; i++) {
        double *labels = ends->labels[ends->touched.items[i]];
        labels[FORWARD] = labels[BACKWARD] = INFINITY;
    }
    ends->touched.count = ends->heaps[FORWARD].count = ends->heaps[BACKWARD].count = 0;
    if (worker == 0)
        ot_run_report(job->run, (double)index / (double)job->count);
    return done;
}

static ot_status answer_pairs(pair_search *job, size_t *scans, ot_error *err)
{
    int threads = ot_run_threads(job->run);
    job->workers = ot_alloc_zeroed((size_t)threads, sizeof *job->workers);
    bool done = job->workers && ot_parallel_for(threads, job->count, answer_pair, job);
    bool is_too_far = false;
    for (int i = 0; job->workers && i < threads; i++) {
        two_ends *ends = &job->workers[i];
        *scans += ends->scans;
        is_too_far |= ends->is_too_far;
        ot_free(ends->labels);
        ot_free(ends->heaps[FORWARD].items);
        ot_free(ends->heaps[BACKWARD].items);
        ot_free(ends->touched.items);
    }
    ot_free(job->workers);
    if (done && is_too_far)
        return ot_fail(err, OT_EINVAL,
                       "a distance is too large for a double; scale the weights down");
    return done ? OT_OK : ot_fail_memory(err);
}

ot_status ot_sssp_pairs(double *distances, size_t *scans, const ot_graph *graph,
                        const uint32_t *pairs, size_t count, const ot_sssp_options *options,
                        ot_error *err)
{
    ot_sssp_options chosen = options ? *options : (ot_sssp_options){0};
    if (chosen.has_max_distance && !(chosen.max_distance >= 0))
        return ot_fail(err, OT_EOPTION, "the greatest distance must be 0 or more");
    for (size_t i = 0; i < 2 * count; i++)
        if (pairs[i] >= graph->vertex_count)
            return ot_fail(err, OT_EINVAL, "pair %zu has an end that is not in the graph", i / 2);

    ot_graph reverse = {0};
    if (!graph->symmetric && !ot_graph_reverse(&reverse, graph))
        return ot_fail_memory(err);
    pair_search job = {.graphs = {graph, graph->symmetric ? graph : &reverse},
                       .pairs = pairs,
                       .count = count,
                       .limit = chosen.has_max_distance ? chosen.max_distance : INFINITY,
                       .run = &chosen.run};
    job.distances = distances;
    size_t total = 0;
    ot_status status = answer_pairs(&job, &total, err);
    if (scans)
        *scans = total;
    ot_graph_free(&reverse);
    return status;
}
