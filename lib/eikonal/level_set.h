/* The zero contour of a level set, located to second order from the nodes beside it. */
#ifndef OT_EIKONAL_LEVEL_SET_H
#define OT_EIKONAL_LEVEL_SET_H

#include "eikonal/medium.h"

/* The way from a node to the contour. False unless the contour passes through the node or between
 * it and an adjacent one. */
bool ot_level_set_offset(ot_vec3 *offset, const ot_medium *medium, const double *level,
                         ot_index index);

/* Signed times at those nodes, and inf or -inf at the rest. Of a halo, only as many layers
 * get times as a march of that order reads. Fails if there is no contour; free `out` even then. */
ot_status ot_level_set_times(ot_grid *out, const ot_medium *medium, const double *level, int order,
                             int threads, ot_error *err);

/* On rough ground, prices those times by the cells that the way to the contour crosses. Also lists
 * the zeros that have only positive values around them; release `zeros` with ot_table_free(). False
 * if memory runs out. */
bool ot_level_set_roughen(double *times, ot_table *zeros, const ot_medium *medium,
                          const double *level);

#endif
