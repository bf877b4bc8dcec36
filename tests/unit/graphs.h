/* Seeded graphs for the tests of shortest paths and forests. */
#ifndef TESTS_GRAPHS_H
#define TESTS_GRAPHS_H

#include "data/graph.h"
#include "support.h"

typedef enum {
    RATIO_2,
    UNBOUNDED,
    SMALL_WHOLE, /* many ties, and cycles of zeros */
    ALL_ZERO,
    ALL_ONE,
    NINE_DECADES,
    TINY,
    LOST_TO_ROUNDING,
    PAST_32_BITS,
    WEIGHT_KINDS
} weight_kind;

/* Release the edges with ot_free(edges.items). Random ones include loops and parallel edges. */
ot_edges random_edges(uint64_t *seed, size_t vertex_count, size_t edge_count, weight_kind kind);

/* The test graphs of the thesis's section 4.1.1. */
ot_edges grid_edges(uint64_t *seed, uint32_t side, weight_kind kind);
ot_edges regular_edges(uint64_t *seed, size_t vertex_count, size_t degree, weight_kind kind);
ot_edges complete_edges(uint64_t *seed, uint32_t vertex_count, weight_kind kind);

void add_edge(ot_edges *edges, size_t from, size_t to, double weight);
ot_graph graph_of(const ot_edges *edges, size_t vertex_count, ot_direction direction);

#endif
