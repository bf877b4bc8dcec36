/* Making graphs, for the readers and the algorithms. */
#ifndef OT_DATA_GRAPH_H
#define OT_DATA_GRAPH_H

#include <float.h>

#include <orthant/graph.h>

#include "base/memory.h"

/* Arcs of weight 0 to vertex 0, which may be read past the last. */
enum { OT_GRAPH_PADDING = 4 };

typedef OT_ARRAY(ot_edge) ot_edges;

static inline bool ot_weight_is_valid(double weight)
{
    return weight >= 0 && weight <= DBL_MAX;
}

/* Like ot_graph_create(), for edges that are known to be valid. It releases them as soon as it
 * can, also on failure, so that they and both arcs of each are never in memory together. */
ot_status ot_graph_from_edges(ot_graph *out, size_t vertex_count, ot_edges *edges,
                              ot_direction direction, ot_error *err);

/* The graph with every arc turned round, without ids or names. False if memory runs out. */
bool ot_graph_reverse(ot_graph *out, const ot_graph *graph);

/* Makes vertex v the vertex numbers[v] of `vertex_count`, and drops the ids and names. Fails as
 * ot_graph_create() does. */
ot_status ot_graph_renumber(ot_graph *graph, const uint32_t *numbers, size_t vertex_count,
                            ot_error *err);

void ot_edges_renumber(ot_edges *edges, const uint32_t *numbers);

#endif
