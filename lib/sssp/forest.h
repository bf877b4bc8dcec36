/* What the spanning-forest methods share. They order edges by weight and then by their ends, so
 * that no two differ and tie; the minimum forest is then unique, and all find the same one. */
#ifndef OT_SSSP_FOREST_H
#define OT_SSSP_FOREST_H

#include <orthant/sssp.h>

#include "data/graph.h"

/* Appends the forest's edges, in any order, to `forest`, which has room for one a vertex.
 * Here and below, false means that memory ran out. */
typedef bool ot_forest_method(ot_edges *forest, const ot_graph *graph, const ot_run *run);
ot_forest_method ot_forest_kruskal, ot_forest_prim, ot_forest_boruvka, ot_forest_greedier;

static inline ot_edge ot_edge_between(uint32_t a, uint32_t b, double weight)
{
    return (ot_edge){a < b ? a : b, a < b ? b : a, weight};
}

static inline uint64_t ot_edge_ends(ot_edge edge)
{
    return (uint64_t)edge.from << 32 | edge.to;
}

static inline bool ot_edge_precedes(ot_edge a, ot_edge b)
{
    return __builtin_expect(a.weight == b.weight, 0) ? ot_edge_ends(a) < ot_edge_ends(b)
                                                     : a.weight < b.weight;
}

/* The graph's edges, lower end first and without loops. Release them with ot_free(). */
ot_edge *ot_forest_list_edges(const ot_graph *graph, size_t *count);

#endif
