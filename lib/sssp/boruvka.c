/* Boruvka's algorithm, and the greedier one that also keeps only the lightest of the edges between
 * two trees (section 6.2.3). */
#include <math.h>
#include <string.h>

#include "base/parallel.h"
#include "base/sets.h"
#include "sssp/forest.h"

typedef struct {
    ot_edge *edges; /* those that still join two trees */
    size_t edge_count, vertex_count;
    uint32_t *trees; /* disjoint sets; between steps each vertex points at its root */
} contraction;

static const ot_edge no_edge = {0, 0, INFINITY};

static bool join_by_lightest(contraction *c, ot_edges *forest)
{
    uint32_t *trees = c->trees;
    ot_edge *lightest = ot_alloc(c->vertex_count, sizeof *lightest);
    if (!lightest)
        return false;
    for (size_t v = 0; v < c->vertex_count; v++)
        lightest[v] = no_edge;
    for (size_t i = 0; i < c->edge_count; i++) {
        ot_edge edge = c->edges[i];
        if (ot_edge_precedes(edge, lightest[trees[edge.from]]))
            lightest[trees[edge.from]] = edge;
        if (ot_edge_precedes(edge, lightest[trees[edge.to]]))
            lightest[trees[edge.to]] = edge;
    }
    for (size_t v = 0; v < c->vertex_count; v++)
        if (lightest[v].weight < INFINITY && ot_sets_join(trees, lightest[v].from, lightest[v].to))
            forest->items[forest->count++] = lightest[v];
    for (size_t v = 0; v < c->vertex_count; v++)
        trees[v] = trees[trees[v]]; /* a root is its set's lowest member, so one pass will do */
    ot_free(lightest);
    return true;
}

static void drop_inner_edges(contraction *c)
{
    size_t kept = 0;
    for (size_t i = 0; i < c->edge_count; i++) {
        ot_edge edge = c->edges[kept] = c->edges[i];
        kept += c->trees[edge.from] != c->trees[edge.to];
    }
    c->edge_count = kept;
}

/* The edge as one between two roots, the lower first. */
static ot_edge contracted(const contraction *c, size_t index)
{
    return ot_edge_between(c->trees[c->edges[index].from], c->trees[c->edges[index].to], 0);
}

/* A counting sort. `ends` starts as zeros. */
static void order_by_lower_tree(const contraction *c, uint32_t *order, uint32_t *ends)
{
    for (size_t i = 0; i < c->edge_count; i++)
        ends[contracted(c, i).from + 1]++;
    for (size_t v = 1; v < c->vertex_count; v++)
        ends[v] += ends[v - 1];
    for (uint32_t i = 0; i < c->edge_count; i++)
        order[ends[contracted(c, i).from]++] = i;
}

/* In that order, an edge's rival is the last one kept to the same higher tree, if that comes from
 * the same lower tree. The loser becomes a loop. */
static bool drop_parallel_edges(contraction *c)
{
    uint32_t *order = ot_alloc(c->edge_count, sizeof *order);
    uint32_t *rivals = ot_alloc_zeroed(c->vertex_count, sizeof *rivals);
    bool done = order && rivals;
    if (done) {
        order_by_lower_tree(c, order, rivals);
        memset(rivals, 0xff, c->vertex_count * sizeof *rivals);
        for (size_t i = 0; i < c->edge_count; i++) {
            ot_edge between = contracted(c, order[i]), *edge = &c->edges[order[i]];
            uint32_t *rival = &rivals[between.to];
            if (*rival == OT_NO_VERTEX || contracted(c, *rival).from != between.from) {
                *rival = order[i];
                continue;
            }
            if (ot_edge_precedes(*edge, c->edges[*rival]))
                c->edges[*rival] = *edge;
            *edge = no_edge;
        }
        drop_inner_edges(c);
    }
    ot_free(order);
    ot_free(rivals);
    return done;
}

static bool span(ot_edges *forest, const ot_graph *graph, const ot_run *run, bool greedier)
{
    contraction c = {.vertex_count = graph->vertex_count,
                     .trees = ot_sets_create(graph->vertex_count)};
    c.edges = ot_forest_list_edges(graph, &c.edge_count);
    bool done = c.edges && c.trees;
    while (done && c.edge_count > 0) {
        done = join_by_lightest(&c, forest);
        drop_inner_edges(&c);
        done = done && (!greedier || drop_parallel_edges(&c));
        ot_run_report(run, (double)forest->count / (double)c.vertex_count);
    }
    ot_free(c.edges);
    ot_free(c.trees);
    return done;
}

bool ot_forest_boruvka(ot_edges *forest, const ot_graph *graph, const ot_run *run)
{
    return span(forest, graph, run, false);
}

bool ot_forest_greedier(ot_edges *forest, const ot_graph *graph, const ot_run *run)
{
    return span(forest, graph, run, true);
}
