/* A grid's geometry from whichever of its sizes, spacing, origin and domain are given. */
#ifndef OT_DATA_FRAME_FIT_H
#define OT_DATA_FRAME_FIT_H

#include <orthant/grid.h>

#include "base/vec3.h"

typedef struct {
    int count;    /* 0: not given; 1: one number for all axes */
    double at[3]; /* for each axis, even then */
} ot_per_axis;

/* A single size counts the nodes of the longest axis. */
typedef struct {
    ot_per_axis size, spacing, origin;
    ot_per_axis lo, hi; /* the domain: the first node and the last */
} ot_frame_request;

/* What to fall back on where the request says nothing. */
typedef struct {
    int dim;
    ot_box3 domain;
    size_t size;   /* nodes on the longest axis */
    ot_frame like; /* unless its dimension is 0, it takes the place of the two above */
} ot_frame_defaults;

/* The frame of a grid that is to be made. Fails with OT_EOPTION if the request contradicts itself.
 */
ot_status ot_frame_fit(ot_frame *frame, const ot_frame_request *asked,
                       const ot_frame_defaults *defaults, ot_error *err);

/* Moves and stretches the frame of a grid that exists. Fails if its sizes would change. */
ot_status ot_frame_refit(ot_frame *frame, const ot_frame_request *asked, const ot_frame *like,
                         ot_error *err);

#endif
