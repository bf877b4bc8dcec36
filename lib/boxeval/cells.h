/* A lattice of cells, each a few boxes wide, that list the boxes they meet.
 *
 * Along each axis a cell is cut into slices, and each slice has one bit for each listed box: set if
 * the box meets it. So one AND an axis sifts 64 boxes, and only the rest are tested exactly. */
#ifndef OT_BOXEVAL_CELLS_H
#define OT_BOXEVAL_CELLS_H

#include "boxeval/function.h"

enum { OT_SLICES = 16, OT_GROUP = 64 };

typedef struct {
    double origin[OT_AXES], slices_per_unit[OT_AXES], last_slice[OT_AXES];
    size_t size[OT_AXES], stride[OT_AXES], count;
    size_t *first_listed, *first_group; /* one a cell, and one more */
    uint32_t *listed;                   /* ascending in each cell */
    uint64_t *bits;                     /* [group of 64 listed boxes][axis][slice] */
} ot_box_cells;

/* Counted over the whole lattice. It never falls as x grows, whatever the rounding. */
OT_INLINE uint32_t ot_slice_of(const ot_box_cells *cells, int axis, double x)
{
    double slice = (x - cells->origin[axis]) * cells->slices_per_unit[axis];
    return (uint32_t)ot_clamp(slice, 0, cells->last_slice[axis]);
}

/* The slice of x within the cell whose first slice is `corner`, or the nearest. */
OT_INLINE int ot_slice_in_cell(const ot_box_cells *cells, int axis, double x, int64_t corner)
{
    int64_t slice = ot_slice_of(cells, axis, x) - corner;
    slice = slice < 0 ? 0 : slice;
    return (int)(slice < OT_SLICES ? slice : OT_SLICES - 1);
}

OT_INLINE void ot_cell_corner(const ot_box_cells *cells, int dim, size_t cell, int64_t *corner)
{
    for (int axis = 0; axis < dim; axis++)
        corner[axis] = (int64_t)(cell / cells->stride[axis] % cells->size[axis]) * OT_SLICES;
}

/* The terms lie where the caller put them, so they are asked for well before they are read. */
OT_INLINE void ot_cell_prefetch(const ot_boxeval *function, size_t cell, size_t numbers)
{
    const ot_box_cells *cells = function->index;
    for (size_t i = cells->first_listed[cell]; i < cells->first_listed[cell + 1]; i++) {
        const double *term = ot_boxeval_term(function, cells->listed[i]);
        __builtin_prefetch(term);
        __builtin_prefetch(term + numbers - 1);
    }
}

#define OT_WITH_DIM(dim, function, ...)                                                            \
    ((dim) == 2   ? function(2, __VA_ARGS__)                                                       \
     : (dim) == 3 ? function(3, __VA_ARGS__)                                                       \
                  : function(dim, __VA_ARGS__))

#endif
