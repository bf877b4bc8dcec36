/* Ear clipping, as seen along the polygon's mean normal. A large polygon keeps boxes around
 * stretches of its outline, to find the corners near an ear, and tries its ears from a queue. */
#include "data/polygon.h"

#include "base/memory.h"
#include "base/vec3.h"

enum { SMALL = 128, STRETCH = 8 };

/* The first two link the corners that are left; the others, the tips that are yet to be tried. */
enum { BEFORE, AFTER, EARLIER, LATER };

#define NONE UINT32_MAX

typedef struct {
    const double *vertices;
    const uint32_t *ring;
    uint32_t count;
    ot_vec3 normal;
    uint32_t (*links)[4]; /* the one past the last corner heads the queue */
    ot_box3 *boxes;       /* a binary heap; NULL for a small polygon */
    size_t leaves;
    bool has_no_ears; /* it crosses itself or has no area, and any corner will do */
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

static bool holds_corner(const polygon *shape, const ot_vec3 t[3], size_t first, size_t end)
{
    for (size_t i = first; i < end; i++) {
        ot_vec3 p = corner(shape, i);
        bool is_own = ot_vec3_equal(p, t[0]) || ot_vec3_equal(p, t[1]) || ot_vec3_equal(p, t[2]);
        if (shape->links[i][AFTER] != NONE && !is_own && turn(shape, t[0], t[1], p) >= 0 &&
            turn(shape, t[1], t[2], p) >= 0 && turn(shape, t[2], t[0], p) >= 0)
            return true;
    }
    return false;
}

static bool holds_corner_in(const polygon *shape, const ot_vec3 t[3], size_t node)
{
    ot_box3 box = shape->boxes[node], around = ot_box3_around(t, 3);
    int across = ot_main_axis(shape->normal);
    around.lo.at[across] = -INFINITY, around.hi.at[across] = INFINITY;
    if (!ot_box3_overlap(box, around))
        return false;
    for (int side = 0; side < 3; side++) {
        ot_vec3 inward = ot_cross(shape->normal, ot_sub(t[(side + 1) % 3], t[side])), deepest;
        for (int axis = 0; axis < 3; axis++)
            deepest.at[axis] = inward.at[axis] > 0 ? box.hi.at[axis] : box.lo.at[axis];
        if (turn(shape, t[side], t[(side + 1) % 3], deepest) < 0)
            return false;
    }
    if (node < shape->leaves)
        return holds_corner_in(shape, t, 2 * node) || holds_corner_in(shape, t, 2 * node + 1);
    size_t first = (node - shape->leaves) * STRETCH;
    return holds_corner(shape, t, first, ot_size_min(first + STRETCH, shape->count));
}

static bool is_ear(const polygon *shape, uint32_t tip)
{
    ot_vec3 t[] = {corner(shape, shape->links[tip][BEFORE]), corner(shape, tip),
                   corner(shape, shape->links[tip][AFTER])};
    if (ot_vec3_equal(t[0], t[1]) || ot_vec3_equal(t[1], t[2]))
        return true;
    return turn(shape, t[0], t[1], t[2]) > 0 &&
           !(shape->boxes ? holds_corner_in(shape, t, 1) : holds_corner(shape, t, 0, shape->count));
}

/* Takes a corner out of the list whose links are `back` and the one after. */
static void unlink_corner(const polygon *shape, uint32_t index, int back)
{
    uint32_t *own = shape->links[index];
    if (own[back + 1] == NONE)
        return;
    shape->links[own[back]][back + 1] = own[back + 1];
    shape->links[own[back + 1]][back] = own[back];
    own[back + 1] = NONE;
}

/* At the back, even if it is queued already: so ears stay small, and no fan of slivers grows. */
static void enqueue(const polygon *shape, uint32_t tip)
{
    uint32_t *head = shape->links[shape->count];
    unlink_corner(shape, tip, EARLIER);
    shape->links[tip][EARLIER] = head[EARLIER], shape->links[tip][LATER] = shape->count;
    shape->links[head[EARLIER]][LATER] = tip;
    head[EARLIER] = tip;
}

static uint32_t find_ear(polygon *shape, uint32_t start)
{
    for (uint32_t tip; shape->boxes && (tip = shape->links[shape->count][LATER]) != shape->count;) {
        unlink_corner(shape, tip, EARLIER);
        if (shape->has_no_ears || is_ear(shape, tip))
            return tip;
    }
    uint32_t tip = start;
    while (!is_ear(shape, tip) && (tip = shape->links[tip][AFTER]) != start)
        continue;
    shape->has_no_ears = tip == start && !is_ear(shape, tip);
    return tip;
}

static void clip_ears(uint32_t *triangles, polygon *shape)
{
    uint32_t count = shape->count;
    shape->links[count][EARLIER] = shape->links[count][LATER] = count;
    for (uint32_t i = 0; i < count; i++) {
        shape->links[i][BEFORE] = (i + count - 1) % count;
        shape->links[i][AFTER] = (i + 1) % count;
        shape->links[i][LATER] = NONE;
        enqueue(shape, i);
    }
    for (uint32_t left = count, start = 1; left >= 3; left--) {
        uint32_t tip = left > 3 ? find_ear(shape, start) : start;
        uint32_t before = shape->links[tip][BEFORE], after = shape->links[tip][AFTER];
        *triangles++ = shape->ring[before];
        *triangles++ = shape->ring[tip];
        *triangles++ = shape->ring[after];
        unlink_corner(shape, tip, BEFORE);
        unlink_corner(shape, tip, EARLIER);
        enqueue(shape, before);
        enqueue(shape, after);
        start = tip < before ? shape->links[after][AFTER] : after;
    }
}

static bool clip_large(uint32_t *triangles, polygon *shape)
{
    for (shape->leaves = 1; shape->leaves * STRETCH < shape->count;)
        shape->leaves *= 2;
    ot_box3 *boxes = shape->boxes = ot_alloc(2 * shape->leaves, sizeof *boxes);
    shape->links = ot_alloc((size_t)shape->count + 1, sizeof *shape->links);
    bool has_room = boxes && shape->links;
    if (has_room) {
        ot_box3 *leaves = boxes + shape->leaves;
        for (size_t leaf = 0; leaf < shape->leaves; leaf++)
            leaves[leaf] = ot_box3_empty();
        for (size_t i = 0; i < shape->count; i++)
            leaves[i / STRETCH] = ot_box3_with(leaves[i / STRETCH], corner(shape, i));
        for (size_t node = shape->leaves; node-- > 1;)
            boxes[node] = ot_box3_join(boxes[2 * node], boxes[2 * node + 1]);
        clip_ears(triangles, shape);
    }
    ot_free(boxes);
    ot_free(shape->links);
    return has_room;
}

bool ot_polygon_triangulate(uint32_t *triangles, const uint32_t *ring, size_t count,
                            const double *vertices)
{
    uint32_t links[SMALL + 1][4];
    polygon shape = {.vertices = vertices, .ring = ring, .count = (uint32_t)count, .links = links};
    shape.normal = mean_normal(&shape);
    if (count > 3 && !is_convex(&shape)) {
        if (count > SMALL)
            return clip_large(triangles, &shape);
        clip_ears(triangles, &shape);
        return true;
    }
    for (size_t i = 1; i + 1 < count; i++) {
        *triangles++ = ring[0];
        *triangles++ = ring[i];
        *triangles++ = ring[i + 1];
    }
    return true;
}
