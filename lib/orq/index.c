/* The table of methods, and the life of an index. */
#include "orq/index.h"

#include "base/error.h"
#include "base/method.h"
#include "base/parallel.h"
#include "orq/choose.h"
#include "orq/query.h"
#include "orq/sphere.h"

static const ot_orq_structure *const structures[] = {
    &ot_orq_scan,          &ot_orq_projection,         &ot_orq_point_in_box,
    &ot_orq_kdtree,        &ot_orq_kdtree_domain,      &ot_orq_octree,
    &ot_orq_cells,         &ot_orq_sparse_cells,       &ot_orq_cells_binary,
    &ot_orq_cells_forward, &ot_orq_cells_forward_keys,
};

const ot_method *ot_orq_method(size_t index)
{
    return index < OT_COUNT(structures) ? &structures[index]->method : NULL;
}

static ot_status check_request(const ot_table *points, const ot_orq_options *options, ot_error *err)
{
    if (points->columns < 1 || points->columns > OT_ORQ_MAX_DIM)
        return ot_fail(err, OT_EINVAL, "points have 1 to %d coordinates, not %zu", OT_ORQ_MAX_DIM,
                       points->columns);
    if (points->rows >= INT32_MAX)
        return ot_fail(err, OT_EINVAL, "%zu points are too many; the limit is %d", points->rows,
                       INT32_MAX - 1);
    if (!(options->cell_size >= 0 && isfinite(options->cell_size)))
        return ot_fail(err, OT_EOPTION, "the cell size must be finite and not negative");
    if (options->periodic && options->geographic)
        return ot_fail(err, OT_EOPTION, "`periodic` does not go with `geographic`");
    for (size_t axis = 0; options->periodic && axis < points->columns; axis++) {
        double period = options->domain_hi[axis] - options->domain_lo[axis];
        if (!(period > 0))
            return ot_fail(err, OT_EOPTION, "a periodic domain needs a positive length on axis %zu",
                           axis + 1);
    }
    return OT_OK;
}

static ot_status build_structure(ot_orq_index *index, const ot_orq_options *options, int method,
                                 ot_error *err)
{
    int threads = ot_run_threads(&options->run);
    ot_status status = options->expected ? ot_orq_check_form(index, options->expected, err) : OT_OK;
    if (status != OT_OK)
        return status;
    index->tuning = ot_orq_tune(index, options);
    bool built = method == OT_METHOD_AUTO ? ot_orq_use_best(index, options, threads)
                                          : ot_orq_use(index, structures[method], threads);
    return built ? OT_OK : ot_fail_memory(err);
}

static ot_status fill(ot_orq_index *index, const ot_table *points, ot_orq_options options,
                      int method, ot_error *err)
{
    int threads = ot_run_threads(&options.run);
    index->dim = options.geographic ? 3 : (int)points->columns;
    index->count = points->rows;
    index->periodic = options.periodic;
    index->geographic = options.geographic;
    for (int axis = 0; axis < index->dim; axis++) {
        bool is_open = isinf(options.domain_hi[axis] - options.domain_lo[axis]);
        index->domain.lo[axis] = is_open ? -INFINITY : options.domain_lo[axis];
        index->domain.hi[axis] = is_open ? INFINITY : options.domain_hi[axis];
    }

    ot_orq_lifted lifted = {0};
    ot_status status = ot_orq_adopt_points(index, points, threads, err);
    if (status == OT_OK && options.geographic && options.expected) {
        ot_orq_queries expected = *options.expected;
        if (expected.shape == OT_ORQ_NEAREST) /* its rows have no say in the tuning */
            expected.rows = NULL;
        status = ot_orq_lift(&lifted, &expected, threads, err);
        options.expected = &lifted.queries;
    }
    if (status == OT_OK)
        status = build_structure(index, &options, method, err);
    ot_table_free(&lifted.rows);
    return status;
}

ot_status ot_orq_build(ot_orq_index **out, const ot_table *points, const ot_orq_options *options,
                       ot_error *err)
{
    *out = NULL;
    ot_orq_options chosen = options ? *options : (ot_orq_options){0};
    int method;
    ot_status status = ot_method_find(&method, ot_orq_method, chosen.method, err);
    if (status == OT_OK)
        status = check_request(points, &chosen, err);
    if (status != OT_OK)
        return status;

    ot_orq_index *index = ot_alloc_zeroed(1, sizeof *index);
    status = index ? fill(index, points, chosen, method, err) : ot_fail_memory(err);
    if (status == OT_OK)
        *out = index;
    else
        ot_orq_free(index);
    return status;
}

ot_status ot_orq_repair(ot_orq_index *index, const ot_table *points, const ot_run *run,
                        ot_error *err)
{
    int dim = index->geographic ? 2 : index->dim;
    if (points->rows != index->count || points->columns != (size_t)dim)
        return ot_fail(err, OT_EINVAL, "the index is of %zu points in %d-D, not %zu in %zu-D",
                       index->count, dim, points->rows, points->columns);
    int threads = ot_run_threads(run);
    ot_status status = ot_orq_adopt_points(index, points, threads, err);
    if (status != OT_OK || index->count == 0)
        return status;

    ot_orq_repair_result result = index->structure->repair(index, threads);
    bool is_sound = result == OT_ORQ_WORN_OUT ? ot_orq_use(index, index->structure, threads)
                                              : result == OT_ORQ_REPAIRED;
    return is_sound ? OT_OK : ot_fail_memory(err);
}

void ot_orq_free(ot_orq_index *index)
{
    if (index) {
        ot_orq_release_structure(index);
        ot_free(index->wrapped);
    }
    ot_free(index);
}

ot_orq_summary ot_orq_describe(const ot_orq_index *index)
{
    size_t bytes = sizeof *index;
    if (index->wrapped)
        bytes += index->count * (size_t)index->dim * sizeof *index->wrapped;
    for (size_t i = 0; i < OT_COUNT(index->blocks); i++)
        bytes += index->blocks[i].bytes;
    return (ot_orq_summary){index->structure->method.name, bytes, index->leaf_size,
                            index->cell_size};
}
