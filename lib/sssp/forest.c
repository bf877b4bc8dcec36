#include "sssp/forest.h"

#include "base/error.h"
#include "base/method.h"
#include "base/parallel.h"
#include "base/sort/sort.h"

enum { KRUSKAL, PRIM, BORUVKA, GREEDIER };

static const struct {
    ot_method about;
    ot_forest_method *span;
} methods[] = {
    [KRUSKAL] = {{"kruskal", "spanning forest: the lightest edges first"}, ot_forest_kruskal},
    [PRIM] = {{"prim", "spanning forest: one tree at a time"}, ot_forest_prim},
    [BORUVKA] = {{"boruvka", "spanning forest: all trees at once"}, ot_forest_boruvka},
    [GREEDIER] = {{"greedier", "spanning forest: boruvka, dropping parallel edges"},
                  ot_forest_greedier},
};

const ot_method *ot_mst_method(size_t index)
{
    return index < OT_COUNT(methods) ? &methods[index].about : NULL;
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
