/* Directed graphs with weights that are finite and not negative. */
#ifndef ORTHANT_GRAPH_H
#define ORTHANT_GRAPH_H

#include <orthant/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Vertices are numbered from 0. A graph has fewer vertices than this, and fewer arcs. */
#define OT_NO_VERTEX UINT32_MAX

typedef struct ot_edge {
    uint32_t from, to;
    double weight;
} ot_edge;

/* Which arcs an edge stands for. */
typedef enum ot_direction { OT_DIRECTED = 0, OT_UNDIRECTED, OT_REVERSED } ot_direction;

/* Made by ot_graph_create() or ot_graph_read(), and read-only from then on.
 * Parallel arcs and loops are allowed. */
typedef struct ot_graph {
    size_t vertex_count, arc_count;
    uint32_t *first; /* CSR offsets: the arcs from vertex v are first[v] to first[v + 1] - 1 */
    uint32_t *heads; /* CSR targets: where each arc leads */
    double *weights;
    bool symmetric; /* every arc has its reverse */

    /* What the file calls the vertices; use the functions below. */
    int64_t first_id;
    int64_t *ids;
    struct ot_names *names; /* NULL unless the vertices have names */
} ot_graph;

/* Makes a graph of `edges`. Release it with ot_graph_free(). Fails with OT_EINVAL for a vertex or
 * weight out of range, or OT_ENOMEM; `out` is then empty. Reentrant. */
ot_status ot_graph_create(ot_graph *out, size_t vertex_count, const ot_edge *edges,
                          size_t edge_count, ot_direction direction, ot_error *err);

/* Releases a graph, and leaves it empty. */
void ot_graph_free(ot_graph *graph);

/* A vertex's integer id in its file; ids ascend with the vertices. Without such ids, its number. */
int64_t ot_graph_id(const ot_graph *graph, uint32_t vertex);

/* A vertex's name; NULL if the vertices have none. */
const char *ot_graph_name(const ot_graph *graph, uint32_t vertex);

/* The vertex with this id or name, or OT_NO_VERTEX. */
uint32_t ot_graph_find_id(const ot_graph *graph, int64_t id);
uint32_t ot_graph_find_name(const ot_graph *graph, const char *name);

#ifdef __cplusplus
}
#endif
#endif
