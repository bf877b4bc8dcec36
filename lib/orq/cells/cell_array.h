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

typedef enum { OT_LATTICE_DENSE, OT_LATTICE_SPARSE, OT_LATTICE_COLUMNS } ot_lattice_kind;

typedef struct {
    ot_lattice_kind kind;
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
} ot_lattice;

OT_INLINE uint32_t ot_lattice_cell(const ot_lattice *lattice, int axis, double x)
{
    double cell = (x - lattice->origin[axis]) * lattice->scale[axis];
    return (uint32_t)ot_clamp(cell, 0, lattice->last_cell[axis]);
}

/* The slot in the high half; in the low half, the cell along an axis that is not indexed. */
OT_INLINE uint64_t ot_lattice_key(const ot_lattice *lattice, const double *point, int dim)
{
    uint64_t slot = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim - 1; axis++)
        slot += ot_lattice_cell(lattice, axis, point[axis]) * lattice->steps[axis];
    uint64_t last = ot_lattice_cell(lattice, dim - 1, point[dim - 1]);
    return lattice->indexed == dim ? (slot + last) << 32 : slot << 32 | last;
}

/* A walk over the cells that a box meets on the first `axes` axes. */
typedef struct {
    uint32_t lo[OT_ORQ_MAX_DIM], hi[OT_ORQ_MAX_DIM], at[OT_ORQ_MAX_DIM];
    size_t slot;
} ot_lattice_walk;

OT_INLINE void ot_lattice_enter(ot_lattice_walk *walk, const ot_lattice *lattice, const ot_box *box,
                                int axes)
{
    walk->slot = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < axes; axis++) {
        walk->at[axis] = walk->lo[axis] = ot_lattice_cell(lattice, axis, box->lo[axis]);
        walk->hi[axis] = ot_lattice_cell(lattice, axis, box->hi[axis]);
        walk->slot += walk->lo[axis] * lattice->steps[axis];
    }
}

/* False after the last. */
OT_INLINE bool ot_lattice_advance(ot_lattice_walk *walk, const ot_lattice *lattice, int axes)
{
    OT_UNROLL(3)
    for (int axis = axes - 1; axis >= 0; axis--) {
        if (walk->at[axis] < walk->hi[axis]) {
            walk->at[axis]++;
            walk->slot += lattice->steps[axis];
            return true;
        }
        walk->slot -= (walk->at[axis] - walk->lo[axis]) * lattice->steps[axis];
        walk->at[axis] = walk->lo[axis];
    }
    return false;
}

/* Lays the cells out, from the points and the tuning. */
ot_lattice ot_lattice_plan(const ot_orq_index *index, ot_lattice_kind kind);

/* Have the points drifted so far that the cells no longer suit them? */
bool ot_lattice_is_outgrown(const ot_orq_index *index);

/* The cell sort: makes `own` a lattice, and sets `ids`. */
bool ot_lattice_build(ot_orq_index *index, ot_lattice_kind kind, int threads);
ot_orq_repair_result ot_lattice_repair(ot_orq_index *index, int threads);
ot_orq_placer ot_lattice_place;

/* The forward search on stored keys. */
OT_SIMD_DECLARE(ot_orq_finder, ot_lattice_find_in_keys);

#endif
