/* Factored second-order fast marching as docs/eikonal.md states it: one node at a time from a
 * binary heap, with no batches, buckets or bricks. */
#include "eikonal_twin.h"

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

/* By Simpson's rule: in a ball if the speed around is smooth, else at the corners of one cell. */
static void make_offers(twin *t)
{
    size_t nodes = ot_frame_nodes(t->frame);
    bool is_smooth = true;
    for (size_t node = 0; node < nodes; node++) {
        double ratio = t->speed->values[node] * t->source_slowness;
        is_smooth &= !is_in_box_of_ball(t, node) || (ratio >= 0.8 && ratio <= 1.25);
    }
    for (size_t node = 0; node < nodes; node++) {
        ot_vec3 ray = ray_to(t, node);
        if (is_smooth ? is_in_box_of_ball(t, node) && ot_length(ray) <= 3.1 * t->h_max
                      : weight_at(t, node, t->source) > 1e-9) {
            double middle = slowness_at(t, ot_step(t->source, 0.5, ray));
            t->offers[node] =
                ot_length(ray) * (t->source_slowness + 4 * middle + 1 / t->speed->values[node]) / 6;
            assert_true(ot_heap_push(&t->heap, t->offers[node], node));
        }
    }
}

static void accept(twin *t, size_t node)
{
    t->times[node] = isfinite(t->offers[node]) ? t->offers[node] : refine(t, node);
    for (int side = 0; side < 2 * t->frame->dim; side++) {
        size_t other = neighbour(t, node, side / 2, side % 2 ? -1 : 1);
        if (other != NO_NODE && isinf(t->times[other]) && t->speed->values[other] > 0)
            assert_true(ot_heap_push(&t->heap, estimate(t, other), other));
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
    t.source_slowness = slowness_at(&t, source);
    make_offers(&t);
    while (t.heap.count > 0) {
        size_t node = ot_heap_pop(&t.heap).id;
        if (isinf(t.times[node]))
            accept(&t, node);
    }
    ot_free(t.heap.items);
    ot_grid_free(&offers);
    return times;
}
