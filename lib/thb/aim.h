/* The error that a fit aims at when it is given no tolerance. */
#ifndef OT_THB_AIM_H
#define OT_THB_AIM_H

#include <orthant/base.h>

/* The aim, as a part of the values' range; and the least, as a part of their size, that rounding
 * allows. */
#define OT_THB_RANGE_SHARE 1e-3
#define OT_THB_ROUNDING_SHARE 1e-12

/* The range of some numbers, but for the highest and the lowest twentieth. */
typedef struct {
    double lo, hi;
    double middle; /* the interquartile range */
} ot_thb_bulk;

/* From about a thousand of the `count` numbers that lie `stride` apart. */
ot_thb_bulk ot_thb_bulk_of(const double *numbers, size_t count, size_t stride);

double ot_thb_aim_for_range(double least, double most);

/* True if a few values stand far above a bulk that varies in its own right, and is not just their
 * tail on level ground. */
bool ot_thb_towers_over(double range, ot_thb_bulk bulk);

/* The same as for the range, unless a few wild values make up most of the range. */
double ot_thb_aim_for_data(double least, double most, ot_thb_bulk bulk);

#endif
