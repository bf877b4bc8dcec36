/* Points, vectors and boxes in three dimensions. */
#ifndef OT_BASE_VEC3_H
#define OT_BASE_VEC3_H

#include "base/arithmetic.h"

typedef union {
    struct {
        double x, y, z;
    };
    double at[3];
} ot_vec3;

/* Closed. Empty where lo > hi. */
typedef struct {
    ot_vec3 lo, hi;
} ot_box3;

static inline ot_vec3 ot_vec3_of(double x, double y, double z)
{
    return (ot_vec3){{x, y, z}};
}

static inline ot_vec3 ot_vec3_load(const double *xyz)
{
    return ot_vec3_of(xyz[0], xyz[1], xyz[2]);
}

static inline bool ot_vec3_equal(ot_vec3 a, ot_vec3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline ot_vec3 ot_add(ot_vec3 a, ot_vec3 b)
{
    return ot_vec3_of(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline ot_vec3 ot_sub(ot_vec3 a, ot_vec3 b)
{
    return ot_vec3_of(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline ot_vec3 ot_scale(ot_vec3 a, double factor)
{
    return ot_vec3_of(a.x * factor, a.y * factor, a.z * factor);
}

/* from + t * along */
static inline ot_vec3 ot_step(ot_vec3 from, double t, ot_vec3 along)
{
    return ot_add(from, ot_scale(along, t));
}

static inline double ot_dot(ot_vec3 a, ot_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline ot_vec3 ot_cross(ot_vec3 a, ot_vec3 b)
{
    return ot_vec3_of(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double ot_length(ot_vec3 a)
{
    return sqrt(ot_dot(a, a));
}

/* The zero vector stays as it is. */
static inline ot_vec3 ot_unit(ot_vec3 a)
{
    double length = ot_length(a);
    return length > 0 ? ot_vec3_of(a.x / length, a.y / length, a.z / length) : ot_vec3_of(0, 0, 0);
}

/* The axis of the component that is largest in magnitude. */
static inline int ot_main_axis(ot_vec3 a)
{
    int axis = fabs(a.y) > fabs(a.x);
    return fabs(a.z) > fabs(a.at[axis]) ? 2 : axis;
}

/* The largest magnitude of a component. */
static inline double ot_max_norm(ot_vec3 a)
{
    return ot_max(ot_max(fabs(a.x), fabs(a.y)), fabs(a.z));
}

static inline ot_box3 ot_box3_empty(void)
{
    return (ot_box3){{{INFINITY, INFINITY, INFINITY}}, {{-INFINITY, -INFINITY, -INFINITY}}};
}

static inline ot_box3 ot_box3_join(ot_box3 a, ot_box3 b)
{
    return (ot_box3){{{ot_min(a.lo.x, b.lo.x), ot_min(a.lo.y, b.lo.y), ot_min(a.lo.z, b.lo.z)}},
                     {{ot_max(a.hi.x, b.hi.x), ot_max(a.hi.y, b.hi.y), ot_max(a.hi.z, b.hi.z)}}};
}

static inline ot_box3 ot_box3_meet(ot_box3 a, ot_box3 b)
{
    return (ot_box3){{{ot_max(a.lo.x, b.lo.x), ot_max(a.lo.y, b.lo.y), ot_max(a.lo.z, b.lo.z)}},
                     {{ot_min(a.hi.x, b.hi.x), ot_min(a.hi.y, b.hi.y), ot_min(a.hi.z, b.hi.z)}}};
}

static inline ot_box3 ot_box3_with(ot_box3 box, ot_vec3 point)
{
    return ot_box3_join(box, (ot_box3){point, point});
}

static inline ot_box3 ot_box3_around(const ot_vec3 *points, size_t count)
{
    ot_box3 box = ot_box3_empty();
    for (size_t i = 0; i < count; i++)
        box = ot_box3_with(box, points[i]);
    return box;
}

static inline ot_box3 ot_box3_grown(ot_box3 box, double margin)
{
    ot_vec3 all = {{margin, margin, margin}};
    return (ot_box3){ot_sub(box.lo, all), ot_add(box.hi, all)};
}

static inline bool ot_box3_is_empty(ot_box3 box)
{
    return box.lo.x > box.hi.x || box.lo.y > box.hi.y || box.lo.z > box.hi.z;
}

static inline bool ot_box3_overlap(ot_box3 a, ot_box3 b)
{
    return !ot_box3_is_empty(ot_box3_meet(a, b));
}

static inline ot_vec3 ot_box3_center(ot_box3 box)
{
    return ot_scale(ot_add(box.lo, box.hi), 0.5);
}

static inline ot_vec3 ot_box3_sides(ot_box3 box)
{
    return ot_sub(box.hi, box.lo);
}

#endif
