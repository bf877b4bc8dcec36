/* Single-precision distances from a point in each lane to one proxy, and the test that rules
 * candidates out for a whole block of points. */
#ifndef OT_CPT_SEARCH_CULL_LANES_H
#define OT_CPT_SEARCH_CULL_LANES_H

#include "base/lanes.h"
#include "cpt/search/kernels.h"

typedef struct {
    ot_f32v x, y, z;
} rough_vector;

OT_INLINE rough_vector rough_load(const float from[3][OT_PACKET], int lane)
{
    return (rough_vector){ot_f32v_load(from[0] + lane), ot_f32v_load(from[1] + lane),
                          ot_f32v_load(from[2] + lane)};
}

OT_INLINE rough_vector rough_all(ot_vec3 v)
{
    return (rough_vector){ot_f32v_all((float)v.x), ot_f32v_all((float)v.y),
                          ot_f32v_all((float)v.z)};
}

OT_INLINE ot_f32v rough_dot(rough_vector a, rough_vector b)
{
    return ot_f32v_fma(a.x, b.x, ot_f32v_fma(a.y, b.y, a.z * b.z));
}

OT_INLINE rough_vector rough_abs(rough_vector v)
{
    return (rough_vector){ot_f32v_abs(v.x), ot_f32v_abs(v.y), ot_f32v_abs(v.z)};
}

OT_INLINE rough_vector rough_sub(rough_vector a, rough_vector b)
{
    return (rough_vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

OT_INLINE ot_f32v rough_excess(ot_f32v value, ot_f32v lo, ot_f32v hi)
{
    return value - ot_f32v_min(ot_f32v_max(value, lo), hi);
}

OT_INLINE ot_f32v proxy_coordinate(const ot_proxy *proxy, int c, rough_vector p)
{
    const float *axis = proxy->axes[c];
    ot_f32v sum = ot_f32v_fma(p.x, ot_f32v_all(axis[0]), ot_f32v_all(proxy->shift[c]));
    return ot_f32v_fma(p.z, ot_f32v_all(axis[2]), ot_f32v_fma(p.y, ot_f32v_all(axis[1]), sum));
}

typedef struct {
    rough_vector offset;  /* from the closest point, in the proxy's own frame */
    ot_f32v corner_depth; /* positive if that is a corner: how far the point could move and it stay
                             so */
} rough_closest;

/* The angles at the base are acute. So below the base, the base is nearest; above it, the side
 * over or under which the point lies, unless the point is inside. The answer is continuous where
 * these cases meet, so it matters little if rounding picks the wrong one. */
OT_INLINE rough_closest proxy_closest(const ot_proxy *proxy, rough_vector p)
{
    const ot_proxy_side *left = &proxy->left, *right = &proxy->right;
    const ot_f32v zero = {0};
    ot_f32v x = proxy_coordinate(proxy, 0, p), y = proxy_coordinate(proxy, 1, p);
    ot_i32v is_left = x < 0, is_below = y < 0;
    ot_f32v down_x = ot_f32v_select(is_left, ot_f32v_all(left->x), ot_f32v_all(right->x));
    ot_f32v down_y = ot_f32v_select(is_left, ot_f32v_all(left->y), ot_f32v_all(right->y));
    ot_f32v length = ot_f32v_select(is_left, ot_f32v_all(left->length), ot_f32v_all(right->length));

    ot_f32v above_apex = y - proxy->height, down = ot_f32v_fma(x, down_x, above_apex * down_y);
    ot_f32v foot = ot_f32v_min(ot_f32v_max(down, zero), length);
    ot_i32v is_outside = ot_f32v_abs(down_x) * above_apex >= down_y * ot_f32v_abs(x);
    ot_f32v side_x = (ot_f32v)((ot_i32v)ot_f32v_fma(-foot, down_x, x) & is_outside);
    ot_f32v side_y = (ot_f32v)((ot_i32v)ot_f32v_fma(-foot, down_y, above_apex) & is_outside);
    ot_f32v base_x = rough_excess(x, ot_f32v_all(left->end), ot_f32v_all(right->end));

    return (rough_closest){{ot_f32v_select(is_below, base_x, side_x),
                            ot_f32v_select(is_below, y, side_y), proxy_coordinate(proxy, 2, p)},
                           ot_f32v_max(ot_f32v_min(-down, ot_f32v_abs(x)),
                                       ot_f32v_min(down - length, ot_f32v_abs(base_x)))};
}

/* How far something is from a block's centre, and the direction in which that grows. */
typedef struct {
    ot_f32v distance;
    rough_vector gradient;
} rough_view;

OT_INLINE rough_view view_along(rough_vector offset)
{
    const float tiny = 1e-18F; /* far below any proxy's error */
    ot_f32v distance = ot_f32v_sqrt(rough_dot(offset, offset)), inverse = 1 / (distance + tiny);
    return (rough_view){distance, {offset.x * inverse, offset.y * inverse, offset.z * inverse}};
}

OT_INLINE rough_view proxy_view(const ot_proxy *proxy, rough_vector p)
{
    rough_vector own = proxy_closest(proxy, p).offset;
    const float(*axes)[3] = proxy->axes;
    return view_along((rough_vector){
        rough_dot(own, (rough_vector){ot_f32v_all(axes[0][0]), ot_f32v_all(axes[1][0]),
                                      ot_f32v_all(axes[2][0])}),
        rough_dot(own, (rough_vector){ot_f32v_all(axes[0][1]), ot_f32v_all(axes[1][1]),
                                      ot_f32v_all(axes[2][1])}),
        rough_dot(own, (rough_vector){ot_f32v_all(axes[0][2]), ot_f32v_all(axes[1][2]),
                                      ot_f32v_all(axes[2][2])})});
}

/* Let B be nearest to a block's centre, at distance dB with gradient gB, and let the block have
 * half-widths w and radius r = |w|. At an offset e from the centre,
 *
 *     distance to B <= dB + gB.e + r^2 / (2 dB),  and <= dB + r,
 *
 * by going to B's closest point. Distance to any convex T lies above its tangent, dT + gT.e.
 * So T can be nearest somewhere in the block, and within the band, only if
 *
 *     dT - w.|gT - gB| <= dB + r^2 / (2 dB)   and   dT - w.|gT| <= min(dB + r, band).
 *
 * The first test does most of the work far from the surface, the second near it. */
typedef struct {
    rough_vector half, gradient;
    ot_f32v first_limit, second_limit;
} block_bounds;

/* An error E in an offset is up to 2E/d in its gradient. For the second test, d is at least its
 * limit, which is kept above r/16. */
OT_INLINE block_bounds bound_block(rough_view best, rough_vector half, ot_cull_limits limits)
{
    ot_f32v radius = ot_f32v_sqrt(rough_dot(half, half)) + limits.error;
    ot_f32v slack = radius * (0.5F * radius + 4 * limits.error) / best.distance;
    ot_f32v band = ot_f32v_max(ot_f32v_all(limits.band), radius * (1.0F / 16));
    return (block_bounds){half, best.gradient, best.distance + slack + 4 * limits.error,
                          ot_f32v_min(best.distance + radius, band) + 36 * limits.error};
}

OT_INLINE ot_i32v may_be_nearest(const block_bounds *bounds, rough_view view)
{
    rough_vector turn = rough_abs(rough_sub(view.gradient, bounds->gradient));
    return (view.distance - rough_dot(bounds->half, turn) <= bounds->first_limit) &
           (view.distance - rough_dot(bounds->half, rough_abs(view.gradient)) <=
            bounds->second_limit);
}

#endif
