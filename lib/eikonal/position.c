#include "eikonal/position.h"

#include <float.h>

#include "base/error.h"
#include "data/frame.h"

/* In cells: how near a point must be to a grid line to be moved onto it. */
static const double SNAP = 1e-9;

bool ot_locate(ot_vec3 *position, const ot_frame *frame, const double *point)
{
    *position = ot_vec3_of(0, 0, 0);
    for (int axis = 0; axis < frame->dim; axis++) {
        double h = frame->spacing[axis], cells = (point[axis] - frame->origin[axis]) / h;
        if (fabs(cells - round(cells)) <= SNAP + 4 * DBL_EPSILON * fabs(point[axis]) / h)
            cells = round(cells);
        if (!(cells >= 0 && cells <= (double)(frame->size[axis] - 1)))
            return false;
        position->at[axis] = cells * h;
    }
    return true;
}

ot_status ot_locate_or_fail(ot_vec3 *position, const ot_frame *frame, const double *point,
                            const char *what, ot_error *err)
{
    if (ot_locate(position, frame, point))
        return OT_OK;
    double last[3] = {0};
    for (int axis = 0; axis < frame->dim; axis++)
        last[axis] = ot_frame_coordinate(frame, axis, frame->size[axis] - 1);
    return ot_fail(err, OT_EINVAL, "the %s %s is outside the domain, which runs from %s to %s",
                   what, ot_point_text(point, frame->dim).text,
                   ot_point_text(frame->origin, frame->dim).text,
                   ot_point_text(last, frame->dim).text);
}

ot_status ot_eikonal_check_point(const ot_frame *frame, const double *point, ot_error *err)
{
    ot_vec3 position;
    return ot_locate_or_fail(&position, frame, point, "point", err);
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
    return corners;
}

double ot_interpolate(const ot_corners *corners, const double *values, size_t stride)
{
    double sum = corners->count ? 0 : NAN;
    for (int i = 0; i < corners->count; i++)
        sum += corners->weight[i] * values[corners->node[i] * stride];
    return sum;
}
