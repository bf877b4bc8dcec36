/* The positions that one task answers: a bundle of a grid's rows, or a run of scattered points. */
#ifndef OT_CPT_SITES_H
#define OT_CPT_SITES_H

#include "base/vec3.h"
#include "data/frame.h"

/* A tile is split in eight, and each part again, down to single nodes. */
enum { OT_TILE_LEVELS = 4 };

/* Level 0 is the split into nodes. Each level's parts double three times to make the next's. */
typedef struct {
    struct {
        size_t part[3];       /* the size of a part, in nodes */
        size_t offsets[8][3]; /* where each starts */
    } levels[OT_TILE_LEVELS];
    size_t size[3];
} ot_tiling;

/* Keeps blocks as nearly cubic as the spacing allows, and tiles within `most_layers` along z. */
ot_tiling ot_tiling_of(const ot_frame *frame, size_t most_layers);

typedef struct {
    size_t count;
    ot_box3 bounds;

    /* Scattered points, in Morton order; NULL for a grid. */
    const ot_vec3 *points;
    const uint64_t *keys;

    /* A grid's nodes from `first`, x fastest: whole rows, and at most one tile across them. */
    const ot_frame *frame;
    const ot_tiling *tiling;
    size_t first[3], size[3];
} ot_sites;

/* Of node `index` along an axis, counted from the bundle's first. */
static inline double ot_sites_coordinate(const ot_sites *sites, int axis, size_t index)
{
    return ot_frame_coordinate(sites->frame, axis, sites->first[axis] + index);
}

/* From one node to another, both included. */
static inline ot_box3 ot_sites_box(const ot_sites *sites, const size_t first[3],
                                   const size_t last[3])
{
    ot_box3 box;
    for (int axis = 0; axis < 3; axis++) {
        box.lo.at[axis] = ot_sites_coordinate(sites, axis, first[axis]);
        box.hi.at[axis] = ot_sites_coordinate(sites, axis, last[axis]);
    }
    return box;
}

static inline size_t ot_sites_index(const ot_sites *sites, const size_t node[3])
{
    return (node[2] * sites->size[1] + node[1]) * sites->size[0] + node[0];
}

static inline ot_vec3 ot_sites_position(const ot_sites *sites, size_t site)
{
    if (sites->points)
        return sites->points[site];
    size_t row = site / sites->size[0];
    return ot_vec3_of(ot_sites_coordinate(sites, 0, site % sites->size[0]),
                      ot_sites_coordinate(sites, 1, row % sites->size[1]),
                      ot_sites_coordinate(sites, 2, row / sites->size[1]));
}

/* How many of a bundle's nodes along an axis lie below `position`; exactly so. */
static inline size_t ot_sites_below(const ot_sites *sites, int axis, double position)
{
    size_t size = sites->size[axis];
    double estimate = (position - sites->bounds.lo.at[axis]) / sites->frame->spacing[axis] + 1;
    size_t count = (size_t)(int64_t)ot_clamp(estimate, 0, (double)(int64_t)size);
    while (count > 0 && ot_sites_coordinate(sites, axis, count - 1) >= position)
        count--;
    while (count < size && ot_sites_coordinate(sites, axis, count) < position)
        count++;
    return count;
}

/* The nodes from `first` up to `end`. */
typedef struct {
    size_t first, end;
} ot_node_span;

/* Those of a bundle along an axis that lie from `lo` to `hi`, both included. */
static inline ot_node_span ot_sites_between(const ot_sites *sites, int axis, double lo, double hi)
{
    ot_node_span span = {ot_sites_below(sites, axis, lo), 0};
    span.end = span.first;
    while (span.end < sites->size[axis] && ot_sites_coordinate(sites, axis, span.end) <= hi)
        span.end++;
    return span;
}

#endif
