/* The array of cells under the five cell methods.
 *
 * It spans the bulk of the points, and its outer cells reach to infinity, so outliers cost
 * nothing. A cell's number along an axis never falls as the coordinate rises, rounding included;
 * that alone is what the searches rely on.
 *
 * The leading axes are indexed: each combination of cells on them is a slot, and the points lie
 * slot after slot. Within a slot they are in the order of the last axis, if that is not indexed;
 * such a slot is a column. */
#ifndef OT_ORQ_CELLS_CELL_ARRAY_H
#define OT_ORQ_CELLS_CELL_ARRAY_H

#include "orq/index.h"

typedef enum {
    OT_CELL_ARRAY_DENSE,
    OT_CELL_ARRAY_SPARSE,
    OT_CELL_ARRAY_COLUMNS
} ot_cell_array_kind;

typedef struct {
    ot_cell_array_kind kind;
    int indexed; /* how many axes */
    double origin[OT_ORQ_MAX_DIM], scale[OT_ORQ_MAX_DIM], last_cell[OT_ORQ_MAX_DIM];
    size_t steps[OT_ORQ_MAX_DIM], slots;
    double cell_size;
    ot_box bulk;
    uint32_t *starts; /* each slot's first position, and the end */

    /* Sparse cells: the occupied ones, column after column. */
    uint32_t *first_occupied; /* of each column, and the end */
    uint32_t *occupied;       /* the number along the last axis */
    uint32_t *occupied_starts;
} ot_cell_array;

OT_INLINE uint32_t ot_cell_array_cell(const ot_cell_array *cell_array, int axis, double x)
{
    double cell = (x - cell_array->origin[axis]) * cell_array->scale[axis];
    return (uint32_t)ot_clamp(cell, 0, cell_array->last_cell[axis]);
}

/* The slot in the high half; in the low half, the cell along an axis that is not indexed. */
OT_INLINE uint64_t ot_cell_array_key(const ot_cell_array *cell_array, const double *point, int dim)
{
    uint64_t slot = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim - 1; axis++)
        slot += ot_cell_array_cell(cell_array, axis, point[axis]) * cell_array->steps[axis];
    uint64_t last = ot_cell_array_cell(cell_array, dim - 1, point[dim - 1]);
    return cell_array->indexed == dim ? (slot + last) << 32 : slot << 32 | last;
}

/* A walk over the cells that a box meets on the first `axes` axes. */
typedef struct {
    uint32_t lo[OT_ORQ_MAX_DIM], hi[OT_ORQ_MAX_DIM], at[OT_ORQ_MAX_DIM];
    size_t slot;
} ot_cell_array_walk;

OT_INLINE void ot_cell_array_enter(ot_cell_array_walk *walk, const ot_cell_array *cell_array,
                                   const ot_box *box, int axes)
{
    walk->slot = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < axes; axis++) {
        walk->at[axis] = walk->lo[axis] = ot_cell_array_cell(cell_array, axis, box->lo[axis]);
        walk->hi[axis] = ot_cell_array_cell(cell_array, axis, box->hi[axis]);
        walk->slot += walk->lo[axis] * cell_array->steps[axis];
    }
}

/* False after the last. */
OT_INLINE bool ot_cell_array_advance(ot_cell_array_walk *walk, const ot_cell_array *cell_array,
                                     int axes)
{
    OT_UNROLL(3)
    for (int axis = axes - 1; axis >= 0; axis--) {
        if (walk->at[axis] < walk->hi[axis]) {
            walk->at[axis]++;
            walk->slot += cell_array->steps[axis];
            return true;
        }
        walk->slot -= (walk->at[axis] - walk->lo[axis]) * cell_array->steps[axis];
        walk->at[axis] = walk->lo[axis];
    }
    return false;
}

/* Lays the cells out, from the points and the tuning. */
ot_cell_array ot_cell_array_plan(const ot_orq_index *index, ot_cell_array_kind kind);

/* Have the points drifted so far that the cells no longer suit them? */
bool ot_cell_array_is_outgrown(const ot_orq_index *index);

/* The cell sort: makes `own` a cell array, and sets `ids`. */
bool ot_cell_array_build(ot_orq_index *index, ot_cell_array_kind kind, int threads);
ot_orq_repair_result ot_cell_array_repair(ot_orq_index *index, int threads);
ot_orq_placer ot_cell_array_place;

/* The forward search on stored keys. */
OT_SIMD_DECLARE(ot_orq_finder, ot_cell_array_find_in_keys);

#endif
