/* The geometry of a hierarchical spline. */
#ifndef OT_DATA_SPLINE_H
#define OT_DATA_SPLINE_H

#include <orthant/spline.h>

enum { OT_SPLINE_MAX_ROOTS = 1 << 24 };

/* The cells along an axis of the spline. */
static inline int64_t ot_spline_cells(const ot_spline *spline, int64_t level, int axis)
{
    return (int64_t)spline->cells[axis] << level;
}

/* The one formula for a position, `index` cells into a level. Levels agree to the last bit. */
static inline double ot_spline_position(const ot_spline *spline, int64_t level, int axis,
                                        double index)
{
    double fraction = index / (double)ot_spline_cells(spline, level, axis);
    double lo = spline->lo[axis], hi = spline->hi[axis];
    return fraction >= 1 ? hi : lo + fraction * (hi - lo);
}

/* The order of a spline's lists, for qsort and bsearch: an index is too wide for a sort key. */
int ot_spline_index_compare(const void *first, const void *second);

/* The last level whose cells double precision tells well apart; -1 if there is none. */
int ot_spline_deepest_level(const ot_spline *spline);

/* Fails with OT_EINVAL unless dimension, degree, domain and cells are in range. */
ot_status ot_spline_check_shape(const ot_spline *spline, ot_error *err);

/* Fails with OT_EINVAL unless the info, which may be NULL, suits the spline. */
ot_status ot_spline_check_info(const ot_spline *spline, const ot_spline_info *info, ot_error *err);

#endif
