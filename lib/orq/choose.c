/* Sorted columns are the fastest while a query meets few of them and few points in them. The
 * kd-tree is never much worse, whatever the points and the queries. A sample of the queries
 * decides: first against the plan of the columns, then against the columns themselves. */
#include "orq/choose.h"

#include "orq/cells/cell_array.h"
#include "orq/query.h"
#include "orq/sample.h"

enum {
    FEW_QUERIES = 24,   /* scanning for so many costs no more than building */
    TRUSTED_SAMPLE = 64 /* fewer queries than this say little of those to come */
};
static const double USUAL_HITS = 10; /* where the queries' size is unknown */

/* The averages for a query at which the tree takes over. Its cost doubles with each dimension, and
 * so do the first two; beyond the last, it gains by taking subtrees whole. */
enum { MOST_COLUMNS = 3, MOST_MISSES = 64, CANDIDATES_PER_HIT = 3, MOST_HITS = 4000 };

static bool has_regions(const ot_orq_index *index, const ot_orq_queries *queries)
{
    return queries && queries->shape != OT_ORQ_NEAREST && !queries->radii &&
           ot_orq_query_count(index, queries) > 0;
}

static ot_box sampled_box(const ot_orq_index *index, const ot_orq_queries *queries, size_t i)
{
    ot_box box = {0};
    size_t query = ot_orq_sample_pick(i, ot_orq_query_count(index, queries));
    ot_orq_outline(&box, queries, ot_orq_query_row(index, queries, query), index->dim);
    for (int axis = 0; axis < index->dim; axis++)
        if (!(box.lo[axis] <= box.hi[axis])) /* the search will refuse it */
            return (ot_box){0};
    return box;
}

static void find_median_sides(double *sides, const ot_orq_index *index,
                              const ot_orq_queries *queries)
{
    size_t size = ot_orq_sample_size(ot_orq_query_count(index, queries));
    for (int axis = 0; axis < index->dim; axis++) {
        double sample[OT_ORQ_SAMPLE] = {0};
        for (size_t i = 0; i < size; i++) {
            ot_box box = sampled_box(index, queries, i);
            sample[i] = ot_max(box.hi[axis] - box.lo[axis], 0);
        }
        ot_sort_sample(sample, size);
        sides[axis] = sample[size / 2];
    }
}

ot_orq_tuning ot_orq_tune(const ot_orq_index *index, const ot_orq_options *options)
{
    const ot_orq_queries *queries = options->expected;
    ot_orq_tuning tuning = {.leaf_size = options->leaf_size, .cell_size = options->cell_size};
    if (has_regions(index, queries)) {
        find_median_sides(tuning.query_sides, index, queries);
        tuning.query_hits = ot_orq_hits_within(index, tuning.query_sides);
        return tuning;
    }
    tuning.for_nearest = queries && queries->shape == OT_ORQ_NEAREST;
    tuning.query_hits = ot_max(USUAL_HITS, tuning.for_nearest ? 2 * (double)queries->nearest : 0);
    double side = ot_orq_side_holding(index, tuning.query_hits);
    for (int axis = 0; axis < index->dim; axis++)
        tuning.query_sides[axis] = side;
    return tuning;
}

static double mean_columns(const ot_orq_index *index, const ot_orq_queries *queries)
{
    ot_cell_array cell_array = ot_cell_array_plan(index, OT_CELL_ARRAY_COLUMNS);
    size_t size = ot_orq_sample_size(ot_orq_query_count(index, queries));
    double total = 0;
    for (size_t i = 0; i < size; i++) {
        ot_box box = sampled_box(index, queries, i);
        double columns = 1;
        for (int axis = 0; axis < cell_array.indexed; axis++)
            columns *= 1.0 + ot_cell_array_cell(&cell_array, axis, box.hi[axis]) -
                       ot_cell_array_cell(&cell_array, axis, box.lo[axis]);
        total += columns;
    }
    return total / (double)size;
}

/* The points at the box's height in the columns that it meets. */
static size_t count_candidates(const ot_orq_index *index, const ot_box *box)
{
    const ot_cell_array *cell_array = index->own;
    int last = index->dim - 1;
    size_t total = 0;
    ot_cell_array_walk walk = {0};
    ot_cell_array_enter(&walk, cell_array, box, last);
    do {
        const uint32_t *ids = index->ids + cell_array->starts[walk.slot];
        size_t count = cell_array->starts[walk.slot + 1] - cell_array->starts[walk.slot];
        total += ot_orq_count_up_to(index, ids, count, last, box->hi[last]) -
                 ot_orq_count_below(index, ids, count, last, box->lo[last]);
    } while (ot_cell_array_advance(&walk, cell_array, last));
    return total;
}

static bool columns_pay(const ot_orq_index *index, const ot_orq_queries *queries)
{
    size_t size = ot_orq_sample_size(ot_orq_query_count(index, queries)), candidates = 0;
    ot_orq_probe probe = {.is_counting = true};
    for (size_t i = 0; i < size && probe.tally <= MOST_HITS * size; i++) {
        probe.box = sampled_box(index, queries, i);
        candidates += count_candidates(index, &probe.box);
        index->find(index, &probe);
    }
    size_t affordable =
        ((size_t)MOST_MISSES << index->dim) * size + CANDIDATES_PER_HIT * probe.tally;
    return probe.tally <= MOST_HITS * size && candidates <= affordable;
}

bool ot_orq_use(ot_orq_index *index, const ot_orq_structure *structure, int threads)
{
    ot_orq_release_structure(index);
    index->structure = structure;
    return (index->count ? structure : &ot_orq_scan)->build(index, threads);
}

bool ot_orq_use_best(ot_orq_index *index, const ot_orq_options *options, int threads)
{
    const ot_orq_queries *queries = options->expected;
    size_t count = queries ? ot_orq_query_count(index, queries) : 0;
    bool is_all = queries && (options->only_expected || !queries->rows);
    bool may_use_columns = index->count > 0 && has_regions(index, queries);
    if (may_use_columns && options->only_expected && count <= FEW_QUERIES)
        return ot_orq_use(index, &ot_orq_scan, threads);

    if (may_use_columns && (is_all || count >= TRUSTED_SAMPLE) &&
        mean_columns(index, queries) <= MOST_COLUMNS << index->dim) {
        if (!ot_orq_use(index, &ot_orq_cells_forward_keys, threads))
            return false;
        if (columns_pay(index, queries))
            return true;
    }
    return ot_orq_use(index, &ot_orq_kdtree_domain, threads);
}
