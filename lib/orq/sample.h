/* Judging points and queries by a sample. Only speed depends on the outcome. */
#ifndef OT_ORQ_SAMPLE_H
#define OT_ORQ_SAMPLE_H

#include "base/sample.h"
#include "orq/index.h"

enum { OT_ORQ_SAMPLE = 256 };

static inline size_t ot_orq_sample_size(size_t count)
{
    return ot_size_min(count, OT_ORQ_SAMPLE);
}

/* The i-th of `count` items to look at. */
static inline size_t ot_orq_sample_pick(size_t i, size_t count)
{
    return count <= OT_ORQ_SAMPLE ? i : ot_sample_place((uint32_t)i, count);
}

/* The bounds of the points, cut short of any far outliers. */
ot_box ot_orq_bulk(const ot_orq_index *index);

/* The side of a cube that would hold `hits` points, were they spread evenly over their bulk. */
double ot_orq_side_holding(const ot_orq_index *index, double hits);

/* The other way round: how many such points a box with these sides would hold. */
double ot_orq_hits_within(const ot_orq_index *index, const double *sides);

#endif
