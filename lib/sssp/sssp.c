#include "base/error.h"
#include "base/method.h"
#include "base/parallel.h"
#include "sssp/march.h"

/* Trees that wait to be visited may fill this much, or be one a thread. */
enum { WAITING_BYTES = 24 << 20, TREES_PER_THREAD = 16 };

enum { DIJKSTRA, MCC, BUCKETS };

static const struct {
    ot_method about;
    ot_march_method *march;
} methods[] = {
    [DIJKSTRA] = {{"dijkstra", "binary heap"}, ot_march_dijkstra},
    [MCC] = {{"mcc", "marching with a correctness criterion"}, ot_march_mcc},
    [BUCKETS] = {{"cells", "a bucket queue (Dial's) of adaptive width"}, ot_march_buckets},
};

const ot_method *ot_sssp_method(size_t index)
{
    return index < OT_COUNT(methods) ? &methods[index].about : NULL;
}

typedef struct {
    const ot_graph *graph;
    ot_sssp_options options;
    int method;
} problem;

static ot_status pose(problem *out, const ot_graph *graph, const uint32_t *sources, size_t count,
                      const ot_sssp_options *given, ot_error *err)
{
    *out = (problem){.graph = graph, .options = given ? *given : (ot_sssp_options){0}};
    const ot_sssp_options *options = &out->options;
    ot_status status = ot_method_find(&out->method, ot_sssp_method, options->method, err);
    if (status != OT_OK)
        return status;
    if (out->method == OT_METHOD_AUTO)
        out->method = options->has_level ? MCC : BUCKETS;
    if (options->has_level && out->method != MCC)
        return ot_fail(err, OT_EOPTION, "only the method mcc has a level");
    if (options->has_level && (options->level < 0 || options->level > OT_SSSP_MAX_LEVEL))
        return ot_fail(err, OT_EOPTION, "the level must be from 0 to %d", OT_SSSP_MAX_LEVEL);
    if (options->has_max_distance && !(options->max_distance >= 0))
        return ot_fail(err, OT_EOPTION, "the greatest distance must be 0 or more");
    if (options->has_target && options->target >= graph->vertex_count)
        return ot_fail(err, OT_EINVAL, "the target is not in the graph");
    for (size_t i = 0; i < options->target_count; i++)
        if (options->targets[i] >= graph->vertex_count)
            return ot_fail(err, OT_EINVAL, "target %zu is not in the graph", i);
    for (size_t i = 0; i < count; i++)
        if (sources[i] >= graph->vertex_count)
            return ot_fail(err, OT_EINVAL, "source %zu is not in the graph", i);
    return OT_OK;
}

/* With no limit but the largest double, is a neighbour of a reached vertex left unreached? */
static bool has_overflowed(const ot_sssp_march *march)
{
    const ot_graph *graph = march->graph;
    if (!march->met_limit || march->limit < DBL_MAX)
        return false;
    for (size_t v = 0; v < graph->vertex_count; v++)
        for (size_t arc = graph->first[v]; arc < graph->first[v + 1]; arc++)
            if (isfinite(march->distances[v]) && isinf(march->distances[graph->heads[arc]]))
                return true;
    return false;
}

/* Reuses the tree's arrays if it has any. `touched` lasts from one use to the next, or is NULL. */
static ot_status grow_tree(ot_sssp_tree *tree, ot_ids *touched, const problem *posed,
                           const uint32_t *sources, size_t count, const ot_run *run)
{
    const ot_sssp_options *options = &posed->options;
    if (!tree->distances) {
        tree->vertex_count = posed->graph->vertex_count;
        tree->distances = ot_alloc(tree->vertex_count, sizeof *tree->distances);
        tree->predecessors = ot_alloc(tree->vertex_count, sizeof *tree->predecessors);
    }
    ot_sssp_march march = {.graph = posed->graph,
                           .run = run,
                           .threads = ot_run_threads(run),
                           .level = options->has_level ? options->level : 1,
                           .distances = tree->distances,
                           .predecessors = tree->predecessors,
                           .limit = options->has_max_distance ? fmin(options->max_distance, DBL_MAX)
                                                              : DBL_MAX,
                           .targets = options->has_target ? &options->target : options->targets,
                           .target_count = options->has_target ? 1 : options->target_count,
                           .touched = touched,
                           .is_reused = tree->reached};
    bool done = tree->distances && tree->predecessors && ot_march_start(&march, sources, count) &&
                methods[posed->method].march(&march) && ot_march_finish(&march, sources, count);
    tree->method = methods[posed->method].about.name;
    tree->scans = march.scans;
    tree->reached = done && march.touched ? march.touched->items : NULL;
    tree->reached_count = tree->reached ? march.touched->count : 0;
    tree->determined_ratio =
        march.tested ? (double)march.determined / (double)march.tested : posed->method == MCC;
    ot_status status = !done ? OT_ENOMEM : has_overflowed(&march) ? OT_EINVAL : OT_OK;
    ot_march_free(&march);
    return status;
}

/* Words a failure of grow_tree(). */
static ot_status explain(ot_status status, ot_error *err)
{
    if (status == OT_EINVAL)
        return ot_fail(err, status, "a distance is too large for a double; scale the weights down");
    return status == OT_OK ? OT_OK : ot_fail_memory(err);
}

ot_status ot_sssp_solve(ot_sssp_tree *out, const ot_graph *graph, const uint32_t *sources,
                        size_t source_count, const ot_sssp_options *options, ot_error *err)
{
    *out = (ot_sssp_tree){0};
    problem posed;
    ot_status status = pose(&posed, graph, sources, source_count, options, err);
    if (status == OT_OK)
        status =
            explain(grow_tree(out, NULL, &posed, sources, source_count, &posed.options.run), err);
    if (status != OT_OK)
        ot_sssp_tree_free(out);
    return status;
}

void ot_sssp_tree_free(ot_sssp_tree *tree)
{
    ot_free(tree->distances);
    ot_free(tree->predecessors);
    *tree = (ot_sssp_tree){0};
}

/* A walk up the tree ends at the first vertex with a label, and a second labels those that it
 * passed. */
void ot_sssp_labels(uint32_t *labels, const ot_sssp_tree *tree)
{
    for (uint32_t v = 0; v < tree->vertex_count; v++)
        labels[v] =
            tree->predecessors[v] == OT_NO_VERTEX && tree->distances[v] == 0 ? v : OT_NO_VERTEX;
    for (uint32_t v = 0; v < tree->vertex_count; v++) {
        uint32_t top = v;
        while (labels[top] == OT_NO_VERTEX && tree->predecessors[top] != OT_NO_VERTEX)
            top = tree->predecessors[top];
        for (uint32_t on_way = v; on_way != top; on_way = tree->predecessors[on_way])
            labels[on_way] = labels[top];
    }
}

typedef struct {
    ot_sssp_tree tree;
    ot_ids touched;
    ot_status status;
} waiting_tree;

typedef struct {
    problem posed;
    const uint32_t *sources;
    waiting_tree *trees;
} round_of_trees;

static bool grow_one(void *context, size_t index, int worker)
{
    (void)worker;
    const round_of_trees *job = context;
    waiting_tree *slot = &job->trees[index];
    slot->status = grow_tree(&slot->tree, &slot->touched, &job->posed, &job->sources[index], 1,
                             &(ot_run){.threads = 1});
    return true;
}

static size_t trees_per_round(const ot_graph *graph, int threads)
{
    size_t bytes =
        (graph->vertex_count + 1) * (sizeof(double) + sizeof(uint32_t)) * (size_t)threads;
    size_t each = ot_size_max(ot_size_min(WAITING_BYTES / bytes, TREES_PER_THREAD), 1);
    return threads > 1 ? each * (size_t)threads : 1;
}

ot_status ot_sssp_each(const ot_graph *graph, const uint32_t *sources, size_t source_count,
                       const ot_sssp_options *options, ot_sssp_visitor *visit, void *context,
                       ot_error *err)
{
    round_of_trees job;
    ot_status status = pose(&job.posed, graph, sources, source_count, options, err);
    if (status != OT_OK)
        return status;
    int threads = ot_run_threads(&job.posed.options.run);
    size_t per_round = trees_per_round(graph, threads);
    job.trees = ot_alloc_zeroed(per_round, sizeof *job.trees);
    if (!job.trees)
        return ot_fail_memory(err);

    for (size_t first = 0; status == OT_OK && first < source_count; first += per_round) {
        size_t count = ot_size_min(per_round, source_count - first);
        job.sources = sources + first;
        ot_parallel_for(threads, count, grow_one, &job);
        for (size_t i = 0; status == OT_OK && i < count; i++) {
            status = explain(job.trees[i].status, err);
            if (status == OT_OK)
                status = visit(context, first + i, &job.trees[i].tree);
        }
        ot_run_report(&job.posed.options.run, (double)(first + count) / (double)source_count);
    }
    for (size_t i = 0; i < per_round; i++) {
        ot_sssp_tree_free(&job.trees[i].tree);
        ot_free(job.trees[i].touched.items);
    }
    ot_free(job.trees);
    return status;
}
