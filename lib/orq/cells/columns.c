/* Cells coupled with a search along the last axis: binary (thesis 3.3.9), forward (3.6.1), and
 * forward on stored keys (3.6.2), whose kernel is in columns_keys.simd.c. */
#include "orq/cells/cell_array.h"
#include "orq/probe.h"

/* A forward search that has not arrived after so many steps bisects the rest. */
enum { PATIENCE = 16 };

/* The first position of a column that is not below the probe's box. */
typedef size_t column_search(const ot_orq_index *index, ot_orq_probe *probe, size_t slot,
                             size_t first, size_t end);

static double height_at(const ot_orq_index *index, size_t position)
{
    return ot_orq_point(index, index->ids[position])[index->dim - 1];
}

static size_t search_binary(const ot_orq_index *index, ot_orq_probe *probe, size_t slot,
                            size_t first, size_t end)
{
    (void)slot;
    int last = index->dim - 1;
    return first +
           ot_orq_count_below(index, index->ids + first, end - first, last, probe->box.lo[last]);
}

static size_t search_forward(const ot_orq_index *index, ot_orq_probe *probe, size_t slot,
                             size_t first, size_t end)
{
    if (!probe->cursors)
        return search_binary(index, probe, slot, first, end);
    double bottom = probe->box.lo[index->dim - 1];
    uint32_t *cursor = &probe->cursors[slot % OT_ORQ_CURSORS];
    size_t at = *cursor;
    if (at <= first || at > end || height_at(index, at - 1) >= bottom)
        at = first;
    size_t limit = ot_size_min(at + PATIENCE, end);
    while (at < limit && height_at(index, at) < bottom)
        at++;
    if (at == limit)
        at = search_binary(index, probe, slot, at, end);
    *cursor = (uint32_t)at;
    return at;
}

OT_INLINE void walk_columns(const ot_orq_index *index, ot_orq_probe *probe, column_search *search,
                            int dim)
{
    const ot_cell_array *cell_array = index->own;
    ot_cell_array_walk walk = {0};
    ot_cell_array_enter(&walk, cell_array, &probe->box, dim - 1);
    do {
        size_t end = cell_array->starts[walk.slot + 1];
        size_t at = search(index, probe, walk.slot, cell_array->starts[walk.slot], end);
        if (!ot_orq_expect(probe, end - at))
            return;
        for (; at < end; at++) {
            const double *point = index->points + (size_t)index->ids[at] * dim;
            if (point[dim - 1] > probe->box.hi[dim - 1])
                break;
            ot_orq_note(probe, index->ids[at], ot_orq_holds_point(probe, point, dim));
        }
    } while (ot_cell_array_advance(&walk, cell_array, dim - 1));
}

static void find_binary(const ot_orq_index *index, ot_orq_probe *probe)
{
    OT_WITH_DIM(index->dim, walk_columns, index, probe, search_binary);
}

static void find_forward(const ot_orq_index *index, ot_orq_probe *probe)
{
    OT_WITH_DIM(index->dim, walk_columns, index, probe, search_forward);
}

static bool build_binary(ot_orq_index *index, int threads)
{
    index->find = find_binary;
    return ot_cell_array_build(index, OT_CELL_ARRAY_COLUMNS, threads);
}

static bool build_forward(ot_orq_index *index, int threads)
{
    index->find = find_forward;
    return ot_cell_array_build(index, OT_CELL_ARRAY_COLUMNS, threads);
}

static bool build_forward_keys(ot_orq_index *index, int threads)
{
    index->find = OT_SIMD_PICK(ot_cell_array_find_in_keys);
    if (!ot_cell_array_build(index, OT_CELL_ARRAY_COLUMNS, threads) || !ot_orq_keep_keys(index))
        return false;
    ot_orq_gather_keys(index, threads);
    return true;
}

const ot_orq_structure ot_orq_cells_binary = {
    {"cells-binary", "sorted columns, entered by binary search"},
    build_binary,
    ot_cell_array_repair,
    ot_cell_array_place};

const ot_orq_structure ot_orq_cells_forward = {
    {"cells-forward", "sorted columns, swept forward by sorted queries"},
    build_forward,
    ot_cell_array_repair,
    ot_cell_array_place};

const ot_orq_structure ot_orq_cells_forward_keys = {
    {"cells-forward-keys", "the forward search on a copy of the coordinates"},
    build_forward_keys,
    ot_cell_array_repair,
    ot_cell_array_place};
