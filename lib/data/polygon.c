/* Ear clipping, as seen along the polygon's mean normal. */
#include "data/polygon.h"

#include <string.h>

#include "base/vec3.h"

typedef struct {
    const double *vertices;
    uint32_t *ring;
    size_t count;
    ot_vec3 normal;
} polygon;

static ot_vec3 corner(const polygon *shape, size_t index)
{
    return ot_vec3_load(shape->vertices + 3 * (size_t)shape->ring[index % shape->count]);
}

static ot_vec3 mean_normal(const polygon *shape)
{
    ot_vec3 first = corner(shape, 0), normal = {{0, 0, 0}};
    for (size_t i = 1; i + 1 < shape->count; i++)
        normal = ot_add(
            normal, ot_cross(ot_sub(corner(shape, i), first), ot_sub(corner(shape, i + 1), first)));
    return normal;
}

/* Positive if a, b, c turn the way the polygon does. */
static double turn(const polygon *shape, ot_vec3 a, ot_vec3 b, ot_vec3 c)
{
    return ot_dot(shape->normal, ot_cross(ot_sub(b, a), ot_sub(c, a)));
}

static bool is_convex(const polygon *shape)
{
    for (size_t i = 0; i < shape->count; i++)
        if (turn(shape, corner(shape, i), corner(shape, i + 1), corner(shape, i + 2)) <= 0)
            return false;
    return true;
}

/* Can the triangle of corners `first` to `first + 2` be cut off? */
static bool is_ear(const polygon *shape, size_t first)
{
    ot_vec3 a = corner(shape, first), b = corner(shape, first + 1), c = corner(shape, first + 2);
    if (ot_vec3_equal(a, b) || ot_vec3_equal(b, c))
        return true;
    if (turn(shape, a, b, c) <= 0)
        return false;
    for (size_t i = 3; i < shape->count; i++) {
        ot_vec3 p = corner(shape, first + i);
        bool is_corner = ot_vec3_equal(p, a) || ot_vec3_equal(p, b) || ot_vec3_equal(p, c);
        if (!is_corner && turn(shape, a, b, p) >= 0 && turn(shape, b, c, p) >= 0 &&
            turn(shape, c, a, p) >= 0)
            return false;
    }
    return true;
}

/* A polygon that crosses itself or has no area may have no ear; any corner will then do. */
static size_t find_ear(const polygon *shape, size_t start)
{
    for (size_t i = 0; i < shape->count; i++)
        if (is_ear(shape, start + i))
            return (start + i) % shape->count;
    return start % shape->count;
}

void ot_polygon_triangulate(uint32_t *triangles, uint32_t *ring, size_t count,
                            const double *vertices)
{
    polygon shape = {.vertices = vertices, .ring = ring, .count = count};
    shape.normal = mean_normal(&shape);

    bool convex = is_convex(&shape);
    for (size_t ear = 0; !convex && shape.count > 3; shape.count--) {
        ear = find_ear(&shape, ear);
        for (size_t i = 0; i < 3; i++)
            *triangles++ = ring[(ear + i) % shape.count];
        size_t tip = (ear + 1) % shape.count;
        memmove(ring + tip, ring + tip + 1, (shape.count - tip - 1) * sizeof *ring);
    }
    for (size_t i = 1; i + 1 < shape.count; i++) {
        *triangles++ = ring[0];
        *triangles++ = ring[i];
        *triangles++ = ring[i + 1];
    }
}
