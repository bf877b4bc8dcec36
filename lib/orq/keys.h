/* Testing stored keys against a region, eight points at a time and without a branch on them. */
#ifndef OT_ORQ_KEYS_H
#define OT_ORQ_KEYS_H

#include "base/bits.h"
#include "base/lanes.h"
#include "orq/probe.h"

enum { OT_ORQ_STEP = 8, OT_ORQ_MOST_MARKS = 64 };

/* A probe's region in every lane. A ball has its centre in `lo` and its limit in `hi[0]`. */
typedef struct {
    ot_f64v lo[OT_ORQ_MAX_DIM], hi[OT_ORQ_MAX_DIM];
} ot_orq_lanes;

OT_INLINE void ot_orq_spread(ot_orq_lanes *region, const ot_orq_probe *probe, bool is_ball, int dim)
{
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        region->lo[axis] = ot_f64v_all(is_ball ? probe->centre[axis] : probe->box.lo[axis]);
        region->hi[axis] = ot_f64v_all(is_ball ? probe->limit : probe->box.hi[axis]);
    }
}

OT_INLINE ot_f64v ot_orq_squares(const double *keys, size_t stride, const ot_f64v *centre, int dim)
{
    ot_f64v gap = ot_f64v_load(keys) - centre[0], square = gap * gap;
    OT_UNROLL(3)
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
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        ot_f64v key = ot_f64v_load(keys + axis * stride);
        inside &= (key >= region->lo[axis]) & (key <= region->hi[axis]);
    }
    return ot_i64v_bits(inside);
}

/* One bit for each point of a step that comes before the end of its run. */
OT_INLINE unsigned ot_orq_step_bits(size_t left)
{
    return (1U << ot_size_min(left, OT_ORQ_STEP)) - 1;
}

/* For each byte, the numbers of its set bits, lowest first, one in each four bits. */
extern const uint32_t ot_orq_set_bits[256];

/* Writes those of a step's ids whose bit is set, and maybe more, and says how many are meant. */
OT_INLINE size_t ot_orq_pack(uint32_t *to, const uint32_t *ids, unsigned bits)
{
#ifdef __AVX2__
    ot_i32v order = (int32_t)ot_orq_set_bits[bits] >> (ot_i32v){0, 4, 8, 12, 16, 20, 24, 28};
    __m256i all = _mm256_loadu_si256((const __m256i *)ids);
    _mm256_storeu_si256((__m256i *)to, _mm256_permutevar8x32_epi32(all, (__m256i)order));
    return (size_t)__builtin_popcount(bits);
#else
    size_t count = 0;
    OT_FOR_BITS (i, 0, bits)
        to[count++] = ids[i];
    return count;
#endif
}

/* Likewise, but writes the positions themselves, of a step that starts at `first`. */
OT_INLINE size_t ot_orq_pack_positions(uint32_t *to, uint32_t first, unsigned bits)
{
#ifdef __AVX2__
    ot_i32v order = (int32_t)ot_orq_set_bits[bits] >> (ot_i32v){0, 4, 8, 12, 16, 20, 24, 28};
    ot_i32v positions = (order & 7) + (int32_t)first;
    memcpy(to, &positions, sizeof positions);
    return (size_t)__builtin_popcount(bits);
#else
    size_t count = 0;
    OT_FOR_BITS (i, 0, bits)
        to[count++] = first + (uint32_t)i;
    return count;
#endif
}

/* Steps that have been tested and not yet taken. Where a hit is stored depends on the tests before
 * it, and loads wait for such stores; so the tests run ahead, and the storing follows. */
typedef struct {
    uint32_t positions[OT_ORQ_MOST_MARKS], bits[OT_ORQ_MOST_MARKS];
} ot_orq_marks;

OT_INLINE void ot_orq_take_marked(const ot_orq_index *index, ot_orq_probe *probe,
                                  const ot_orq_marks *marks, size_t marked)
{
    if (probe->is_counting) {
        for (size_t i = 0; i < marked; i++)
            probe->tally += (size_t)__builtin_popcount(marks->bits[i]);
    } else if (ot_orq_expect(probe, marked * OT_ORQ_STEP)) {
        const uint32_t *ids = index->ids;
        uint32_t *to = probe->hits.items + probe->hits.count;
        for (size_t i = 0; i < marked; i++)
            to += ot_orq_pack(to, ids + marks->positions[i], marks->bits[i]);
        probe->hits.count = (size_t)(to - probe->hits.items);
    }
}

/* Tests the step at position `at` of a run, and gives the new number of marks. */
OT_INLINE size_t ot_orq_mark(const ot_orq_index *index, ot_orq_probe *probe, ot_orq_marks *marks,
                             size_t marked, const ot_orq_lanes *region, size_t at, size_t end,
                             bool is_ball, int dim)
{
    unsigned bits = 0;
    OT_UNROLL(4)
    for (int lane = 0; lane < OT_ORQ_STEP; lane += OT_F64_LANES)
        bits |= ot_orq_test_lanes(region, index->keys + at + lane, index->stride, is_ball, dim)
                << lane;
    marks->positions[marked] = (uint32_t)at;
    marks->bits[marked++] = bits & ot_orq_step_bits(end - at);
    if (__builtin_expect(marked < OT_ORQ_MOST_MARKS, true))
        return marked;
    ot_orq_take_marked(index, probe, marks, marked);
    return 0;
}

#endif
