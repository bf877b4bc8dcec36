/* The nodes of one march, inside a border of walls that spares every test of bounds.
 *
 * They are stored in bricks of one page, and within a brick in Morton order, so that a front of
 * any direction touches few pages and cache lines. A `place` is a position in that storage. It is
 * a sum of one term for each axis, so a diagonal step is the sum of two hops along axes. */
#ifndef OT_EIKONAL_MARCH_BRICKS_H
#define OT_EIKONAL_MARCH_BRICKS_H

#include "base/heap.h"
#include "eikonal/march/node_state.h"
#include "eikonal/sources.h"

enum { OT_BRICK_BITS = 9, OT_BRICK = 1 << OT_BRICK_BITS };

/* What to solve, and how. */
typedef struct {
    const ot_medium *medium;
    const ot_sources *sources;
    const double *known; /* as the problem's init; may be NULL */
    double side;         /* 1, or -1 to solve for minus the time on the negative side */
    int order;
    bool factored, labelled;
    bool is_default; /* the scheme is not one of the thesis's */
    double max_time;
    ot_run run;
} ot_march_plan;

/* What to add to a place, modulo 2^32, to go forward or back along each axis. */
typedef struct {
    uint32_t along[3][2];
} ot_hops;

/* The same for every brick, by the position in it. */
typedef struct {
    ot_hops one[OT_BRICK], two[OT_BRICK];
    uint8_t index[OT_BRICK][4];
} ot_brick_map;

typedef struct {
    uint8_t flags;      /* those of ground.h */
    uint8_t entered_by; /* the neighbour that the front came from, counted from 1; or 0 */
} ot_ground_node;

typedef struct {
    ot_march_plan plan;
    const ot_medium *medium;
    uint32_t brick_size[3], brick_counts[3];
    uint32_t *terms[3]; /* of a place, by the index along that axis plus 1 */
    ot_brick_map *map;
    size_t places;
    bool has_walls;

    double epoch; /* the earliest time of the start; all times here count from it */
    ot_node_state *states;
    int32_t *labels; /* NULL unless the plan is labelled */
    /* These three are NULL unless the medium has rough ground, and are set only on and by it. */
    ot_ground_node *ground;
    double *slowness;
    double *entries; /* when the front entered the node's cell */

    OT_ARRAY(ot_heap_entry) seeds; /* the places of offers, and of known nodes beside open ones */
} ot_bricks;

/* Free the bricks even if this fails. */
ot_status ot_bricks_create(ot_bricks *bricks, const ot_march_plan *plan, ot_error *err);
void ot_bricks_free(ot_bricks *bricks);

/* What a march leaves, node by node as in a grid. */
typedef struct {
    double *times;
    int32_t *labels;
    size_t reached;
} ot_unpacked;

/* Rearranges the bricks' memory in place, and hands it over. False if memory runs out. */
bool ot_bricks_unpack(ot_unpacked *out, ot_bricks *bricks);

/* The label that a node gets from its neighbours that are settled no later than `latest`. */
int32_t ot_bricks_inherit(const ot_bricks *bricks, uint32_t place, double latest);

OT_INLINE const ot_hops *ot_hops_at(const ot_bricks *bricks, uint32_t place)
{
    return &bricks->map->one[place % OT_BRICK];
}

OT_INLINE uint32_t ot_place_stepped(const ot_hops *hops, uint32_t place, int step)
{
    OT_UNROLL_ALL
    for (int axis = 0; axis < 3; axis++)
        place += OT_STEPS[step][axis] ? hops->along[axis][OT_STEPS[step][axis] < 0] : 0;
    return place;
}

OT_INLINE uint32_t ot_place_of(const ot_bricks *bricks, ot_index index)
{
    return bricks->terms[0][index.at[0] + 1] + bricks->terms[1][index.at[1] + 1] +
           (bricks->medium->dim == 3 ? bricks->terms[2][index.at[2] + 1] : 0);
}

OT_INLINE ot_index ot_index_at(const ot_bricks *bricks, uint32_t place)
{
    const uint8_t *inner = bricks->map->index[place % OT_BRICK];
    const uint32_t *size = bricks->brick_size;
    uint32_t brick = place / OT_BRICK, row = brick / bricks->brick_counts[0];
    ptrdiff_t i = (ptrdiff_t)(brick % bricks->brick_counts[0] * size[0] + inner[0]) - 1;
    if (bricks->medium->dim == 2)
        return (ot_index){{i, (ptrdiff_t)(row * size[1] + inner[1]) - 1, 0}};
    return (ot_index){{i, (ptrdiff_t)(row % bricks->brick_counts[1] * size[1] + inner[1]) - 1,
                       (ptrdiff_t)(row / bricks->brick_counts[1] * size[2] + inner[2]) - 1}};
}

static inline size_t ot_node_at(const ot_bricks *bricks, uint32_t place)
{
    return ot_node_of(bricks->medium, ot_index_at(bricks, place));
}

/* For a place that has one. */
static inline ot_offer ot_bricks_offer(const ot_bricks *bricks, uint32_t place)
{
    ot_offer offer = *ot_sources_offer(bricks->plan.sources, ot_node_at(bricks, place));
    offer.time -= bricks->epoch;
    return offer;
}

/* The two marches. Only memory can fail, here or on another rank. */
struct ot_ordering;
bool ot_march_adjacent(ot_bricks *bricks);
ot_status ot_march_diagonal(ot_bricks *bricks, const struct ot_ordering *ordering, ot_error *err);

#endif
