/* Overlaps among the boxes of one cell. Neighbours that only touch share a slice, so the bits let
 * many pairs through: comparing all pairs in vectors is faster, unless the cell is crowded. */
#include "base/bits.h"
#include "base/lanes.h"
#include "boxeval/bit_grid.h"

enum {
    CROWD = 8 * OT_GROUP,
    SIFTED_PAIR_COST = 5 /* in pairs that are compared in vectors */
};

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
    return bits & ot_low_bits(count);
}

/* Each group against its own boxes and the later ones. Meanwhile the next cell's are fetched. */
OT_INLINE bool compare_all(const ot_boxeval *function, size_t cell, size_t pair[2], int dim)
{
    const ot_bit_grid *cells = function->index;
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

/* A bit for each box of the group that meets one of these slices on every axis. */
OT_INLINE uint64_t sharing(const ot_bit_grid *cells, int dim, size_t group, const ot_slices *met)
{
    const uint64_t *bits = ot_group_bits(cells, dim, group);
    uint64_t on_all = UINT64_MAX;
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++, bits += OT_SLICES) {
        uint64_t on_axis = bits[met->first[axis]] | bits[met->last[axis]];
        for (int slice = met->first[axis] + 1; slice < met->last[axis]; slice++)
            on_axis |= bits[slice];
        on_all &= on_axis;
    }
    return on_all;
}

/* Each box against the earlier ones that the bits let through. If those are many, because the crowd
 * is in a small part of the cell, it gives up and compares all. */
OT_INLINE bool compare_sifted(const ot_boxeval *function, size_t cell, size_t pair[2], int dim)
{
    const ot_bit_grid *cells = function->index;
    size_t start = cells->first_listed[cell], count = cells->first_listed[cell + 1] - start;
    const uint32_t *members = cells->listed + start;
    int64_t corner[OT_AXES];
    for (int axis = 0; axis < dim; axis++)
        corner[axis] = ot_first_slice(cells, axis, cell);
    for (size_t i = 1, passed = 0; i < count; i++) {
        if (i >= CROWD && passed * SIFTED_PAIR_COST > i * i / 2)
            return compare_all(function, cell, pair, dim);
        ot_prefetch_listed(function, start + i + OT_FETCHED_AHEAD, 2 * (size_t)dim);
        const double *box = ot_boxeval_term(function, members[i]);
        ot_slices met;
        ot_find_slices(&met, cells, dim, corner, box);
        for (size_t first = 0; first < i; first += OT_GROUP) {
            uint64_t near = sharing(cells, dim, cells->first_group[cell] + first / OT_GROUP, &met);
            OT_FOR_BITS (other, first, near & ot_low_bits(i - first)) {
                passed++;
                if (ot_rows_overlap(box, ot_boxeval_term(function, members[other]), dim)) {
                    pair[0] = members[other];
                    pair[1] = members[i];
                    return true;
                }
            }
        }
    }
    return false;
}

OT_INLINE bool overlap_in_cell(const ot_boxeval *function, size_t cell, size_t pair[2], int dim)
{
    const ot_bit_grid *cells = function->index;
    return cells->first_listed[cell + 1] - cells->first_listed[cell] >= CROWD
               ? compare_sifted(function, cell, pair, dim)
               : compare_all(function, cell, pair, dim);
}

bool OT_SIMD(ot_cells_overlap)(const ot_boxeval *function, size_t first, size_t last,
                               size_t pair[2])
{
    for (size_t cell = first; cell < last; cell++)
        if (OT_WITH_DIM(function->form.dim, overlap_in_cell, function, cell, pair))
            return true;
    return false;
}
