#include "orq/sample.h"

/* The bulk leaves out this share of the sample at either end, then reaches so far past the rest. */
static const double TRIMMED = 0.01, REACH = 0.25;

ot_box ot_orq_bulk(const ot_orq_index *index)
{
    ot_box bulk = {0};
    size_t size = ot_orq_sample_size(index->count), trimmed = (size_t)(TRIMMED * (double)size);
    for (int axis = 0; size > 0 && axis < index->dim; axis++) {
        double sample[OT_ORQ_SAMPLE] = {0};
        for (size_t i = 0; i < size; i++)
            sample[i] = ot_orq_point(index, ot_orq_sample_pick(i, index->count))[axis];
        ot_sort_sample(sample, size);
        double lo = sample[trimmed], hi = sample[size - 1 - trimmed], reach = REACH * (hi - lo);
        bulk.lo[axis] = ot_max(lo - reach, index->bounds[axis]);
        bulk.hi[axis] = ot_min(hi + reach, index->bounds[index->dim + axis]);
    }
    return bulk;
}

double ot_orq_side_holding(const ot_orq_index *index, double hits)
{
    ot_box bulk = ot_orq_bulk(index);
    double log_volume = log(hits / (double)(index->count + 1));
    int spanned = 0;
    for (int axis = 0; axis < index->dim; axis++) {
        if (bulk.hi[axis] > bulk.lo[axis]) {
            log_volume += log(bulk.hi[axis] - bulk.lo[axis]);
            spanned++;
        }
    }
    return spanned ? exp(log_volume / spanned) : 0;
}

double ot_orq_hits_within(const ot_orq_index *index, const double *sides)
{
    ot_box bulk = ot_orq_bulk(index);
    double hits = (double)index->count;
    for (int axis = 0; axis < index->dim; axis++)
        if (sides[axis] < bulk.hi[axis] - bulk.lo[axis])
            hits *= sides[axis] / (bulk.hi[axis] - bulk.lo[axis]);
    return hits;
}
