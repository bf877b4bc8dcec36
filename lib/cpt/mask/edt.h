/* The exact Euclidean distance transform, signed, in place. */
#ifndef OT_CPT_MASK_EDT_H
#define OT_CPT_MASK_EDT_H

#include <orthant/grid.h>

/* `values` are negative inside, and become the distance to the nearest node on the other side, with
 * that sign; or inside 0 unless `is_signed`. `nearest`, unless NULL, gets that node's number. The
 * frame is padded. False if memory runs out. */
bool ot_edt(double *values, uint32_t *nearest, const ot_frame *frame, bool is_signed, int threads);

#endif
