/* Refining a mesh, and keeping it graded. */
#ifndef OT_THB_REFINE_H
#define OT_THB_REFINE_H

#include <orthant/table.h>

#include "thb/space.h"

/* The paper's Assumptions I and II: no more than two levels in the support of an active
 * B-spline, or in its extended support. */
typedef enum { OT_THB_UNGRADED, OT_THB_GRADED, OT_THB_STRONGLY_GRADED } ot_thb_grading;

/* Splits the marked cells and `extension` rings of their own level around each. It gives up early
 * once more than `limit` B-splines are active. */
bool ot_thb_refine(ot_thb_space *space, const ot_ids *marked, int extension, ot_thb_grading grading,
                   size_t limit);

/* Brings the boxes `level lo... hi...` to their levels. Fails with OT_EINVAL or OT_ENOMEM. */
ot_status ot_thb_prescribe(ot_thb_space *space, const ot_table *boxes, ot_thb_grading grading,
                           size_t limit, ot_error *err);

#endif
