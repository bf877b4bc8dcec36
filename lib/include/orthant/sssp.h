/* Shortest paths and minimum spanning forests (Mauch, "Efficient algorithms for solving static
 * Hamilton-Jacobi equations", chapters 4 and 6).
 *
 * Results depend neither on the method nor on the threads. Options may be NULL. A call that fails
 * leaves `out` empty. All are reentrant. */
#ifndef ORTHANT_SSSP_H
#define ORTHANT_SSSP_H

#include <orthant/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { OT_SSSP_MAX_LEVEL = 99 };

typedef struct ot_sssp_options {
    const char *method; /* NULL or "auto" chooses */
    ot_run run;
    bool has_level; /* of mcc's correctness criterion; 1 by default. It makes "auto" mean mcc. */
    int level;
    bool has_max_distance; /* vertices beyond it count as not reached */
    double max_distance;
    bool has_target; /* and so do those that are farther than this vertex */
    uint32_t target;
    const uint32_t *targets; /* or, without `has_target`, than all of these */
    size_t target_count;
} ot_sssp_options;

/* A vertex's predecessor is the lowest-numbered of the strictly nearer vertices from which a
 * shortest path comes in. If all shortest paths come in over arcs that add nothing to the
 * distance, it is the lowest-numbered on those that end in the fewest such arcs. */
typedef struct ot_sssp_tree {
    size_t vertex_count;
    double *distances;      /* infinite where not reached */
    uint32_t *predecessors; /* OT_NO_VERTEX there, and at the sources */

    const char *method;      /* the one that ran */
    size_t scans;            /* how often a vertex labelled its neighbours */
    double determined_ratio; /* mcc: the share of its tests that found a vertex correct; else 0 */

    /* Where ot_sssp_each() reached only a small part of the graph: those vertices, ascending.
     * Otherwise NULL and 0. */
    const uint32_t *reached;
    size_t reached_count;
} ot_sssp_tree;

/* Distances from the nearest of the sources. Release `out` with ot_sssp_tree_free().
 * Fails with OT_EINVAL for a vertex that is not in the graph or a distance too large for a double,
 * or with OT_EOPTION or OT_ENOMEM. */
ot_status ot_sssp_solve(ot_sssp_tree *out, const ot_graph *graph, const uint32_t *sources,
                        size_t source_count, const ot_sssp_options *options, ot_error *err);
void ot_sssp_tree_free(ot_sssp_tree *tree);

/* Gives each vertex the source that its predecessors lead to; OT_NO_VERTEX if it is not reached. */
void ot_sssp_labels(uint32_t *labels, const ot_sssp_tree *tree);

/* Is given the tree of sources[index], which lasts until it returns. */
typedef ot_status ot_sssp_visitor(void *context, size_t index, const ot_sssp_tree *tree);

/* Solves for each source alone, several at a time, and visits the trees in order on the calling
 * thread. With a target or a greatest distance, a source's time goes by what it reaches, except
 * under mcc. Fails as ot_sssp_solve() does, or with the first failure of `visit`. */
ot_status ot_sssp_each(const ot_graph *graph, const uint32_t *sources, size_t source_count,
                       const ot_sssp_options *options, ot_sssp_visitor *visit, void *context,
                       ot_error *err);

/* The distance from pairs[2 * i] to pairs[2 * i + 1] for each of `count` pairs, by a search from
 * both ends: to the last bit what a tree has, or infinite. Of the options, only `run` and the
 * greatest distance count. `scans` may be NULL. Fails as ot_sssp_solve() does. */
ot_status ot_sssp_pairs(double *distances, size_t *scans, const ot_graph *graph,
                        const uint32_t *pairs, size_t count, const ot_sssp_options *options,
                        ot_error *err);

typedef struct ot_mst_options {
    const char *method;
    ot_run run;
} ot_mst_options;

/* Each edge has from < to, and they are sorted by `from`, then `to`. Among edges of equal weight,
 * the forest prefers those that come first in that order. */
typedef struct ot_mst_forest {
    size_t edge_count;
    ot_edge *edges;
    const char *method; /* the one that ran */
} ot_mst_forest;

/* A minimum spanning forest, taking every arc as undirected. Release `out` with
 * ot_mst_forest_free(). Fails with OT_EOPTION or OT_ENOMEM. */
ot_status ot_mst_solve(ot_mst_forest *out, const ot_graph *graph, const ot_mst_options *options,
                       ot_error *err);
void ot_mst_forest_free(ot_mst_forest *forest);

/* The index-th method, or NULL past the last. */
const ot_method *ot_sssp_method(size_t index);
const ot_method *ot_mst_method(size_t index);

#ifdef __cplusplus
}
#endif
#endif
