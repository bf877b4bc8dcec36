/* Overlaps among the boxes of one cell. Neighbours that only touch share a slice, so the bits would
 * let most pairs through; comparing all pairs in vectors is faster. */
#include "base/lanes.h"
#include "boxeval/cells.h"

/* Some boxes, column by column. Lanes past the last hold a box that meets none. */
typedef struct {
    double lo[OT_AXES][OT_GROUP], hi[OT_AXES][OT_GROUP];
} columns;

OT_INLINE void gather(columns *group, int dim, const ot_boxeval *function, const uint32_t *members,
                      size_t count)
{
    for (size_t i = 0; i < ot_pieces(count, OT_F64_LANES) * OT_F64_LANES; i++) {
        const double *box = ot_boxeval_term(function, members[i < count ? i : 0]);
        OT_UNROLL(4)
        for (int axis = 0; axis < dim; axis++) {
            group->lo[axis][i] = i < count ? box[axis] : INFINITY;
            group->hi[axis][i] = box[dim + axis];
        }
    }
}

/* A bit for each of the group's first `count` boxes, at most all, that `box` overlaps. */
OT_INLINE uint64_t overlapped(const columns *group, int dim, size_t count, const double *box)
{
    ot_f64v lo[OT_AXES], hi[OT_AXES];
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++) {
        lo[axis] = ot_f64v_all(box[axis]);
        hi[axis] = ot_f64v_all(box[dim + axis]);
    }
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i += OT_F64_LANES) {
        ot_i64v meets = ~(ot_i64v){0};
        OT_UNROLL(4)
        for (int axis = 0; axis < dim; axis++)
            meets &= (ot_f64v_load(group->lo[axis] + i) < hi[axis]) &
                     (lo[axis] < ot_f64v_load(group->hi[axis] + i));
        bits |= (uint64_t)ot_i64v_bits(meets) << i;
    }
    return bits & UINT64_MAX >> (OT_GROUP - count);
}

/* Each group against its own boxes and the later ones. Meanwhile the next cell's are fetched. */
OT_INLINE bool overlap_in_cell(const ot_boxeval *function, size_t cell, size_t pair[2], int dim)
{
    const ot_box_cells *cells = function->index;
    size_t end = cells->first_listed[cell + 1];
    for (size_t first = cells->first_listed[cell]; first < end; first += OT_GROUP) {
        const uint32_t *members = cells->listed + first;
        columns group;
        gather(&group, dim, function, members, ot_size_min(OT_GROUP, end - first));
        for (size_t i = 1; i < end - first; i++) {
            ot_prefetch_listed(function, first + i + OT_FETCHED_AHEAD, 2 * (size_t)dim);
            uint64_t bits = overlapped(&group, dim, ot_size_min(i, OT_GROUP),
                                       ot_boxeval_term(function, members[i]));
            if (bits) {
                pair[0] = members[__builtin_ctzll(bits)];
                pair[1] = members[i];
                return true;
            }
        }
    }
    return false;
}

bool OT_SIMD(ot_cells_overlap)(const ot_boxeval *function, size_t first, size_t last,
                               size_t pair[2])
{
    for (size_t cell = first; cell < last; cell++)
        if (OT_WITH_DIM(function->form.dim, overlap_in_cell, function, cell, pair))
            return true;
    return false;
}
