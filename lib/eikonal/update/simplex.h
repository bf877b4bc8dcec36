/* The first-order adjacent-diagonal scheme (Mauch, sections 5.5 and 5.9.1) for cells of any shape,
 * a node in each lane.
 *
 * The time is the least that any plane wave gives which enters through a vertex, an edge or a
 * triangle of the stencil's hull. Each candidate rises with its vertices' times, so of those that
 * are mirror images only the one with the earliest vertices is tried. A missing neighbour is inf;
 * the NaNs that come of it fail every test. */
#ifndef OT_EIKONAL_UPDATE_SIMPLEX_H
#define OT_EIKONAL_UPDATE_SIMPLEX_H

#include "base/lanes.h"
#include "eikonal/update/batch.h"

/* The times around a node: cube[CENTRE + dx + 3 dy + 9 dz]. */
enum { CUBE = 27, CENTRE = 13 };
static const int CUBE_STRIDE[3] = {1, 3, 9};

OT_INLINE int cube_state(int step)
{
    return CENTRE + OT_STEPS[step][0] + 3 * OT_STEPS[step][1] + 9 * OT_STEPS[step][2];
}

OT_INLINE ot_f64v lower_where(ot_i64v holds, ot_f64v candidate, ot_f64v best)
{
    return ot_f64v_min((ot_f64v)((ot_i64v)candidate | ~holds), best);
}

OT_INLINE ot_f64v earlier_beside(const ot_f64v *cube, int state, int axis)
{
    return ot_f64v_min(cube[state - CUBE_STRIDE[axis]], cube[state + CUBE_STRIDE[axis]]);
}

/* Through the face whose centre is the adjacent node `a` along `axis`, and whose corners along the
 * next two axes are b and c. The gradient's sideways parts p and q are known, which leaves the
 * part along the axis; the wave must enter within the corners. */
OT_INLINE ot_f64v through_face(const ot_cell_shape *shape, int axis, int b_axis, int c_axis,
                               ot_f64v a, ot_f64v b, ot_f64v c, ot_f64v squared, ot_f64v best)
{
    ot_f64v p = ot_f64v_max(a - b, ot_f64v_all(0)) * shape->per_h[b_axis];
    ot_f64v sideways = p * p, reach = p * shape->per_h[b_axis];
    if (c_axis >= 0) {
        ot_f64v q = ot_f64v_max(a - c, ot_f64v_all(0)) * shape->per_h[c_axis];
        sideways += q * q;
        reach += q * shape->per_h[c_axis];
    }
    ot_f64v along = ot_f64v_sqrt(squared - sideways);
    return lower_where(reach * shape->h[axis] <= along, a + along * shape->h[axis], best);
}

/* Through the edge from b to c of that face. The foot of the perpendicular from the node splits
 * the edge in two. */
OT_INLINE ot_f64v through_rim(const ot_cell_shape *shape, int axis, ot_f64v b, ot_f64v c,
                              ot_f64v squared, ot_f64v best)
{
    ot_f64v slope = (c - b) * shape->rim[axis].per_length;
    ot_f64v across = ot_f64v_sqrt(squared - slope * slope);
    ot_f64v drift = slope * shape->rim[axis].distance;
    ot_i64v enters = (drift <= across * shape->rim[axis].to_foot) &
                     (drift >= across * -shape->rim[axis].past_foot);
    return lower_where(
        enters, b + (slope * shape->rim[axis].to_foot + across * shape->rim[axis].distance), best);
}

/* Through the triangle of three diagonal nodes. If the time rises by X, Y and Z along the cell's
 * sides, u - xy = X + Y and so on. With t = u - xy that gives 2X = t - d, 2Y = t + d and
 * 2Z = t - e, a quadratic in t. The wave enters where X/hx^2, Y/hy^2, Z/hz^2 could be the sides of
 * a triangle. */
OT_INLINE ot_f64v through_corner(const ot_cell_shape *shape, ot_f64v xy, ot_f64v xz, ot_f64v yz,
                                 ot_f64v squared, ot_f64v best)
{
    const double *w = shape->weight;
    ot_f64v d = xz - yz, e = (xz - xy) + (yz - xy);
    ot_f64v we = e * w[2], linear = d * (w[0] - w[1]) + we;
    ot_f64v constant = d * d * (w[0] + w[1]) + we * e - squared;
    ot_f64v t = (linear + ot_f64v_sqrt(linear * linear - constant * shape->total_weight)) *
                shape->per_total_weight;
    ot_f64v x = (t - d) * w[0], y = (t + d) * w[1], z = (t - e) * w[2];
    return lower_where((z <= x + y) & (ot_f64v_abs(x - y) <= z), xy + t, best);
}

OT_INLINE ot_f64v solve_2d(const ot_cell_shape *shape, const ot_f64v *cube, ot_f64v slowness)
{
    ot_f64v squared = slowness * slowness;
    ot_f64v best =
        ot_f64v_min(earlier_beside(cube, CENTRE - 1, 1), earlier_beside(cube, CENTRE + 1, 1)) +
        slowness * shape->diagonal[2];
    OT_UNROLL_ALL
    for (int face = 0; face < 4; face++) {
        int axis = face / 2, state = CENTRE + (face % 2 ? 1 : -1) * CUBE_STRIDE[axis];
        ot_f64v b = earlier_beside(cube, state, 1 - axis);
        best = through_face(shape, axis, 1 - axis, -1, cube[state], b, b, squared, best);
    }
    return best;
}

OT_INLINE ot_f64v solve_3d(const ot_cell_shape *shape, const ot_f64v *cube, ot_f64v slowness)
{
    ot_f64v squared = slowness * slowness, best = ot_f64v_all(INFINITY);
    OT_UNROLL_ALL
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, b_axis = (axis + 1) % 3, c_axis = (axis + 2) % 3;
        int state = CENTRE + (face % 2 ? 1 : -1) * CUBE_STRIDE[axis];
        ot_f64v b = earlier_beside(cube, state, b_axis), c = earlier_beside(cube, state, c_axis);
        best = ot_f64v_min(b + slowness * shape->diagonal[c_axis], best);
        best = through_face(shape, axis, b_axis, c_axis, cube[state], b, c, squared, best);
        best = through_rim(shape, axis, b, c, squared, best);
    }
    OT_UNROLL_ALL
    for (int corner = 0; corner < 8; corner++) {
        int x = corner & 1 ? 1 : -1, y = corner & 2 ? 3 : -3, z = corner & 4 ? 9 : -9;
        best = through_corner(shape, cube[CENTRE + x + y], cube[CENTRE + x + z],
                              cube[CENTRE + y + z], squared, best);
    }
    return best;
}

OT_INLINE ot_f64v solve(int dim, const ot_cell_shape *shape, const ot_f64v *cube, ot_f64v slowness)
{
    return dim == 3 ? solve_3d(shape, cube, slowness) : solve_2d(shape, cube, slowness);
}

#endif
