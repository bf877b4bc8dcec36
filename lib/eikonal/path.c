/* Fastest paths: down the gradient of the time to the start (Mauch, section 1.3.3).
 *
 * A wall fills the box of points that are nearest to its node. Where the gradient would lead into
 * one, or fails to lead downhill, the path goes from node to node instead, which always can. */
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "eikonal/arrivals.h"
#include "eikonal/position.h"

/* The stride, in cells; and how much of the drop that the speed promises it must deliver. */
static const double STRIDE = 0.5, LEAST_DESCENT = 0.25;

/* In cells: how far a path keeps from a wall, so that rounding cannot put it inside. */
static const double CLEARANCE = 1e-3;

typedef struct {
    const ot_arrivals *arrivals;
    const ot_medium *medium;
    double side;
    ot_vec3 position;
    double height; /* side * time; it never rises */
    ot_doubles rows;
    bool has_memory;
} walk;

/* Infinite where one cannot go. */
static double height_at(const walk *w, ot_index index)
{
    if (!ot_is_inside(w->medium, index))
        return INFINITY;
    size_t node = ot_node_of(w->medium, index);
    double time = w->arrivals->times.values[node];
    return isfinite(time) && !ot_is_wall(w->medium, node) ? w->side * time : INFINITY;
}

static void move_to(walk *w, ot_vec3 position, double height)
{
    const ot_frame *frame = &w->medium->frame;
    if (w->rows.count > 0 && ot_vec3_equal(position, w->position))
        return;
    w->position = position;
    w->height = ot_min(height, w->height);
    for (int axis = 0; axis < frame->dim; axis++)
        w->has_memory &= OT_PUSH(&w->rows, frame->origin[axis] + position.at[axis]);
    w->has_memory &= OT_PUSH(&w->rows, w->side * w->height + 0.0);
}

/* Central where the time is smooth; on a ridge or beside a wall, towards the lower side only. */
static ot_vec3 descent_at_node(const walk *w, ot_index index)
{
    ot_vec3 descent = ot_vec3_of(0, 0, 0);
    double here = height_at(w, index);
    double slowness = ot_slowness(w->medium, ot_node_of(w->medium, index));
    for (int axis = 0; axis < w->medium->dim; axis++) {
        double h = w->medium->h.at[axis];
        double back = (here - height_at(w, ot_index_moved(index, axis, -1))) / h;
        double ahead = (here - height_at(w, ot_index_moved(index, axis, 1))) / h;
        if (fabs(back + ahead) < slowness / 2 && !(back > 0 && ahead > 0))
            descent.at[axis] = (ahead - back) / 2;
        else if (ot_max(back, ahead) > 0)
            descent.at[axis] = ahead > back ? ahead : -back;
    }
    return ot_unit(descent);
}

/* One stride from the walker, in the direction that holds at `at`. */
static ot_vec3 stride_as_at(const walk *w, ot_vec3 at)
{
    const ot_medium *medium = w->medium;
    ot_corners corners = ot_corners_at(medium, at, w->arrivals->times.values);
    ot_vec3 direction = ot_vec3_of(0, 0, 0), end = w->position;
    for (int i = 0; i < corners.count; i++)
        direction = ot_step(direction, corners.weight[i],
                            descent_at_node(w, ot_index_of(medium, corners.node[i])));
    double cells = 0;
    for (int axis = 0; axis < 3; axis++)
        cells = ot_max(cells, fabs(direction.at[axis]) / medium->h.at[axis]);
    for (int axis = 0; axis < 3 && cells > 0; axis++)
        end.at[axis] = ot_clamp(end.at[axis] + STRIDE / cells * direction.at[axis], 0,
                                (double)(medium->frame.size[axis] - 1) * medium->h.at[axis]);
    return end;
}

/* Whether the box that two positions span, and a little more, is free of walls. */
static bool is_clear(const walk *w, ot_vec3 from, ot_vec3 to)
{
    if (!w->medium->has_walls)
        return true;
    ot_box3 box =
        ot_box3_grown(ot_box3_with((ot_box3){from, from}, to), CLEARANCE * w->medium->h_min);
    ot_index lo = ot_nearest_index(w->medium, box.lo), hi = ot_nearest_index(w->medium, box.hi),
             index = lo;
    do {
        if (ot_is_wall(w->medium, ot_node_of(w->medium, index)))
            return false;
    } while (ot_index_advance(&index, lo, hi));
    return true;
}

/* By the midpoint rule. False if it would not do. */
static bool follow_gradient(walk *w, ot_index nearest)
{
    ot_vec3 end = stride_as_at(w, ot_scale(ot_add(w->position, stride_as_at(w, w->position)), 0.5));
    if (!is_clear(w, w->position, end))
        return false;
    double height = w->side * ot_time_at_position(w->arrivals, end);
    double length = ot_max(ot_length(ot_sub(end, w->position)), STRIDE * w->medium->h_min);
    double slowness = ot_slowness(w->medium, ot_node_of(w->medium, nearest));
    if (!isfinite(height) || !(w->height - height > LEAST_DESCENT * length * slowness))
        return false;
    move_to(w, end, height);
    return true;
}

/* The steepest step down from a node, or -1. */
static int steepest_step(const walk *w, ot_index from)
{
    int best = -1;
    double steepest = 0;
    for (int step = 0; step < ot_step_count(w->medium->dim); step++) {
        double slope = (height_at(w, from) - height_at(w, ot_index_stepped(from, step))) /
                       ot_length(ot_step_vector(w->medium, step));
        if (slope > steepest && ot_step_is_open(w->medium, from, step)) {
            steepest = slope;
            best = step;
        }
    }
    return best;
}

/* Lists the nodes of a way along the axes that meets no wall, last first. Returns how many they
 * are, or -1 if there is none within `room`. */
static int find_way(ot_index *way, const ot_medium *medium, ot_index from, ot_index to, int room)
{
    if (memcmp(&from, &to, sizeof to) == 0)
        return 0;
    for (int axis = 0; axis < 3 && room > 0; axis++) {
        ot_index next = ot_index_moved(from, axis, to.at[axis] > from.at[axis] ? 1 : -1);
        if (to.at[axis] == from.at[axis] || ot_is_wall(medium, ot_node_of(medium, next)))
            continue;
        int count = find_way(way, medium, next, to, room - 1);
        if (count >= 0) {
            way[count] = next;
            return count + 1;
        }
    }
    return -1;
}

/* To a position in or by the walker's cell: straight if no wall is near, else round by the nodes.
 * The walker stays at its node if there is no way. */
static void go_round(walk *w, ot_index from, ot_vec3 to, double height)
{
    if (!is_clear(w, w->position, to)) {
        ot_index way[3];
        int count = find_way(way, w->medium, from, ot_nearest_index(w->medium, to), OT_COUNT(way));
        int seen = 0; /* to the last node that is in plain sight */
        while (seen < count && !is_clear(w, w->position, ot_position_of(w->medium, way[seen])))
            seen++;
        if (seen < count)
            count = seen + 1;
        else
            move_to(w, ot_position_of(w->medium, from), ot_max(height_at(w, from), height));
        if (count < 0)
            return;
        while (count-- > 0)
            move_to(w, ot_position_of(w->medium, way[count]),
                    ot_max(height_at(w, way[count]), height));
    }
    move_to(w, to, height);
}

static bool try_to_arrive(walk *w, ot_index index)
{
    ot_vec3 foot;
    double time;
    if (!ot_foot_of(&foot, &time, w->arrivals, ot_node_of(w->medium, index)))
        return false;
    go_round(w, index, foot, w->side * time);
    return true;
}

typedef enum { WALKING, ARRIVED, STUCK } progress;

/* Goes from node to node until it is lower than it has been. */
static progress follow_nodes(walk *w, ot_index index)
{
    double height = w->height;
    if (height_at(w, index) < height)
        move_to(w, ot_position_of(w->medium, index), height_at(w, index));
    while (height_at(w, index) >= height) {
        if (try_to_arrive(w, index))
            return ARRIVED;
        int step = steepest_step(w, index);
        if (step < 0)
            return STUCK;
        ot_index next = ot_index_stepped(index, step);
        go_round(w, index, ot_position_of(w->medium, next), height_at(w, next));
        index = next;
    }
    return WALKING;
}

ot_status ot_arrivals_path(ot_table *out, const ot_arrivals *arrivals, const double *from,
                           ot_error *err)
{
    const ot_medium *medium = &arrivals->medium;
    ot_vec3 start;
    *out = (ot_table){0};
    ot_status status = ot_locate_or_fail(&start, medium, from, "point", err);
    if (status != OT_OK)
        return status;
    size_t node = ot_node_of(medium, ot_nearest_index(medium, start)),
           dim = (size_t)medium->frame.dim;
    walk w = {arrivals, medium, ot_side_of(arrivals, node), .height = INFINITY, .has_memory = true};
    move_to(&w, start, w.side * ot_time_at_position(arrivals, start));

    progress state = w.height < INFINITY ? WALKING : ARRIVED;
    while (state == WALKING && w.has_memory) {
        ot_index nearest = ot_nearest_index(medium, w.position);
        if (try_to_arrive(&w, nearest))
            state = ARRIVED;
        else if (!follow_gradient(&w, nearest))
            state = follow_nodes(&w, nearest);
    }
    if (state == STUCK || !w.has_memory) {
        ot_free(w.rows.items);
        return state == STUCK ? ot_fail(err, OT_EINVAL,
                                        "the times are too flat to trace a path from %s; "
                                        "narrow the range of speeds",
                                        ot_point_text(from, (int)dim).text)
                              : ot_fail_memory(err);
    }
    memcpy(w.rows.items, from, dim * sizeof *from);
    *out = (ot_table){w.rows.count / (dim + 1), dim + 1, w.rows.items};
    return OT_OK;
}
