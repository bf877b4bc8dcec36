/* A graph as a list of edges between trees, which Kruskal's and Boruvka's algorithms contract. */
#include "base/union_find.h"
#include "base/unroll.h"
#include "sssp/forest.h"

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
