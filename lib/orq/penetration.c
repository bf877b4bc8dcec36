/* The contact check (thesis 3.1.2, step 4), as continuous collision detection (Provot 1997).
 *
 * All vertices move in straight lines, so the volume that a vertex spans with a triangle is a cubic
 * in time. Between its turning points it has at most one root, which bisection finds. The vertex
 * penetrates if at a root it lies within the triangle. A segment in the plane is treated as the
 * wall that stands on it. */
#include <orthant/orq.h>

#include "base/vec3.h"

/* Relative: what rounding may add to a volume, and how far outside an edge still counts, so that a
 * vertex cannot slip between two triangles. */
static const double NOISE = 0x1p-48, EDGE_SLACK = 0x1p-36;

/* Two sides of the element and the vertex, all from its first corner. */
typedef struct {
    ot_vec3 u, v, p;
} pose;

typedef struct {
    pose start, end;
} motion;

static pose pose_of(const ot_mesh *mesh, const uint32_t *corners, size_t vertex)
{
    const double *at = mesh->vertices;
    ot_vec3 origin = ot_vec3_load(at + 3 * (size_t)corners[0]);
    ot_vec3 u = ot_sub(ot_vec3_load(at + 3 * (size_t)corners[1]), origin);
    ot_vec3 v = mesh->corners == 3 ? ot_sub(ot_vec3_load(at + 3 * (size_t)corners[2]), origin)
                                   : ot_vec3_of(0, 0, 1);
    return (pose){u, v, ot_sub(ot_vec3_load(at + 3 * vertex), origin)};
}

static ot_vec3 blend(ot_vec3 a, ot_vec3 b, double time)
{
    return ot_step(ot_scale(a, 1 - time), time, b);
}

static pose pose_at(const motion *move, double time)
{
    return (pose){blend(move->start.u, move->end.u, time), blend(move->start.v, move->end.v, time),
                  blend(move->start.p, move->end.p, time)};
}

static double triple(ot_vec3 u, ot_vec3 v, ot_vec3 p)
{
    return ot_dot(ot_cross(u, v), p);
}

static double volume_at(const motion *move, double time)
{
    pose now = pose_at(move, time);
    return triple(now.u, now.v, now.p);
}

/* 0, the volume's turning points within the step, and 1. */
static size_t find_knots(double *knots, const motion *move)
{
    pose s = move->start;
    pose d = {ot_sub(move->end.u, s.u), ot_sub(move->end.v, s.v), ot_sub(move->end.p, s.p)};
    double a = 3 * triple(d.u, d.v, d.p);
    double b = triple(s.u, d.v, d.p) + triple(d.u, s.v, d.p) + triple(d.u, d.v, s.p);
    double c = triple(d.u, s.v, s.p) + triple(s.u, d.v, s.p) + triple(s.u, s.v, d.p);
    double q = -(b + copysign(sqrt(ot_max(b * b - a * c, 0)), b)); /* of a t^2 + 2 b t + c */
    double first = a != 0 ? q / a : 0, second = q != 0 ? c / q : 0;
    double turns[] = {ot_min(first, second), ot_max(first, second)};
    size_t count = 0;
    knots[count++] = 0;
    for (int i = 0; i < 2; i++)
        if (turns[i] > knots[count - 1] && turns[i] < 1)
            knots[count++] = turns[i];
    knots[count++] = 1;
    return count;
}

static double bisect(const motion *move, double early, double late, bool starts_positive)
{
    for (int step = 0; step < 60; step++) {
        double middle = (early + late) / 2, volume = volume_at(move, middle);
        if (volume == 0)
            return middle;
        *((volume > 0) == starts_positive ? &early : &late) = middle;
    }
    return late;
}

/* By its barycentric coordinates, each times `whole`. */
static bool is_within(pose now)
{
    ot_vec3 normal = ot_cross(now.u, now.v);
    double whole = ot_dot(normal, normal), slack = EDGE_SLACK * whole;
    double along_u = triple(now.p, now.v, normal), along_v = triple(now.u, now.p, normal);
    return whole > 0 && along_u >= -slack && along_v >= -slack &&
           along_u + along_v <= whole + slack;
}

static double noise_of(pose at, const ot_mesh *mesh, size_t vertex)
{
    double size = ot_max_norm(at.p) + ot_max_norm(ot_vec3_load(mesh->vertices + 3 * vertex));
    return NOISE * ot_max_norm(at.u) * ot_max_norm(at.v) * size;
}

bool ot_orq_penetrates(double *time, const ot_mesh *before, const ot_mesh *after, size_t element,
                       size_t vertex)
{
    if (before->corners != before->dim)
        return false;
    const uint32_t *corners = before->elements + element * (size_t)before->corners;
    motion move = {pose_of(before, corners, vertex), pose_of(after, corners, vertex)};
    double noise = ot_max(noise_of(move.start, before, vertex), noise_of(move.end, after, vertex));
    double knots[4], volumes[4];
    size_t count = find_knots(knots, &move);
    bool leaves_plane = false;
    for (size_t i = 0; i < count; i++) {
        double volume = volume_at(&move, knots[i]);
        volumes[i] = fabs(volume) > noise ? volume : 0;
        leaves_plane |= volumes[i] != 0;
    }
    for (size_t i = 0; leaves_plane && i < count; i++) {
        if (volumes[i] == 0)
            *time = knots[i];
        else if (i + 1 < count && volumes[i + 1] != 0 && (volumes[i] > 0) != (volumes[i + 1] > 0))
            *time = bisect(&move, knots[i], knots[i + 1], volumes[i] > 0);
        else
            continue;
        if (is_within(pose_at(&move, *time)))
            return true;
    }
    return false;
}
