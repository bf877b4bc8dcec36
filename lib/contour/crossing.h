/* The two rules that surfaces and curves share. Values are counted from the level. */
#ifndef OT_CONTOUR_CROSSING_H
#define OT_CONTOUR_CROSSING_H

#include <math.h>
#include <stdbool.h>

/* How far along an edge the level is crossed; halfway if an end is not finite. */
static inline double ot_crossing(double from, double to)
{
    return isfinite(from - to) ? from / (from - to) : 0.5;
}

/* For a square whose inside corners are opposite: are they joined? They are if the saddle of the
 * bilinear interpolant is inside (the asymptotic decider of Nielson and Hamann 1991). */
static inline bool ot_saddle_joins(double inside, double other_inside, double outside,
                                   double other_outside)
{
    return inside * other_inside > outside * other_outside;
}

#endif
