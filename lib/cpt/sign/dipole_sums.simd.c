/* The walk of the tree of dipoles, a child or a triangle in each lane. Sums are of solid angles.
 * No operation is fused, and a packet's lanes are added in one order, so every processor finds the
 * same side. */
#include "base/bits.h"
#include "cpt/search/cull_lanes.h"
#include "cpt/sign/dipoles.h"

OT_INLINE ot_f32v dot(rough_vector a, rough_vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* To within 1e-5; the polynomial is Hastings's. */
OT_INLINE ot_f32v arc_tangent(ot_f32v y, ot_f32v x)
{
    ot_f32v ax = ot_f32v_abs(x), ay = ot_f32v_abs(y);
    ot_f32v t = ot_f32v_min(ax, ay) / (ot_f32v_max(ax, ay) + 1e-37F), s = t * t;
    ot_f32v angle =
        t * (0.999866F + s * (-0.3302995F + s * (0.180141F + s * (-0.085133F + s * 0.0208351F))));
    angle = ot_f32v_select(ay > ax, (float)(M_PI / 2) - angle, angle);
    angle = ot_f32v_select(x < 0, (float)M_PI - angle, angle);
    return ot_f32v_select(y < 0, -angle, angle);
}

/* Van Oosterom and Strackee's formula, for the slots from `first` that have a place below `left`.
 */
OT_INLINE ot_f32v leaf_angles(const ot_dipoles *tree, size_t first, int left, rough_vector p)
{
    static const float places[OT_PACKET] = {0, 1, 2, 3, 4, 5, 6, 7};
    const float *at = tree->corners + first;
    rough_vector v[3];
    ot_f32v length[3];
    OT_UNROLL(3)
    for (int i = 0; i < 3; i++, at += 3 * tree->stride) {
        v[i] = (rough_vector){ot_f32v_load(at) - p.x, ot_f32v_load(at + tree->stride) - p.y,
                              ot_f32v_load(at + 2 * tree->stride) - p.z};
        length[i] = ot_f32v_sqrt(dot(v[i], v[i]));
    }
    rough_vector b = rough_sub(v[1], v[0]), c = rough_sub(v[2], v[0]);
    rough_vector normal = {b.y * c.z - b.z * c.y, b.z * c.x - b.x * c.z, b.x * c.y - b.y * c.x};
    ot_f32v below = length[0] * length[1] * length[2] + dot(v[0], v[1]) * length[2] +
                    dot(v[1], v[2]) * length[0] + dot(v[2], v[0]) * length[1];
    ot_f32v angle = 2 * ot_f32v_load(at) * arc_tangent(dot(v[0], normal), below);
    return (ot_f32v)((ot_i32v)angle & (ot_f32v_load(places) < (float)left));
}

static double exact_angle(const ot_element *element, ot_vec3 p)
{
    ot_vec3 a = ot_sub(element->corners[0], p), b = ot_sub(element->corners[1], p);
    ot_vec3 c = ot_sub(element->corners[2], p);
    double la = ot_length(a), lb = ot_length(b), lc = ot_length(c);
    return 2 * atan2(ot_dot(a, ot_cross(b, c)),
                     la * lb * lc + ot_dot(a, b) * lc + ot_dot(b, c) * la + ot_dot(c, a) * lb);
}

/* Adds the far children's angles to `sum`, and marks the near ones. */
OT_INLINE ot_i32v add_far(ot_f32v *sum, const ot_dipole_node *node, int lane, rough_vector p,
                          float ratio)
{
    rough_vector r = rough_sub(rough_load(node->center, lane), p);
    rough_vector square = rough_load(node->square, lane);
    ot_f32v length_squared = dot(r, r) + 1e-20F, inverse = 1 / length_squared;
    ot_i32v is_near = length_squared <= ratio * ratio * ot_f32v_load(node->radius_squared + lane);
    ot_f32v form =
        dot(square, (rough_vector){r.x * r.x, r.y * r.y, r.z * r.z}) +
        dot(rough_load(node->mixed, lane), (rough_vector){r.y * r.z, r.z * r.x, r.x * r.y});
    ot_f32v angle = (dot(rough_load(node->dipole, lane), r) + square.x + square.y + square.z -
                     3 * form * inverse) *
                    (inverse * ot_f32v_sqrt(inverse));
    *sum += (ot_f32v)((ot_i32v)angle & ~is_near);
    return is_near;
}

static bool is_within(const ot_bvh_node *node, int child, ot_vec3 point, float reach)
{
    for (int axis = 0; axis < 3; axis++)
        if (point.at[axis] < node->lo[axis][child] - reach ||
            point.at[axis] > node->hi[axis][child] + reach)
            return false;
    return true;
}

static double winding(const ot_dipoles *tree, const ot_model *model, ot_vec3 point, float ratio,
                      float close)
{
    ot_vec3 scaled = ot_model_proxy_point(model, point);
    if (ot_max_norm(scaled) > 1e6)
        return 0;
    rough_vector p = rough_all(scaled);
    ot_f32v sums[OT_PACKET / OT_F32_LANES] = {0};
    double total = 0;
    uint32_t stack[OT_BVH_DEPTH * OT_PACKET];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        uint32_t index = stack[--depth];
        const ot_bvh_node *node = &model->nodes.items[index];
        unsigned near = 0;
        for (int lane = 0; lane < OT_PACKET; lane += OT_F32_LANES)
            near |= ot_i32v_bits(
                        add_far(&sums[lane / OT_F32_LANES], &tree->nodes[index], lane, p, ratio))
                    << lane;
        OT_FOR_BITS (child, 0, near) {
            size_t first = node->first[child];
            int count = node->count[child];
            bool is_close = close > 0 && is_within(node, (int)child, scaled, close);
            if (count == 0)
                stack[depth++] = node->first[child];
            for (int i = 0; is_close && i < count; i++)
                total += tree->corners[9 * tree->stride + first + i] *
                         exact_angle(&model->elements[first + i], point);
            for (int lane = 0; !is_close && lane < count; lane += OT_F32_LANES)
                sums[lane / OT_F32_LANES] += leaf_angles(tree, first + lane, count - lane, p);
        }
    }
    for (int lane = 0; lane < OT_PACKET; lane++)
        total += sums[lane / OT_F32_LANES][lane % OT_F32_LANES];
    return total / (4 * M_PI);
}

const ot_dipole_kernels OT_SIMD(ot_dipole_sums) = {winding};
