#include <orthant/sssp.h>

#include "graphs.h"
#include "sssp/bands.h"

enum { MOST_VERTICES = 1 << 14, TESTED_LEVELS = 6 };

typedef struct {
    double distances[MOST_VERTICES];
    uint32_t predecessors[MOST_VERTICES];
    uint32_t flat_arcs[MOST_VERTICES]; /* the fewest that end a shortest path */
} oracle;

static void bellman_ford(oracle *o, const ot_edges *arcs)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < arcs->count; i++) {
            ot_edge arc = arcs->items[i];
            double distance = o->distances[arc.from] + arc.weight;
            if (distance < o->distances[arc.to])
                o->distances[arc.to] = distance, changed = true;
        }
    }
}

/* The rule in the header, by brute force. Among tight arcs alone it cannot make a cycle, since
 * each step back lowers the distance or else the count of flat arcs. */
static void choose_predecessors(oracle *o, const ot_edges *arcs)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < arcs->count; i++) {
            uint32_t from = arcs->items[i].from, to = arcs->items[i].to;
            if (o->flat_arcs[from] == UINT32_MAX ||
                o->distances[from] + arcs->items[i].weight != o->distances[to])
                continue;
            uint32_t flat = o->distances[from] < o->distances[to] ? 0 : o->flat_arcs[from] + 1;
            if (flat < o->flat_arcs[to] || (flat == o->flat_arcs[to] && from < o->predecessors[to]))
                o->flat_arcs[to] = flat, o->predecessors[to] = from, changed = true;
        }
    }
}

static const oracle *consult(const ot_edges *edges, size_t vertex_count, ot_direction direction,
                             const uint32_t *sources, size_t source_count)
{
    static oracle o;
    ot_edges arcs = {0};
    for (size_t i = 0; i < edges->count; i++) {
        ot_edge edge = edges->items[i];
        if (direction != OT_REVERSED)
            add_edge(&arcs, edge.from, edge.to, edge.weight);
        if (direction != OT_DIRECTED)
            add_edge(&arcs, edge.to, edge.from, edge.weight);
    }
    for (size_t v = 0; v < vertex_count; v++)
        o.distances[v] = INFINITY, o.predecessors[v] = o.flat_arcs[v] = UINT32_MAX;
    for (size_t i = 0; i < source_count; i++)
        o.distances[sources[i]] = o.flat_arcs[sources[i]] = 0;
    bellman_ford(&o, &arcs);
    choose_predecessors(&o, &arcs);
    ot_free(arcs.items);
    return &o;
}

static ot_sssp_tree solve(const ot_graph *graph, const uint32_t *sources, size_t count,
                          ot_sssp_options options)
{
    ot_sssp_tree tree;
    ot_error err;
    assert_ok(ot_sssp_solve(&tree, graph, sources, count, &options, &err), err);
    return tree;
}

static void check_tree(const ot_sssp_tree *tree, const oracle *o, double limit)
{
    for (size_t v = 0; v < tree->vertex_count; v++) {
        bool within = o->distances[v] <= limit;
        assert_near(tree->distances[v], within ? o->distances[v] : INFINITY, 0);
        assert_false(signbit(tree->distances[v]));
        assert_int_equal(tree->predecessors[v], within ? o->predecessors[v] : OT_NO_VERTEX);
    }
}

/* Every method, and mcc at every tested level. */
static void check_methods(const ot_graph *graph, const uint32_t *sources, size_t count,
                          ot_sssp_options options, const oracle *o)
{
    double limit = fmin(options.has_max_distance ? options.max_distance : INFINITY,
                        options.has_target ? o->distances[options.target] : INFINITY);
    for (size_t method = 0; ot_sssp_method(method); method++) {
        options.method = ot_sssp_method(method)->name;
        options.has_level = strcmp(options.method, "mcc") == 0;
        options.level = 0;
        do {
            ot_sssp_tree tree = solve(graph, sources, count, options);
            check_tree(&tree, o, limit);
            ot_sssp_tree_free(&tree);
        } while (options.has_level && ++options.level < TESTED_LEVELS);
    }
}

static void methods_agree_with_bellman_ford(void **state)
{
    (void)state;
    for (uint64_t round = 0; round < 900; round++) {
        uint64_t seed = round;
        size_t count = 1 + random_below(&seed, 120), source_count = 1 + random_below(&seed, 3);
        ot_edges edges =
            random_edges(&seed, count, random_below(&seed, 5 * count), round % WEIGHT_KINDS);
        ot_direction direction = random_below(&seed, 3);
        uint32_t picks[5];
        for (size_t i = 0; i < OT_COUNT(picks); i++)
            picks[i] = (uint32_t)random_below(&seed, count);

        ot_graph graph = graph_of(&edges, count, direction);
        const oracle *o = consult(&edges, count, direction, picks, source_count);
        ot_sssp_options options = {.target = picks[3], .max_distance = o->distances[picks[4]]};
        check_methods(&graph, picks, source_count, options, o);
        options.has_target = random_below(&seed, 3) > 0;
        options.has_max_distance = !options.has_target || random_below(&seed, 2);
        check_methods(&graph, picks, source_count, options, o);
        ot_graph_free(&graph);
        ot_free(edges.items);
    }
}

/* Large enough for threads to share the scans, and for the cells to change their width. */
static void large_graphs_agree_at_any_thread_count(void **state)
{
    (void)state;
    const weight_kind kinds[] = {RATIO_2, SMALL_WHOLE, NINE_DECADES, LOST_TO_ROUNDING};
    for (uint64_t round = 0; round < 2 * OT_COUNT(kinds); round++) {
        uint64_t seed = round;
        size_t side = 96, count = side * side;
        ot_edges edges = round % 2 ? grid_edges(&seed, side, kinds[round / 2])
                                   : regular_edges(&seed, count, 12, kinds[round / 2]);
        ot_graph graph = graph_of(&edges, count, OT_DIRECTED);
        const oracle *o = consult(&edges, count, OT_DIRECTED, &(uint32_t){7}, 1);
        for (int threads = 1; threads <= 2; threads++) {
            ot_sssp_options options = {.run.threads = threads};
            for (int i = 0; i < (round < 4 ? 2 : 1); i++) {
                options.has_level = i, options.level = 3;
                ot_sssp_tree tree = solve(&graph, &(uint32_t){7}, 1, options);
                check_tree(&tree, o, INFINITY);
                ot_sssp_tree_free(&tree);
            }
        }
        ot_graph_free(&graph);
        ot_free(edges.items);
    }
}

/* Spreading out the vertices' numbers puts a small graph in several bands. */
static void bands_change_no_result(void **state)
{
    (void)state;
    enum { SIDE = 64, COUNT = SIDE * SIDE, SPREAD = 160 };
    for (uint64_t round = 0; round < WEIGHT_KINDS; round++) {
        uint64_t seed = round;
        ot_edges edges =
            round % 3 == 1 ? regular_edges(&seed, COUNT, 3, round) : grid_edges(&seed, SIDE, round);
        const oracle *o = consult(&edges, COUNT, OT_DIRECTED, &(uint32_t){COUNT / 2}, 1);
        for (size_t i = 0; i < edges.count; i++)
            edges.items[i].from *= SPREAD, edges.items[i].to *= SPREAD;
        ot_graph graph = graph_of(&edges, COUNT * SPREAD, OT_DIRECTED);
        assert_int_equal(ot_bands_choose(&graph).most, 3);
        ot_sssp_tree tree = solve(&graph, &(uint32_t){COUNT / 2 * SPREAD}, 1, (ot_sssp_options){0});
        for (size_t v = 0; v < COUNT; v++) {
            uint32_t tail = o->predecessors[v];
            assert_near(tree.distances[v * SPREAD], o->distances[v], 0);
            assert_int_equal(tree.predecessors[v * SPREAD],
                             tail == OT_NO_VERTEX ? tail : tail * SPREAD);
        }
        ot_sssp_tree_free(&tree);
        ot_graph_free(&graph);
        ot_free(edges.items);
    }
}

/* Both graphs have distances that grow by `step` from each vertex up to `last`. */
static void check_linear(ot_edges edges, size_t count, uint32_t last, double step)
{
    ot_graph graph = graph_of(&edges, count, OT_DIRECTED);
    ot_sssp_tree tree = solve(&graph, &(uint32_t){0}, 1, (ot_sssp_options){0});
    assert_near(tree.distances[last], last * step, 0);
    assert_in_range(tree.scans, last, 5 * (count + edges.count));
    ot_sssp_tree_free(&tree);
    ot_graph_free(&graph);
    ot_free(edges.items);
}

/* Figure 4.14: light edges wind through a grid of heavy ones. */
static void a_winding_path_takes_linear_work(void **state)
{
    (void)state;
    size_t side = 200, count = side * side;
    ot_edges edges = {0};
    for (size_t v = 0; v + 1 < count; v++) {
        size_t above = 2 * side * (v / side + 1) - 1 - v;
        add_edge(&edges, v, v + 1, 1), add_edge(&edges, v + 1, v, 1);
        if (above < count && above != v + 1)
            add_edge(&edges, v, above, 1e6), add_edge(&edges, above, v, 1e6);
    }
    check_linear(edges, count, (uint32_t)count - 1, 1);
}

/* Shortcuts that are ever worse, so that without order each vertex falls once for each before it,
 * and heavy loops to make the cells wide. */
static void a_graph_that_invites_rescans_takes_linear_work(void **state)
{
    (void)state;
    size_t count = 20000;
    ot_edges edges = {0};
    for (size_t v = count - 1; v > 0; v--) {
        add_edge(&edges, v - 1, v, 1);
        add_edge(&edges, 0, v, 2.0 * (double)v);
        for (int loop = 0; loop < 3; loop++)
            add_edge(&edges, v, v, 1e12);
    }
    check_linear(edges, count, (uint32_t)count - 1, 1);
}

static double determined_ratio(ot_edges edges, size_t count, int level)
{
    ot_graph graph = graph_of(&edges, count, OT_DIRECTED);
    ot_sssp_options options = {.has_level = true, .level = level};
    ot_sssp_tree tree = solve(&graph, &(uint32_t){0}, 1, options);
    double ratio = tree.determined_ratio;
    ot_sssp_tree_free(&tree);
    ot_graph_free(&graph);
    ot_free(edges.items);
    return ratio;
}

/* Figure 4.6. */
static void level_1_determines_three_quarters_at_ratio_2(void **state)
{
    (void)state;
    uint64_t seed = 1;
    double on_grid[TESTED_LEVELS];
    for (int level = 0; level < TESTED_LEVELS; level++) {
        on_grid[level] = determined_ratio(grid_edges(&(uint64_t){1}, 64, RATIO_2), 4096, level);
        assert_true(level == 0 || on_grid[level] >= on_grid[level - 1] - 0.01);
    }
    assert_true(on_grid[0] < 0.02 && on_grid[3] > 0.9);
    assert_near(on_grid[1], 0.75, 0.1);
    assert_near(determined_ratio(regular_edges(&seed, 10000, 4, RATIO_2), 10000, 1), 0.75, 0.1);
    assert_near(determined_ratio(complete_edges(&seed, 100, RATIO_2), 100, 1), 1, 0);
}

typedef struct {
    ot_edges edges;
    uint32_t sources[40];
    size_t visited;
} each_check;

static ot_status check_visit(void *context, size_t index, const ot_sssp_tree *tree)
{
    each_check *check = context;
    assert_int_equal(index, check->visited++);
    check_tree(tree,
               consult(&check->edges, tree->vertex_count, OT_DIRECTED, &check->sources[index], 1),
               INFINITY);
    return index == 36 ? OT_EIO : OT_OK;
}

static void each_visits_trees_in_order_until_told_to_stop(void **state)
{
    (void)state;
    each_check check = {.edges = random_edges(&(uint64_t){5}, 50, 150, SMALL_WHOLE)};
    for (uint32_t i = 0; i < OT_COUNT(check.sources); i++)
        check.sources[i] = i * 7 % 50;
    ot_graph graph = graph_of(&check.edges, 50, OT_DIRECTED);
    assert_int_equal(ot_sssp_each(&graph, check.sources, OT_COUNT(check.sources),
                                  &(ot_sssp_options){.run.threads = 2}, check_visit, &check, NULL),
                     OT_EIO);
    assert_int_equal(check.visited, 37);
    ot_graph_free(&graph);
    ot_free(check.edges.items);
}

static void bad_calls_are_refused(void **state)
{
    (void)state;
    ot_graph graph;
    ot_sssp_tree tree;
    ot_error err;
    assert_int_equal(ot_graph_create(&graph, 2, &(ot_edge){0, 2, 1}, 1, OT_DIRECTED, &err),
                     OT_EINVAL);
    assert_int_equal(ot_graph_create(&graph, 2, &(ot_edge){0, 1, NAN}, 1, OT_DIRECTED, &err),
                     OT_EINVAL);
    const ot_edge huge[] = {{0, 1, 1e308}, {1, 2, 1e308}};
    assert_ok(ot_graph_create(&graph, 3, huge, 2, OT_UNDIRECTED, &err), err);
    assert_int_equal(ot_sssp_solve(&tree, &graph, &(uint32_t){3}, 1, NULL, &err), OT_EINVAL);
    assert_int_equal(ot_sssp_solve(&tree, &graph, &(uint32_t){0}, 1, NULL, &err), OT_EINVAL);
    assert_says(err, "too large");
    assert_null(tree.distances);
    assert_ok(ot_sssp_solve(&tree, &graph, &(uint32_t){1}, 1, NULL, &err), err);
    ot_sssp_tree_free(&tree);
    ot_graph_free(&graph);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(methods_agree_with_bellman_ford),
        cmocka_unit_test(large_graphs_agree_at_any_thread_count),
        cmocka_unit_test(bands_change_no_result),
        cmocka_unit_test(a_winding_path_takes_linear_work),
        cmocka_unit_test(a_graph_that_invites_rescans_takes_linear_work),
        cmocka_unit_test(level_1_determines_three_quarters_at_ratio_2),
        cmocka_unit_test(each_visits_trees_in_order_until_told_to_stop),
        cmocka_unit_test(bad_calls_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
