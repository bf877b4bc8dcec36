/* Reading a solution, at nodes and between them. */
#include "eikonal/sample.h"

#include "base/error.h"
#include "base/parallel.h"
#include "eikonal/arrivals.h"
#include "eikonal/ground.h"
#include "eikonal/level_set.h"
#include "eikonal/position.h"

/* A wave whose mean slowness is this close to the local one is taken to have come straight. */
static const double STRAIGHT = 0.01;

const ot_grid *ot_arrivals_times(const ot_arrivals *arrivals)
{
    return &arrivals->times;
}

static int32_t label_of(const ot_arrivals *arrivals, size_t node)
{
    if (!isfinite(arrivals->times.values[node]))
        return OT_NO_LABEL;
    if (arrivals->labels)
        return arrivals->labels[node];
    return arrivals->sources.count == 1 && !arrivals->known ? 0 : OT_NO_LABEL;
}

/* The source of a node's time; NULL if it has none, or that was not kept. Where a source's offer
 * stood, that tells the source even without labels. */
static const ot_point_source *source_of(const ot_arrivals *arrivals, size_t node)
{
    int32_t label = label_of(arrivals, node);
    const ot_offer *offer = label < 0 ? ot_sources_offer(&arrivals->sources, node) : NULL;
    if (offer && offer->time == arrivals->times.values[node])
        label = offer->label;
    return label < 0 ? NULL : &arrivals->sources.items[label];
}

/* The offer that gave a node its time, or NULL. */
static const ot_offer *stands_on_offer(const ot_arrivals *arrivals, size_t node)
{
    const ot_offer *offer = ot_sources_offer(&arrivals->sources, node);
    return offer && offer->time == arrivals->times.values[node] ? offer : NULL;
}

bool ot_foot_of(ot_vec3 *foot, double *time, const ot_arrivals *arrivals, size_t node)
{
    const ot_medium *medium = &arrivals->medium;
    if (arrivals->known && isfinite(arrivals->known[node])) {
        ot_index index = ot_index_of(medium, node);
        ot_vec3 offset = ot_vec3_of(0, 0, 0);
        if (arrivals->level && !ot_level_set_offset(&offset, medium, arrivals->level, index))
            return false;
        *foot = ot_add(ot_position_of(medium, index), offset);
        *time = arrivals->level ? 0 : arrivals->known[node];
        return true;
    }
    const ot_offer *offer = stands_on_offer(arrivals, node);
    if (!offer)
        return false;
    *foot = arrivals->sources.items[offer->label].position;
    *time = arrivals->sources.items[offer->label].start;
    return true;
}

/* The mean slowness is smooth at a source, where the time is a cone. NaN if it does not help.
 * It is carried beyond the corners only where the wave has come straight. */
static double factored_time(const ot_arrivals *arrivals, const ot_corners *corners,
                            ot_vec3 position)
{
    const ot_medium *medium = &arrivals->medium;
    const ot_point_source *source = source_of(arrivals, corners->node[0]);
    double mean = 0;
    for (int i = 0; source && i < corners->count; i++) {
        size_t node = corners->node[i];
        double elapsed = arrivals->times.values[node] - source->start;
        double r =
            ot_span(medium, source->position, ot_position_of(medium, ot_index_of(medium, node)));
        if (r > 0 && (source_of(arrivals, node) != source ||
                      !ot_factoring_helps(elapsed, r, ot_slowness(medium, node))))
            return NAN;
        mean += corners->weight[i] * (r > 0 ? elapsed / r : source->slowness);
    }
    if (!source || (corners->is_partial && !stands_on_offer(arrivals, corners->node[0]) &&
                    fabs(mean / ot_slowness(medium, corners->node[0]) - 1) > STRAIGHT))
        return NAN;
    return source->start + mean * ot_span(medium, source->position, position);
}

/* What the time rises by from the corners' centroid to a position that they do not surround, by its
 * slope at the nearest. */
static double rise_beyond(const ot_arrivals *arrivals, const ot_corners *corners, ot_vec3 position)
{
    const ot_medium *medium = &arrivals->medium;
    const double *times = arrivals->times.values;
    size_t node = corners->node[0];
    if (!corners->is_partial ||
        (!arrivals->level && arrivals->known && isfinite(arrivals->known[node])))
        return 0;
    ot_vec3 centroid = ot_vec3_of(0, 0, 0);
    for (int i = 0; i < corners->count; i++)
        centroid = ot_step(centroid, corners->weight[i],
                           ot_position_of(medium, ot_index_of(medium, corners->node[i])));
    ot_index index = ot_index_of(medium, node);
    double slowness = ot_slowness(medium, node), rise = 0;
    for (int axis = 0; axis < medium->dim; axis++) {
        double cells = (position.at[axis] - centroid.at[axis]) / medium->h.at[axis];
        ot_index back = ot_index_moved(index, axis, cells > 0 ? -1 : 1);
        size_t other = ot_is_inside(medium, back) ? ot_node_of(medium, back) : node;
        if (isfinite(times[other]) && !ot_is_wall(medium, other) && slowness > 0)
            rise += fabs(cells) * (times[node] - times[other]) * 2 * slowness /
                    (slowness + ot_slowness(medium, other));
    }
    double most = slowness * ot_span(medium, centroid, position);
    bool is_zero = times[node] == 0 && (arrivals->is_saved || !arrivals->level);
    return ot_clamp(rise, is_zero ? 0 : -most, most);
}

/* Where the speed jumps, a position lies as far towards the next node as its share of the step's
 * price. Nor is it later than by a step from any node around, or from a source in its cell. */
static double time_among_cells(const ot_arrivals *arrivals, const ot_corners *corners,
                               ot_vec3 position)
{
    const ot_medium *medium = &arrivals->medium;
    const double *times = arrivals->times.values;
    size_t node = corners->node[0];
    ot_index index = ot_index_of(medium, node);
    ot_vec3 centre = ot_position_of(medium, index), warped = position;
    double slowness = ot_slowness(medium, node), side = ot_side_of(arrivals, node);
    for (int axis = 0; axis < medium->dim; axis++) {
        double off = position.at[axis] - centre.at[axis];
        ot_index next = ot_index_moved(index, axis, off < 0 ? -1 : 1);
        if (ot_is_inside(medium, next) && isfinite(times[ot_node_of(medium, next)])) {
            double both = slowness + ot_slowness(medium, ot_node_of(medium, next));
            warped.at[axis] = centre.at[axis] + (both > 0 ? off * 2 * slowness / both : off);
        }
    }
    ot_corners around = ot_corners_at(medium, warped, times);
    double height =
        around.count
            ? side * (ot_interpolate(&around, times, 1) + rise_beyond(arrivals, &around, warped))
            : INFINITY;
    for (int move = 0; move < OT_MOVES; move++) {
        ot_index other = ot_index_after(index, move);
        double time = ot_is_inside(medium, other) ? times[ot_node_of(medium, other)] : INFINITY;
        if (isfinite(time) && side * time < height)
            height = ot_min(side * time + ot_time_to_node(medium, position, other), height);
    }
    const ot_offer *offer = ot_sources_offer(&arrivals->sources, node);
    const ot_point_source *source = offer ? &arrivals->sources.items[offer->label] : NULL;
    if (source && ot_node_of(medium, ot_nearest_index(medium, source->position)) == node) {
        double direct = source->start + slowness * ot_span(medium, source->position, position);
        return offer->time == times[node] ? direct : ot_min(direct, side * height);
    }
    return side * height;
}

double ot_time_at_position(const ot_arrivals *arrivals, ot_vec3 position)
{
    const ot_medium *medium = &arrivals->medium;
    const double *times = arrivals->times.values;
    ot_corners corners = ot_corners_at(medium, position, times);
    ot_index nearest = ot_nearest_index(medium, position);
    if (corners.count == 0 || (corners.count == 1 && !corners.is_partial))
        return times[ot_node_of(medium, nearest)];
    if (!arrivals->guessed_cost.values && ot_speed_jumps_at(medium, nearest))
        return time_among_cells(arrivals, &corners, position);
    double time = factored_time(arrivals, &corners, position);
    return isnan(time)
               ? ot_interpolate(&corners, times, 1) + rise_beyond(arrivals, &corners, position)
               : time;
}

/* Moves a position that is in a wall to the node that it is joined to. False if there is none. */
static bool snap_out(ot_vec3 *position, const ot_medium *medium)
{
    ot_index index = ot_nearest_index(medium, *position);
    if (!ot_is_wall(medium, ot_node_of(medium, index)))
        return true;
    bool is_joined = ot_snap(&index, medium, *position);
    *position = is_joined ? ot_position_of(medium, index) : *position;
    return is_joined;
}

double ot_arrivals_time_at(const ot_arrivals *arrivals, const double *point)
{
    ot_vec3 position;
    const ot_medium *medium = &arrivals->medium;
    if (!ot_locate(&position, medium, point))
        return NAN;
    ot_vec3 open = position;
    snap_out(&open, medium);
    size_t node = ot_node_of(medium, ot_nearest_index(medium, open));
    double time = ot_time_at_position(arrivals, open), side = ot_side_of(arrivals, node);
    if (!ot_vec3_equal(open, position))
        time += side * ot_slowness(medium, node) * ot_span(medium, open, position);
    bool is_kept = !arrivals->level && arrivals->known && isfinite(arrivals->known[node]);
    return side * time > arrivals->max_time && !is_kept ? side * INFINITY : time;
}

void ot_arrivals_sample(const ot_arrivals *arrivals, double *values, const ot_grid *grid,
                        const double *point)
{
    ot_vec3 position;
    ot_corners corners = {0};
    if (ot_locate(&position, &arrivals->medium, point) && snap_out(&position, &arrivals->medium))
        corners = ot_corners_at(&arrivals->medium, position, arrivals->times.values);
    for (size_t component = 0; component < grid->components; component++)
        values[component] = ot_interpolate(&corners, grid->values + component, grid->components);
}

int64_t ot_arrivals_label_at(const ot_arrivals *arrivals, const double *point)
{
    const ot_medium *medium = &arrivals->medium;
    ot_vec3 position;
    if (!ot_locate(&position, medium, point) || !snap_out(&position, medium))
        return OT_NO_LABEL;
    return label_of(arrivals, ot_node_of(medium, ot_nearest_index(medium, position)));
}

/* Long beside the cost of handing out a task, and short enough to balance the threads. */
enum { POINTS_PER_TASK = 1 << 10 };

typedef struct {
    double *answers;
    const ot_arrivals *arrivals;
    const ot_table *points;
    const ot_grid *grid;
    bool labels;
} sampling;

static bool sample_some(void *context, size_t task, int worker)
{
    (void)worker;
    const sampling *s = context;
    size_t end = ot_size_min((task + 1) * POINTS_PER_TASK, s->points->rows);
    for (size_t row = task * POINTS_PER_TASK; row < end; row++) {
        const double *point = s->points->values + row * s->points->columns;
        if (s->grid)
            ot_arrivals_sample(s->arrivals, s->answers + row * s->grid->components, s->grid, point);
        else if (s->labels)
            s->answers[row] = (double)ot_arrivals_label_at(s->arrivals, point);
        else
            s->answers[row] = ot_arrivals_time_at(s->arrivals, point);
    }
    return true;
}

void ot_arrivals_at_points(double *answers, const ot_arrivals *arrivals, const ot_table *points,
                           const ot_grid *grid, bool labels, const ot_run *run)
{
    sampling s = {answers, arrivals, points, grid, labels};
    ot_parallel_for(ot_run_threads(run), ot_pieces(points->rows, POINTS_PER_TASK), sample_some, &s);
}

ot_status ot_arrivals_labels(ot_grid *out, const ot_arrivals *arrivals, ot_error *err)
{
    *out = (ot_grid){0};
    if (!arrivals->keeps_labels)
        return ot_fail(err, OT_EOPTION, "the labels were not kept; ask for them when solving");
    size_t nodes = ot_frame_nodes(&arrivals->medium.frame);
    double *labels = ot_alloc(nodes, sizeof *labels);
    if (!labels)
        return ot_fail_memory(err);
    for (size_t node = 0; node < nodes; node++)
        labels[node] = label_of(arrivals, node);
    *out = (ot_grid){arrivals->times.frame, 1, labels};
    return OT_OK;
}
