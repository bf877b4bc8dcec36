/* A triangle is cut by a binary space partition of the segments along which others cross it. */
#include "cpt/steps/fragments.h"

#include <stdlib.h>

/* Bounds the work where thousands of faces pass through one. */
enum { MOST_DEPTH = 256 };

/* Within the tolerance it is 0. */
static double height_over(const ot_cutter *c, ot_vec3 origin, ot_vec3 normal, ot_vec3 point)
{
    double height = ot_dot(ot_sub(point, origin), normal);
    return fabs(height) <= c->tolerance ? 0 : height;
}

static ot_vec3 between(ot_vec3 a, ot_vec3 b, double height_a, double height_b)
{
    return ot_step(a, height_a / (height_a - height_b), ot_sub(b, a));
}

/* Keeps the part of a cut above a plane. False if there is none. */
static bool clip_cut(const ot_cutter *c, ot_cut *cut, ot_vec3 origin, ot_vec3 normal)
{
    double a = height_over(c, origin, normal, cut->ends[0]);
    double b = height_over(c, origin, normal, cut->ends[1]);
    if (a * b < 0)
        cut->ends[b < 0] = between(cut->ends[0], cut->ends[1], a, b);
    return a > 0 || b > 0;
}

/* A segment's cuts are points, kept as their fraction of the way along it. */
static bool cross_segment(ot_cutter *c, const ot_element *other)
{
    ot_vec3 from = c->element.corners[0], along = ot_sub(c->element.corners[1], from);
    ot_vec3 normal = ot_unit(ot_vec3_of(along.y, -along.x, 0));
    double a = height_over(c, from, normal, other->corners[0]);
    double b = height_over(c, from, normal, other->corners[1]);
    if (a * b > 0 || a == b)
        return true;
    ot_vec3 point = between(other->corners[0], other->corners[1], a, b);
    double t = ot_dot(ot_sub(point, from), along) / ot_dot(along, along);
    return !(t > 0 && t < 1) || OT_PUSH(&c->cuts, (ot_cut){{ot_vec3_of(t, 0, 0)}});
}

bool ot_cutter_cross(ot_cutter *c, const ot_element *other)
{
    if (c->corners == 2)
        return cross_segment(c, other);
    const ot_vec3 *own = c->element.corners, *v = other->corners;
    double heights[3];
    for (int i = 0; i < 3; i++)
        heights[i] = height_over(c, own[0], c->element.normal, v[i]);
    ot_vec3 ends[3];
    int count = 0;
    for (int i = 0, next = 1; i < 3; i++, next = (i + 1) % 3) {
        if (heights[i] == 0)
            ends[count++] = v[i];
        else if (heights[i] * heights[next] < 0)
            ends[count++] = between(v[i], v[next], heights[i], heights[next]);
    }
    if (count != 2) /* a face in the same plane ends where its neighbours leave that plane */
        return true;
    ot_cut cut = {{ends[0], ends[1]}};
    for (int i = 0; i < 3; i++)
        if (!clip_cut(c, &cut, own[i],
                      ot_unit(ot_cross(c->element.normal, ot_sub(own[(i + 1) % 3], own[i])))))
            return true;
    return ot_length(ot_sub(cut.ends[1], cut.ends[0])) <= c->tolerance || OT_PUSH(&c->cuts, cut);
}

static bool add_fragment(ot_cutter *c, ot_vec3 a, ot_vec3 b, ot_vec3 last)
{
    return OT_PUSH(&c->fragments, a) && OT_PUSH(&c->fragments, b) && OT_PUSH(&c->fragments, last);
}

/* Appends the part above a plane of the convex polygon in [first, end). */
static bool clip_polygon(ot_cutter *c, size_t first, size_t end, ot_vec3 origin, ot_vec3 normal)
{
    bool done = true;
    for (size_t i = first; done && i < end; i++) {
        ot_vec3 a = c->polygons.items[i], b = c->polygons.items[i + 1 < end ? i + 1 : first];
        double ha = height_over(c, origin, normal, a), hb = height_over(c, origin, normal, b);
        done = (ha < 0 || OT_PUSH(&c->polygons, a)) &&
               (ha * hb >= 0 || OT_PUSH(&c->polygons, between(a, b, ha, hb)));
    }
    return done;
}

/* The polygon and its cuts are the last in their arrays. */
static bool partition(ot_cutter *c, size_t polygon, size_t cuts, int depth)
{
    size_t polygon_end = c->polygons.count, cuts_end = c->cuts.count;
    bool done = true;
    if (cuts == cuts_end || depth == MOST_DEPTH) {
        const ot_vec3 *v = c->polygons.items;
        for (size_t i = polygon + 1; done && i + 1 < polygon_end; i++)
            done = add_fragment(c, v[polygon], v[i], v[i + 1]);
        return done;
    }
    size_t chosen = (cuts + cuts_end) / 2;
    ot_vec3 origin = c->cuts.items[chosen].ends[0];
    ot_vec3 normal =
        ot_unit(ot_cross(c->element.normal, ot_sub(c->cuts.items[chosen].ends[1], origin)));
    for (int half = 0; done && half < 2; half++, normal = ot_scale(normal, -1)) {
        done = clip_polygon(c, polygon, polygon_end, origin, normal);
        for (size_t i = cuts; done && i < cuts_end; i++) {
            ot_cut cut = c->cuts.items[i];
            done = i == chosen || !clip_cut(c, &cut, origin, normal) || OT_PUSH(&c->cuts, cut);
        }
        done = done && partition(c, polygon_end, cuts_end, depth + 1);
        c->polygons.count = polygon_end, c->cuts.count = cuts_end;
    }
    return done;
}

static int compare_fractions(const void *a, const void *b)
{
    double s = ((const ot_cut *)a)->ends[0].x, t = ((const ot_cut *)b)->ends[0].x;
    return (s > t) - (s < t);
}

static bool cut_segment(ot_cutter *c)
{
    const ot_vec3 *ends = c->element.corners;
    ot_vec3 from = ends[0];
    if (c->cuts.count > 1)
        qsort(c->cuts.items, c->cuts.count, sizeof *c->cuts.items, compare_fractions);
    for (size_t i = 0; i < c->cuts.count; i++) {
        ot_vec3 to = ot_step(ends[0], c->cuts.items[i].ends[0].x, ot_sub(ends[1], ends[0]));
        if (!add_fragment(c, from, to, to))
            return false;
        from = to;
    }
    return add_fragment(c, from, ends[1], ends[1]);
}

bool ot_cutter_cut(ot_cutter *c)
{
    bool done = true;
    c->polygons.count = 0;
    for (int corner = 0; done && corner < 3; corner++)
        done = OT_PUSH(&c->polygons, c->element.corners[corner]);
    done = done && (c->corners == 2 ? cut_segment(c) : partition(c, 0, 0, 0));
    c->cuts.count = 0;
    return done;
}

void ot_cutter_free(ot_cutter *c)
{
    ot_free(c->cuts.items);
    ot_free(c->polygons.items);
    ot_free(c->fragments.items);
}
