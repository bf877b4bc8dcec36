/* The steps of the methods that hold only ids, and look each point up in the caller's table. */
#include "orq/probe.h"

OT_INLINE void take_tested(const double *points, ot_orq_probe *probe, const uint32_t *ids,
                           size_t count, int dim)
{
    for (size_t i = 0; i < count; i++)
        ot_orq_note(probe, ids[i], ot_orq_holds_point(probe, points + (size_t)ids[i] * dim, dim));
}

void ot_orq_take_tested(const ot_orq_index *index, ot_orq_probe *probe, const uint32_t *ids,
                        size_t count)
{
    if (ot_orq_expect(probe, count))
        OT_WITH_DIM(index->dim, take_tested, index->points, probe, ids, count);
}

OT_INLINE size_t bisect(const ot_orq_index *index, const uint32_t *ids, size_t count, int axis,
                        double value, bool or_equal)
{
    size_t passed = 0;
    while (count > 0) {
        size_t half = count / 2;
        double key = ot_orq_point(index, ids[passed + half])[axis];
        passed += (or_equal ? key <= value : key < value) ? count - half : 0;
        count = half;
    }
    return passed;
}

size_t ot_orq_count_below(const ot_orq_index *index, const uint32_t *ids, size_t count, int axis,
                          double value)
{
    return bisect(index, ids, count, axis, value, false);
}

size_t ot_orq_count_up_to(const ot_orq_index *index, const uint32_t *ids, size_t count, int axis,
                          double value)
{
    return bisect(index, ids, count, axis, value, true);
}
