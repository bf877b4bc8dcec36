#include "sssp/forest.h"

#include "base/error.h"
#include "base/method.h"
#include "base/parallel.h"
#include "base/sort/sort.h"
#include "base/union_find.h"
#include "base/unroll.h"

enum { KRUSKAL, PRIM, BORUVKA, GREEDIER };

static const struct {
    ot_method about;
    ot_forest_method *span;
} methods[] = {
    [KRUSKAL] = {{"kruskal", "with --mst: the lightest edges first"}, ot_forest_kruskal},
    [PRIM] = {{"prim", "with --mst: one tree at a time"}, ot_forest_prim},
    [BORUVKA] = {{"boruvka", "with --mst: all trees at once"}, ot_forest_boruvka},
    [GREEDIER] = {{"greedier", "with --mst: boruvka, dropping parallel edges"}, ot_forest_greedier},
};

const ot_method *ot_mst_method(size_t index)
{
    return index < OT_COUNT(methods) ? &methods[index].about : NULL;
}

/* Road files hold each road as two arcs, and in so sparse a graph the twin is cheap to find.
 * Missing one costs only time, so just the first few arcs are looked at. */
static bool has_twin(const ot_graph *graph, uint32_t tail, size_t arc)
{
    size_t begin = graph->first[graph->heads[arc]], end = graph->first[graph->heads[arc] + 1];
    bool found = false;
    OT_UNROLL(4)
    for (size_t other = begin; other < begin + OT_GRAPH_PADDING; other++)
        found |= (other < end) & (graph->heads[other] == tail) &
                 (graph->weights[other] <= graph->weights[arc]);
    return found;
}

bool ot_contraction_start(ot_contraction *c, ot_edges *forest, const ot_graph *graph,
                          const ot_run *run)
{
    *c = (ot_contraction){.forest = forest,
                          .run = run,
                          .vertex_count = graph->vertex_count,
                          .edges = ot_alloc(graph->arc_count + 1, sizeof *c->edges),
                          .trees = ot_union_find_create(graph->vertex_count)};
    if (!c->edges || !c->trees)
        return false;
    ot_edge *next = c->edges;
    bool is_sparse = graph->arc_count <= OT_SPARSE_DEGREE * graph->vertex_count;
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        for (size_t arc = graph->first[v], end = graph->first[v + 1]; arc < end; arc++) {
            uint32_t head = graph->heads[arc];
            if (v < head ||
                (v > head && !graph->symmetric && !(is_sparse && has_twin(graph, v, arc))))
                *next++ = ot_edge_between(v, head, graph->weights[arc]);
        }
    }
    c->edge_count = (size_t)(next - c->edges);
    return true;
}

void ot_contraction_free(ot_contraction *c)
{
    ot_free(c->edges);
    ot_free(c->trees);
    ot_free(c->roots.items);
    ot_free(c->lightest);
}

static bool sort_by_ends(ot_mst_forest *out, const ot_edges *forest, size_t vertex_count,
                         int threads)
{
    size_t count = forest->count;
    uint64_t *keys = ot_alloc(count, sizeof *keys);
    uint32_t *order = ot_alloc(count, sizeof *order);
    for (uint32_t i = 0; keys && order && i < count; i++) {
        keys[i] = (uint64_t)forest->items[i].from * vertex_count + forest->items[i].to;
        order[i] = i;
    }
    bool done = keys && order && ot_sort(keys, order, count, threads);
    ot_free(keys);
    out->edges = done ? ot_alloc(count, sizeof *out->edges) : NULL;
    for (; out->edges && out->edge_count < count; out->edge_count++)
        out->edges[out->edge_count] = forest->items[order[out->edge_count]];
    ot_free(order);
    return out->edges != NULL;
}

ot_status ot_mst_solve(ot_mst_forest *out, const ot_graph *graph, const ot_mst_options *options,
                       ot_error *err)
{
    *out = (ot_mst_forest){0};
    ot_mst_options chosen = options ? *options : (ot_mst_options){0};
    int method;
    ot_status status = ot_method_find(&method, ot_mst_method, chosen.method, err);
    if (status != OT_OK)
        return status;
    if (method == OT_METHOD_AUTO)
        method = KRUSKAL;

    ot_edges forest = {0};
    bool done = OT_RESERVE(&forest, graph->vertex_count + 1) &&
                methods[method].span(&forest, graph, &chosen.run) &&
                sort_by_ends(out, &forest, graph->vertex_count, ot_run_threads(&chosen.run));
    ot_free(forest.items);
    if (!done)
        return ot_fail_memory(err);
    out->method = methods[method].about.name;
    return OT_OK;
}

void ot_mst_forest_free(ot_mst_forest *forest)
{
    ot_free(forest->edges);
    *forest = (ot_mst_forest){0};
}
