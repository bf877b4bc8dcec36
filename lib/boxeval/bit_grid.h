/* A grid of cells, each a few boxes wide, that list the boxes they meet.
 *
 * Along each axis a cell is cut into slices, and each slice has one bit for each listed box: set if
 * the box meets it. So one AND an axis sifts 64 boxes, and only the rest are tested exactly. */
#ifndef OT_BOXEVAL_BIT_GRID_H
#define OT_BOXEVAL_BIT_GRID_H

#include "boxeval/function.h"

/* Slices of a cell along each axis; the boxes that one word of bits covers; and how many listed
 * boxes ahead to fetch, to cover a cache miss. */
enum { OT_SLICES = 16, OT_GROUP = 64, OT_FETCHED_AHEAD = 96 };

typedef struct {
    double origin[OT_AXES], slices_per_unit[OT_AXES], last_slice[OT_AXES];
    size_t size[OT_AXES], stride[OT_AXES], count;
    size_t *first_listed, *first_group; /* one a cell, and one more */
    uint32_t *listed;                   /* ascending in each cell; then OT_FETCHED_AHEAD zeros */
    uint64_t *bits;                     /* [group of 64 listed boxes][axis][slice] */
} ot_bit_grid;

/* Counted over the whole grid. It never falls as x grows, whatever the rounding. */
OT_INLINE uint32_t ot_slice_of(const ot_bit_grid *cells, int axis, double x)
{
    double slice = (x - cells->origin[axis]) * cells->slices_per_unit[axis];
    return (uint32_t)ot_clamp(slice, 0, cells->last_slice[axis]);
}

OT_INLINE int64_t ot_first_slice(const ot_bit_grid *cells, int axis, size_t cell)
{
    return (int64_t)(cell / cells->stride[axis] % cells->size[axis]) * OT_SLICES;
}

/* The slice of x within the cell whose first slice is `corner`, or the nearest. */
OT_INLINE uint8_t ot_slice_in_cell(const ot_bit_grid *cells, int axis, double x, int64_t corner)
{
    int64_t slice = ot_slice_of(cells, axis, x) - corner;
    slice = slice < 0 ? 0 : slice;
    return (uint8_t)(slice < OT_SLICES ? slice : OT_SLICES - 1);
}

/* The first and the last slice of a cell that a box meets on each axis. */
typedef struct {
    uint8_t first[OT_AXES], last[OT_AXES];
} ot_slices;

OT_INLINE void ot_find_slices(ot_slices *met, const ot_bit_grid *cells, int dim,
                              const int64_t *corner, const double *box)
{
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++) {
        met->first[axis] = ot_slice_in_cell(cells, axis, box[axis], corner[axis]);
        met->last[axis] = ot_slice_in_cell(cells, axis, box[dim + axis], corner[axis]);
    }
}

OT_INLINE uint64_t *ot_group_bits(const ot_bit_grid *cells, int dim, size_t group)
{
    return cells->bits + group * (size_t)dim * OT_SLICES;
}

/* The terms lie where the caller put them, so they are asked for well before they are read. */
OT_INLINE void ot_prefetch_listed(const ot_boxeval *function, size_t listing, size_t numbers)
{
    const ot_bit_grid *cells = function->index;
    const double *term = ot_boxeval_term(function, cells->listed[listing]);
    __builtin_prefetch(term);
    __builtin_prefetch(term + numbers - 1);
}

/* Among some cells. */
OT_SIMD_DECLARE(ot_overlap_finder, ot_cells_overlap);

#endif
