/* The box around the points, and the cube that it stands for. */
#include "morton/domain.h"

#include <math.h>

#include "morton/codec.h"

ot_status ot_morton_enclose(ot_morton_domain *domain, const ot_table *points, ot_error *err)
{
    if (points->rows == 0)
        return OT_OK;
    if (points->columns < 1 || points->columns > OT_MORTON_MAX_DIM)
        return ot_fail(err, OT_EINVAL, "points have from 1 to %d coordinates, not %zu",
                       OT_MORTON_MAX_DIM, points->columns);
    if (domain->dim == 0) {
        domain->dim = (int)points->columns;
        for (int axis = 0; axis < domain->dim; axis++)
            domain->lo[axis] = domain->hi[axis] = points->values[axis] + 0.0;
    }
    if ((size_t)domain->dim != points->columns)
        return ot_fail(err, OT_EINVAL, "the points are %zu-D, the domain %d-D", points->columns,
                       domain->dim);
    OT_SIMD_PICK(ot_morton_bound)(domain, points->values, points->rows);
    return OT_OK;
}

static double longest_side(const ot_morton_domain *domain)
{
    double side = 0;
    for (int axis = 0; axis < domain->dim; axis++)
        side = fmax(side, domain->hi[axis] - domain->lo[axis]);
    return side;
}

/* An axis that has the longest side keeps its ends, and no other may round to a longer one. */
ot_morton_domain ot_morton_widen(const ot_morton_domain *domain)
{
    ot_morton_domain cube = *domain;
    double side = longest_side(domain);
    for (int axis = 0; axis < cube.dim; axis++) {
        double lo = cube.lo[axis], hi = lo + side;
        if (hi - lo > side)
            hi = nextafter(hi, lo);
        if (cube.hi[axis] - lo < side && hi - lo <= side)
            cube.hi[axis] = fmax(hi, cube.hi[axis]);
    }
    return cube;
}

size_t ot_morton_find_outside(const ot_morton_domain *domain, const ot_table *points)
{
    size_t dim = ot_size_min(points->columns, (size_t)domain->dim);
    for (size_t row = 0; row < points->rows; row++) {
        const double *point = points->values + row * points->columns;
        for (size_t axis = 0; axis < dim; axis++)
            if (!(point[axis] >= domain->lo[axis] && point[axis] <= domain->hi[axis]))
                return row;
    }
    return points->rows;
}

static ot_status check(const ot_morton_keys *keys, const ot_table *table,
                       const ot_morton_domain *domain, ot_error *err)
{
    ot_status status = ot_morton_check_level(keys->dim, keys->level, err);
    if (status != OT_OK)
        return status;
    if (keys->count != table->rows ||
        (keys->count > 0 && (domain->dim != keys->dim || table->columns != (size_t)keys->dim)))
        return ot_fail(err, OT_EINVAL,
                       "the keys, the points and the domain differ in number or in dimension");
    for (int axis = 0; axis < keys->dim; axis++) {
        double side = domain->hi[axis] - domain->lo[axis];
        if (!(side >= 0 && isfinite(side)))
            return ot_fail(err, OT_EINVAL,
                           "from %g to %g is no length that double precision holds; rescale "
                           "axis %d",
                           domain->lo[axis], domain->hi[axis], axis + 1);
    }
    return OT_OK;
}

ot_status ot_morton_codec_make(ot_morton_codec *codec, const ot_morton_keys *keys,
                               const ot_table *table, const ot_morton_domain *domain,
                               const ot_morton_options *options, ot_error *err)
{
    ot_status status = check(keys, table, domain, err);
    if (status != OT_OK)
        return status;
    int dim = keys->dim;
    *codec = (ot_morton_codec){
        .domain = *domain, .dim = dim, .level = keys->level, .words = ot_morton_width(keys)};
    for (int axis = 0; axis < dim; axis++) {
        double side = options->stretch ? domain->hi[axis] - domain->lo[axis] : longest_side(domain);
        codec->side[axis] = side;
        codec->divisor[axis] = side > 0 ? side : 1;
        codec->place[axis] = options->first_axis_low ? axis : dim - 1 - axis;
    }
    for (int step = 0; step <= OT_SPREAD_STEPS; step++) {
        for (int bit = 0; bit < ot_morton_piece_levels(dim); bit++) {
            int in_group = bit % (1 << step);
            codec->masks[step] |= UINT64_C(1) << ((bit - in_group) * dim + in_group);
        }
    }
    return OT_OK;
}
