/* Fetching states ahead of their use. A front in 3-D soon outgrows every cache. */
#ifndef OT_EIKONAL_MARCH_PREFETCH_H
#define OT_EIKONAL_MARCH_PREFETCH_H

#include "eikonal/march/bricks.h"

/* Places that will be read soon. Memory delivers only so many lines at a time, so the kernels ask
 * for them a few at a time, between their sums. */
typedef struct {
    const uint32_t *places;
    size_t count;
} ot_lookahead;

OT_INLINE void ot_prefetch_some(ot_lookahead *ahead, const ot_node_state *states, size_t count)
{
    if (ahead->count < count)
        return;
    OT_UNROLL_ALL
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(states + ahead->places[i]);
    ahead->places += count;
    ahead->count -= count;
}

/* A cache line holds 2 x 2 x 2 nodes, so in 3-D the corners of the box around a node lie in all
 * the lines of its neighbours. */
OT_INLINE void ot_prefetch_around(const ot_bricks *bricks, uint32_t place)
{
    const ot_hops hops = *ot_hops_at(bricks, place);
    OT_UNROLL_ALL
    for (int corner = 0; corner < 8; corner++)
        __builtin_prefetch(bricks->states +
                           (uint32_t)(place + hops.along[0][corner & 1] +
                                      hops.along[1][corner >> 1 & 1] + hops.along[2][corner >> 2]));
}

/* Likewise on rough ground, with the slownesses. In 2-D a line holds 4 x 2 nodes. */
OT_INLINE void ot_prefetch_rough(int dim, const ot_bricks *bricks, uint32_t place)
{
    const ot_hops hops = *ot_hops_at(bricks, place);
    __builtin_prefetch(bricks->ground + place);
    __builtin_prefetch(bricks->entries + place);
    OT_UNROLL_ALL
    for (int corner = 0; corner < 1 << dim; corner++) {
        uint32_t other = place + hops.along[0][corner & 1] + hops.along[1][corner >> 1 & 1] +
                         hops.along[2][corner >> 2];
        __builtin_prefetch(bricks->states + other);
        __builtin_prefetch(bricks->slowness + other);
    }
}

enum { OT_LINES_WITHIN_TWO_HOPS = 10 };

/* A place in each line that holds a node within two hops of this one, in 3-D: its own line, the six
 * beside that, and the three across the edges that the node lies on. Two hops may lead out of the
 * bricks, so these are only for prefetching. */
OT_INLINE void ot_list_lines(uint32_t *lines, const ot_bricks *bricks, uint32_t place)
{
    const ot_hops *two = &bricks->map->two[place % OT_BRICK];
    const ot_hops hops = *two;
    uint32_t outward[3];
    OT_UNROLL_ALL
    for (int axis = 0; axis < 3; axis++)
        outward[axis] = two->along[axis][~place >> axis & 1];
    *lines++ = place;
    OT_UNROLL_ALL
    for (int axis = 0; axis < 3; axis++) {
        *lines++ = place + hops.along[axis][0];
        *lines++ = place + hops.along[axis][1];
        *lines++ = place + outward[axis] + outward[(axis + 1) % 3];
    }
}

#endif
