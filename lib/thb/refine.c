#include "thb/refine.h"

#include <math.h>

#include "base/error.h"
#include "thb/projectors/domain.h"

/* A box's face that is a knot but for rounding must not take in the next cell. */
static const double KNOT_ROUNDING = 1e-6;

typedef struct {
    ot_thb_space *space;
    ot_thb_grading grading;
    size_t limit;
} refiner;

static bool split_box(const refiner *r, const ot_thb_box *box);

static bool is_full(const refiner *r)
{
    return r->space->active > r->limit;
}

/* Under Assumption I, every B-spline on the cell's parent must first give way to finer ones. */
static bool split_cell(const refiner *r, uint32_t cell)
{
    ot_thb_space *space = r->space;
    uint32_t parent = space->cells.items[cell].parent;
    if (r->grading != OT_THB_UNGRADED && parent != OT_THB_NONE &&
        !space->cells.items[parent].has_wide_ring) {
        space->cells.items[parent].has_wide_ring = true;
        ot_thb_box ring =
            ot_thb_around(space, &space->cells.items[parent].index, space->degree, space->degree);
        if (!split_box(r, &ring))
            return false;
    }
    return ot_thb_split(space, cell);
}

/* A cell that does not exist yet is made by splitting its ancestors. */
static bool split_at(const refiner *r, const ot_spline_index *index)
{
    uint32_t cell = ot_thb_find_cell(r->space, index);
    if (cell == OT_THB_NONE) {
        ot_spline_index parent = {index->level - 1,
                                  {index->at[0] / 2, index->at[1] / 2, index->at[2] / 2}};
        if (!split_at(r, &parent))
            return false;
        cell = ot_thb_find_cell(r->space, index);
    }
    return !ot_thb_is_leaf(r->space, cell) || split_cell(r, cell);
}

static bool split_box(const refiner *r, const ot_thb_box *box)
{
    ot_spline_index at = box->lo;
    do {
        if (!split_at(r, &at))
            return false;
    } while (!is_full(r) && ot_thb_next(&at, box));
    return true;
}

/* Splits the coarsest leaves of any extended support with three levels, until there is none. */
static bool grade_strongly(const refiner *r)
{
    ot_thb_space *space = r->space;
    ot_thb_domain domain = {0};
    bool ok = true;
    for (size_t before = 0; ok && before != space->cells.count;) {
        before = space->cells.count;
        for (uint32_t b = 0; ok && !is_full(r) && b < space->bsplines.count; b++) {
            if (!ot_thb_is_active(space, b))
                continue;
            ot_thb_box box = ot_thb_extended_support(space, b);
            ok = ot_thb_cover(&domain, space, &box, SIZE_MAX);
            if (ok && domain.finest_level > domain.base.lo.level + 1)
                ok = split_box(r, &domain.base);
        }
    }
    ot_thb_domain_free(&domain);
    return ok;
}

bool ot_thb_refine(ot_thb_space *space, const ot_ids *marked, int extension, ot_thb_grading grading,
                   size_t limit)
{
    refiner r = {space, grading, limit};
    for (size_t i = 0; i < marked->count && !is_full(&r); i++) {
        ot_thb_box box =
            ot_thb_around(space, &space->cells.items[marked->items[i]].index, extension, extension);
        if (!split_box(&r, &box))
            return false;
    }
    return grading != OT_THB_STRONGLY_GRADED || grade_strongly(&r);
}

/* The cells of the level before the row's own that overlap its box. */
static ot_status read_box(ot_thb_box *box, const ot_thb_space *space, const double *row,
                          size_t number, ot_error *err)
{
    if (!(row[0] >= 0 && row[0] <= space->deepest_level) || row[0] != floor(row[0]))
        return ot_fail(err, OT_EINVAL, "row %zu of the mesh: the level must be one of 0 to %d",
                       number, space->deepest_level);
    int64_t level = ot_int_max((int64_t)row[0] - 1, 0);
    *box = (ot_thb_box){.lo.level = level, .hi.level = level};
    for (int axis = 0; axis < space->dim; axis++) {
        double cells = (double)ot_spline_cells(&space->shape, level, axis);
        double origin = space->shape.lo[axis], extent = space->shape.hi[axis] - origin;
        double lo = (row[1 + axis] - origin) / extent * cells;
        double hi = (row[1 + space->dim + axis] - origin) / extent * cells;
        if (!(lo <= hi && hi >= 0 && lo <= cells))
            return ot_fail(err, OT_EINVAL,
                           "row %zu of the mesh: the box is empty or outside the domain", number);
        double first = ot_clamp(floor(lo + KNOT_ROUNDING), 0, cells - 1);
        box->lo.at[axis] = (int64_t)first;
        box->hi.at[axis] = (int64_t)ot_clamp(ceil(hi - KNOT_ROUNDING) - 1, first, cells - 1);
    }
    return OT_OK;
}

ot_status ot_thb_prescribe(ot_thb_space *space, const ot_table *boxes, ot_thb_grading grading,
                           size_t limit, ot_error *err)
{
    refiner r = {space, grading, limit};
    size_t width = 1 + 2 * (size_t)space->dim;
    if (boxes->rows && boxes->columns != width)
        return ot_fail(err, OT_EINVAL,
                       "the mesh has %zu columns; in %d-D it needs %zu: level, lo and hi",
                       boxes->columns, space->dim, width);
    /* A long, thin box adds cells and no B-splines, so the cells are limited too. */
    double cells_left = 4 * (double)limit;
    for (size_t i = 0; i < boxes->rows && !is_full(&r) && cells_left >= 0; i++) {
        const double *row = boxes->values + i * width;
        ot_thb_box box;
        ot_status status = read_box(&box, space, row, i + 1, err);
        if (status != OT_OK)
            return status;
        cells_left = 4 * (double)limit - (double)space->cells.count -
                     (double)ot_thb_extent(&box, 0) * (double)ot_thb_extent(&box, 1) *
                         (double)ot_thb_extent(&box, 2);
        if (row[0] > 0 && cells_left >= 0 && !split_box(&r, &box))
            return ot_fail_memory(err);
    }
    if (grading == OT_THB_STRONGLY_GRADED && !grade_strongly(&r))
        return ot_fail_memory(err);
    if (is_full(&r) || cells_left < 0)
        return ot_fail(err, OT_EINVAL,
                       "the mesh is too large for %zu coefficients; raise `max_coefficients`",
                       limit);
    return OT_OK;
}
