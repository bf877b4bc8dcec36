/* Smooth and rough ground.
 *
 * Where the speed is smooth, its values are samples, and differences of second order apply. Where
 * it jumps, and beside walls, a value holds for the cell around its node: the box of the points
 * that are nearest to it. */
#ifndef OT_EIKONAL_GROUND_H
#define OT_EIKONAL_GROUND_H

#include "eikonal/medium.h"

/* The flags of a node. Each of the first three comes with those after it. */
enum {
    OT_AT_JUMP = 1,
    OT_ROUGH = 2,     /* at a jump or adjacent to one, so that a difference would span it */
    OT_BY_ROUGH = 4,  /* a step away from rough ground, or on it */
    OT_HAS_OFFER = 8, /* for the march to set */
};

/* Sets `medium->ground`, to NULL if all is smooth; release it with ot_free(). `known` may be NULL.
 * Its NaNs are walls, and a finite value on its own is as sharp as a jump. False if memory runs
 * out. */
bool ot_ground_survey(ot_medium *medium, const double *known, int threads);

static inline bool ot_is_rough(const ot_medium *medium, size_t node)
{
    return medium->ground && medium->ground[node] & OT_ROUGH;
}

/* Whether the speed jumps from a node to an open neighbour. */
bool ot_speed_jumps_at(const ot_medium *medium, ot_index index);

/* The cells that a straight line passes through, one by one. */
typedef struct {
    ot_index cell;
    double share; /* of the line's length, in that cell */
    bool grazes;  /* it came in by an edge or a corner, touching cells that it does not enter */

    ot_index last;
    double done, leaves[3], period[3];
} ot_cell_walk;

ot_cell_walk ot_cell_walk_of(const ot_medium *medium, ot_vec3 from, ot_vec3 to);

/* Moves to the first cell, and then to each next one. False past the last. */
bool ot_cell_walk_next(ot_cell_walk *walk);

/* The time of a step that is no longer than a cell's diagonal. It pays for the first cell as far as
 * that reaches, and for the last cell the rest of the way. */
double ot_step_time(const ot_medium *medium, ot_vec3 from, ot_vec3 to);

/* The moves to a node's 26 neighbours, and the one in their middle that stays. */
enum { OT_MOVES = 27, OT_NO_MOVE = 13 };

static inline ot_index ot_index_after(ot_index index, int move)
{
    return (ot_index){
        {index.at[0] + move % 3 - 1, index.at[1] + move / 3 % 3 - 1, index.at[2] + move / 9 - 1}};
}

/* Lists the nodes of a way along the axes that meets no wall, last first. Returns how many they
 * are, or -1 if there is none within `room`. */
int ot_find_way(ot_index *way, const ot_medium *medium, ot_index from, ot_index to, int room);

/* The point of a node's cell that is nearest to a position. */
ot_vec3 ot_cell_door(const ot_medium *medium, ot_index index, ot_vec3 position);

/* The time from an open position to its cell's node or a neighbour of that: straight, or by that
 * door if it is faster. Infinite if walls or the grid's edge are in the way. */
double ot_time_to_node(const ot_medium *medium, ot_vec3 position, ot_index index);

#endif
