/* The default scheme as docs/eikonal.md states it, on smooth ground and on rough: one node at a
 * time from a binary heap, with no batches, buckets or bricks. */
#include "eikonal_twin.h"

#include <stdlib.h>

#include "base/heap.h"
#include "data/frame.h"

#define NO_NODE SIZE_MAX

typedef struct {
    const ot_grid *speed;
    const ot_frame *frame;
    ot_vec3 source;
    double source_slowness, h_min, h_max;
    double *times;  /* infinite until accepted */
    double *offers; /* the straight ray's time near the source, else infinite */
    ot_heap heap;
    struct {
        bool is_at_jump, is_rough;
        ot_vec3 back; /* the step to the neighbour that the front came from; 0 if there is none */
        double entry; /* when the front entered the cell */
    } * ground;
} twin;

/* The derivative along an axis is (u - time) / length. */
typedef struct {
    double time, length;
} difference;

static size_t neighbour(const twin *t, size_t node, int axis, int steps)
{
    size_t stride = 1;
    for (int lower = 0; lower < axis; lower++)
        stride *= t->frame->size[lower];
    size_t index = node / stride % t->frame->size[axis] + (size_t)steps;
    return index < t->frame->size[axis] ? node + stride * (size_t)steps : NO_NODE;
}

static double time_of(const twin *t, size_t node)
{
    return node == NO_NODE ? INFINITY : t->times[node];
}

static ot_vec3 ray_to(const twin *t, size_t node)
{
    return ot_sub(node_position(t->frame, node), t->source);
}

static int upwind_side(const twin *t, size_t node, int axis)
{
    return time_of(t, neighbour(t, node, axis, -1)) < time_of(t, neighbour(t, node, axis, 1)) ? -1
                                                                                              : 1;
}

static int by_time(const void *left, const void *right)
{
    const difference *a = left, *b = right;
    return (a->time > b->time) - (a->time < b->time);
}

/* The u at which the squares of the positive derivatives add up to that of the slowness. */
static double solve(difference *along, int dim, double slowness)
{
    qsort(along, (size_t)dim, sizeof *along, by_time);
    double u = INFINITY, a = 0, b = 0, c = -slowness * slowness;
    for (int i = 0; i < dim && along[i].time < u; i++) {
        double weight = 1 / (along[i].length * along[i].length), lag = along[i].time - along->time;
        a += weight;
        b += weight * lag;
        c += weight * lag * lag;
        u = along->time + (b + sqrt(b * b - a * c)) / a;
    }
    return u;
}

/* The plain first-order time, by which the nodes are ordered. */
static double estimate(const twin *t, size_t node)
{
    difference along[3];
    for (int axis = 0; axis < t->frame->dim; axis++)
        along[axis] = (difference){time_of(t, neighbour(t, node, axis, upwind_side(t, node, axis))),
                                   t->frame->spacing[axis]};
    return fmin(solve(along, t->frame->dim, 1 / t->speed->values[node]), t->offers[node]);
}

static double mean_slowness(const twin *t, size_t node)
{
    double r = ot_length(ray_to(t, node));
    return r > 1e-6 * t->h_min ? t->times[node] / r : t->source_slowness;
}

static difference difference_along(const twin *t, size_t node, int axis, bool is_factored)
{
    int side = upwind_side(t, node, axis);
    size_t near = neighbour(t, node, axis, side), far = neighbour(t, node, axis, 2 * side);
    double h = t->frame->spacing[axis], u1 = time_of(t, near), u2 = time_of(t, far);
    double rise = (u1 - u2) * t->speed->values[node] / h;
    bool is_second_order = rise > 1e-7 && rise < 2;
    if (!is_factored || isinf(u1))
        return is_second_order ? (difference){u1 + (u1 - u2) / 3, 2 * h / 3} : (difference){u1, h};

    ot_vec3 ray = ray_to(t, node);
    double r = ot_length(ray), g = side * h * ray.at[axis] / r, tau = mean_slowness(t, near);
    if (!is_second_order)
        return (difference){tau * (r + g), h};
    double d = tau - mean_slowness(t, far);
    return (difference){r * (tau + d / 3) + 2 * g * (tau + d) / 3, 2 * h / 3};
}

static double refine(const twin *t, size_t node)
{
    ot_vec3 ray = ray_to(t, node);
    double slowness = 1 / t->speed->values[node], r = ot_length(ray);
    bool is_factored = estimate(t, node) < 3 * slowness * r;
    difference along[3];
    double earliest = INFINITY, sideways = 0;
    for (int axis = 0; axis < t->frame->dim; axis++) {
        along[axis] = difference_along(t, node, axis, is_factored);
        double near = time_of(t, neighbour(t, node, axis, upwind_side(t, node, axis)));
        earliest = fmin(earliest, near);
        if (is_factored && isinf(near) && fabs(ray.at[axis]) < 0.75 * t->frame->spacing[axis])
            sideways += ray.at[axis] * ray.at[axis] / (r * r);
    }
    return fmax(solve(along, t->frame->dim, slowness * sqrt(1 - fmin(sideways, 0.5))),
                earliest + slowness * t->h_min / 4);
}

/* Rough ground. */

static bool is_open(const twin *t, size_t node)
{
    return node != NO_NODE && t->speed->values[node] > 0;
}

static bool differ(double a, double b, double factor)
{
    return !(a < factor * b && b < factor * a);
}

static void survey(twin *t)
{
    const double *v = t->speed->values;
    for (size_t node = 0; node < ot_frame_nodes(t->frame); node++)
        for (int axis = 0; axis < t->frame->dim; axis++) {
            size_t before = neighbour(t, node, axis, -1), after = neighbour(t, node, axis, 1);
            t->ground[node].is_at_jump |=
                differ(v[node], v[after == NO_NODE ? before : after], 2) ||
                (before != NO_NODE && after != NO_NODE &&
                 differ(v[before] * v[after], v[node] * v[node], 1.24));
        }
    for (size_t node = 0; node < ot_frame_nodes(t->frame); node++)
        for (int i = 0; i < 3 * t->frame->dim; i++) {
            size_t other = neighbour(t, node, i / 3, i % 3 - 1);
            t->ground[node].is_rough |= other != NO_NODE && t->ground[other].is_at_jump;
        }
}

typedef struct {
    int by[3], moves;
    size_t node;
    ot_vec3 way;
    double time, slowness, arrival;
} step;

/* Where some order of the moves leads without meeting a wall; else NO_NODE. */
static size_t end_of(const twin *t, size_t node, const int by[3])
{
    if (!is_open(t, node) || !(by[0] || by[1] || by[2]))
        return is_open(t, node) ? node : NO_NODE;
    size_t end = NO_NODE;
    for (int axis = 0; axis < t->frame->dim && end == NO_NODE; axis++) {
        int rest[3] = {by[0], by[1], by[2]};
        rest[axis] = 0;
        end = by[axis] ? end_of(t, neighbour(t, node, axis, by[axis]), rest) : NO_NODE;
    }
    return end;
}

static int list_steps(step *steps, const twin *t, size_t node)
{
    int count = 0;
    for (int code = 0; code < 27; code++) {
        step s = {.by = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1}};
        s.moves = abs(s.by[0]) + abs(s.by[1]) + abs(s.by[2]);
        s.node = s.moves ? end_of(t, node, s.by) : NO_NODE;
        if (s.node == NO_NODE)
            continue;
        for (int axis = 0; axis < t->frame->dim; axis++)
            s.way.at[axis] = s.by[axis] * t->frame->spacing[axis];
        s.time = t->times[s.node];
        s.slowness = 1 / t->speed->values[s.node];
        s.arrival = s.time + ot_length(s.way) * (s.slowness + 1 / t->speed->values[node]) / 2;
        steps[count++] = s;
    }
    return count;
}

static bool are_partners(const step *a, const step *b)
{
    int dot = a->by[0] * b->by[0] + a->by[1] * b->by[1] + a->by[2] * b->by[2];
    return a->moves != b->moves && dot == (a->moves < b->moves ? a->moves : b->moves);
}

/* Of the steps from accepted nodes that are partners of `a` and `b`, which may be NULL. */
static const step *first_to_arrive(const step *steps, int count, const step *a, const step *b)
{
    const step *best = NULL;
    for (const step *s = steps; s < steps + count; s++)
        if (s->arrival < (best ? best->arrival * (1 - 1e-14) : INFINITY) &&
            (!a || are_partners(s, a)) && (!b || are_partners(s, b)))
            best = s;
    return best;
}

static int by_moves(const void *left, const void *right)
{
    return ((const step *)left)->moves - ((const step *)right)->moves;
}

/* Follows the plane wave back to its foot on the simplex, and prices the step from there. */
static double from_simplex(step *v, int count, double slowness)
{
    qsort(v, (size_t)count, sizeof *v, by_moves);
    double mean = slowness / 2, reach = 0, slopes[3], head_on, most = 1;
    for (int i = 0; i < count; i++) {
        mean += v[i].slowness / (2 * count);
        reach += ot_length(v[i].way) / (2 * count);
    }
    head_on = mean * mean;
    for (int i = 1; i < count; i++) {
        slopes[i] = (v[i - 1].time - v[i].time + reach * (v[i - 1].slowness - v[i].slowness)) /
                    ot_length(ot_sub(v[i].way, v[i - 1].way));
        head_on -= slopes[i] * slopes[i];
    }
    step foot = v[0];
    for (int i = 1; i < count; i++) {
        ot_vec3 side = ot_sub(v[i].way, v[i - 1].way);
        double share = slopes[i] / sqrt(head_on) * ot_length(v[0].way) / ot_length(side);
        if (!(share >= 0 && share <= most))
            return INFINITY;
        most = share;
        foot.way = ot_step(foot.way, share, side);
        foot.time += share * (v[i].time - v[i - 1].time);
        foot.slowness += share * (v[i].slowness - v[i - 1].slowness);
    }
    return foot.time + ot_length(foot.way) * (foot.slowness + slowness) / 2;
}

static double rough_time(twin *t, size_t node)
{
    step steps[26];
    int count = list_steps(steps, t, node);
    const step *a = first_to_arrive(steps, count, NULL, NULL);
    if (!a)
        return INFINITY;
    double slowness = 1 / t->speed->values[node], length = ot_length(a->way);
    double entry = a->time + a->slowness * length / 2;
    ot_vec3 back = t->ground[a->node].back;
    if (ot_length(back) > 0 && ot_dot(back, a->way) >= 0 && !ot_vec3_equal(back, a->way))
        entry = fmin(entry,
                     t->ground[a->node].entry + a->slowness * ot_length(ot_add(back, a->way)) / 2);
    t->ground[node].back = a->way;
    t->ground[node].entry = entry;

    const step *b = first_to_arrive(steps, count, a, NULL),
               *c = b ? first_to_arrive(steps, count, a, b) : NULL;
    double time = c ? from_simplex((step[]){*a, *b, *c}, 3, slowness) : INFINITY;
    if (b && isinf(time))
        time = fmin(from_simplex((step[]){*a, *b}, 2, slowness),
                    c ? from_simplex((step[]){*a, *c}, 2, slowness) : INFINITY);
    return fmin(time, entry + slowness * length / 2);
}

/* The start. */

/* That of multilinear interpolation. */
static double weight_at(const twin *t, size_t node, ot_vec3 point)
{
    ot_vec3 offset = ot_sub(node_position(t->frame, node), point);
    double weight = 1;
    for (int axis = 0; axis < t->frame->dim; axis++)
        weight *= fmax(1 - fabs(offset.at[axis]) / t->frame->spacing[axis], 0);
    return weight;
}

static double slowness_at(const twin *t, ot_vec3 point)
{
    double speed = 0;
    for (size_t node = 0; node < ot_frame_nodes(t->frame); node++)
        speed += weight_at(t, node, point) * t->speed->values[node];
    return 1 / speed;
}

static bool is_in_box_of_ball(const twin *t, size_t node)
{
    for (int axis = 0; axis < t->frame->dim; axis++) {
        double h = t->frame->spacing[axis];
        if (fabs(ray_to(t, node).at[axis]) > fmin(3.1 * t->h_max, 40 * h) + h / 2)
            return false;
    }
    return true;
}

/* From the source to its cell's node or a neighbour: by the nearest point of that one's cell, or
 * straight if that meets no third cell or both are as fast. */
static double by_cells(const twin *t, size_t first, size_t node)
{
    ot_vec3 ray = ray_to(t, node), centre = ray_to(t, first), door = {{0, 0, 0}};
    double share = 1, here = 1 / t->speed->values[first], there = 1 / t->speed->values[node];
    int by[3] = {0}, moves = 0;
    for (int axis = 0; axis < t->frame->dim; axis++) {
        by[axis] = (int)lround((ray.at[axis] - centre.at[axis]) / t->frame->spacing[axis]);
        moves += by[axis] != 0;
        door.at[axis] = by[axis] ? (ray.at[axis] + centre.at[axis]) / 2 : 0;
        share = by[axis] ? fmin(share, door.at[axis] / ray.at[axis]) : share;
        if (abs(by[axis]) > 1)
            return INFINITY;
    }
    double by_door = here * ot_length(door) + there * ot_length(ot_sub(ray, door));
    double straight = ot_length(ray) * (share * here + (1 - share) * there);
    return end_of(t, first, by) == NO_NODE ? INFINITY
           : moves <= 1 || here == there   ? fmin(straight, by_door)
                                           : by_door;
}

/* By Simpson's rule: in a ball if the speed around is smooth, else at the corners of one cell. */
static void make_offers(twin *t)
{
    size_t nodes = ot_frame_nodes(t->frame), first = 0;
    for (size_t node = 0; node < nodes; node++)
        first = weight_at(t, node, t->source) > weight_at(t, first, t->source) ? node : first;
    bool is_rough = t->ground[first].is_rough, has_jump = false;
    t->source_slowness = is_rough ? 1 / t->speed->values[first] : slowness_at(t, t->source);
    double spread = 1;
    for (size_t node = 0; node < nodes; node++)
        if (is_in_box_of_ball(t, node)) {
            double ratio = t->speed->values[node] * t->source_slowness;
            spread = fmax(spread, fmax(ratio, 1 / ratio));
            has_jump |= t->ground[node].is_at_jump;
        }
    bool is_smooth = spread <= (has_jump ? 1.01 : 1.25);
    for (size_t node = 0; node < nodes; node++) {
        ot_vec3 ray = ray_to(t, node);
        if (is_rough && !is_smooth)
            t->offers[node] = by_cells(t, first, node);
        else if (is_smooth ? is_in_box_of_ball(t, node) && ot_length(ray) <= 3.1 * t->h_max
                           : weight_at(t, node, t->source) > 1e-9) {
            double middle = slowness_at(t, ot_step(t->source, 0.5, ray));
            t->offers[node] =
                ot_length(ray) * (t->source_slowness + 4 * middle + 1 / t->speed->values[node]) / 6;
        }
        if (isfinite(t->offers[node]))
            assert_true(ot_heap_push(&t->heap, t->offers[node], node));
    }
}

static void accept(twin *t, size_t node)
{
    t->times[node] = t->ground[node].is_rough    ? fmin(rough_time(t, node), t->offers[node])
                     : isfinite(t->offers[node]) ? t->offers[node]
                                                 : refine(t, node);
    step steps[26];
    for (int i = 0, count = list_steps(steps, t, node); i < count; i++) {
        const step *s = &steps[i];
        double price = ot_length(s->way) * (s->slowness + 1 / t->speed->values[node]) / 2;
        if (isinf(s->time) && t->ground[s->node].is_rough)
            assert_true(ot_heap_push(&t->heap, t->times[node] + price, s->node));
        else if (isinf(s->time) && s->moves == 1)
            assert_true(ot_heap_push(&t->heap, estimate(t, s->node), s->node));
    }
}

ot_grid march_by_heap(const ot_grid *speed, ot_vec3 source)
{
    const ot_frame *frame = &speed->frame;
    ot_grid times = uniform_grid(*frame, INFINITY), offers = uniform_grid(*frame, INFINITY);
    twin t = {
        speed, frame, source, .h_min = INFINITY, .times = times.values, .offers = offers.values};
    for (int axis = 0; axis < frame->dim; axis++) {
        t.h_min = fmin(t.h_min, frame->spacing[axis]);
        t.h_max = fmax(t.h_max, frame->spacing[axis]);
    }
    t.ground = ot_alloc_zeroed(ot_frame_nodes(frame), sizeof *t.ground);
    assert_non_null(t.ground);
    survey(&t);
    make_offers(&t);
    while (t.heap.count > 0) {
        size_t node = ot_heap_pop(&t.heap).id;
        if (isinf(t.times[node]))
            accept(&t, node);
    }
    ot_free(t.heap.items);
    ot_free(t.ground);
    ot_grid_free(&offers);
    return times;
}
