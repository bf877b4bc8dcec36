#ifndef OT_EXPR_ON_SHARE_H
#define OT_EXPR_ON_SHARE_H

#include <orthant/expr.h>

#include "data/share.h"

/* ot_expr_eval_grid() for a grid that has only the values that the share holds. */
void ot_expr_eval_share(const ot_expr *expr, ot_grid *grid, const ot_share *share,
                        const ot_run *run);

#endif
