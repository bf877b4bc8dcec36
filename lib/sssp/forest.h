/* What the spanning-forest methods share. They order edges by weight and then by their ends, so
 * that no two differ and tie; the minimum forest is then unique, and all find the same one. */
#ifndef OT_SSSP_FOREST_H
#define OT_SSSP_FOREST_H

#include <math.h>
#include <string.h>

#include <orthant/sssp.h>

#include "base/bits.h"
#include "data/graph.h"

enum { OT_SPARSE_DEGREE = 3 };

/* Appends the forest's edges, in any order, to `forest`, which has room for one a vertex.
 * Here and below, false means that memory ran out. */
typedef bool ot_forest_method(ot_edges *forest, const ot_graph *graph, const ot_run *run);
ot_forest_method ot_forest_kruskal, ot_forest_prim, ot_forest_boruvka, ot_forest_greedier;

/* The lower end goes first, and a weight of -0 becomes 0. */
static inline ot_edge ot_edge_between(uint32_t a, uint32_t b, double weight)
{
    return (ot_edge){a < b ? a : b, a < b ? b : a, fabs(weight)};
}

static inline uint64_t ot_edge_ends(ot_edge edge)
{
    return (uint64_t)edge.from << 32 | edge.to;
}

/* Without a branch: the bits of weights that are not negative sort as they do. */
static inline bool ot_edge_precedes(ot_edge a, ot_edge b)
{
    return ot_bits_of(a.weight) < ot_bits_of(b.weight) + (ot_edge_ends(a) < ot_edge_ends(b));
}

/* The trees so far, and the edges that may still join two of them. */
typedef struct {
    ot_edges *forest;
    const ot_run *run;
    size_t vertex_count, edge_count;
    ot_edge *edges;  /* lower end first */
    uint32_t *trees; /* disjoint sets */

    /* For ot_boruvka_step(). */
    ot_ids roots;      /* ascending */
    ot_edge *lightest; /* by root */
} ot_contraction;

/* Every vertex is a tree of its own. Free the contraction even on failure. */
bool ot_contraction_start(ot_contraction *c, ot_edges *forest, const ot_graph *graph,
                          const ot_run *run);
void ot_contraction_free(ot_contraction *c);

/* Joins each tree to its nearest, and drops the edges within trees. Before and after, the ends of
 * the edges point straight at their roots. */
bool ot_boruvka_step(ot_contraction *c);

#endif
