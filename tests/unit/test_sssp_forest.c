#include <orthant/sssp.h>

#include "graphs.h"

static int by_ends(const void *left, const void *right)
{
    const ot_edge *a = left, *b = right;
    return a->from != b->from ? (a->from > b->from) - (a->from < b->from)
                              : (a->to > b->to) - (a->to < b->to);
}

static int by_weight(const void *left, const void *right)
{
    const ot_edge *a = left, *b = right;
    return a->weight != b->weight ? (a->weight > b->weight) - (a->weight < b->weight)
                                  : by_ends(a, b);
}

static uint32_t root_of(const uint32_t *parents, uint32_t vertex)
{
    while (parents[vertex])
        vertex = parents[vertex] - 1;
    return vertex;
}

/* The textbook's Kruskal, which leaves the forest in `edges`. */
static void span_slowly(ot_edges *edges, size_t vertex_count)
{
    uint32_t *parents = ot_alloc_zeroed(vertex_count, sizeof *parents);
    unsigned char *ranks = ot_alloc_zeroed(vertex_count, 1);
    check_that(parents && ranks && OT_RESERVE(edges, 1), "out of memory");
    for (ot_edge *e = edges->items; e < edges->items + edges->count; e++)
        if (e->from > e->to)
            *e = (ot_edge){e->to, e->from, e->weight};
    qsort(edges->items, edges->count, sizeof(ot_edge), by_weight);
    size_t kept = 0;
    for (size_t i = 0; i < edges->count; i++) {
        uint32_t a = root_of(parents, edges->items[i].from),
                 b = root_of(parents, edges->items[i].to);
        if (a == b)
            continue;
        ranks[a] += ranks[a] == ranks[b];
        parents[ranks[a] > ranks[b] ? b : a] = 1 + (ranks[a] > ranks[b] ? a : b);
        edges->items[kept++] = edges->items[i];
    }
    edges->count = kept;
    qsort(edges->items, kept, sizeof(ot_edge), by_ends);
    ot_free(parents);
    ot_free(ranks);
}

static void check_methods(ot_edges edges, size_t vertex_count, ot_direction direction)
{
    ot_graph graph = graph_of(&edges, vertex_count, direction);
    span_slowly(&edges, vertex_count);
    for (size_t method = 0; ot_mst_method(method); method++) {
        ot_mst_forest forest;
        ot_error err;
        ot_mst_options options = {.method = ot_mst_method(method)->name};
        assert_ok(ot_mst_solve(&forest, &graph, &options, &err), err);
        assert_int_equal(forest.edge_count, edges.count);
        for (size_t i = 0; i < edges.count; i++)
            assert_int_equal(by_weight(&forest.edges[i], &edges.items[i]), 0);
        ot_mst_forest_free(&forest);
    }
    ot_graph_free(&graph);
    ot_free(edges.items);
}

static void methods_find_the_same_forest(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 900; round++) {
        uint64_t seed = round;
        size_t count = 1 + random_below(&seed, 150), edge_count = random_below(&seed, 4 * count);
        ot_direction direction = random_below(&seed, 3);
        check_methods(random_edges(&seed, count, edge_count, round % WEIGHT_KINDS), count,
                      direction);
    }
}

/* More edges than Kruskal's algorithm sorts at once. */
static void large_graphs_too(void **state)
{
    (void)state;
    uint64_t seed = 1;
    check_methods(grid_edges(&seed, 200, ALL_ONE), 40000, OT_DIRECTED);
    check_methods(random_edges(&seed, 100000, 150000, UNBOUNDED), 100000, OT_UNDIRECTED);
    check_methods(grid_edges(&seed, 100, SMALL_WHOLE), 20000, OT_UNDIRECTED);
    check_methods(complete_edges(&seed, 400, SMALL_WHOLE), 400, OT_DIRECTED);
    check_methods(random_edges(&seed, 2, 150000, ALL_ZERO), 3, OT_DIRECTED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(methods_find_the_same_forest),
        cmocka_unit_test(large_graphs_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
