/* The forward search on stored keys (thesis 3.6.2). */
#include "orq/keys.h"
#include "orq/lattice.h"

/* The first position from `at` to `end` that is not below `bottom`. Sorted queries find it within
 * one step, which takes no branch on the keys. */
OT_INLINE size_t pass_below(const double *heights, size_t at, size_t end, double bottom)
{
    unsigned bits = 0;
    OT_UNROLLED
    for (int lane = 0; lane < OT_ORQ_STEP; lane += OT_F64_LANES)
        bits |= ot_i64v_bits(ot_f64v_load(heights + at + lane) < ot_f64v_all(bottom)) << lane;
    size_t passed = ot_size_min((size_t)__builtin_ctz(~bits), end - at);
    at += passed;
    if (__builtin_expect(passed == OT_ORQ_STEP, false))
        for (size_t count = end - at; count > 0; count /= 2)
            at += heights[at + count / 2] < bottom ? count - count / 2 : 0;
    return at;
}

OT_INLINE void sweep(const ot_orq_index *index, ot_orq_probe *probe, bool is_ball, int dim)
{
    const ot_lattice *lattice = index->own;
    const double *heights = index->keys + (dim - 1) * index->stride;
    double bottom = probe->box.lo[dim - 1], top = probe->box.hi[dim - 1];
    uint32_t no_cursor = 0, *cursors = probe->cursors ? probe->cursors : &no_cursor;
    size_t cursor_mask = probe->cursors ? OT_ORQ_CURSORS - 1 : 0;
    ot_orq_lanes region;
    ot_orq_spread(&region, probe, is_ball, dim);

    ot_lattice_walk walk = {0};
    ot_lattice_enter(&walk, lattice, &probe->box, dim - 1);
    do {
        size_t first = lattice->starts[walk.slot], end = lattice->starts[walk.slot + 1];
        uint32_t *cursor = &cursors[walk.slot & cursor_mask];
        size_t at = ot_size_min(ot_size_max(*cursor, first), end);
        bool is_behind = heights[at - (at > 0)] < bottom;
        at = pass_below(heights, first + ((at - first) & -(size_t)is_behind), end, bottom);
        *cursor = (uint32_t)at;
        ot_orq_take_run(index, probe, &region, at, end, heights, top, is_ball, dim);
    } while (ot_lattice_advance(&walk, lattice, dim - 1));
}

void OT_SIMD(ot_lattice_find_in_keys)(const ot_orq_index *index, ot_orq_probe *probe)
{
    if (probe->is_ball)
        OT_WITH_DIM(index->dim, sweep, index, probe, true);
    else
        OT_WITH_DIM(index->dim, sweep, index, probe, false);
}
