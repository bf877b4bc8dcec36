/* The steps of a march with the adjacent stencil that one thread and a crew both take. */
#ifndef OT_EIKONAL_MARCH_ADJACENT_H
#define OT_EIKONAL_MARCH_ADJACENT_H

#include "base/bucket_queue.h"
#include "eikonal/march/bucket_width.h"
#include "eikonal/march/sieve.h"
#include "eikonal/update/batch.h"

#define OT_NEAR OT_STAGE(1)
/* In the near queue, with a time from before its last neighbour settled. */
#define OT_OUTDATED OT_STAGE(2)

enum { OT_MOST_SIDES = 6 };

/* Lists a node's neighbours, and tells whether none of them is in the near queue. */
OT_INLINE bool ot_is_alone(int dim, uint32_t *others, const ot_bricks *bricks, uint32_t place)
{
    const ot_hops hops = *ot_hops_at(bricks, place);
    ot_node_state least = UINT64_MAX;
    OT_UNROLL_ALL
    for (int side = 0; side < 2 * dim; side++) {
        others[side] = place + hops.along[side / 2][side % 2];
        ot_node_state above = bricks->states[others[side]] - OT_NEAR;
        least = above < least ? above : least;
    }
    return least >= OT_FAR - OT_NEAR;
}

/* False if a node settles too late for its neighbours to matter. Refining can put a node a little
 * before one that it depends on, hence a cell's grace. */
OT_INLINE bool ot_is_in_time(const ot_bricks *bricks, double time, double slowness)
{
    return time + bricks->epoch <= bricks->plan.max_time + bricks->medium->h_max * slowness;
}

/* Whether a node belongs well before the bucket that it settles in. */
OT_INLINE bool ot_is_late(const ot_bucket_width *control, double key, double horizon)
{
    return key < horizon - 3 * control->width;
}

/* Estimates the far ones among the changed nodes, files them and counts them; and empties the list.
 * False if memory runs out. */
bool ot_file_changed(ot_bucket_queue *queue, size_t *filed, ot_ids *changed, ot_update_batch *batch,
                     const ot_scheme *scheme);

#endif
