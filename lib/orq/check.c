/* What makes a set of queries valid. */
#include "base/error.h"
#include "orq/query.h"

/* Between these, the squares of distances neither overflow nor vanish. */
static const double LARGEST = 1e150, SMALLEST = 1e-140;

static bool is_length(double value)
{
    return value >= 0 && isfinite(value);
}

static ot_status check_shape(const ot_orq_queries *queries, int dim, ot_error *err)
{
    switch (queries->shape) {
    case OT_ORQ_BOXES:
        if (!queries->rows)
            return ot_fail(err, OT_EOPTION, "there is no table of boxes");
        return queries->distances ? ot_fail(err, OT_EOPTION, "boxes have no centre to measure from")
                                  : OT_OK;
    case OT_ORQ_AROUND:
        for (int axis = 0; axis < dim; axis++)
            if (!is_length(queries->sides[axis]))
                return ot_fail(err, OT_EOPTION, "a side must be finite and not negative");
        return OT_OK;
    case OT_ORQ_BALLS:
    case OT_ORQ_NEAREST:
        return !ot_orq_has_radius(queries) || queries->radii || is_length(queries->radius)
                   ? OT_OK
                   : ot_fail(err, OT_EOPTION, "the radius must be finite and not negative");
    }
    return ot_fail(err, OT_EOPTION, "unknown shape of query");
}

ot_status ot_orq_check_form(const ot_orq_index *index, const ot_orq_queries *queries, ot_error *err)
{
    const ot_table *rows = queries->rows;
    size_t width = (size_t)index->dim * (queries->shape == OT_ORQ_BOXES ? 2 : 1);
    if (rows && rows->rows > 0 && rows->columns != width)
        return ot_fail(err, OT_EINVAL, "the points are %d-D, so a query has %zu number%s, not %zu",
                       index->dim, width, ot_plural(width), rows->columns);
    if (queries->shape == OT_ORQ_BOXES && queries->no_self)
        return ot_fail(err, OT_EOPTION, "only a point of the index can leave itself out");
    if (queries->count_only && queries->distances)
        return ot_fail(err, OT_EOPTION, "counts have no distances");
    return check_shape(queries, index->dim, err);
}

static ot_status check_boxes(const ot_table *boxes, int dim, ot_error *err)
{
    for (size_t box = 0; box < boxes->rows; box++) {
        const double *row = boxes->values + box * boxes->columns;
        for (int axis = 0; axis < dim; axis++)
            if (!(row[axis] <= row[dim + axis]))
                return ot_fail(err, OT_EINVAL, "box %zu has lo > hi, or a NaN, on axis %d", box,
                               axis + 1);
    }
    return OT_OK;
}

static ot_status check_own_points(const ot_orq_index *index, const ot_orq_queries *queries,
                                  ot_error *err)
{
    size_t first = queries->first_point, count = queries->rows->rows;
    if (count > index->count - ot_size_min(first, index->count))
        return ot_fail(err, OT_EINVAL, "the centres run past the last of the %zu points",
                       index->count);
    for (size_t query = 0; query < count; query++) {
        const double *centre = ot_orq_query_row(index, queries, query);
        for (int axis = 0; axis < index->dim; axis++) {
            double x =
                index->periodic ? ot_orq_wrap(&index->domain, axis, centre[axis]) : centre[axis];
            if (x != ot_orq_point(index, first + query)[axis])
                return ot_fail(err, OT_EINVAL,
                               "a centre is not the point that it should leave out, the one after "
                               "the first %zu",
                               first + query);
        }
    }
    return OT_OK;
}

ot_status ot_orq_check_values(const ot_orq_index *index, const ot_orq_queries *queries,
                              ot_error *err)
{
    const ot_table *rows = queries->rows;
    if (queries->shape == OT_ORQ_BOXES)
        return rows ? check_boxes(rows, index->dim, err) : OT_OK;

    bool has_radii = queries->radii && ot_orq_has_radius(queries);
    for (size_t query = 0; has_radii && query < ot_orq_query_count(index, queries); query++)
        if (!is_length(queries->radii[query]))
            return ot_fail(err, OT_EINVAL, "radius %zu is negative or not finite", query);

    double magnitude = 0;
    for (int i = 0; index->count > 0 && i < 2 * index->dim; i++)
        magnitude = ot_max(magnitude, fabs(index->bounds[i]));
    bool is_tiny = magnitude > 0 && magnitude < SMALLEST;
    for (size_t i = 0; rows && i < rows->rows * rows->columns; i++) {
        if (!isfinite(rows->values[i]))
            return ot_fail(err, OT_EINVAL, "centre %zu is not finite", i / rows->columns);
        magnitude = ot_max(magnitude, fabs(rows->values[i]));
    }
    if ((queries->shape != OT_ORQ_AROUND || queries->distances) && (is_tiny || magnitude > LARGEST))
        return ot_fail(err, OT_EINVAL,
                       "coordinates %s %g are too %s to measure distances; rescale them",
                       is_tiny ? "all below" : "above", is_tiny ? SMALLEST : LARGEST,
                       is_tiny ? "small" : "large");
    return rows && queries->no_self ? check_own_points(index, queries, err) : OT_OK;
}
