/* Targets, pairs, labels and reused trees, against distances by repeated relaxation. */
#include <orthant/sssp.h>

#include "graphs.h"

enum { VERTICES = 900, SOURCES = 12 };

static void relax_all(double *distances, const ot_graph *graph, uint32_t source)
{
    for (size_t v = 0; v < graph->vertex_count; v++)
        distances[v] = v == source ? 0 : INFINITY;
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (size_t v = 0; v < graph->vertex_count; v++) {
            for (size_t arc = graph->first[v]; arc < graph->first[v + 1]; arc++) {
                double offer = distances[v] + graph->weights[arc],
                       *label = &distances[graph->heads[arc]];
                has_changed |= offer < *label;
                *label = fmin(*label, offer);
            }
        }
    }
}

typedef struct {
    ot_graph graph;
    uint32_t sources[SOURCES];
    double distances[SOURCES][VERTICES];
    ot_sssp_options options;
} example;

static ot_status check_tree(void *context, size_t index, const ot_sssp_tree *tree)
{
    const example *e = context;
    const double *expected = e->distances[index];
    double limit = e->options.target_count ? 0 : e->options.max_distance;
    for (size_t i = 0; i < e->options.target_count; i++)
        limit = fmax(limit, expected[e->options.targets[i]]);
    size_t reached = 0;
    for (uint32_t v = 0; v < VERTICES; v++) {
        assert_near(tree->distances[v], expected[v] <= limit ? expected[v] : INFINITY, 0);
        bool is_reached = tree->distances[v] < INFINITY;
        assert_int_equal(tree->predecessors[v] != OT_NO_VERTEX,
                         is_reached && v != e->sources[index]);
        if (is_reached && tree->reached)
            assert_int_equal(tree->reached[reached++], v);
    }
    assert_int_equal(reached, tree->reached_count);
    return OT_OK;
}

static void check_each(example *e)
{
    ot_error err;
    for (size_t i = 0; ot_sssp_method(i); i++) {
        e->options.method = ot_sssp_method(i)->name;
        assert_ok(ot_sssp_each(&e->graph, e->sources, SOURCES, &e->options, check_tree, e, &err),
                  err);
    }
}

static void check_pairs(const example *e, uint64_t *seed, double limit)
{
    enum { COUNT = 8 * SOURCES };
    uint32_t pairs[2 * COUNT];
    double distances[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        pairs[2 * i] = e->sources[i % SOURCES];
        pairs[2 * i + 1] = i == 0 ? pairs[0] : (uint32_t)random_below(seed, VERTICES);
    }
    ot_sssp_options options = {.has_max_distance = isfinite(limit), .max_distance = limit};
    ot_error err;
    assert_ok(ot_sssp_pairs(distances, NULL, &e->graph, pairs, COUNT, &options, &err), err);
    for (size_t i = 0; i < COUNT; i++) {
        double expected = e->distances[i % SOURCES][pairs[2 * i + 1]];
        assert_near(distances[i], expected <= limit ? expected : INFINITY, 0);
    }
}

static void check_labels(const example *e)
{
    ot_sssp_tree tree;
    ot_error err;
    uint32_t labels[VERTICES];
    assert_ok(ot_sssp_solve(&tree, &e->graph, e->sources, SOURCES, NULL, &err), err);
    ot_sssp_labels(labels, &tree);
    for (size_t v = 0; v < VERTICES; v++) {
        double nearest = INFINITY, from_label = INFINITY;
        for (size_t i = 0; i < SOURCES; i++) {
            nearest = fmin(nearest, e->distances[i][v]);
            from_label = e->sources[i] == labels[v] ? e->distances[i][v] : from_label;
        }
        assert_near(from_label, nearest, 0);
    }
    ot_sssp_tree_free(&tree);
}

static void every_answer_is_that_of_a_whole_tree(void **unused)
{
    (void)unused;
    static example e;
    uint64_t seed = 1;
    for (int trial = 0; trial < 3 * WEIGHT_KINDS; trial++) {
        weight_kind kind = (weight_kind)(trial / 3);
        ot_edges edges =
            trial % 3 ? random_edges(&seed, VERTICES, 1200, kind) : grid_edges(&seed, 30, kind);
        e.graph = graph_of(&edges, VERTICES, trial % 3 == 1 ? OT_UNDIRECTED : OT_DIRECTED);
        for (size_t i = 0; i < SOURCES; i++) {
            e.sources[i] = (uint32_t)random_below(&seed, VERTICES);
            relax_all(e.distances[i], &e.graph, e.sources[i]);
        }
        check_pairs(&e, &seed, INFINITY);
        check_pairs(&e, &seed, 5 * edges.items->weight);
        check_labels(&e);
        e.options = (ot_sssp_options){
            .run.threads = 1 + trial % 2, .targets = e.sources, .target_count = 3};
        check_each(&e);
        e.options = (ot_sssp_options){
            .run.threads = 1, .has_max_distance = true, .max_distance = 2 * edges.items->weight};
        check_each(&e);
        ot_graph_free(&e.graph);
        ot_free(edges.items);
    }
}

/* A mark far from the search stays only if nothing goes over the whole tree. */
static ot_status mark_far_vertex(void *context, size_t index, const ot_sssp_tree *tree)
{
    (void)context;
    assert_int_equal(tree->reached_count, 6);
    assert_int_equal(tree->predecessors[5000], index ? 7 : OT_NO_VERTEX);
    tree->predecessors[5000] = 7;
    return OT_OK;
}

static void work_follows_what_is_reached(void **unused)
{
    (void)unused;
    ot_edges edges = {0};
    for (size_t v = 0; v + 1 < 10000; v++)
        add_edge(&edges, v, v + 1, 1);
    ot_graph graph = graph_of(&edges, 10000, OT_DIRECTED);
    ot_sssp_options options = {.run.threads = 1, .has_target = true, .target = 5};
    ot_error err;
    assert_ok(ot_sssp_each(&graph, (uint32_t[]){0, 0, 0}, 3, &options, mark_far_vertex, NULL, &err),
              err);
    double distance;
    size_t scans;
    assert_ok(ot_sssp_pairs(&distance, &scans, &graph, (uint32_t[]){100, 105}, 1, NULL, &err), err);
    assert_in_range(scans, 5, 12);
    ot_graph_free(&graph);
    ot_free(edges.items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_answer_is_that_of_a_whole_tree),
                                       cmocka_unit_test(work_follows_what_is_reached)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
