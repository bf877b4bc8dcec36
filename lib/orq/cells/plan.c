/* Choosing the cells. */
#include "orq/cells/cell_array.h"
#include "orq/sample.h"

/* Slots for each point: at most so many when the size is ours to choose, or is the user's. */
static const double CHOSEN_SLOTS = 0.25, GIVEN_SLOTS = 16;
/* A given cell size is honoured up to at least 16 MB of slots, and slots must fit 32 bits. */
static const double LEAST_GIVEN_LIMIT = 1 << 22, MOST_SLOTS = 1 << 30;

/* How many of a query's hits a cell should hold, and a column; and the most times the least number
 * of columns that a query should meet. */
static const double HITS_PER_CELL = 2, HITS_PER_COLUMN = 64, MOST_COLUMN_FACTOR = 4;
/* Cells grow by this step until they fit. Points that drift by such a part of their extent call for
 * new cells. */
static const double GROWTH = 1.1, DRIFT_LIMIT = 0.25;

static double cells_across(double extent, double size)
{
    return extent > 0 && isfinite(extent) ? ot_min(floor(extent / size) + 1, UINT32_MAX) : 1;
}

static double count_cells(const double *extents, const double *sizes, int axes)
{
    double cells = 1;
    for (int axis = 0; axis < axes; axis++)
        cells *= cells_across(extents[axis], sizes[axis]);
    return cells;
}

/* Raises the smallest sizes until the cells are few enough. */
static void coarsen(double *sizes, const double *extents, int axes, double limit)
{
    double least = INFINITY;
    for (int axis = 0; axis < axes; axis++) {
        sizes[axis] = ot_max(ot_max(sizes[axis], extents[axis] / (limit + 1)), 0x1p-1000);
        least = ot_min(least, sizes[axis]);
    }
    while (count_cells(extents, sizes, axes) > limit) {
        least *= GROWTH;
        for (int axis = 0; axis < axes; axis++)
            sizes[axis] = ot_max(sizes[axis], least);
    }
}

/* How many cells span a query's side. With one, it meets two on each axis; more leave it fewer
 * points to reject. */
static double cells_per_query(const ot_orq_index *index, bool has_columns)
{
    double hits = index->tuning.query_hits;
    if (!has_columns)
        return ot_max(pow(hits / HITS_PER_CELL, 1.0 / index->dim), 1);
    double root = 1.0 / ot_max(index->dim - 1, 1);
    return floor(
        ot_clamp(pow(hits / HITS_PER_COLUMN, root), 1, 2 * pow(MOST_COLUMN_FACTOR, root) - 1));
}

static void choose_sizes(double *sizes, const double *extents, const ot_orq_index *index,
                         const ot_cell_array *cell_array)
{
    const ot_orq_tuning *tuning = &index->tuning;
    bool has_columns = cell_array->kind == OT_CELL_ARRAY_COLUMNS;
    double share = 1 / cells_per_query(index, has_columns), count = (double)index->count;
    for (int axis = 0; axis < index->dim; axis++)
        sizes[axis] = tuning->cell_size > 0 ? tuning->cell_size : share * tuning->query_sides[axis];
    double limit = tuning->cell_size > 0 ? ot_max(GIVEN_SLOTS * count, LEAST_GIVEN_LIMIT)
                   : has_columns         ? CHOSEN_SLOTS * count
                                         : count;
    coarsen(sizes, extents, cell_array->indexed, ot_clamp(limit, 1, MOST_SLOTS));

    /* An axis that is not indexed can be cut finely for nothing. */
    int last = index->dim - 1;
    if (cell_array->indexed == last)
        sizes[last] =
            ot_max(has_columns ? 0 : sizes[last], ot_max(extents[last] / UINT32_MAX, 0x1p-1000));
}

ot_cell_array ot_cell_array_plan(const ot_orq_index *index, ot_cell_array_kind kind)
{
    ot_cell_array cell_array = {.kind = kind, .slots = 1, .bulk = ot_orq_bulk(index)};
    cell_array.indexed = kind == OT_CELL_ARRAY_DENSE ? index->dim : index->dim - 1;
    double extents[OT_ORQ_MAX_DIM] = {0}, sizes[OT_ORQ_MAX_DIM] = {0};
    for (int axis = 0; axis < index->dim; axis++)
        extents[axis] = cell_array.bulk.hi[axis] - cell_array.bulk.lo[axis];
    choose_sizes(sizes, extents, index, &cell_array);

    for (int axis = index->dim - 1; axis >= 0; axis--) {
        double cells = cells_across(extents[axis], sizes[axis]);
        cell_array.origin[axis] = cell_array.bulk.lo[axis];
        cell_array.scale[axis] = 1 / sizes[axis];
        cell_array.last_cell[axis] = cells - 1;
        if (axis < cell_array.indexed) {
            cell_array.steps[axis] = cell_array.slots;
            cell_array.slots *= (size_t)cells;
            cell_array.cell_size = ot_max(cell_array.cell_size, sizes[axis]);
        }
    }
    return cell_array;
}

bool ot_cell_array_is_outgrown(const ot_orq_index *index)
{
    const ot_cell_array *cell_array = index->own;
    ot_box now = ot_orq_bulk(index);
    bool is_outgrown = false;
    for (int axis = 0; axis < index->dim; axis++) {
        double lo = cell_array->bulk.lo[axis], hi = cell_array->bulk.hi[axis];
        double drift = fabs(now.lo[axis] - lo) + fabs(now.hi[axis] - hi);
        is_outgrown |= drift > DRIFT_LIMIT * (hi - lo) + cell_array->cell_size;
    }
    return is_outgrown;
}
