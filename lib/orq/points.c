/* Taking in the caller's points. */
#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "orq/index.h"
#include "orq/sphere.h"

typedef struct {
    const ot_orq_index *index;
    double (*bounds)[2 * OT_ORQ_MAX_DIM]; /* of each piece */
} survey;

/* False if a coordinate is not finite. */
OT_INLINE bool bound(double *bounds, const double *points, size_t count, int dim)
{
    double row[2 * OT_ORQ_MAX_DIM] = {0}, zero = 0;
    ot_row_clear(row, dim);
    for (const double *point = points; point < points + count * dim; point += dim) {
        ot_row_cover(row, point, point, dim);
        double own_zero = 0;
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++)
            own_zero += 0 * point[axis];
        zero += own_zero;
    }
    memcpy(bounds, row, sizeof row);
    return zero == 0;
}

static bool bound_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const survey *job = context;
    const ot_orq_index *index = job->index;
    size_t first = task * OT_ORQ_PIECE;
    return OT_WITH_DIM(index->dim, bound, job->bounds[task], ot_orq_point(index, first),
                       ot_orq_piece_end(task, index->count) - first);
}

static ot_status find_bounds(ot_orq_index *index, int threads, ot_error *err)
{
    size_t pieces = ot_pieces(index->count, OT_ORQ_PIECE);
    survey job = {index, ot_alloc(pieces, sizeof *job.bounds)};
    if (!job.bounds)
        return ot_fail_memory(err);
    bool is_finite = ot_parallel_for(threads, pieces, bound_piece, &job);
    ot_row_clear(index->bounds, index->dim);
    for (size_t i = 0; is_finite && i < pieces; i++)
        ot_row_cover(index->bounds, job.bounds[i], job.bounds[i] + index->dim, index->dim);
    ot_free(job.bounds);
    if (is_finite)
        return OT_OK;

    size_t culprit = 0;
    while (isfinite(index->points[culprit]))
        culprit++;
    return ot_fail(err, OT_EINVAL, "point %zu is not finite", culprit / (size_t)index->dim);
}

static bool leaves_domain(const ot_orq_index *index)
{
    bool leaves = false;
    for (int axis = 0; axis < index->dim; axis++)
        leaves |= index->bounds[axis] < index->domain.lo[axis] ||
                  index->bounds[index->dim + axis] >= index->domain.hi[axis];
    return leaves;
}

ot_status ot_orq_adopt_points(ot_orq_index *index, const ot_table *points, int threads,
                              ot_error *err)
{
    ot_free(index->wrapped);
    index->wrapped = NULL;
    if (index->geographic) {
        ot_table vectors;
        ot_status status = ot_orq_unit_vectors(&vectors, points, "point", threads, err);
        index->points = index->wrapped = vectors.values;
        return status == OT_OK ? find_bounds(index, threads, err) : status;
    }
    index->points = points->values;
    ot_status status = find_bounds(index, threads, err);
    if (status != OT_OK || !index->periodic || !leaves_domain(index))
        return status;

    size_t dim = points->columns;
    index->wrapped = ot_alloc(index->count, dim * sizeof *index->wrapped);
    if (!index->wrapped)
        return ot_fail_memory(err);
    for (size_t i = 0; i < index->count * dim; i += dim)
        for (int axis = 0; axis < index->dim; axis++)
            index->wrapped[i + axis] = ot_orq_wrap(&index->domain, axis, points->values[i + axis]);
    index->points = index->wrapped;
    return find_bounds(index, threads, err);
}
