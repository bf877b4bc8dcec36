/* Boruvka's algorithm, and the greedier one that also keeps only the lightest of the edges between
 * two trees (section 6.2.3). */
#include "base/bits.h"
#include "base/parallel.h"
#include "base/union_find.h"
#include "sssp/forest.h"

enum { MASK_BITS = 64 };

/* A loop, so it joins nothing. */
static const ot_edge no_edge = {0, 0, INFINITY};

static bool list_roots(ot_contraction *c)
{
    c->lightest = ot_alloc(c->vertex_count, sizeof *c->lightest);
    if (!c->lightest || !OT_RESERVE(&c->roots, c->vertex_count))
        return false;
    for (uint32_t v = 0; v < c->vertex_count; v++)
        c->roots.items[c->roots.count++] = v;
    return true;
}

static inline void keep_lighter(ot_edge *held, const ot_edge *edge)
{
    const ot_edge *both[] = {held, edge};
    *held = *both[ot_edge_precedes(*edge, *held)];
}

static void find_lightest(ot_contraction *c)
{
    ot_edge *lightest = c->lightest;
    const uint32_t *trees = c->trees;
    for (size_t i = 0; i < c->roots.count; i++)
        lightest[c->roots.items[i]] = no_edge;
    for (const ot_edge *edge = c->edges, *end = edge + c->edge_count; edge < end; edge++) {
        ot_edge *of_from = &lightest[trees[edge->from]], *of_to = &lightest[trees[edge->to]];
        keep_lighter(of_from, edge);
        keep_lighter(of_to, edge);
    }
}

/* A root is its set's lowest member, so one ascending pass points the old roots at the new. */
static void join_by_lightest(ot_contraction *c)
{
    uint32_t *trees = c->trees, *roots = c->roots.items;
    for (size_t i = 0; i < c->roots.count; i++) {
        ot_edge edge = c->forest->items[c->forest->count] = c->lightest[roots[i]];
        c->forest->count += ot_union_find_join(trees, edge.from, edge.to);
    }
    size_t kept = 0;
    for (size_t i = 0; i < c->roots.count; i++) {
        uint32_t root = roots[kept] = roots[i];
        trees[root] = trees[trees[root]];
        kept += (trees[root] == root) & (c->lightest[root].weight < INFINITY);
    }
    c->roots.count = kept;
}

static void drop_inner_edges(ot_contraction *c)
{
    uint32_t *trees = c->trees;
    ot_edge *edges = c->edges;
    size_t kept = 0;
    for (size_t start = 0; start < c->edge_count; start += MASK_BITS) {
        uint64_t joining = 0;
        for (size_t i = 0, end = ot_size_min(MASK_BITS, c->edge_count - start); i < end; i++) {
            const ot_edge *edge = &edges[start + i];
            joining |= (uint64_t)(trees[trees[edge->from]] != trees[trees[edge->to]]) << i;
        }
        OT_FOR_BITS (i, start, joining) {
            ot_edge edge = edges[kept++] = edges[i];
            trees[edge.from] = trees[trees[edge.from]];
            trees[edge.to] = trees[trees[edge.to]];
        }
    }
    c->edge_count = kept;
}

bool ot_boruvka_step(ot_contraction *c)
{
    if (!c->lightest && !list_roots(c))
        return false;
    find_lightest(c);
    join_by_lightest(c);
    drop_inner_edges(c);
    ot_run_report(c->run, (double)c->forest->count / (double)c->vertex_count);
    return true;
}

/* The edge as one between two roots, the lower first. */
static ot_edge contracted(const ot_contraction *c, size_t index)
{
    return ot_edge_between(c->trees[c->edges[index].from], c->trees[c->edges[index].to], 0);
}

/* A counting sort. `ends` starts as zeros. */
static void order_by_lower_tree(const ot_contraction *c, uint32_t *order, uint32_t *ends)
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
static bool drop_parallel_edges(ot_contraction *c)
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
            keep_lighter(&c->edges[*rival], edge);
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
    ot_contraction c;
    bool done = ot_contraction_start(&c, forest, graph, run);
    while (done && c.edge_count > 0)
        done = ot_boruvka_step(&c) && (!greedier || drop_parallel_edges(&c));
    ot_contraction_free(&c);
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
