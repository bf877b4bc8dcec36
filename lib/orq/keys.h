/* Testing stored keys against a region, eight points at a time and without a branch on them. */
#ifndef OT_ORQ_KEYS_H
#define OT_ORQ_KEYS_H

#include "base/lanes.h"
#include "orq/probe.h"

enum { OT_ORQ_STEP = 8 };

/* A probe's region in every lane. A ball has its centre in `lo` and its limit in `hi[0]`. */
typedef struct {
    ot_f64v lo[OT_ORQ_MAX_DIM], hi[OT_ORQ_MAX_DIM];
} ot_orq_lanes;

OT_INLINE void ot_orq_spread(ot_orq_lanes *region, const ot_orq_probe *probe, bool is_ball, int dim)
{
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++) {
        region->lo[axis] = ot_f64v_all(is_ball ? probe->centre[axis] : probe->box.lo[axis]);
        region->hi[axis] = ot_f64v_all(is_ball ? probe->limit : probe->box.hi[axis]);
    }
}

OT_INLINE ot_f64v ot_orq_squares(const double *keys, size_t stride, const ot_f64v *centre, int dim)
{
    ot_f64v gap = ot_f64v_load(keys) - centre[0], square = gap * gap;
    OT_UNROLLED
    for (int axis = 1; axis < dim; axis++) {
        gap = ot_f64v_load(keys + axis * stride) - centre[axis];
        square += gap * gap;
    }
    return square;
}

OT_INLINE unsigned ot_orq_test_lanes(const ot_orq_lanes *region, const double *keys, size_t stride,
                                     bool is_ball, int dim)
{
    if (is_ball)
        return ot_i64v_bits(ot_orq_squares(keys, stride, region->lo, dim) <= region->hi[0]);
    ot_i64v inside = ~(ot_i64v){0};
    OT_UNROLLED
    for (int axis = 0; axis < dim; axis++) {
        ot_f64v key = ot_f64v_load(keys + axis * stride);
        inside &= ot_f64v_min(ot_f64v_max(key, region->lo[axis]), region->hi[axis]) == key;
    }
    return ot_i64v_bits(inside);
}

/* One bit for each point of a step that comes before the end of its run. */
OT_INLINE unsigned ot_orq_step_bits(size_t left)
{
    return (1U << ot_size_min(left, OT_ORQ_STEP)) - 1;
}

/* Writes those of four ids whose bit is set, and maybe more, and says how many are meant. */
OT_INLINE size_t ot_orq_pack_four(uint32_t *to, const uint32_t *ids, unsigned bits)
{
#ifdef __AVX2__
    static const int32_t set_bits[16][4] = {
        {0}, {0},    {1},    {0, 1},    {2},    {0, 2},    {1, 2},    {0, 1, 2},
        {3}, {0, 3}, {1, 3}, {0, 1, 3}, {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    __m128i order = _mm_loadu_si128((const __m128i *)set_bits[bits]);
    _mm_storeu_ps((float *)to, _mm_permutevar_ps(_mm_loadu_ps((const float *)ids), order));
    return (size_t)__builtin_popcount(bits);
#else
    size_t count = 0;
    for (int i = 0; i < 4; i++) {
        to[count] = ids[i];
        count += bits >> i & 1;
    }
    return count;
#endif
}

/* Takes the points in the region from position `at` on, up to `end`; but if `ascending` is not
 * NULL, only until that key passes `top`. */
OT_INLINE void ot_orq_take_run(const ot_orq_index *index, ot_orq_probe *probe,
                               const ot_orq_lanes *region, size_t at, size_t end,
                               const double *ascending, double top, bool is_ball, int dim)
{
    if (!ot_orq_expect(probe, end - at))
        return;
    const double *keys = index->keys;
    const uint32_t *ids = index->ids;
    uint32_t *hits = probe->hits.items;
    bool is_counting = probe->is_counting;
    size_t stride = index->stride, *total = is_counting ? &probe->tally : &probe->hits.count;
    size_t count = *total;
    do {
        unsigned bits = 0;
        OT_UNROLLED
        for (int lane = 0; lane < OT_ORQ_STEP; lane += OT_F64_LANES)
            bits |= ot_orq_test_lanes(region, keys + at + lane, stride, is_ball, dim) << lane;
        bits &= ot_orq_step_bits(end - at);
        if (is_counting) {
            count += (size_t)__builtin_popcount(bits);
        } else {
            count += ot_orq_pack_four(hits + count, ids + at, bits & 15);
            count += ot_orq_pack_four(hits + count, ids + at + 4, bits >> 4);
        }
        at += OT_ORQ_STEP;
    } while (at < end && (!ascending || ascending[at] <= top));
    *total = count;
}

#endif
