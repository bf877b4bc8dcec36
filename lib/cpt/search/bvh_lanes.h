/* Walks of the BVH, a child in each lane. See kernels.h for what they promise. */
#ifndef OT_CPT_SEARCH_BVH_LANES_H
#define OT_CPT_SEARCH_BVH_LANES_H

#include "base/bits.h"
#include "cpt/search/cull_lanes.h"

enum { WALK_STACK = OT_BVH_DEPTH * (OT_PACKET - 1) + 1 };

/* From the children's boxes to a point. */
OT_INLINE rough_vector box_offset(const ot_bvh_node *node, int lane, rough_vector p)
{
    rough_vector lo = rough_load(node->lo, lane), hi = rough_load(node->hi, lane);
    return (rough_vector){rough_excess(p.x, lo.x, hi.x), rough_excess(p.y, lo.y, hi.y),
                          rough_excess(p.z, lo.z, hi.z)};
}

/* The squared distances from the children's cylinders to a point. */
OT_INLINE ot_f32v cylinder_square(const ot_bvh_node *node, int lane, rough_vector p)
{
    const ot_f32v zero = {0}, half = ot_f32v_all(-0.5F);
    rough_vector lo = rough_load(node->lo, lane), hi = rough_load(node->hi, lane);
    rough_vector axis = rough_load(node->axis, lane);
    rough_vector offset = {ot_f32v_fma(half, lo.x + hi.x, p.x), ot_f32v_fma(half, lo.y + hi.y, p.y),
                           ot_f32v_fma(half, lo.z + hi.z, p.z)};
    ot_f32v height = rough_dot(offset, axis);
    rough_vector across = {ot_f32v_fma(-height, axis.x, offset.x),
                           ot_f32v_fma(-height, axis.y, offset.y),
                           ot_f32v_fma(-height, axis.z, offset.z)};
    ot_f32v above = ot_f32v_max(ot_f32v_abs(height) - ot_f32v_load(node->half_height + lane), zero);
    ot_f32v beside = ot_f32v_max(
        ot_f32v_sqrt(rough_dot(across, across)) - ot_f32v_load(node->radius + lane), zero);
    return ot_f32v_fma(above, above, beside * beside);
}

typedef ot_i32v child_test(const void *query, const ot_bvh_node *node, int lane);

/* Appends the slots of every leaf that passes the test, and whose ancestors do. */
OT_INLINE bool walk_bvh(const ot_model *model, child_test *passes, const void *query, ot_ids *slots)
{
    uint32_t stack[WALK_STACK];
    stack[0] = 0;
    for (int depth = 1; depth > 0;) {
        const ot_bvh_node *node = &model->nodes.items[stack[--depth]];
        unsigned children = 0;
        for (int lane = 0; lane < OT_PACKET; lane += OT_F32_LANES)
            children |= ot_i32v_bits(passes(query, node, lane)) << lane;
        if (!OT_RESERVE(slots, OT_PACKET * OT_PACKET))
            return false;

        /* A child is written down both as a node and as a leaf, and counted as what it is. */
        size_t count = slots->count;
        OT_FOR_BITS (child, 0, children & node->children) {
            uint32_t first = node->first[child];
            for (uint32_t i = 0; i < OT_PACKET; i++)
                slots->items[count + i] = first + i;
            count += node->count[child];
            stack[depth] = first;
            depth += node->count[child] == 0;
        }
        slots->count = count;
    }
    return true;
}

typedef struct {
    rough_vector lo, hi;
} box_query;

OT_INLINE ot_i32v meets_box(const void *query, const ot_bvh_node *node, int lane)
{
    const box_query *box = query;
    rough_vector lo = rough_load(node->lo, lane), hi = rough_load(node->hi, lane);
    return (lo.x <= box->hi.x) & (lo.y <= box->hi.y) & (lo.z <= box->hi.z) & (hi.x >= box->lo.x) &
           (hi.y >= box->lo.y) & (hi.z >= box->lo.z);
}

/* The box is rounded as the nodes' boxes were, and rounding keeps order: no margin is needed. */
static bool collect(const ot_model *model, ot_box3 box, ot_ids *slots)
{
    box = ot_box3_meet(box, model->bounds);
    if (ot_box3_is_empty(box))
        return true;
    box_query query = {rough_all(ot_model_proxy_point(model, box.lo)),
                       rough_all(ot_model_proxy_point(model, box.hi))};
    return walk_bvh(model, meets_box, &query, slots);
}

typedef struct {
    rough_vector center;
    block_bounds bounds;
} block_query;

OT_INLINE ot_i32v is_within_reach(const void *query, const ot_bvh_node *node, int lane)
{
    const block_query *block = query;
    const ot_f32v zero = {0};
    rough_vector gap =
        rough_sub(rough_abs(box_offset(node, lane, block->center)), block->bounds.half);
    gap = (rough_vector){ot_f32v_max(gap.x, zero), ot_f32v_max(gap.y, zero),
                         ot_f32v_max(gap.z, zero)};
    return rough_dot(gap, gap) <= block->bounds.second_limit * block->bounds.second_limit;
}

/* A box is convex too, and no further than what it holds. */
OT_INLINE ot_i32v may_hold_nearest(const void *query, const ot_bvh_node *node, int lane)
{
    const block_query *block = query;
    rough_view view = view_along(box_offset(node, lane, block->center));
    ot_i32v is_nearer = view.distance <= block->bounds.first_limit;
    return is_within_reach(query, node, lane) & (is_nearer | may_be_nearest(&block->bounds, view));
}

static bool gather(const ot_model *model, ot_box3 box, uint32_t guide, ot_cull_limits limits,
                   ot_ids *slots)
{
    block_query query = {.center = rough_all(ot_model_proxy_point(model, ot_box3_center(box)))};
    rough_vector half = rough_all(ot_scale(ot_box3_sides(box), model->scale / 2));
    if (guide == OT_NO_SLOT) {
        query.bounds = bound_block((rough_view){.distance = ot_f32v_all(INFINITY)}, half, limits);
        return walk_bvh(model, is_within_reach, &query, slots);
    }
    query.bounds = bound_block(proxy_view(&model->proxies[guide], query.center), half, limits);
    return walk_bvh(model, may_hold_nearest, &query, slots);
}

#endif
