/* Positions between the nodes of a medium: finding them, and interpolating there. */
#ifndef OT_EIKONAL_POSITION_H
#define OT_EIKONAL_POSITION_H

#include "eikonal/medium.h"

/* From the user's coordinates. A point that misses a grid line or the domain only by rounding is
 * moved onto it. False if it lies outside. */
bool ot_locate(ot_vec3 *position, const ot_medium *medium, const double *point);

/* Fails for a point outside the domain; messages call it `what`. */
ot_status ot_locate_or_fail(ot_vec3 *position, const ot_medium *medium, const double *point,
                            const char *what, ot_error *err);

/* Back to the user's coordinates. */
static inline double ot_coordinate_of(const ot_medium *medium, ot_vec3 position, int axis)
{
    return medium->whole.origin[axis] + position.at[axis] / medium->unit.at[axis];
}

/* The open node that is nearest to a position, within the medium's `snap`. False if there is none.
 */
bool ot_snap(ot_index *open, const ot_medium *medium, ot_vec3 position);

/* Whether a position is in a wall, and cannot be snapped out of it. */
bool ot_is_walled_in(const ot_medium *medium, ot_vec3 position);

/* It must be held. */
ot_index ot_nearest_index(const ot_medium *medium, ot_vec3 position);

/* The corners of the cell around a position, the nearest first, with multilinear weights that sum
 * to 1. Left out are walls, nodes where `finite` (which may be NULL) is not, and corners that these
 * cut off from the nearest; there are none if the nearest is left out. */
typedef struct {
    int count;
    size_t node[8];
    double weight[8];
    bool is_partial; /* some were left out, or the position lies beyond the outer nodes */
} ot_corners;
ot_corners ot_corners_at(const ot_medium *medium, ot_vec3 position, const double *finite);

double ot_interpolate(const ot_corners *corners, const double *values, size_t stride);

#endif
