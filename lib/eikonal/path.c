/* Fastest paths: down the gradient of the time to the start (Mauch, section 1.3.3).
 *
 * A wall fills the box of points that are nearest to its node. Where the gradient would lead into
 * one, or fails to lead downhill, the path goes from node to node instead, which always can.
 * Where the speed jumps it takes a route through the cells (route.h). */
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "eikonal/arrivals.h"
#include "eikonal/ground.h"
#include "eikonal/position.h"
#include "eikonal/route.h"

/* The stride, in cells; and how much of the drop that the speed promises it must deliver. */
static const double STRIDE = 0.5, LEAST_DESCENT = 0.25;

typedef struct {
    const ot_arrivals *arrivals;
    const ot_medium *medium;
    double side;
    ot_vec3 position;
    double height; /* side * time; it never rises */
    ot_doubles rows;
    ot_polyline route;
    bool has_memory;
} walk;

/* Infinite where one cannot go. */
static double height_at(const walk *w, ot_index index)
{
    return ot_height_at(w->arrivals, w->side, index);
}

static void move_to(walk *w, ot_vec3 position, double height)
{
    const ot_frame *frame = &w->medium->frame;
    if (w->rows.count > 0 && ot_vec3_equal(position, w->position)) {
        w->height = ot_min(height, w->height);
        return;
    }
    w->position = position;
    w->height = ot_min(height, w->height);
    for (int axis = 0; axis < frame->dim; axis++)
        w->has_memory &= OT_PUSH(&w->rows, ot_coordinate_of(w->medium, position, axis));
    w->has_memory &= OT_PUSH(&w->rows, w->side * w->height + 0.0);
}

/* Central where the time is smooth; on a ridge or beside a wall, towards the lower side only. */
static ot_vec3 descent_at_node(const walk *w, ot_index index)
{
    ot_vec3 descent = ot_vec3_of(0, 0, 0);
    double here = height_at(w, index);
    double slowness = ot_slowness(w->medium, ot_node_of(w->medium, index));
    double stretch = ot_stretch_at(w->medium, ot_position_of(w->medium, index));
    for (int axis = 0; axis < w->medium->dim; axis++) {
        double h = w->medium->h.at[axis] * (axis == 0 ? stretch : 1);
        double back = (here - height_at(w, ot_index_moved(index, axis, -1))) / h;
        double ahead = (here - height_at(w, ot_index_moved(index, axis, 1))) / h;
        if (fabs(back + ahead) < slowness / 2 && !(back > 0 && ahead > 0))
            descent.at[axis] = (ahead - back) / 2;
        else if (ot_max(back, ahead) > 0)
            descent.at[axis] = ahead > back ? ahead : -back;
    }
    descent = ot_unit(descent);
    descent.x /= stretch;
    return descent;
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
        ot_box3_grown(ot_box3_with((ot_box3){from, from}, to), OT_CLEARANCE * w->medium->h_min);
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
    double length = ot_max(ot_span(w->medium, w->position, end), STRIDE * w->medium->h_min);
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

/* To a position in or by the walker's cell: straight if no wall is near, else round by the nodes.
 * The walker stays at its node if there is no way. */
static void go_round(walk *w, ot_index from, ot_vec3 to, double height)
{
    if (!is_clear(w, w->position, to)) {
        ot_index way[3];
        int count =
            ot_find_way(way, w->medium, from, ot_nearest_index(w->medium, to), OT_COUNT(way));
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
    if (ot_is_wall(w->medium, ot_node_of(w->medium, ot_nearest_index(w->medium, foot))) &&
        w->medium->snap > 0) {
        move_to(w, ot_position_of(w->medium, index), height_at(w, index));
        move_to(w, foot, w->side * time);
    } else {
        go_round(w, index, foot, w->side * time);
    }
    return true;
}

/* Goes from node to node until it is lower than it has been. */
static ot_progress follow_nodes(walk *w, ot_index index)
{
    double height = w->height;
    if (height_at(w, index) < height)
        move_to(w, ot_position_of(w->medium, index), height_at(w, index));
    while (height_at(w, index) >= height) {
        if (try_to_arrive(w, index))
            return OT_ARRIVED;
        int step = steepest_step(w, index);
        if (step < 0)
            return OT_STUCK;
        ot_index next = ot_index_stepped(index, step);
        go_round(w, index, ot_position_of(w->medium, next), height_at(w, next));
        index = next;
    }
    return OT_WALKING;
}

/* A route leaves its last piece to try_to_arrive() if a wall is in the way. */
static ot_progress follow_route(walk *w)
{
    ot_index end;
    ot_progress progress = ot_route(&w->route, &end, w->arrivals, w->side, w->position, w->height);
    w->has_memory &= progress != OT_NO_MEMORY;
    ot_vec3 foot = ot_vec3_of(NAN, NAN, NAN);
    double time = 0;
    if (progress == OT_ARRIVED)
        ot_foot_of(&foot, &time, w->arrivals, ot_node_of(w->medium, end));
    for (size_t i = 1; w->has_memory && i < w->route.count; i++) {
        ot_vec3 point = w->route.items[i];
        double height = w->side * ot_time_at_position(w->arrivals, point);
        bool is_foot = ot_vec3_equal(point, foot);
        /* Interpolation must not take the walker below the node that it goes on from. */
        double least = progress == OT_ARRIVED ? w->side * time : height_at(w, end);
        move_to(w, point, is_foot ? least : ot_max(height, least));
    }
    if (progress == OT_ARRIVED && !ot_vec3_equal(w->position, foot))
        try_to_arrive(w, end);
    return progress;
}

static ot_progress advance(walk *w)
{
    ot_index nearest = ot_nearest_index(w->medium, w->position);
    bool jumps = ot_speed_jumps_at(w->medium, nearest);
    if (!jumps && try_to_arrive(w, nearest))
        return OT_ARRIVED;
    if (!jumps && follow_gradient(w, nearest))
        return OT_WALKING;
    if (!w->arrivals->minds_jumps)
        return follow_nodes(w, nearest);
    ot_progress progress = follow_route(w);
    return progress == OT_STUCK && w->arrivals->is_saved ? OT_ARRIVED : progress;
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
    ot_index entry = ot_nearest_index(medium, start);
    bool is_snapped =
        ot_is_wall(medium, ot_node_of(medium, entry)) && ot_snap(&entry, medium, start);
    size_t dim = (size_t)medium->frame.dim;
    walk w = {arrivals, medium, ot_side_of(arrivals, ot_node_of(medium, entry)), .height = INFINITY,
              .has_memory = true};
    move_to(&w, start, w.side * ot_arrivals_time_at(arrivals, from));
    ot_progress state = w.height < INFINITY ? OT_WALKING : OT_ARRIVED;
    if (state == OT_WALKING && is_snapped)
        move_to(&w, ot_position_of(medium, entry), height_at(&w, entry));
    while (state == OT_WALKING && w.has_memory)
        state = advance(&w);
    ot_free(w.route.items);
    if (state == OT_STUCK || !w.has_memory) {
        ot_free(w.rows.items);
        return state == OT_STUCK ? ot_fail(err, OT_EINVAL,
                                           "the times are too flat to trace a path from %s; "
                                           "narrow the range of speeds",
                                           ot_point_text(from, (int)dim).text)
                                 : ot_fail_memory(err);
    }
    memcpy(w.rows.items, from, dim * sizeof *from);
    *out = (ot_table){w.rows.count / (dim + 1), dim + 1, w.rows.items};
    return OT_OK;
}
