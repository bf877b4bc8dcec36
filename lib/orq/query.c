/* Single boxes and balls. */
#include "orq/query.h"

#include "base/error.h"
#include "orq/sphere.h"

ot_status ot_orq_find(ot_orq_hits *hits, const ot_orq_index *index, const double *lo,
                      const double *hi, ot_error *err)
{
    ot_orq_probe probe = {.hits = {hits->ids, 0, hits->capacity}};
    hits->count = 0;
    if (index->geographic)
        return ot_fail(err, OT_EOPTION, "a sphere has no boxes");
    for (int axis = 0; axis < index->dim; axis++) {
        if (!(lo[axis] <= hi[axis]))
            return ot_fail(err, OT_EINVAL, "a box has lo > hi, or a NaN, on axis %d", axis + 1);
        probe.box.lo[axis] = lo[axis];
        probe.box.hi[axis] = hi[axis];
    }
    ot_orq_answer(index, &probe);
    *hits =
        (ot_orq_hits){probe.hits.items, probe.failed ? 0 : probe.hits.count, probe.hits.capacity};
    return probe.failed ? ot_fail_memory(err) : OT_OK;
}

void ot_orq_hits_free(ot_orq_hits *hits)
{
    ot_free(hits->ids);
    *hits = (ot_orq_hits){0};
}

double ot_orq_limit(const ot_orq_index *index, double radius)
{
    if (index->geographic)
        return ot_orq_chord_limit(radius);
    double limit = radius * radius;
    while (sqrt(limit) > radius)
        limit = nextafter(limit, 0);
    while (isfinite(limit) && sqrt(nextafter(limit, INFINITY)) <= radius)
        limit = nextafter(limit, INFINITY);
    return limit;
}
