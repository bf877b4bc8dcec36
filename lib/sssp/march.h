/* What the shortest-path methods share: the labels, and how a vertex labels its neighbours.
 *
 * A vertex is pending from when its distance falls until it is next scanned. That is marked by the
 * sign of the distance, which saves a second array and its cache misses. The methods differ only
 * in which pending vertices they scan next. */
#ifndef OT_SSSP_MARCH_H
#define OT_SSSP_MARCH_H

#include <math.h>

#include <orthant/sssp.h>

#include "data/graph.h"

/* An arc that may give its head a better label. */
typedef struct {
    double distance;
    uint32_t head, tail;
} ot_offer;

typedef struct {
    _Alignas(OT_CACHE_LINE) OT_ARRAY(ot_offer) list;
    size_t arcs; /* that were looked at */
} ot_offers;

typedef struct {
    const ot_graph *graph;
    const ot_run *run;
    int threads, level;
    double *distances;
    uint32_t *predecessors;

    double limit;    /* nothing farther is of interest */
    uint32_t target; /* its distance becomes the limit; may be OT_NO_VERTEX */
    bool met_limit;

    ot_ids improved;   /* the vertices that became pending or nearer; the method empties it */
    ot_ids flat_tails; /* vertices with a useful arc that added nothing to the distance */
    ot_offers *offers; /* one list a task */
    size_t offer_lists;
    bool offers_are_rare; /* in the last list */
    size_t degree;        /* arcs a vertex, at least 1 */

    size_t scans, arcs_scanned, next_report;
    size_t reopened;           /* vertices that fell again after their scan */
    size_t tested, determined; /* by mcc */
} ot_march;

/* A method starts from the pending vertices in `improved` and ends with none pending.
 * Here and below, false means that memory ran out. */
typedef bool ot_march_method(ot_march *march);
ot_march_method ot_march_dijkstra, ot_march_mcc, ot_march_cells;

static inline bool ot_march_is_pending(const ot_march *march, uint32_t vertex)
{
    return signbit(march->distances[vertex]);
}

static inline double ot_march_distance(const ot_march *march, uint32_t vertex)
{
    return fabs(march->distances[vertex]);
}

/* Labels the sources. The caller has set the fields down to `target`. Free it even on failure. */
bool ot_march_start(ot_march *march, const uint32_t *sources, size_t count);
void ot_march_free(ot_march *march);

/* Scans those that are pending among the first few of `vertices`, as many as suit the cache and
 * the threads, and adds to `improved`. Returns how many it went through; 0 if memory ran out. */
size_t ot_march_scan(ot_march *march, const uint32_t *vertices, size_t count);

/* Scans one pending vertex. */
bool ot_march_scan_one(ot_march *march, uint32_t vertex);

/* Drops the labels past the limit, and gives predecessors to the vertices that lack one. */
bool ot_march_finish(ot_march *march, const uint32_t *sources, size_t count);

#endif
