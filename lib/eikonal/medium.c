#include "eikonal/medium.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "data/frame.h"
#include "eikonal/position.h"

enum { SURVEY_TASKS = 64 };

/* In cells: how far two frames may differ, as headers round their numbers. */
static const double FRAME_TOLERANCE = 1e-3;

typedef struct {
    const ot_medium *medium;
    struct {
        double least, most;
        bool has_nan;
    } ranges[SURVEY_TASKS];
} survey;

static bool survey_range(void *context, size_t task, int worker)
{
    (void)worker;
    survey *job = context;
    size_t nodes = ot_frame_nodes(&job->medium->frame), share = ot_pieces(nodes, SURVEY_TASKS);
    size_t end = ot_size_min(nodes, (task + 1) * share);
    double least = INFINITY, most = -INFINITY;
    bool has_nan = false;
    for (size_t node = task * share; node < end; node++) {
        double value = job->medium->values[node];
        least = ot_min(value, least);
        most = ot_max(value, most);
        has_nan |= isnan(value);
    }
    job->ranges[task].least = least;
    job->ranges[task].most = most;
    job->ranges[task].has_nan = has_nan;
    return true;
}

static bool is_illegal(const ot_medium *medium, double value)
{
    return value < 0 || ot_slowness_of(medium, value) < OT_LEAST_SLOWNESS;
}

static ot_status blame_a_speed(const ot_medium *medium, ot_error *err)
{
    size_t node = 0;
    while (!is_illegal(medium, medium->values[node]))
        node++;
    double value = medium->values[node], point[3] = {0};
    for (int axis = 0; axis < 3; axis++)
        point[axis] = ot_frame_coordinate(
            &medium->whole, axis,
            ot_whole_index(&medium->share.axes[axis], (size_t)ot_index_of(medium, node).at[axis]));
    return ot_fail(err, OT_EINVAL, "the %s at %s is %g; %s", medium->is_cost ? "cost" : "speed",
                   ot_point_text(point, medium->frame.dim).text, value,
                   medium->is_cost ? "it must be positive, and inf or NaN in a wall"
                   : value < 0     ? "it cannot be negative, and a wall is 0 or NaN"
                                   : "it must be below 1e38");
}

void ot_medium_measure(ot_medium *medium)
{
    const ot_frame *frame = &medium->whole;
    medium->dim = frame->size[2] > 1 ? 3 : 2;
    medium->h_min = INFINITY;
    for (int axis = 0; axis < 3; axis++)
        if (frame->size[axis] > 1)
            medium->h_min = ot_min(medium->h_min, frame->spacing[axis]);
    if (isinf(medium->h_min))
        medium->h_min = 1;
    for (int axis = 0; axis < 3; axis++)
        medium->h.at[axis] = frame->size[axis] > 1 ? frame->spacing[axis] : medium->h_min;
    medium->h_max = ot_max_norm(medium->h);
}

ot_status ot_medium_open(ot_medium *medium, const ot_grid *speed, bool is_cost,
                         const ot_share *share, ot_comm *comm, int threads, ot_error *err)
{
    ot_status status = ot_frame_check(&speed->frame, err);
    if (status != OT_OK)
        return status;
    if (speed->components != 1)
        return ot_fail(err, OT_EINVAL, "the speed has %zu components; it must have one",
                       speed->components);
    *medium = (ot_medium){.whole = ot_frame_padded(&speed->frame),
                          .share = share ? *share : ot_share_all(&speed->frame),
                          .comm = comm,
                          .values = speed->values,
                          .is_cost = is_cost};
    medium->frame = ot_share_frame(&medium->share, &medium->whole);
    ot_medium_measure(medium);

    survey job = {.medium = medium};
    ot_parallel_for(threads, SURVEY_TASKS, survey_range, &job);
    medium->least_slowness = OT_WALL_SLOWNESS;
    for (size_t task = 0; task < SURVEY_TASKS; task++) {
        double least = job.ranges[task].least, most = job.ranges[task].most;
        medium->has_walls |= job.ranges[task].has_nan;
        if (least > most)
            continue;
        if (is_illegal(medium, least) || is_illegal(medium, most))
            return blame_a_speed(medium, err);
        double a = ot_slowness_of(medium, least), b = ot_slowness_of(medium, most);
        medium->least_slowness = ot_min(medium->least_slowness, ot_min(a, b));
        medium->has_walls |= ot_max(a, b) >= OT_WALL_SLOWNESS;
    }
    return ot_comm_least(comm, OT_OK, &medium->least_slowness, err);
}

ot_status ot_medium_check_frame(const ot_medium *medium, const ot_grid *grid, const char *name,
                                ot_error *err)
{
    const ot_frame *ours = &medium->whole;
    ot_status status = ot_frame_check(&grid->frame, err);
    if (status != OT_OK)
        return status;
    ot_frame theirs = ot_frame_padded(&grid->frame);
    for (int axis = 0; axis < 3; axis++)
        if (theirs.size[axis] != ours->size[axis])
            return ot_fail(err, OT_EINVAL, "the grids do not match: %s has %s nodes, not %s", name,
                           ot_frame_sizes(&theirs).text, ot_frame_sizes(ours).text);
    for (int axis = 0; axis < 3; axis++) {
        double our_end = ot_frame_coordinate(ours, axis, ours->size[axis] - 1);
        double their_end = ot_frame_coordinate(&theirs, axis, ours->size[axis] - 1);
        if (ot_max(fabs(theirs.origin[axis] - ours->origin[axis]), fabs(their_end - our_end)) >
            FRAME_TOLERANCE * medium->h.at[axis])
            return ot_fail(err, OT_EINVAL,
                           "the grids do not match: %s spans %.9g:%.9g along %c, not %.9g:%.9g; "
                           "give them one geometry",
                           name, theirs.origin[axis], their_end, 'x' + axis, ours->origin[axis],
                           our_end);
    }
    return OT_OK;
}

bool ot_step_is_open(const ot_medium *medium, ot_index from, int step)
{
    if (!ot_is_inside(medium, ot_index_stepped(from, step)))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        int by = OT_STEPS[step][axis];
        if (by && !ot_is_wall(medium, ot_node_of(medium, ot_index_moved(from, axis, by))))
            return true;
    }
    return false;
}
