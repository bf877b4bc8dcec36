/* What the shortest-path methods share: the labels, and how a vertex labels its neighbours.
 *
 * A vertex is pending from when its distance falls until it is next scanned. That is marked by the
 * sign of the distance, which saves a second array and its cache misses. The methods differ only
 * in which pending vertices they scan next. */
#ifndef OT_SSSP_MARCH_H
#define OT_SSSP_MARCH_H

#include <math.h>

#include <orthant/sssp.h>

#include "base/heap.h"
#include "data/graph.h"

/* A few consecutive arcs from one vertex. */
typedef struct {
    double distance; /* of the tail */
    uint32_t first_arc;
    uint32_t own; /* a bit for each arc; those past the tail's last are read, but do not count */
    uint32_t tail;
} ot_arc_group;

typedef OT_ARRAY(ot_arc_group) ot_arc_groups;

/* A new predecessor for `head`; on a tie, only if it is lower than the present one. */
typedef struct {
    uint32_t head;
    bool is_tie;
    uint32_t tail;
} ot_tail_change;

typedef struct ot_sssp_march ot_sssp_march;

/* The two halves of a step; see sssp/arcs.h. */
typedef bool ot_arc_claimer(ot_sssp_march *march, const uint32_t *vertices, size_t count);
typedef bool ot_arc_relaxer(ot_sssp_march *march);

struct ot_sssp_march {
    const ot_graph *graph;
    const ot_run *run;
    int threads, level;
    double *distances;
    uint32_t *predecessors;

    double limit;            /* nothing farther is of interest */
    const uint32_t *targets; /* the greatest of their distances becomes the limit */
    size_t target_count;
    /* The vertices that have a label, some of them twice; those of the last march until this one
     * starts. It is set to NULL when they are so many that it is as quick to look at all. */
    ot_ids *touched;
    bool is_reused; /* the labels are infinite but for `touched` */

    bool met_limit;
    size_t targets_labelled, next_limit; /* the first so many; the scans at which to look again */

    /* The vertices that became pending or nearer, with those distances. The method empties it. */
    OT_ARRAY(ot_heap_entry) improved;
    /* Predecessors change many at a time, so that their pages do not crowd out the labels'. */
    OT_ARRAY(ot_tail_change) changes;
    ot_ids flat_tails; /* vertices with a useful arc that added nothing to the distance */

    ot_arc_claimer *claim;
    ot_arc_relaxer *relax;
    ot_arc_groups groups; /* of the present step */
    bool offers_are_rare; /* in the last one */
    size_t degree;        /* arcs a vertex, at least 1 */

    size_t scans, arcs_scanned, next_report;
    size_t reopened;           /* vertices that fell again after their scan */
    size_t tested, determined; /* by mcc */
};

/* A method starts from the pending vertices in `improved` and ends with none pending.
 * Here and below, false means that memory ran out. */
typedef bool ot_march_method(ot_sssp_march *march);
ot_march_method ot_march_dijkstra, ot_march_mcc, ot_march_buckets;

static inline bool ot_march_is_pending(const ot_sssp_march *march, uint32_t vertex)
{
    return signbit(march->distances[vertex]);
}

static inline double ot_march_distance(const ot_sssp_march *march, uint32_t vertex)
{
    return fabs(march->distances[vertex]);
}

/* Labels the sources. The caller has set the fields down to `is_reused`. Free it even on failure.
 */
bool ot_march_start(ot_sssp_march *march, const uint32_t *sources, size_t count);
void ot_march_free(ot_sssp_march *march);

/* Scans those that are pending among the first few of `vertices`, as many as suit the cache and
 * the threads, and adds to `improved`. Returns how many it went through; 0 if memory ran out. */
size_t ot_march_scan(ot_sssp_march *march, const uint32_t *vertices, size_t count);

/* Lowers the limit to the farthest target. */
void ot_march_limit_to_targets(ot_sssp_march *march);

/* Makes the changes that are waiting. */
void ot_march_update_predecessors(ot_sssp_march *march);

/* Drops the labels past the limit, and gives predecessors to the vertices that lack one. */
bool ot_march_finish(ot_sssp_march *march, const uint32_t *sources, size_t count);

#endif
