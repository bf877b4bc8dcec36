#include "eikonal/position.h"

#include <float.h>

#include "base/error.h"
#include "data/frame.h"

/* In cells: how near a point must be to a grid line to be moved onto it. */
static const double SNAP = 1e-9;

static double margin_of(const ot_medium *medium)
{
    return medium->has_outer_cells ? 0.5 : 0;
}

static bool locate_along(double *cells, const ot_medium *medium, int axis, double coordinate)
{
    double h = medium->whole.spacing[axis], margin = margin_of(medium);
    double rounding = SNAP + 4 * DBL_EPSILON * fabs(coordinate) / h;
    *cells = (coordinate - medium->whole.origin[axis]) / h;
    if (fabs(*cells - round(*cells)) <= rounding)
        *cells = round(*cells);
    margin += margin > 0 ? rounding : 0;
    return isfinite(*cells) && *cells >= -margin &&
           *cells <= (double)(medium->whole.size[axis] - 1) + margin;
}

/* A longitude may be a turn off, as -100 is on a grid from 0 to 360. */
bool ot_locate(ot_vec3 *position, const ot_medium *medium, const double *point)
{
    *position = ot_vec3_of(0, 0, 0);
    for (int axis = 0; axis < medium->whole.dim; axis++) {
        double cells;
        if (!locate_along(&cells, medium, axis, point[axis]) &&
            !(axis == 0 && medium->widest > 0 &&
              locate_along(&cells, medium, axis, point[axis] + (cells < 0 ? 360 : -360))))
            return false;
        position->at[axis] = cells * (medium->whole.spacing[axis] * medium->unit.at[axis]);
    }
    return true;
}

ot_status ot_locate_or_fail(ot_vec3 *position, const ot_medium *medium, const double *point,
                            const char *what, ot_error *err)
{
    const ot_frame *frame = &medium->whole;
    if (ot_locate(position, medium, point))
        return OT_OK;
    double first[3] = {0}, last[3] = {0};
    for (int axis = 0; axis < frame->dim; axis++) {
        double margin = margin_of(medium) * frame->spacing[axis];
        first[axis] = frame->origin[axis] - margin;
        last[axis] = ot_frame_coordinate(frame, axis, frame->size[axis] - 1) + margin;
    }
    return ot_fail(err, OT_EINVAL, "the %s %s is outside the domain, which runs from %s to %s",
                   what, ot_point_text(point, frame->dim).text,
                   ot_point_text(first, frame->dim).text, ot_point_text(last, frame->dim).text);
}

ot_status ot_eikonal_check_points(size_t *row, const ot_eikonal_problem *problem,
                                  const ot_table *points, ot_error *err)
{
    ot_medium medium = ot_medium_outline(problem);
    ot_vec3 position;
    for (*row = 0; *row < points->rows; ++*row) {
        const double *point = points->values + *row * points->columns;
        if (ot_locate_or_fail(&position, &medium, point, "point", err) != OT_OK)
            return OT_EINVAL;
    }
    return OT_OK;
}

ot_status ot_eikonal_check_point(const ot_frame *frame, const double *point, ot_error *err)
{
    ot_medium medium =
        ot_medium_outline(&(ot_eikonal_problem){.speed = &(ot_grid){.frame = *frame}});
    ot_vec3 position;
    return ot_locate_or_fail(&position, &medium, point, "point", err);
}

/* The box grows until it holds an open node, so a generous distance costs nothing. */
bool ot_snap(ot_index *open, const ot_medium *medium, ot_vec3 position)
{
    double extent = medium->h_max *
                    (double)(medium->whole.size[0] + medium->whole.size[1] + medium->whole.size[2]);
    double limit = ot_min(medium->snap * (1 + SNAP), extent), radius = medium->h_min / 2;
    bool is_found = false;
    for (bool is_last = limit == 0; !is_found && !is_last;) {
        radius = ot_min(2 * radius, limit);
        is_last = radius == limit;
        ot_vec3 reach = ot_vec3_of(radius / ot_stretch_at(medium, position), radius, radius);
        ot_index lo = ot_nearest_index(medium, ot_sub(position, reach)), index = lo;
        ot_index hi = ot_nearest_index(medium, ot_add(position, reach));
        double nearest = INFINITY;
        do {
            double span = ot_span(medium, position, ot_position_of(medium, index));
            if (span <= radius && span < nearest &&
                !ot_is_wall(medium, ot_node_of(medium, index))) {
                nearest = span;
                *open = index;
                is_found = true;
            }
        } while (ot_index_advance(&index, lo, hi));
    }
    return is_found;
}

bool ot_is_walled_in(const ot_medium *medium, ot_vec3 position)
{
    ot_index index = ot_nearest_index(medium, position);
    return ot_is_wall(medium, ot_node_of(medium, index)) && !ot_snap(&index, medium, position);
}

size_t ot_eikonal_count_walled(const ot_eikonal_problem *problem, const ot_table *points)
{
    ot_medium medium = ot_medium_outline(problem);
    size_t count = 0;
    ot_vec3 position;
    for (size_t row = 0; medium.values && row < points->rows; row++)
        count += ot_locate(&position, &medium, points->values + row * points->columns) &&
                 ot_is_walled_in(&medium, position);
    return count;
}

ot_index ot_nearest_index(const ot_medium *medium, ot_vec3 position)
{
    ot_index index;
    for (int axis = 0; axis < 3; axis++) {
        double cells = ot_clamp(position.at[axis] / medium->h.at[axis] + 0.5, 0,
                                (double)(medium->whole.size[axis] - 1));
        index.at[axis] = (ptrdiff_t)ot_held_index(&medium->share.axes[axis], (size_t)cells);
    }
    return index;
}

/* A corner's bits say along which axes it differs from the nearest. */
ot_corners ot_corners_at(const ot_medium *medium, ot_vec3 position, const double *finite)
{
    ot_index nearest = ot_nearest_index(medium, position);
    ot_vec3 off = ot_sub(position, ot_position_of(medium, nearest));
    ot_corners corners = {0};
    bool is_taken[8] = {false};
    double total = 0;
    for (int axis = 0; axis < 3; axis++)
        if (position.at[axis] < 0 ||
            position.at[axis] > (double)(medium->whole.size[axis] - 1) * medium->h.at[axis]) {
            off.at[axis] = 0;
            corners.is_partial = true;
        }
    for (int corner = 0; corner < 8; corner++) {
        ot_index index = nearest;
        double weight = 1;
        bool is_joined = corner == 0;
        for (int axis = 0; axis < 3; axis++) {
            double fraction = fabs(off.at[axis]) / medium->h.at[axis];
            bool differs = corner >> axis & 1;
            weight *= differs ? fraction : 1 - fraction;
            index.at[axis] += !differs ? 0 : off.at[axis] < 0 ? -1 : 1;
            is_joined |= differs && is_taken[corner ^ 1 << axis];
        }
        if (!is_joined || weight <= 0 || !ot_is_inside(medium, index))
            continue;
        size_t node = ot_node_of(medium, index);
        if (ot_is_wall(medium, node) || (finite && !isfinite(finite[node])))
            continue;
        is_taken[corner] = true;
        corners.node[corners.count] = node;
        corners.weight[corners.count++] = weight;
        total += weight;
    }
    for (int i = 0; i < corners.count; i++)
        corners.weight[i] /= total;
    corners.is_partial |= total < 1 - SNAP;
    return corners;
}

double ot_interpolate(const ot_corners *corners, const double *values, size_t stride)
{
    double sum = corners->count ? 0 : NAN;
    for (int i = 0; i < corners->count; i++)
        sum += corners->weight[i] * values[corners->node[i] * stride];
    return sum;
}
