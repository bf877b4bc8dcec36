/* One solve on several ranks (Mauch, section 5.10). */
#ifndef OT_EIKONAL_RANKS_PARTITION_H
#define OT_EIKONAL_RANKS_PARTITION_H

#include <orthant/eikonal.h>

#include "base/comm.h"
#include "data/share.h"

/* Fails with OT_EOPTION for a scheme that ranks cannot share. Ask before solving. */
ot_status ot_eikonal_check_shared(const ot_eikonal_options *options, ot_error *err);

/* Tiles all over the grid, with the halo that the options and the start need. */
ot_share ot_eikonal_share(const ot_frame *frame, const ot_eikonal_options *options,
                          bool has_level_set, const ot_comm *comm);

/* ot_eikonal_solve(), to the last bit. The problem's grids have the whole frame, but only the
 * values that the share holds. So have the times and the labels, of which those in the halo are not
 * to be used; nothing else may be asked of `*out`. */
ot_status ot_eikonal_solve_share(ot_arrivals **out, ot_eikonal_report *report,
                                 const ot_eikonal_problem *problem,
                                 const ot_eikonal_options *options, const ot_share *share,
                                 ot_comm *comm, ot_error *err);

#endif
