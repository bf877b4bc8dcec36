/* The scheme on rough ground: first order over all 8 or 26 neighbours, where a step pays the mean
 * of the slowness at its two ends.
 *
 * Nodes wait in the order of their key: the least time by a step from a settled neighbour, as in
 * Dijkstra's method. A node's time is worked out once, when it settles, as the least of that and of
 * two ways to improve the step:
 *
 * - it may start anywhere on the simplex around that neighbour (Tsitsiklis 1995);
 * - it may cut across the neighbour's cell, from where the front entered it to where the step
 *   leaves it. Without this a way through fast cells would visit all their centres.
 *
 * Invariant: a key is later than the time of the neighbour that gave it by at least half of what it
 * takes to cross the node's own cell. So the order among nearly equal keys does not matter. */
#ifndef OT_EIKONAL_UPDATE_ROUGH_H
#define OT_EIKONAL_UPDATE_ROUGH_H

#include "eikonal/march/bricks.h"

/* Neighbour (dx, dy, dz) is number (dx + 1) + 3 (dy + 1) + 9 (dz + 1); in 2-D, without the last. */
enum { OT_AROUND = 27, OT_MOST_PARTNERS = 8 };

/* So many nodes are worked out before any is written, which lets the processor overlap them. */
enum { OT_ROUGH_BATCH = 8 };

typedef struct {
    ot_bricks *bricks;
    double stretch; /* that the steps are for */
    ot_vec3 step[OT_AROUND];
    double length[OT_AROUND];
    double chord[OT_AROUND][OT_AROUND]; /* across a cell, on a plane */
    uint8_t moves[OT_AROUND];           /* the number of axes that the step moves along */
    /* Sets of neighbours, a bit for each: those one move along an axis nearer to the node, and
     * those that can be vertices of a simplex with this one. */
    uint32_t flanks[OT_AROUND], partners[OT_AROUND];
    uint8_t partner_list[OT_AROUND][OT_MOST_PARTNERS]; /* filled up with the node's own number */

    /* What the last call found: the rough neighbours whose keys it lowered. */
    size_t lowered_count;
    ot_heap_entry lowered[OT_ROUGH_BATCH * OT_AROUND];
} ot_rough_scheme;

void ot_rough_open(ot_rough_scheme *scheme, ot_bricks *bricks);

/* Gives their times and labels to a batch of rough nodes that cannot affect each other. Then, and
 * for nodes on smooth ground that have settled only that, lowers the keys around them. */
void ot_rough_settle(ot_rough_scheme *scheme, const uint32_t *places, size_t count);
void ot_rough_spread(ot_rough_scheme *scheme, const uint32_t *places, size_t count);

#endif
