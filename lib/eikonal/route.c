/* A route first retraces the march's steps from node to node. It is then pulled taut: of the
 * nodes' centres and the points where the steps leave and enter their cells, dynamic programming
 * keeps those that make the fastest polyline. */
#include "eikonal/route.h"

#include <stdlib.h>

#include "eikonal/ground.h"
#include "eikonal/position.h"

/* A straight piece passes over at most so many points, which is two or three cells. The march
 * cuts corners as far as that, so the path then takes the time that it found. */
enum { MOST_SKIPPED = 7 };

/* A piece must be this much faster, relatively, to be worth another bend. */
static const double GAIN = 1e-12;

static const double BARELY = 1e-5;

typedef struct {
    const ot_arrivals *arrivals;
    const ot_medium *medium;
    double side;
    ot_index index;
    ot_polyline *points;
    bool has_memory;
} tracer;

double ot_height_at(const ot_arrivals *arrivals, double side, ot_index index)
{
    const ot_medium *medium = &arrivals->medium;
    if (!ot_is_inside(medium, index))
        return INFINITY;
    size_t node = ot_node_of(medium, index);
    double time = arrivals->times.values[node];
    return isfinite(time) && !ot_is_wall(medium, node) ? side * time : INFINITY;
}

static double height_at(const tracer *t, ot_index index)
{
    return ot_height_at(t->arrivals, t->side, index);
}

static bool is_open(const tracer *t, ot_index from, int move)
{
    ot_index way[3];
    return !t->medium->has_walls ||
           ot_find_way(way, t->medium, from, ot_index_after(from, move), 3) >= 0;
}

/* The move to the lower neighbour whose step arrives first, and when that does. */
static int best_move(const tracer *t, ot_index from, double *arrival)
{
    int best = OT_NO_MOVE;
    double here = height_at(t, from), earliest = INFINITY;
    for (int move = 0; move < OT_MOVES; move++) {
        ot_index to = ot_index_after(from, move);
        double height = height_at(t, to);
        if (!(height < here) || !is_open(t, from, move))
            continue;
        height +=
            ot_step_time(t->medium, ot_position_of(t->medium, from), ot_position_of(t->medium, to));
        if (height < earliest) {
            earliest = height;
            best = move;
        }
    }
    *arrival = earliest;
    return best;
}

static void add_point_towards(tracer *t, ot_vec3 point, ot_index cell, double share)
{
    ot_vec3 inward = ot_sub(ot_position_of(t->medium, cell), point);
    t->has_memory &= OT_PUSH(t->points, ot_step(point, share, inward));
}

static bool has_wall_between(const ot_medium *medium, ot_index a, ot_index b)
{
    for (int corner = 0; medium->has_walls && corner < 8; corner++) {
        ot_index index = {
            {(corner & 1 ? a : b).at[0], (corner & 2 ? a : b).at[1], (corner & 4 ? a : b).at[2]}};
        if (ot_is_wall(medium, ot_node_of(medium, index)))
            return true;
    }
    return false;
}

/* From one cell into a neighbour, by a point that they share. By a wall's corner it keeps to the
 * open cells, but barely enters those that the step does not pay for. */
static void pass_through(tracer *t, ot_index from, ot_vec3 door, ot_index to)
{
    ot_index way[3];
    add_point_towards(t, door, from, 2 * OT_CLEARANCE);
    int count =
        has_wall_between(t->medium, from, to) ? ot_find_way(way, t->medium, from, to, 3) : 1;
    while (count-- > 1)
        add_point_towards(t, door, way[count], BARELY);
    add_point_towards(t, door, to, 2 * OT_CLEARANCE);
}

/* From a position in the cell of the node at hand. */
static void take_move_from(tracer *t, ot_vec3 position, int move)
{
    ot_index to = ot_index_after(t->index, move);
    ot_vec3 end = ot_position_of(t->medium, to);
    if (move != OT_NO_MOVE)
        pass_through(t, t->index, ot_cell_door(t->medium, to, position), to);
    t->has_memory &= OT_PUSH(t->points, end);
    t->index = to;
}

static void take_move(tracer *t, int move)
{
    take_move_from(t, ot_position_of(t->medium, t->index), move);
}

/* A position need not be left by way of its own cell's node. */
static int first_move(const tracer *t, ot_vec3 from)
{
    int best = OT_NO_MOVE;
    double here = height_at(t, t->index),
           earliest = here + ot_time_to_node(t->medium, from, t->index);
    for (int move = 0; move < OT_MOVES; move++) {
        ot_index to = ot_index_after(t->index, move);
        double height = height_at(t, to);
        height += height < earliest ? ot_time_to_node(t->medium, from, to) : 0;
        if (height < earliest * (1 - copysign(GAIN, earliest))) {
            earliest = height;
            best = move;
        }
    }
    return best;
}

static bool is_foot(const tracer *t, ot_index index)
{
    ot_vec3 foot;
    double time;
    return ot_foot_of(&foot, &time, t->arrivals, ot_node_of(t->medium, index));
}

static bool is_free(const tracer *t, ot_index index)
{
    return ot_slowness(t->medium, ot_node_of(t->medium, index)) == 0;
}

/* Across cells that cost nothing the time is flat. Many of them have lower neighbours, but the
 * front came in at one, which a breadth-first search finds; the route leaves there. False if none
 * leads on. */
static bool cross_plateau(tracer *t)
{
    const ot_medium *medium = t->medium;
    uint8_t *came_by = ot_alloc_zeroed(ot_frame_nodes(&medium->frame), 1); /* a move plus 1 */
    ot_sizes queue = {0}, moves = {0};
    size_t first = ot_node_of(medium, t->index);
    double height = height_at(t, t->index);
    double earliest = INFINITY;
    ot_index way_out = t->index;
    int last_move = OT_NO_MOVE;
    t->has_memory &= came_by && OT_PUSH(&queue, first);
    for (size_t i = 0; t->has_memory && earliest > height + GAIN * fabs(height) && i < queue.count;
         i++) {
        ot_index index = ot_index_of(medium, queue.items[i]);
        double arrival = height;
        int down = is_foot(t, index) ? OT_NO_MOVE : best_move(t, index, &arrival);
        if (arrival < earliest)
            earliest = arrival, way_out = index, last_move = down;
        for (int move = 0; move < OT_MOVES; move++) {
            ot_index to = ot_index_after(index, move);
            size_t next = ot_node_of(medium, to);
            if (height_at(t, to) == height && next != first && !came_by[next] &&
                is_open(t, index, move)) {
                came_by[next] = (uint8_t)(move + 1);
                t->has_memory &= OT_PUSH(&queue, next);
            }
        }
    }
    for (ot_index index = way_out; t->has_memory && ot_node_of(medium, index) != first;) {
        int move = came_by[ot_node_of(medium, index)] - 1;
        t->has_memory &= OT_PUSH(&moves, (size_t)move);
        index = ot_index_after(index, OT_MOVES - 1 - move);
    }
    while (t->has_memory && moves.count > 0)
        take_move(t, (int)moves.items[--moves.count]);
    if (t->has_memory && last_move != OT_NO_MOVE)
        take_move(t, last_move);
    ot_free(came_by);
    ot_free(queue.items);
    ot_free(moves.items);
    return earliest < INFINITY;
}

/* Infinite if the line enters a wall, or might touch one. */
static double line_time(const ot_medium *medium, ot_vec3 from, ot_vec3 to)
{
    double mean = 0;
    ot_index last = ot_nearest_index(medium, from);
    for (ot_cell_walk walk = ot_cell_walk_of(medium, from, to); ot_cell_walk_next(&walk);) {
        size_t node = ot_node_of(medium, walk.cell);
        if (ot_is_wall(medium, node) || (walk.grazes && has_wall_between(medium, last, walk.cell)))
            return INFINITY;
        last = walk.cell;
        mean += walk.share * ot_slowness(medium, node);
    }
    return mean * ot_span(medium, from, to);
}

static bool pull_taut(ot_polyline *line, const ot_medium *medium)
{
    struct {
        double time; /* from this point to the last */
        size_t next;
    } *best = ot_alloc_zeroed(line->count, sizeof *best);
    if (!best)
        return false;
    ot_vec3 *points = line->items;
    for (size_t i = line->count - 1; i-- > 0;) {
        best[i].time = INFINITY;
        for (size_t next = ot_size_min(i + MOST_SKIPPED, line->count - 1); next > i; next--) {
            double time = line_time(medium, points[i], points[next]);
            time =
                next == i + 1 && isinf(time) ? ot_step_time(medium, points[i], points[next]) : time;
            if (best[next].time + time < best[i].time * (1 - GAIN) ||
                (next == i + 1 && !best[i].next)) {
                best[i].time = best[next].time + time;
                best[i].next = next;
            }
        }
    }
    line->count = 1;
    for (size_t i = best[0].next; i > 0; i = best[i].next)
        points[line->count++] = points[i];
    ot_free(best);
    return true;
}

/* A foot that a wall hides is left to the caller. */
static ot_progress arrive(tracer *t)
{
    ot_vec3 foot;
    double time;
    ot_foot_of(&foot, &time, t->arrivals, ot_node_of(t->medium, t->index));
    ot_index cell = ot_nearest_index(t->medium, foot), way[3];
    int count = ot_find_way(way, t->medium, t->index, cell, 3);
    bool is_beside = count > 0;
    for (int axis = 0; axis < 3; axis++)
        is_beside &= labs(cell.at[axis] - t->index.at[axis]) <= 1;
    if (is_beside)
        pass_through(t, t->index, ot_cell_door(t->medium, t->index, foot), cell);
    if (is_beside || isfinite(line_time(t->medium, ot_position_of(t->medium, t->index), foot)))
        t->has_memory &= OT_PUSH(t->points, foot);
    return OT_ARRIVED;
}

ot_progress ot_route(ot_polyline *out, ot_index *end, const ot_arrivals *arrivals, double side,
                     ot_vec3 from, double height)
{
    const ot_medium *medium = &arrivals->medium;
    tracer t = {arrivals, medium, side, ot_nearest_index(medium, from), out, true};
    out->count = 0;
    t.has_memory = OT_PUSH(out, from);
    take_move_from(&t, from, is_foot(&t, t.index) ? OT_NO_MOVE : first_move(&t, from));
    ot_progress progress = OT_WALKING;
    while (progress == OT_WALKING && t.has_memory &&
           (height_at(&t, t.index) >= height || ot_is_rough(medium, ot_node_of(medium, t.index)))) {
        double arrival;
        int move = best_move(&t, t.index, &arrival);
        if (is_foot(&t, t.index))
            progress = arrive(&t);
        else if (move != OT_NO_MOVE && !is_free(&t, t.index))
            take_move(&t, move);
        else if (!cross_plateau(&t))
            progress = OT_STUCK;
    }
    *end = t.index;
    return t.has_memory && pull_taut(out, medium) ? progress : OT_NO_MEMORY;
}
