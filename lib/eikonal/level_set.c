#include "eikonal/level_set.h"

#include <float.h>
#include <stdatomic.h>

#include "base/error.h"
#include "base/parallel.h"
#include "eikonal/position.h"

/* A central difference this much below the slope across the contour straddles a ridge or a jump. */
static const double KINK_RATIO = 1.5;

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

/* The change over one cell along an axis; `*crosses` is set if the sign changes. */
static double change_along(double below, double here, double above, bool *crosses)
{
    double backward = here - below, forward = above - here, across = 0;
    if (here > 0 ? below < 0 : below > 0)
        across = backward;
    if ((here > 0 ? above < 0 : above > 0) && fabs(forward) > fabs(across))
        across = forward;
    *crosses |= across != 0;
    double central = isnan(below) ? forward : isnan(above) ? backward : (above - below) / 2;
    if (isnan(central))
        return 0;
    return fabs(across) > KINK_RATIO * fabs(central) ? across : central;
}

/* One Newton step along the gradient. */
bool ot_level_set_offset(ot_vec3 *offset, const ot_medium *medium, const double *level,
                         ot_index index)
{
    double here = level_at(medium, level, index);
    *offset = ot_vec3_of(0, 0, 0);
    if (isnan(here) || here == 0)
        return here == 0;
    ot_vec3 gradient = *offset;
    bool crosses = false;
    for (int axis = 0; axis < medium->dim; axis++)
        gradient.at[axis] =
            change_along(level_at(medium, level, ot_index_moved(index, axis, -1)), here,
                         level_at(medium, level, ot_index_moved(index, axis, 1)), &crosses) /
            medium->h.at[axis];
    if (crosses) {
        double steepest = ot_max_norm(gradient); /* keeps the squares in range */
        gradient = ot_scale(gradient, 1 / steepest);
        *offset = ot_scale(gradient, -here / steepest / ot_dot(gradient, gradient));
    }
    return crosses;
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
