/* The forward search on stored keys (thesis 3.6.2). */
#include "orq/cells/cell_array.h"
#include "orq/keys.h"

enum {
    STRIDE = OT_ORQ_PADDING, /* the points that a forward search passes at once */
    PATIENCE = 3,            /* after so many strides it bisects the rest */
    MOST_RUNS = 16
};

/* Where a query enters a column, and where the column ends. */
typedef struct {
    size_t first, end;
} run;

OT_INLINE size_t count_below(const double *heights, double bottom)
{
    unsigned bits = 0;
    OT_UNROLL(8)
    for (int lane = 0; lane < STRIDE; lane += OT_F64_LANES)
        bits |= ot_i64v_bits(ot_f64v_load(heights + lane) < ot_f64v_all(bottom)) << lane;
    return (size_t)__builtin_ctz(~bits);
}

/* The first position from `at` to `end` that is not below `bottom`. Sorted queries mostly find it
 * within one stride, which takes no branch on the keys. */
OT_INLINE size_t pass_below(const double *heights, size_t at, size_t end, double bottom)
{
    for (int i = 0; i < PATIENCE; i++) {
        size_t passed = ot_size_min(count_below(heights + at, bottom), end - at);
        at += passed;
        if (__builtin_expect(passed < STRIDE, true))
            return at;
    }
    for (size_t count = end - at; count > 0; count /= 2)
        at += (count - count / 2) & -(size_t)(heights[at + count / 2] < bottom);
    return at;
}

/* Goes on from the cursor if that is in the column and not past `bottom`. */
OT_INLINE run enter_column(const uint32_t *starts, const double *heights, uint32_t *cursor,
                           double bottom)
{
    size_t first = starts[0], end = starts[1];
    size_t at = ot_size_min(ot_size_max(*cursor, first), end);
    bool is_behind = heights[at - (at > 0)] < bottom;
    at = first + ((at - first) & -(size_t)is_behind);
    at = pass_below(heights, at, end, bottom);
    *cursor = (uint32_t)at;
    return (run){at, end};
}

/* The columns are all entered before any is scanned, so that their waits for memory overlap. */
OT_INLINE void sweep(const ot_orq_index *index, ot_orq_probe *probe, bool is_ball, int dim)
{
    const ot_cell_array *cell_array = index->own;
    const double *heights = index->keys + (dim - 1) * index->stride;
    double bottom = probe->box.lo[dim - 1], top = probe->box.hi[dim - 1];
    uint32_t no_cursor = 0, *cursors = probe->cursors ? probe->cursors : &no_cursor;
    size_t cursor_mask = probe->cursors ? OT_ORQ_CURSORS - 1 : 0;
    ot_cell_array_walk walk = {0};
    ot_cell_array_enter(&walk, cell_array, &probe->box, dim - 1);
    ot_orq_lanes region;
    ot_orq_spread(&region, probe, is_ball, dim);
    ot_orq_marks marks;
    size_t marked = 0;

    for (bool has_more = true; has_more;) {
        run runs[MOST_RUNS];
        size_t count = 0;
        do {
            runs[count++] = enter_column(cell_array->starts + walk.slot, heights,
                                         &cursors[walk.slot & cursor_mask], bottom);
            has_more = ot_cell_array_advance(&walk, cell_array, dim - 1);
        } while (has_more && count < MOST_RUNS);
        for (size_t i = 0; i < count; i++) {
            size_t at = runs[i].first, end = runs[i].end;
            do {
                marked = ot_orq_mark(index, probe, &marks, marked, &region, at, end, is_ball, dim);
                at += OT_ORQ_STEP;
            } while (at < end && heights[at] <= top);
        }
    }
    ot_orq_take_marked(index, probe, &marks, marked);
}

void OT_SIMD(ot_cell_array_find_in_keys)(const ot_orq_index *index, ot_orq_probe *probe)
{
    if (probe->is_ball)
        OT_WITH_DIM(index->dim, sweep, index, probe, true);
    else
        OT_WITH_DIM(index->dim, sweep, index, probe, false);
}
