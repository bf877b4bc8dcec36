/* Dense and sparse cell arrays (thesis 3.3.7 and 3.3.8). The cells that a box meets in one row
 * along the last axis hold consecutive positions. Those of interior cells need no test. */
#include "orq/cells/cell_array.h"
#include "orq/probe.h"

/* Positions: a row's first boundary cell ends at `inner`, and its last starts at `outer`. */
typedef struct {
    size_t first, inner, outer, end;
} cell_row;

/* The row of `slot`, from cell `lo` to cell `hi` of the last axis. */
typedef cell_row row_finder(const ot_cell_array *cell_array, size_t slot, uint32_t lo, uint32_t hi);

static cell_row dense_row(const ot_cell_array *cell_array, size_t slot, uint32_t lo, uint32_t hi)
{
    const uint32_t *starts = cell_array->starts + slot;
    return (cell_row){starts[lo], starts[lo + 1], starts[hi], starts[hi + 1]};
}

static cell_row sparse_row(const ot_cell_array *cell_array, size_t slot, uint32_t lo, uint32_t hi)
{
    size_t first = cell_array->first_occupied[slot], last = cell_array->first_occupied[slot + 1];
    for (size_t count = last - first; count > 0; count /= 2)
        first += cell_array->occupied[first + count / 2] < lo ? count - count / 2 : 0;
    size_t end = first;
    while (end < last && cell_array->occupied[end] <= hi)
        end++;
    size_t inner = first + (first < end && cell_array->occupied[first] == lo);
    size_t outer = end - (first < end && cell_array->occupied[end - 1] == hi);
    const uint32_t *starts = cell_array->occupied_starts;
    return (cell_row){starts[first], starts[inner], starts[outer], starts[end]};
}

static bool is_interior(const ot_cell_array_walk *walk, int axes)
{
    bool is_inside = true;
    for (int axis = 0; axis < axes; axis++)
        is_inside &= walk->lo[axis] < walk->at[axis] && walk->at[axis] < walk->hi[axis];
    return is_inside;
}

OT_INLINE void find(const ot_orq_index *index, ot_orq_probe *probe, row_finder *find_row)
{
    const ot_cell_array *cell_array = index->own;
    int last = index->dim - 1;
    uint32_t lo = ot_cell_array_cell(cell_array, last, probe->box.lo[last]);
    uint32_t hi = ot_cell_array_cell(cell_array, last, probe->box.hi[last]);
    ot_cell_array_walk walk = {0};
    ot_cell_array_enter(&walk, cell_array, &probe->box, last);
    do {
        cell_row row = find_row(cell_array, walk.slot, lo, hi);
        if (!probe->is_ball && row.inner < row.outer && is_interior(&walk, last)) {
            ot_orq_take_tested(index, probe, index->ids + row.first, row.inner - row.first);
            ot_orq_take_all(probe, index->ids + row.inner, row.outer - row.inner);
            row.first = row.outer;
        }
        ot_orq_take_tested(index, probe, index->ids + row.first, row.end - row.first);
    } while (ot_cell_array_advance(&walk, cell_array, last));
}

static void find_dense(const ot_orq_index *index, ot_orq_probe *probe)
{
    find(index, probe, dense_row);
}

static void find_sparse(const ot_orq_index *index, ot_orq_probe *probe)
{
    find(index, probe, sparse_row);
}

static bool build_dense(ot_orq_index *index, int threads)
{
    index->find = find_dense;
    return ot_cell_array_build(index, OT_CELL_ARRAY_DENSE, threads);
}

static bool build_sparse(ot_orq_index *index, int threads)
{
    index->find = find_sparse;
    return ot_cell_array_build(index, OT_CELL_ARRAY_SPARSE, threads);
}

const ot_orq_structure ot_orq_cells = {
    {"cells", "a dense array of cells"}, build_dense, ot_cell_array_repair, ot_cell_array_place};

const ot_orq_structure ot_orq_sparse_cells = {
    {"sparse-cells", "only the occupied cells along the last axis"},
    build_sparse,
    ot_cell_array_repair,
    ot_cell_array_place};
