/* The exact distance from points to elements, a pair in each lane. Every result of every method
 * comes from here, and no operation is fused, so all of them agree to the last bit. */
#ifndef OT_CPT_SEARCH_EXACT_LANES_H
#define OT_CPT_SEARCH_EXACT_LANES_H

#include "base/lanes.h"
#include "cpt/search/kernels.h"

typedef struct {
    ot_f64v x, y, z;
} exact_vector;

typedef struct {
    exact_vector a, b, c, normal;
} exact_elements;

OT_INLINE exact_vector exact_all(ot_vec3 v)
{
    return (exact_vector){ot_f64v_all(v.x), ot_f64v_all(v.y), ot_f64v_all(v.z)};
}

OT_INLINE exact_vector exact_load(const ot_point_packet *points, size_t lane)
{
    return (exact_vector){ot_f64v_load(points->at[0] + lane), ot_f64v_load(points->at[1] + lane),
                          ot_f64v_load(points->at[2] + lane)};
}

OT_INLINE exact_vector exact_sub(exact_vector a, exact_vector b)
{
    return (exact_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

OT_INLINE ot_f64v exact_dot(exact_vector a, exact_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

OT_INLINE exact_vector exact_cross(exact_vector a, exact_vector b)
{
    return (exact_vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

OT_INLINE ot_f64v exact_square_to(exact_vector p, ot_vec3 vertex)
{
    exact_vector offset = exact_sub(p, exact_all(vertex));
    return exact_dot(offset, offset);
}

/* An element is twelve doubles in a row. */
OT_INLINE exact_elements exact_gather(const ot_element *elements, const uint32_t *slots)
{
    const double *rows[OT_F64_LANES];
    ot_f64v v[12];
    OT_UNROLL(4)
    for (int lane = 0; lane < OT_F64_LANES; lane++)
        rows[lane] = (const double *)&elements[slots[lane]];
    OT_UNROLL(6)
    for (int column = 0; column < 12; column += 2)
        ot_f64v_gather_two(&v[column], &v[column + 1], rows, column);
    return (exact_elements){
        {v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]}, {v[9], v[10], v[11]}};
}

typedef struct {
    ot_i64v is_abreast; /* the point's foot falls on the edge */
    ot_f64v side;       /* positive to the edge's left, seen from the normal's tip */
} exact_edge;

/* `offset` is from the edge's start to the point. An edge of no length gives NaN, which the
 * minimum passes over. */
OT_INLINE exact_edge exact_offer_edge(ot_f64v *least, exact_vector edge, exact_vector offset,
                                      exact_vector normal)
{
    exact_vector area = exact_cross(edge, offset);
    ot_f64v along = exact_dot(edge, offset), length_squared = exact_dot(edge, edge);
    ot_i64v is_abreast = (along >= 0) & (along <= length_squared);
    ot_f64v square = exact_dot(area, area) / length_squared;
    *least = ot_f64v_min((ot_f64v)((ot_i64v)square | ~is_abreast), *least);
    return (exact_edge){is_abreast, exact_dot(area, normal)};
}

/* The least of the squared distances to the vertices, and to the edges and the face that the
 * point is square to. */
OT_INLINE ot_f64v exact_squares(exact_vector p, const exact_elements *to, int corners)
{
    exact_vector ap = exact_sub(p, to->a), bp = exact_sub(p, to->b), cp = exact_sub(p, to->c);
    ot_f64v least = exact_dot(ap, ap);
    if (corners == 1)
        return least;
    least = ot_f64v_min(exact_dot(bp, bp), least);
    exact_edge ab = exact_offer_edge(&least, exact_sub(to->b, to->a), ap, to->normal);
    if (corners == 2)
        return least;
    least = ot_f64v_min(exact_dot(cp, cp), least);
    exact_edge ac = exact_offer_edge(&least, exact_sub(to->c, to->a), ap, to->normal);
    exact_edge bc = exact_offer_edge(&least, exact_sub(to->c, to->b), bp, to->normal);

    /* Past the tip of a sliver, rounding decides the sides. But a point over a triangle is also
     * abreast of two of its edges. */
    ot_i64v is_over =
        (ab.side >= 0) & (bc.side >= 0) & (ac.side <= 0) &
        ((ab.is_abreast & (ac.is_abreast | bc.is_abreast)) | (ac.is_abreast & bc.is_abreast));
    ot_f64v height = exact_dot(ap, to->normal);
    return ot_f64v_min((ot_f64v)((ot_i64v)(height * height) | ~is_over), least);
}

#endif
