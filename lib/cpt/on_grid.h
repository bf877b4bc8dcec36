/* A whole grid, or one shared out among ranks that need not talk (Mauch, section 2.5.4). */
#ifndef OT_CPT_ON_GRID_H
#define OT_CPT_ON_GRID_H

#include <orthant/cpt.h>

#include "data/share.h"

/* Writes the values of every node. */
ot_status ot_cpt_fill(const ot_cpt *cpt, const ot_frame *frame, double *values, ot_error *err);

/* Whole rows, dealt finely, since the work gathers near the surface. */
ot_share ot_cpt_share(const ot_cpt *cpt, const ot_frame *frame, int rank, int ranks);

/* ot_cpt_stream() for the nodes of such a share. */
ot_status ot_cpt_stream_share(const ot_cpt *cpt, const ot_frame *frame, const ot_share *share,
                              ot_cpt_receiver *receive, void *context, ot_error *err);

#endif
