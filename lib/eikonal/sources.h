/* Point sources, and the times of straight rays to the nodes around them. */
#ifndef OT_EIKONAL_SOURCES_H
#define OT_EIKONAL_SOURCES_H

#include "eikonal/medium.h"

enum { OT_NO_LABEL = -1 };

typedef struct {
    ot_vec3 position;
    double start, slowness;
    double stretch, bend; /* of its parallel, on a sphere */
} ot_point_source;

/* The time that a source offers a node. Another front may still get there first. */
typedef struct {
    size_t node;
    double time;
    int32_t label;
} ot_offer;

typedef struct {
    size_t count, offer_count;
    ot_point_source *items;
    ot_offer *offers; /* the earliest for each node, by node */
} ot_sources;

/* Offers go to the corners of each source's cell or, with `widely` and where the speed is smooth,
 * to a ball of a few cells. `table` may be NULL. Free the sources even if this fails. */
ot_status ot_sources_place(ot_sources *sources, const ot_medium *medium, const ot_table *table,
                           bool widely, ot_error *err);
void ot_sources_free(ot_sources *sources);

/* NULL if the node has none. */
const ot_offer *ot_sources_offer(const ot_sources *sources, size_t node);

/* Factoring writes the time as start + r tau, for the distance r from the source, and differences
 * tau, the mean slowness. Where tau is many times the slowness at hand, the wave has gone round
 * walls or left a slow region, and tau would vary more than the time does. */
#define OT_MOST_MEAN_SLOWNESS 3.0

static inline bool ot_factoring_helps(double elapsed, double r, double slowness)
{
    return r > 0 && elapsed <= OT_MOST_MEAN_SLOWNESS * slowness * r;
}

#endif
