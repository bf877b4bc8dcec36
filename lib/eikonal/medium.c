#include "eikonal/medium.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "data/frame.h"

enum { SURVEY_TASKS = 64 };

/* In cells: how far two frames may differ, as headers round their numbers. */
static const double FRAME_TOLERANCE = 1e-3;

static const double RADIANS = 3.14159265358979323846 / 180;
#define EARTH_RADIUS (OT_METRES_PER_DEGREE / RADIANS)

/* The first keeps the nodes of a pole apart. Rows narrower than the second are few, and it would
 * slow the whole march to allow for them. */
static const double LEAST_COSINE = 1e-6, LEAST_STRETCH = 0.1;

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
    return value < 0 || (!medium->is_cost && ot_slowness_of(medium, value) < OT_LEAST_SLOWNESS);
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
                   medium->is_cost ? "it cannot be negative, and a wall is inf or NaN"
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
            medium->h_min = ot_min(medium->h_min, frame->spacing[axis] * medium->unit.at[axis]);
    if (isinf(medium->h_min))
        medium->h_min = 1;
    for (int axis = 0; axis < 3; axis++)
        medium->h.at[axis] =
            frame->size[axis] > 1 ? frame->spacing[axis] * medium->unit.at[axis] : medium->h_min;
    medium->h_max = ot_max_norm(medium->h);
}

static double latitude_of(const ot_medium *medium, double y)
{
    return (medium->whole.origin[1] + y / medium->unit.y) * RADIANS;
}

double ot_sphere_stretch(const ot_medium *medium, double y)
{
    return ot_max(cos(latitude_of(medium, y)), LEAST_COSINE) / medium->widest;
}

double ot_sphere_bend(const ot_medium *medium, double y)
{
    return sin(latitude_of(medium, y)) /
           (ot_sphere_stretch(medium, y) * medium->widest * EARTH_RADIUS);
}

/* By the haversine formula. A third axis is a height that is small beside the radius. */
double ot_sphere_span(const ot_medium *medium, ot_vec3 a, ot_vec3 b)
{
    double north = sin((b.y - a.y) / (2 * EARTH_RADIUS));
    double east = sin((b.x - a.x) / (2 * EARTH_RADIUS * medium->widest)) * medium->widest;
    double haversine = north * north + east * east * ot_sphere_stretch(medium, a.y) *
                                           ot_sphere_stretch(medium, b.y);
    return hypot(2 * EARTH_RADIUS * asin(sqrt(ot_min(haversine, 1))), b.z - a.z);
}

ot_medium ot_medium_outline(const ot_eikonal_problem *problem)
{
    const ot_frame *frame = problem->speed ? &problem->speed->frame : &problem->times->frame;
    ot_medium medium = {.whole = ot_frame_padded(frame),
                        .share = ot_share_all(frame),
                        .values = problem->speed ? problem->speed->values : NULL,
                        .is_cost = problem->is_cost,
                        .snap = problem->snap,
                        .has_outer_cells = problem->has_outer_cells,
                        .unit = ot_vec3_of(1, 1, 1)};
    medium.frame = medium.whole;
    if (problem->is_geographic) {
        double north = ot_frame_coordinate(&medium.whole, 1, medium.whole.size[1] - 1);
        medium.widest =
            ot_max(cos(ot_clamp(0, medium.whole.origin[1], north) * RADIANS), LEAST_COSINE);
        medium.unit.y = OT_METRES_PER_DEGREE;
        medium.unit.x = medium.unit.y * medium.widest;
    }
    ot_medium_measure(&medium);
    return medium;
}

static ot_status lay_on_sphere(ot_medium *medium, ot_error *err)
{
    const ot_frame *frame = &medium->whole;
    double south = frame->origin[1], north = ot_frame_coordinate(frame, 1, frame->size[1] - 1);
    if (frame->dim < 2)
        return ot_fail(err, OT_EINVAL, "a grid of one axis has no longitude and latitude");
    if (ot_max(-south, north) > 90 + FRAME_TOLERANCE * frame->spacing[1])
        return ot_fail(err, OT_EINVAL, "y runs from %.9g to %.9g, so it is no latitude", south,
                       north);
    medium->stretch = ot_alloc(frame->size[1], sizeof *medium->stretch);
    if (!medium->stretch)
        return ot_fail_memory(err);
    for (size_t row = 0; row < frame->size[1]; row++) {
        medium->stretch[row] = ot_sphere_stretch(medium, (double)row * medium->h.y);
        medium->h_min =
            ot_min(medium->h_min, medium->h.x * ot_max(medium->stretch[row], LEAST_STRETCH));
    }
    return OT_OK;
}

/* A march's steps are sized by the cells that take some time. */
static double least_positive_cost(const ot_medium *medium)
{
    double least = INFINITY;
    for (size_t node = 0, nodes = ot_frame_nodes(&medium->frame); node < nodes; node++)
        if (medium->values[node] >= OT_LEAST_SLOWNESS)
            least = ot_min(medium->values[node], least);
    return least < OT_WALL_SLOWNESS ? least : 1;
}

ot_status ot_medium_open(ot_medium *medium, const ot_eikonal_problem *problem,
                         const ot_share *share, ot_comm *comm, int threads, ot_error *err)
{
    const ot_grid *speed = problem->speed;
    ot_status status = ot_frame_check(&speed->frame, err);
    if (status != OT_OK)
        return status;
    if (speed->components != 1)
        return ot_fail(err, OT_EINVAL, "the speed has %zu components; it must have one",
                       speed->components);
    if (!(problem->snap >= 0))
        return ot_fail(err, OT_EOPTION, "`snap` is a distance, not %g", problem->snap);
    *medium = ot_medium_outline(problem);
    medium->share = share ? *share : medium->share;
    medium->frame = ot_share_frame(&medium->share, &medium->whole);
    medium->comm = comm;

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
    medium->has_free_cells = medium->least_slowness < OT_LEAST_SLOWNESS;
    if (medium->has_free_cells)
        medium->least_slowness = least_positive_cost(medium);
    status = problem->is_geographic ? lay_on_sphere(medium, err) : OT_OK;
    return ot_comm_least(comm, status, &medium->least_slowness, err);
}

void ot_medium_close(ot_medium *medium)
{
    ot_free(medium->ground);
    ot_free(medium->stretch);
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
            FRAME_TOLERANCE * medium->h.at[axis] / medium->unit.at[axis])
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
