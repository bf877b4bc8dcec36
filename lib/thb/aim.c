#include "thb/aim.h"

#include <stdlib.h>

#include "base/arithmetic.h"

enum { PICKS = 1021, TAIL = 20 };

/* The range that counts is at most so many bulks. A peak on level ground has no bulk to speak of,
 * so it is also at least a part of the whole. */
static const double MOST_BULKS = 8, LEAST_SHARE = 1e-3;

/* A tower is so many bulks high. The middle of a lively bulk is this share of it, and is not lost
 * in the rounding of the range. */
static const double TOWER_BULKS = 30, LIVELY_SHARE = 0.01;

static int compare(const void *first, const void *second)
{
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

ot_thb_bulk ot_thb_bulk_of(const double *numbers, size_t count, size_t stride)
{
    double picks[PICKS];
    size_t picked = ot_size_min(count, PICKS);
    /* A step of the golden ratio does not fall in with the rows of a lattice. */
    for (size_t i = 0; i < picked; i++) {
        double place = fmod((double)i * 0.6180339887498949, 1) * (double)count;
        picks[i] = numbers[(picked == count ? i : (size_t)place) * stride];
    }
    qsort(picks, picked, sizeof *picks, compare);
    return (ot_thb_bulk){picks[picked / TAIL], picks[picked - 1 - picked / TAIL],
                         picks[picked - 1 - picked / 4] - picks[picked / 4]};
}

double ot_thb_aim_for_range(double least, double most)
{
    return ot_max(OT_THB_RANGE_SHARE * (most - least),
                  OT_THB_ROUNDING_SHARE * ot_max(fabs(least), fabs(most)));
}

bool ot_thb_towers_over(double range, ot_thb_bulk bulk)
{
    double wide = bulk.hi - bulk.lo;
    return range > TOWER_BULKS * wide && bulk.middle > LIVELY_SHARE * wide &&
           bulk.middle > OT_THB_ROUNDING_SHARE * range;
}

double ot_thb_aim_for_data(double least, double most, ot_thb_bulk bulk)
{
    double range = most - least, wide = MOST_BULKS * (bulk.hi - bulk.lo);
    bool is_level = wide < LEAST_SHARE * LEAST_SHARE * range;
    return ot_max(OT_THB_RANGE_SHARE *
                      (is_level ? range : ot_clamp(wide, LEAST_SHARE * range, range)),
                  OT_THB_ROUNDING_SHARE * ot_max(fabs(least), fabs(most)));
}
