/* A hierarchical mesh and its B-splines. Only what exists is stored, and splitting a cell keeps
 * track of which B-splines are active. Cells and B-splines keep their numbers. */
#ifndef OT_THB_SPACE_H
#define OT_THB_SPACE_H

#include "base/memory.h"
#include "thb/box.h"
#include "thb/knots.h"

#define OT_THB_NONE UINT32_MAX

typedef struct {
    ot_spline_index index;
    uint32_t parent;    /* or OT_THB_NONE; it has a lower number */
    uint32_t children;  /* the first of 2^dim, x fastest; 0 for a leaf */
    bool has_wide_ring; /* grading has split the cells around it */
} ot_thb_cell;

/* There is one for each B-spline that lives on some cell of its level. */
typedef struct {
    ot_spline_index index;
    uint32_t cell;    /* the one with the same index, or OT_THB_NONE */
    uint16_t missing; /* cells of its support that lie within coarser leaves */
    uint16_t unsplit; /* cells of its support that are leaves or missing */
} ot_thb_bspline;

typedef struct {
    ot_spline shape; /* without its lists */
    int dim, degree;
    int per_cell; /* (degree + 1)^dim */
    int deepest_level;
    size_t active; /* the dimension of the space */
    OT_ARRAY(ot_thb_cell) cells;
    OT_ARRAY(ot_thb_bspline) bsplines;
    ot_ids on_cell;  /* for each cell its per_cell B-splines, x fastest */
    uint32_t *slots; /* a hash table of the B-splines */
    size_t slot_count;
    ot_thb_knots *knots;
} ot_thb_space;

/* Makes level 0 of a valid shape. Free the space even if this fails. Here and throughout the
 * family, false means that memory ran out. */
bool ot_thb_space_init(ot_thb_space *space, const ot_spline *shape);
void ot_thb_space_free(ot_thb_space *space);

/* Does nothing to a cell that is split already. */
bool ot_thb_split(ot_thb_space *space, uint32_t cell);

/* Goes back to when the space had `cell_count` cells. */
bool ot_thb_undo_splits(ot_thb_space *space, size_t cell_count);

/* How many levels have cells. */
int ot_thb_depth(const ot_thb_space *space);

/* Both give OT_THB_NONE if there is none. */
uint32_t ot_thb_find_bspline(const ot_thb_space *space, const ot_spline_index *index);
uint32_t ot_thb_find_cell(const ot_thb_space *space, const ot_spline_index *index);

static inline bool ot_thb_is_active(const ot_thb_space *space, size_t bspline)
{
    return !space->bsplines.items[bspline].missing && space->bsplines.items[bspline].unsplit;
}

static inline bool ot_thb_is_leaf(const ot_thb_space *space, size_t cell)
{
    return !space->cells.items[cell].children;
}

static inline const uint32_t *ot_thb_on_cell(const ot_thb_space *space, size_t cell)
{
    return space->on_cell.items + cell * (size_t)space->per_cell;
}

/* The cells from `below` before an index to `above` after it, within the domain. */
static inline ot_thb_box ot_thb_around(const ot_thb_space *space, const ot_spline_index *index,
                                       int below, int above)
{
    ot_thb_box box = {*index, *index};
    for (int axis = 0; axis < space->dim; axis++) {
        box.lo.at[axis] = ot_int_max(index->at[axis] - below, 0);
        box.hi.at[axis] = ot_int_min(index->at[axis] + above,
                                     ot_spline_cells(&space->shape, index->level, axis) - 1);
    }
    return box;
}

static inline ot_thb_box ot_thb_support(const ot_thb_space *space, size_t bspline)
{
    return ot_thb_around(space, &space->bsplines.items[bspline].index, space->degree, 0);
}

/* The OT_THB_MAPS maps of cell `at` along one axis. */
static inline const ot_thb_matrix *ot_thb_maps(const ot_thb_space *space, int64_t level, int axis,
                                               int64_t at)
{
    int64_t after = ot_spline_cells(&space->shape, level, axis) - 1 - at;
    return space->knots->maps[ot_int_min(at, space->degree)][ot_int_min(after, space->degree)];
}

#endif
