#include "cpt/search/kernels.h"

#include "base/bits.h"
#include "cpt/search/bvh_lanes.h"
#include "cpt/search/exact_lanes.h"
#include "cpt/search/settle_lanes.h"

/* Exact distances. */

static void measure_run(const ot_model *model, ot_vec3 point, size_t first, size_t end,
                        ot_cpt_nearest *nearest)
{
    exact_vector p = exact_all(point);
    for (; first < end; first += OT_F64_LANES) {
        uint32_t slots[OT_F64_LANES];
        for (int lane = 0; lane < OT_F64_LANES; lane++)
            slots[lane] = (uint32_t)ot_size_min(first + lane, end - 1);
        exact_elements elements = exact_gather(model->elements, slots);
        ot_f64v squares = exact_squares(p, &elements, model->mesh->corners);
        OT_FOR_BITS (lane, 0, ot_i64v_bits(squares <= nearest->square))
            ot_nearest_offer(nearest, model, squares[lane], slots[lane]);
    }
}

static void measure_points(const ot_model *model, uint32_t slot, const ot_point_packet *points,
                           size_t count, double *squares)
{
    const ot_element *one = &model->elements[slot];
    exact_elements element = {exact_all(one->corners[0]), exact_all(one->corners[1]),
                              exact_all(one->corners[2]), exact_all(one->normal)};
    for (size_t i = 0; i < count; i += OT_F64_LANES) {
        exact_vector p = exact_load(&points[i / OT_PACKET], i % OT_PACKET);
        ot_f64v_store(squares + i, exact_squares(p, &element, model->mesh->corners));
    }
}

/* The search for one point: nearer children first, and none whose lower bound exceeds the best
 * distance so far, which is the upper bound. */

typedef struct {
    float square; /* of its lower bound */
    uint32_t first, count;
} pending_child;

static float rough_square_limit(const ot_model *model, const ot_cpt_nearest *nearest, float error)
{
    float reach = (float)ot_min(sqrt(nearest->square) * model->scale, 4 * OT_PROXY_RANGE) + error;
    return reach * reach;
}

OT_INLINE pending_child *push_children(pending_child *top, const ot_bvh_node *node, rough_vector p,
                                       float limit)
{
    float squares[OT_PACKET];
    unsigned children = 0;
    for (int lane = 0; lane < OT_PACKET; lane += OT_F32_LANES) {
        rough_vector offset = box_offset(node, lane, p);
        ot_f32v square = ot_f32v_max(rough_dot(offset, offset), cylinder_square(node, lane, p));
        ot_f32v_store(squares + lane, square);
        children |= ot_i32v_bits(square <= limit) << lane;
    }
    const pending_child *bottom = top;
    OT_FOR_BITS (child, 0, children & node->children) {
        pending_child *place = top++;
        for (; place > bottom && place[-1].square < squares[child]; place--)
            *place = place[-1];
        *place = (pending_child){squares[child], node->first[child], node->count[child]};
    }
    return top;
}

static void search(const ot_model *model, ot_vec3 point, ot_cpt_nearest *nearest)
{
    ot_vec3 scaled = ot_model_proxy_point(model, point);
    if (ot_max_norm(scaled) > OT_PROXY_RANGE) {
        measure_run(model, point, 0, model->count, nearest);
        return;
    }
    rough_vector p = rough_all(scaled);
    float error = ot_proxy_error(ot_max_norm(scaled));
    float limit = rough_square_limit(model, nearest, error);

    pending_child stack[WALK_STACK], *top = push_children(stack, model->nodes.items, p, limit);
    while (top > stack) {
        pending_child next = *--top;
        if (next.square > limit)
            continue;
        if (next.count == 0) {
            top = push_children(top, &model->nodes.items[next.first], p, limit);
        } else {
            measure_run(model, point, next.first, next.first + next.count, nearest);
            limit = rough_square_limit(model, nearest, error);
        }
    }
}

/* Candidate lists for blocks. */

OT_INLINE rough_view recall(const ot_candidate_bound *bound, int lane)
{
    return (rough_view){ot_f32v_load(bound->distance + lane), rough_load(bound->gradient, lane)};
}

/* Views every candidate, and returns the view of the nearest. */
OT_INLINE rough_view bound_all(const ot_model *model, const uint32_t *slots, size_t count,
                               rough_vector center, ot_candidate_bound *candidate_bounds, int lane)
{
    ot_f32v least = ot_f32v_all(INFINITY);
    ot_i32v nearest = {0}, index = {0};
    for (size_t i = 0; i < count; i++, index += 1) {
        rough_view view = proxy_view(&model->proxies[slots[i]], center);
        ot_f32v_store(candidate_bounds[i].distance + lane, view.distance);
        ot_f32v_store(candidate_bounds[i].gradient[0] + lane, view.gradient.x);
        ot_f32v_store(candidate_bounds[i].gradient[1] + lane, view.gradient.y);
        ot_f32v_store(candidate_bounds[i].gradient[2] + lane, view.gradient.z);
        nearest = (ot_i32v)ot_f32v_select(view.distance < least, (ot_f32v)index, (ot_f32v)nearest);
        least = ot_f32v_min(view.distance, least);
    }
    float gradient[3][OT_PACKET];
    for (int i = 0; i < OT_F32_LANES; i++)
        for (int axis = 0; axis < 3; axis++)
            gradient[axis][i] = candidate_bounds[nearest[i]].gradient[axis][lane + i];
    return (rough_view){
        least, {ot_f32v_load(gradient[0]), ot_f32v_load(gradient[1]), ot_f32v_load(gradient[2])}};
}

static void cull(const ot_model *model, const uint32_t *slots, size_t count,
                 const ot_block_packet *blocks, ot_cull_limits limits,
                 ot_candidate_bound *candidate_bounds, uint8_t *masks)
{
    for (int lane = 0; lane < OT_PACKET; lane += OT_F32_LANES) {
        rough_vector center = rough_load(blocks->center, lane);
        rough_view best = bound_all(model, slots, count, center, candidate_bounds, lane);
        block_bounds bounds = bound_block(best, rough_load(blocks->half, lane), limits);
        for (size_t i = 0; i < count; i++) {
            unsigned bits =
                ot_i32v_bits(may_be_nearest(&bounds, recall(&candidate_bounds[i], lane)));
            masks[i] = (uint8_t)(lane ? masks[i] | bits << lane : bits);
        }
    }
    memset(masks + count, 0, OT_PACKET);
}

static size_t sift(uint32_t *to, const uint32_t *slots, const uint8_t *masks, size_t count,
                   int block)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i += OT_PACKET) {
        uint64_t eight;
        memcpy(&eight, masks + i, sizeof eight);
        kept += ot_compress_eight(to + kept, slots + i, eight >> block);
    }
    return kept;
}

/* Passes over whole arrays of results, most of which lie beyond a thin band. */

static void fill(double *to, size_t count, double value)
{
    size_t i = 0;
    for (; i + OT_F64_LANES <= count; i += OT_F64_LANES)
        ot_f64v_store(to + i, ot_f64v_all(value));
    for (; i < count; i++)
        to[i] = value;
}

static void cut_off(double *to, const double *distances, size_t count, double band, double beyond)
{
    size_t i = 0;
    for (; i + OT_F64_LANES <= count; i += OT_F64_LANES) {
        ot_f64v distance = ot_f64v_load(distances + i);
        distance = ot_f64v_select(distance < -band, ot_f64v_all(0 - beyond), distance);
        ot_f64v_store(to + i, ot_f64v_select(distance > band, ot_f64v_all(beyond), distance));
    }
    for (; i < count; i++)
        to[i] = distances[i] > band ? beyond : distances[i] < -band ? 0 - beyond : distances[i];
}

const ot_cpt_kernels OT_SIMD(ot_cpt_kernels) = {
    measure_run, measure_points, search, collect, gather, cull, sift, settle, fill, cut_off,
};
