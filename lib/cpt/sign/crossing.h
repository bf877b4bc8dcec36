/* Where lines parallel to an axis cross the geometry.
 *
 * The answers are exact for the line moved aside by (e, e^2), for an infinitely small e. So it
 * meets no edge or vertex, and crosses a closed surface as often inward as outward. */
#ifndef OT_CPT_SIGN_CROSSING_H
#define OT_CPT_SIGN_CROSSING_H

#include "cpt/model/model.h"

/* A vertex as seen along the line, which is at the origin. The subtraction that makes this rounds,
 * but alike for every element at that vertex, so the surface stays whole. */
typedef struct {
    double u, v;
} ot_projected;

/* Twice the area of the triangle of the origin, a and b, to a few ulps, and with its true sign. */
static inline double ot_projected_area(ot_projected a, ot_projected b)
{
    double left = a.u * b.v, right = a.v * b.u;
    if (fabs(left - right) > 0x1p-8 * fabs(left))
        return left - right;
    return fma(a.u, b.v, -right) - fma(a.v, b.u, -right); /* Kahan's determinant */
}

/* 1 if the line passes to the left of the edge from a to b, -1 to the right; 0 if that is seen end
 * on. */
static inline int ot_projected_side(ot_projected a, ot_projected b, double area)
{
    double decider = area != 0 ? area : a.v != b.v ? a.v - b.v : b.u - a.u;
    return (decider > 0) - (decider < 0);
}

/* 1 if the line through `point` along `axis` enters through the element, that is goes against the
 * normal of its corners as they are stored; -1 if it goes with it; 0 if it misses. Tells where. */
static inline int ot_cross_triangle(const ot_element *element, ot_vec3 point, int axis, double *at)
{
    const ot_vec3 *corner = element->corners;
    int u = (axis + 1) % 3, v = (axis + 2) % 3;
    ot_projected a = {corner[0].at[u] - point.at[u], corner[0].at[v] - point.at[v]};
    ot_projected b = {corner[1].at[u] - point.at[u], corner[1].at[v] - point.at[v]};
    ot_projected c = {corner[2].at[u] - point.at[u], corner[2].at[v] - point.at[v]};
    double ab = ot_projected_area(a, b), bc = ot_projected_area(b, c), ca = ot_projected_area(c, a);
    if (ot_min(ot_min(ab, bc), ca) < 0 && ot_max(ot_max(ab, bc), ca) > 0)
        return 0;
    int side = ot_projected_side(a, b, ab);
    if (side == 0 || side != ot_projected_side(b, c, bc) || side != ot_projected_side(c, a, ca))
        return 0;
    double start = corner[0].at[axis];
    *at = start +
          (ca * (corner[1].at[axis] - start) + ab * (corner[2].at[axis] - start)) / (ab + bc + ca);
    return -side;
}

/* Likewise for a segment in the plane, whose normal is to its right, and a line along x. */
static inline int ot_cross_segment(const ot_element *element, ot_vec3 point, double *at)
{
    ot_vec3 a = element->corners[0], b = element->corners[1];
    if ((a.y <= point.y) == (b.y <= point.y))
        return 0;
    *at = a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x);
    return a.y > b.y ? 1 : -1;
}

/* For the element in a slot, as the mesh has it turned. In 2-D, `axis` is 0. */
static inline int ot_cross_slot(const ot_model *model, uint32_t slot, ot_vec3 point, int axis,
                                double *at)
{
    const ot_element *element = &model->elements[slot];
    int crossing = model->mesh->corners == 3 ? ot_cross_triangle(element, point, axis, at)
                                             : ot_cross_segment(element, point, at);
    return crossing ? crossing * model->turns[slot] : 0;
}

/* The box of the half of that line that comes from far down the axis and ends at `point`. */
static inline ot_box3 ot_ray_to(ot_vec3 point, int axis)
{
    ot_box3 ray = {point, point};
    ray.lo.at[axis] = -INFINITY;
    return ray;
}

#endif
