#include "data/spline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"

void ot_spline_free(ot_spline *spline)
{
    ot_free(spline->splits);
    ot_free(spline->functions);
    ot_free(spline->coefficients);
    *spline = (ot_spline){0};
}

void ot_spline_info_free(ot_spline_info *info)
{
    ot_free(info->sites.values);
    memset(info, 0, sizeof *info);
}

int ot_spline_index_compare(const void *first, const void *second)
{
    const ot_spline_index *a = first, *b = second;
    if (a->level != b->level)
        return a->level < b->level ? -1 : 1;
    for (int axis = 2; axis >= 0; axis--)
        if (a->at[axis] != b->at[axis])
            return a->at[axis] < b->at[axis] ? -1 : 1;
    return 0;
}

int ot_spline_deepest_level(const ot_spline *spline)
{
    int level = OT_SPLINE_MAX_DEPTH - 1;
    for (int axis = 0; axis < spline->dim; axis++) {
        double lo = spline->lo[axis], hi = spline->hi[axis];
        double narrowest = fmax(0x1p-47 * fmax(fabs(lo), fabs(hi)), 0x1p-1000);
        while (level >= 0 && ldexp((hi - lo) / (double)spline->cells[axis], -level) < narrowest)
            level--;
    }
    return level;
}

ot_status ot_spline_check_shape(const ot_spline *spline, ot_error *err)
{
    if (spline->dim < 1 || spline->dim > 3)
        return ot_fail(err, OT_EINVAL, "a spline has 1 to 3 dimensions, not %d", spline->dim);
    if (spline->degree < 1 || spline->degree > OT_SPLINE_MAX_DEGREE)
        return ot_fail(err, OT_EINVAL, "the degree must be 1 to %d, not %d", OT_SPLINE_MAX_DEGREE,
                       spline->degree);
    size_t roots = 1;
    for (int axis = 0; axis < spline->dim; axis++) {
        double extent = spline->hi[axis] - spline->lo[axis];
        if (!(extent > 0 && isfinite(extent)))
            return ot_fail(err, OT_EINVAL, "the domain needs a finite, positive extent along %c",
                           'x' + axis);
        roots = ot_size_product(roots, spline->cells[axis]);
    }
    if (roots < 1 || roots > OT_SPLINE_MAX_ROOTS)
        return ot_fail(err, OT_EINVAL, "level 0 must have 1 to %d cells", OT_SPLINE_MAX_ROOTS);
    if (ot_spline_deepest_level(spline) < 0)
        return ot_fail(err, OT_EINVAL, "the domain is too narrow for double precision; shift it");
    return OT_OK;
}

/* Exchanges the first two items of an array. */
static void swap_first(void *array, size_t size)
{
    char *bytes = array;
    for (size_t i = 0; i < size; i++) {
        char first = bytes[i];
        bytes[i] = bytes[size + i];
        bytes[size + i] = first;
    }
}

ot_status ot_spline_transpose(ot_spline *spline, ot_spline_info *info, ot_error *err)
{
    if (spline->dim < 2)
        return ot_fail(err, OT_EINVAL, "a 1-D spline cannot be transposed");
    struct {
        ot_spline_index index;
        double coefficient;
    } *rows = ot_alloc(spline->count, sizeof *rows);
    if (!rows)
        return ot_fail_memory(err);
    for (size_t i = 0; i < spline->count; i++) {
        rows[i].index = spline->functions[i];
        rows[i].coefficient = spline->coefficients[i];
        swap_first(rows[i].index.at, sizeof(int64_t));
    }
    qsort(rows, spline->count, sizeof *rows, ot_spline_index_compare);
    for (size_t i = 0; i < spline->count; i++) {
        spline->functions[i] = rows[i].index;
        spline->coefficients[i] = rows[i].coefficient;
    }
    ot_free(rows);
    for (size_t i = 0; i < spline->split_count; i++)
        swap_first(spline->splits[i].at, sizeof(int64_t));
    if (spline->split_count)
        qsort(spline->splits, spline->split_count, sizeof *spline->splits, ot_spline_index_compare);
    swap_first(spline->lo, sizeof *spline->lo);
    swap_first(spline->hi, sizeof *spline->hi);
    swap_first(spline->cells, sizeof *spline->cells);
    if (!info)
        return OT_OK;
    swap_first(info->names, sizeof *info->names);
    info->world.is_north_first ^= info->world.is_map;
    for (size_t i = 0; i < info->sites.rows; i++)
        swap_first(info->sites.values + i * info->sites.columns, sizeof(double));
    return OT_OK;
}

ot_status ot_spline_check_info(const ot_spline *spline, const ot_spline_info *info, ot_error *err)
{
    if (info && info->max_distance > 0 &&
        (info->sites.rows == 0 || info->sites.columns != (size_t)spline->dim))
        return ot_fail(err, OT_EINVAL, "a spline with a greatest distance needs %d-D sites",
                       spline->dim);
    return OT_OK;
}
