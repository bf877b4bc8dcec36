/* Boxes of cells or of B-splines, at one level. */
#ifndef OT_THB_BOX_H
#define OT_THB_BOX_H

#include "base/arithmetic.h"
#include "data/spline.h"

/* Both corners belong to it. To visit it, x fastest:
 *     ot_spline_index at = box.lo;
 *     do ... while (ot_thb_next(&at, &box)); */
typedef struct {
    ot_spline_index lo, hi;
} ot_thb_box;

static inline bool ot_thb_next(ot_spline_index *at, const ot_thb_box *box)
{
    for (int axis = 0; axis < 3; axis++) {
        if (at->at[axis] < box->hi.at[axis]) {
            at->at[axis]++;
            return true;
        }
        at->at[axis] = box->lo.at[axis];
    }
    return false;
}

/* The indices 0 to size - 1 along each of `dim` axes. */
static inline ot_thb_box ot_thb_cube(int dim, int64_t size)
{
    return (ot_thb_box){.hi.at = {size - 1, dim > 1 ? size - 1 : 0, dim > 2 ? size - 1 : 0}};
}

static inline int64_t ot_thb_extent(const ot_thb_box *box, int axis)
{
    return box->hi.at[axis] - box->lo.at[axis] + 1;
}

static inline size_t ot_thb_volume(const ot_thb_box *box)
{
    return (size_t)(ot_thb_extent(box, 0) * ot_thb_extent(box, 1) * ot_thb_extent(box, 2));
}

/* The cells of another level that overlap the box. */
static inline ot_thb_box ot_thb_at_level(ot_thb_box box, int64_t level, int dim)
{
    int64_t finer = level - box.lo.level;
    for (int axis = 0; axis < dim; axis++) {
        int64_t lo = box.lo.at[axis], hi = box.hi.at[axis];
        box.lo.at[axis] = finer > 0 ? lo << finer : lo >> -finer;
        box.hi.at[axis] = finer > 0 ? ((hi + 1) << finer) - 1 : hi >> -finer;
    }
    box.lo.level = box.hi.level = level;
    return box;
}

static inline bool ot_thb_holds(const ot_thb_box *box, const ot_spline_index *at)
{
    bool holds = true;
    for (int axis = 0; axis < 3; axis++)
        holds &= box->lo.at[axis] <= at->at[axis] && at->at[axis] <= box->hi.at[axis];
    return holds;
}

/* Bits that look random, and are the same on every run (SplitMix64). */
static inline uint64_t ot_thb_scramble(uint64_t number)
{
    uint64_t bits = (number + 1) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

#endif
