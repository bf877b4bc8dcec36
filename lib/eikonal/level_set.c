#include "eikonal/level_set.h"

#include <float.h>
#include <stdatomic.h>

#include "base/error.h"
#include "base/parallel.h"
#include "eikonal/ground.h"
#include "eikonal/position.h"

/* Of the steepest change over a cell: with second differences above this, the level set is clamped,
 * saturated or kinked here, and a central difference says little about the way to the contour. */
static const double MOST_BEND = 0.15;

/* NaN outside the grid and in walls. Infinities stand for large values. */
static double level_at(const ot_medium *medium, const double *level, ot_index index)
{
    if (!ot_is_inside(medium, index))
        return NAN;
    size_t node = ot_node_of(medium, index);
    if (isnan(level[node]) || (medium->has_walls && ot_is_wall(medium, node)))
        return NAN;
    return isinf(level[node]) ? copysign(FLT_MAX, level[node]) : level[node];
}

/* The changes of the level over one cell along an axis. */
typedef struct {
    double central, bend;
    double across; /* to the nearer change of sign; 0 if there is none */
    int side;      /* where that is: 1 or -1 */
} changes;

static changes changes_along(const ot_medium *medium, const double *level, ot_index index, int axis)
{
    double below = level_at(medium, level, ot_index_moved(index, axis, -1));
    double above = level_at(medium, level, ot_index_moved(index, axis, 1));
    double here = level_at(medium, level, index), backward = here - below, forward = above - here;
    double central = isnan(below) ? forward : isnan(above) ? backward : (above - below) / 2;
    changes along = {isnan(central) ? 0 : central, .bend = fabs(forward - backward), .side = -1};
    if (here > 0 ? below < 0 : below > 0)
        along.across = backward;
    if ((here > 0 ? above < 0 : above > 0) && fabs(forward) > fabs(along.across)) {
        along.across = forward;
        along.side = 1;
    }
    return along;
}

/* The gradient, in changes over a cell, of the plane that cuts the axes where linear interpolation
 * puts the zeros. Along an axis without a zero, its slope is that at the nearest one. */
static ot_vec3 gradient_at_contour(const ot_medium *medium, const double *level, ot_index index,
                                   const changes *along, int nearest)
{
    ot_index beyond = ot_index_moved(index, nearest, along[nearest].side);
    double share = fabs(level_at(medium, level, index) / along[nearest].across);
    ot_vec3 gradient = ot_vec3_of(0, 0, 0);
    for (int axis = 0; axis < medium->dim; axis++)
        gradient.at[axis] = along[axis].across != 0
                                ? along[axis].across
                                : (1 - share) * along[axis].central +
                                      share * changes_along(medium, level, beyond, axis).central;
    return gradient;
}

/* One Newton step along the gradient. */
bool ot_level_set_offset(ot_vec3 *offset, const ot_medium *medium, const double *level,
                         ot_index index)
{
    double here = level_at(medium, level, index), bend = 0;
    *offset = ot_vec3_of(0, 0, 0);
    if (isnan(here) || here == 0)
        return here == 0;
    changes along[3] = {0};
    ot_vec3 gradient = *offset;
    int nearest = 0;
    for (int axis = 0; axis < medium->dim; axis++) {
        along[axis] = changes_along(medium, level, index, axis);
        gradient.at[axis] = along[axis].central;
        bend = ot_max(along[axis].bend, bend);
        nearest = fabs(along[axis].across) > fabs(along[nearest].across) ? axis : nearest;
    }
    if (along[nearest].across == 0)
        return false;
    if (bend > MOST_BEND * ot_max_norm(gradient))
        gradient = gradient_at_contour(medium, level, index, along, nearest);
    double stretch = ot_stretch_at(medium, ot_position_of(medium, index));
    for (int axis = 0; axis < medium->dim; axis++)
        gradient.at[axis] /= medium->h.at[axis] * (axis == 0 ? stretch : 1);
    double steepest = ot_max_norm(gradient); /* keeps the squares in range */
    gradient = ot_scale(gradient, 1 / steepest);
    *offset = ot_scale(gradient, -here / steepest / ot_dot(gradient, gradient));
    offset->x /= stretch;
    return true;
}

typedef struct {
    const ot_medium *medium;
    const double *level;
    size_t halo_read;
    double *times;
    atomic_bool found;
} contour_job;

/* A quick test that spares nearly all nodes the full one. */
static bool may_touch(const contour_job *job, size_t node, size_t nodes)
{
    const size_t *size = job->medium->frame.size;
    const size_t strides[] = {1, size[0], size[0] * size[1]};
    bool is_negative = job->level[node] < 0, differs = job->level[node] == 0;
    for (int axis = 0; axis < 3; axis++) {
        differs |= node >= strides[axis] && (job->level[node - strides[axis]] < 0) != is_negative;
        differs |=
            node + strides[axis] < nodes && (job->level[node + strides[axis]] < 0) != is_negative;
    }
    return differs;
}

static double time_at_node(contour_job *job, ot_index index)
{
    const ot_medium *medium = job->medium;
    size_t node = ot_node_of(medium, index);
    ot_vec3 offset;
    if (ot_depth_in_halo(medium, index) > job->halo_read ||
        !ot_level_set_offset(&offset, medium, job->level, index))
        return INFINITY;
    job->found = true;
    ot_corners middle =
        ot_corners_at(medium, ot_step(ot_position_of(medium, index), 0.5, offset), NULL);
    double value = middle.count ? ot_interpolate(&middle, medium->values, 1) : medium->values[node];
    offset.x *= ot_stretch_at(medium, ot_position_of(medium, index));
    return ot_length(offset) * ot_slowness_of(medium, value);
}

static bool time_row(void *context, size_t row, int worker)
{
    (void)worker;
    contour_job *job = context;
    size_t length = job->medium->frame.size[0], nodes = ot_frame_nodes(&job->medium->frame);
    size_t rows = job->medium->frame.size[1];
    ot_index index = {{0, row % rows, row / rows}};
    for (size_t node = row * length; node < (row + 1) * length; node++, index.at[0]++) {
        double time = may_touch(job, node, nodes) ? time_at_node(job, index) : INFINITY;
        job->times[node] = isnan(job->level[node]) ? NAN : job->level[node] < 0 ? -time : time;
    }
    return true;
}

ot_status ot_level_set_times(ot_grid *out, const ot_medium *medium, const double *level, int order,
                             int threads, ot_error *err)
{
    *out = (ot_grid){medium->frame, 1, ot_alloc(ot_frame_nodes(&medium->frame), sizeof(double))};
    if (!out->values)
        return ot_fail_memory(err);
    contour_job job = {
        .medium = medium, .level = level, .halo_read = (size_t)order, .times = out->values};
    ot_parallel_for(threads, medium->frame.size[1] * medium->frame.size[2], time_row, &job);
    uint64_t finders[] = {job.found, medium->has_walls};
    ot_status status = ot_comm_add_up(medium->comm, finders, OT_COUNT(finders), err);
    if (status != OT_OK || finders[0])
        return status;
    return ot_fail(err, OT_EINVAL, "the level set has no zero%s; it must change sign somewhere",
                   finders[1] ? " outside the walls" : "");
}

static bool is_lone_zero(const ot_medium *medium, const double *level, ot_index index)
{
    for (int step = 0; step < ot_step_count(medium->dim); step++)
        if (level_at(medium, level, ot_index_stepped(index, step)) <= 0)
            return false;
    return level_at(medium, level, index) == 0;
}

bool ot_level_set_roughen(double *times, ot_table *zeros, const ot_medium *medium,
                          const double *level)
{
    ot_doubles points = {0};
    bool has_memory = true;
    int dim = medium->frame.dim;
    for (size_t node = 0, nodes = ot_frame_nodes(&medium->frame); node < nodes; node++) {
        if (!ot_is_rough(medium, node) || !isfinite(times[node]))
            continue;
        ot_index index = ot_index_of(medium, node);
        ot_vec3 here = ot_position_of(medium, index), offset;
        ot_level_set_offset(&offset, medium, level, index);
        double time = ot_step_time(medium, here, ot_add(here, offset));
        times[node] = isfinite(time) ? copysign(time, times[node]) : times[node];
        for (int axis = 0; axis < dim && is_lone_zero(medium, level, index); axis++)
            has_memory &= OT_PUSH(&points, ot_coordinate_of(medium, here, axis));
    }
    *zeros = (ot_table){points.count / (size_t)dim, (size_t)dim, points.items};
    if (!has_memory)
        ot_table_free(zeros);
    return has_memory;
}
