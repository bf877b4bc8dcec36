/* The last step of `blocks`, for eight points: single precision finds the few candidates that are
 * nearest to each, or nearly so, and only those pairs are measured exactly. */
#ifndef OT_CPT_SEARCH_SETTLE_LANES_H
#define OT_CPT_SEARCH_SETTLE_LANES_H

#include "base/bits.h"
#include "cpt/search/cull_lanes.h"
#include "cpt/search/exact_lanes.h"

enum { PAIR_BATCH = 64, PAIR_ROOM = PAIR_BATCH + OT_PACKET * OT_PACKET + OT_F64_LANES };

#define EACH_BYTE UINT64_C(0x0101010101010101)

typedef struct {
    const ot_model *model;
    const ot_point_packet *points;
    double *least; /* squared distances */
    uint32_t *winners;
    size_t pair_count;
    uint32_t slots[PAIR_ROOM], lanes[PAIR_ROOM];
} settlement;

OT_INLINE void measure_pairs(settlement *s)
{
    double squares[PAIR_ROOM];
    size_t count = s->pair_count;
    memset(s->slots + count, 0, OT_F64_LANES * sizeof *s->slots);
    memset(s->lanes + count, 0, OT_F64_LANES * sizeof *s->lanes);
    for (size_t i = 0; i < count; i += OT_F64_LANES) {
        exact_vector p = {ot_f64v_gather(s->points->at[0], s->lanes + i),
                          ot_f64v_gather(s->points->at[1], s->lanes + i),
                          ot_f64v_gather(s->points->at[2], s->lanes + i)};
        exact_elements elements = exact_gather(s->model->elements, s->slots + i);
        ot_f64v_store(squares + i, exact_squares(p, &elements, s->model->mesh->corners));
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t lane = s->lanes[i];
        if (s->winners) {
            ot_cpt_nearest nearest = {s->least[lane], s->winners[lane]};
            ot_nearest_offer(&nearest, s->model, squares[i], s->slots[i]);
            s->winners[lane] = nearest.slot;
        }
        s->least[lane] = ot_min(squares[i], s->least[lane]);
    }
    s->pair_count = 0;
}

/* Away from a convex surface most points are nearest to a vertex, and all its triangles tie.
 * Measuring all the points against a triangle's corners costs about as much as one pair. */
OT_INLINE void measure_corners(settlement *s, uint32_t slot)
{
    const ot_vec3 *corners = s->model->elements[slot].corners;
    OT_UNROLL(4)
    for (int lane = 0; lane < OT_PACKET; lane += OT_F64_LANES) {
        exact_vector p = exact_load(s->points, lane);
        ot_f64v least = ot_f64v_min(exact_square_to(p, corners[0]), exact_square_to(p, corners[1]));
        least = ot_f64v_min(exact_square_to(p, corners[2]), least);
        ot_f64v_store(s->least + lane, ot_f64v_min(ot_f64v_load(s->least + lane), least));
    }
}

/* Fills `squares` with a packet for each candidate, negated where a corner is surely closest, and
 * `cutoffs` with the most that may win. */
OT_INLINE void estimate_squares(const settlement *s, const uint32_t *slots, size_t count,
                                ot_cull_limits limits, float *squares, float cutoffs[OT_PACKET])
{
    const ot_model *model = s->model;
    float scaled[3][OT_PACKET];
    OT_UNROLL(3)
    for (int axis = 0; axis < 3; axis++)
        for (int lane = 0; lane < OT_PACKET; lane++)
            scaled[axis][lane] =
                (float)((s->points->at[axis][lane] - model->center.at[axis]) * model->scale);

    for (int lane = 0; lane < OT_PACKET; lane += OT_F32_LANES) {
        rough_vector p = {ot_f32v_load(scaled[0] + lane), ot_f32v_load(scaled[1] + lane),
                          ot_f32v_load(scaled[2] + lane)};
        ot_f32v least = ot_f32v_all(INFINITY);
        for (size_t i = 0; i < count; i++) {
            rough_closest closest = proxy_closest(&model->proxies[slots[i]], p);
            ot_f32v square = rough_dot(closest.offset, closest.offset);
            ot_i32v sign = (ot_i32v)(limits.error - closest.corner_depth) & INT32_MIN;
            ot_f32v_store(squares + i * OT_PACKET + lane, (ot_f32v)((ot_i32v)square | sign));
            least = ot_f32v_min(square, least);
        }
        ot_f32v reach =
            ot_f32v_min(ot_f32v_sqrt(least), ot_f32v_all(limits.band)) + 2 * limits.error;
        ot_f32v_store(cutoffs + lane, reach * reach);
    }
}

/* For up to eight candidates: a byte each, with a bit for each point. */
typedef struct {
    uint64_t close, at_corner;
} contest;

OT_INLINE contest find_contest(const float *squares, size_t count, const float cutoffs[OT_PACKET])
{
    contest found = {0, 0};
    for (size_t i = count; i-- > 0;) {
        found.close <<= OT_PACKET;
        found.at_corner <<= OT_PACKET;
        for (int lane = 0; lane < OT_PACKET; lane += OT_F32_LANES) {
            ot_f32v square = ot_f32v_load(squares + i * OT_PACKET + lane);
            found.close |= ot_i32v_bits(ot_f32v_abs(square) <= ot_f32v_load(cutoffs + lane))
                           << lane;
            found.at_corner |= ot_i32v_bits((ot_i32v)square >> 31) << lane;
        }
    }
    return found;
}

/* Ties among corners need their elements only if the winners are wanted. */
OT_INLINE void enter_contest(settlement *s, const uint32_t *slots, contest entries)
{
    uint64_t at_corner = s->winners ? 0 : entries.close & entries.at_corner;
    uint64_t low_bits = 0x7f * EACH_BYTE;
    uint64_t candidates = (((at_corner & low_bits) + low_bits) | at_corner) & ~low_bits;
    OT_FOR_BITS (bit, 0, candidates)
        measure_corners(s, slots[bit / OT_PACKET]);

    size_t count = s->pair_count;
    OT_FOR_BITS (bit, 0, entries.close & ~at_corner) {
        s->slots[count] = slots[bit / OT_PACKET];
        s->lanes[count++] = bit % OT_PACKET;
    }
    s->pair_count = count;
}

static void settle(const ot_model *model, const uint32_t *slots, size_t count,
                   const ot_point_packet *points, unsigned lanes, ot_cull_limits limits,
                   ot_candidate_bound *candidate_bounds, double distances[OT_PACKET],
                   uint32_t winners[OT_PACKET])
{
    settlement s; /* too large to clear */
    s.model = model, s.points = points, s.least = distances, s.winners = winners, s.pair_count = 0;
    for (int lane = 0; lane < OT_PACKET; lane += OT_F64_LANES)
        ot_f64v_store(distances + lane, ot_f64v_all(INFINITY));
    if (winners)
        memset(winners, 0xff, OT_PACKET * sizeof *winners);

    float *squares = (float *)candidate_bounds, cutoffs[OT_PACKET];
    estimate_squares(&s, slots, count, limits, squares, cutoffs);
    for (size_t first = 0; first < count; first += OT_PACKET) {
        contest entries = find_contest(squares + first * OT_PACKET,
                                       ot_size_min(count - first, OT_PACKET), cutoffs);
        entries.close &= lanes * EACH_BYTE;
        enter_contest(&s, slots + first, entries);
        if (s.pair_count >= PAIR_BATCH || first + OT_PACKET >= count)
            measure_pairs(&s);
    }
    for (int lane = 0; lane < OT_PACKET; lane += OT_F64_LANES)
        ot_f64v_store(distances + lane, ot_f64v_sqrt(ot_f64v_load(distances + lane)));
}

#endif
