/* A few nearest neighbours from a small ball, almost without a branch on the points.
 *
 * Queries come in the tree's order, so those of one leaf share a list of the leaves around it. Each
 * takes the points of its ball from those, and ranks them by counting. Invariant: the list has
 * every leaf whose bounds meet its box, and it is used only for a ball inside that box. */
#include "orq/keys.h"
#include "orq/query.h"
#include "orq/trees/kdtree.h"

/* A rank key is a squared distance in fixed point, above the candidate's own number. */
enum { SLOT_BITS = 7, MOST_CANDIDATES = 1 << SLOT_BITS, SQUARE_BITS = 23 };

/* The list serves balls this much larger than the one that it was made for. */
static const double SPARE_REACH = 1.2;

OT_INLINE size_t home_leaf(const ot_kd_tree *tree, const double *centre)
{
    size_t node = 1;
    while (node < tree->leaves)
        node = 2 * node + (centre[tree->splits[node].axis] > tree->splits[node].left_top);
    return node;
}

/* False if they are too many. */
OT_INLINE bool list_leaves(const ot_orq_index *index, ot_orq_nearby *nearby, const double *centre,
                           double reach, int dim)
{
    const ot_kd_tree *tree = index->own;
    const double *home = ot_kd_bounds(tree, home_leaf(tree, centre), dim);
    ot_box *box = &nearby->box;
    for (int axis = 0; axis < dim; axis++) {
        box->lo[axis] = ot_min(home[axis], centre[axis]) - SPARE_REACH * reach;
        box->hi[axis] = ot_max(home[dim + axis], centre[axis]) + SPARE_REACH * reach;
    }
    size_t waiting[OT_KD_MOST_LEVELS + 2] = {1}, count = 0;
    nearby->count = 0;
    for (size_t depth = 1; depth > 0;) {
        size_t node = waiting[--depth];
        if (node < tree->leaves) {
            const ot_kd_split *cut = &tree->splits[node];
            waiting[depth] = 2 * node + 1;
            depth += box->hi[cut->axis] >= cut->right_bottom;
            waiting[depth] = 2 * node;
            depth += box->lo[cut->axis] <= cut->left_top;
            continue;
        }
        if (count == OT_ORQ_MOST_NEARBY)
            return false;
        const double *bounds = ot_kd_bounds(tree, node, dim);
        for (int face = 0; face < 2 * dim; face++)
            nearby->bounds[face][count] = bounds[face];
        nearby->leaves[count++] = (uint32_t)node;
    }
    nearby->count = count;
    return true;
}

OT_INLINE bool list_serves(const ot_orq_nearby *nearby, const double *centre, double reach, int dim)
{
    bool serves = nearby->count > 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++)
        serves &= (nearby->box.lo[axis] <= centre[axis] - reach) &
                  (centre[axis] + reach <= nearby->box.hi[axis]);
    return serves;
}

/* A bit for each listed leaf that the ball meets. */
OT_INLINE uint64_t leaves_met(const ot_orq_nearby *nearby, const ot_orq_lanes *ball, int dim)
{
    uint64_t met = 0;
    for (size_t i = 0; i < nearby->count; i += OT_F64_LANES) {
        ot_f64v square = {0};
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++) {
            ot_f64v x = ot_f64v_max(ball->lo[axis], ot_f64v_load(nearby->bounds[axis] + i));
            ot_f64v gap =
                ot_f64v_min(x, ot_f64v_load(nearby->bounds[dim + axis] + i)) - ball->lo[axis];
            square += gap * gap;
        }
        met |= (uint64_t)ot_i64v_bits(square <= ball->hi[0]) << i;
    }
    return nearby->count ? met & UINT64_MAX >> (64 - nearby->count) : 0;
}

/* The positions of the points in the ball, or more than MOST_CANDIDATES of them. */
OT_INLINE size_t collect(uint32_t *positions, const ot_orq_index *index,
                         const ot_orq_nearby *nearby, const ot_orq_lanes *ball, int dim)
{
    const double *keys = index->keys;
    size_t count = 0, stride = index->stride;
    for (uint64_t met = leaves_met(nearby, ball, dim); met; met &= met - 1) {
        ot_kd_range leaf = ot_kd_range_of(nearby->leaves[__builtin_ctzll(met)], index->count);
        for (size_t at = leaf.first; at < leaf.end; at += OT_ORQ_STEP) {
            unsigned bits = 0;
            OT_UNROLL(4)
            for (int lane = 0; lane < OT_ORQ_STEP; lane += OT_F64_LANES)
                bits |= ot_orq_test_lanes(ball, keys + at + lane, stride, true, dim) << lane;
            count += ot_orq_pack_positions(positions + count, (uint32_t)at,
                                           bits & ot_orq_step_bits(leaf.end - at));
            if (count > MOST_CANDIDATES)
                return count;
        }
    }
    return count;
}

/* Each key goes to the place that the number of smaller ones gives it. */
OT_INLINE void sort_by_counting(int32_t *sorted, const int32_t *keys, size_t count)
{
    int32_t ranks[MOST_CANDIDATES + OT_F32_LANES];
    for (size_t first = 0; first < count; first += 2 * OT_F32_LANES) {
        ot_i32v own[2], below[2] = {{0}, {0}};
        memcpy(own, keys + first, sizeof own);
        for (size_t other = 0; other < count; other++) {
            below[0] -= own[0] > keys[other];
            below[1] -= own[1] > keys[other];
        }
        memcpy(ranks + first, below, sizeof below);
    }
    for (size_t i = 0; i < count; i++)
        sorted[ranks[i]] = keys[i];
}

/* Where the keys cannot tell two of the nearest apart, the k-NN heap does. */
OT_INLINE void keep_nearest(ot_orq_knn_heap *best, const ot_orq_neighbour *candidates,
                            const int32_t *keys, size_t count, double limit)
{
    if (count >= best->size) {
        int32_t sorted[MOST_CANDIDATES + 1];
        sort_by_counting(sorted, keys, count);
        sorted[count] = INT32_MAX;
        bool has_ties = false;
        for (size_t i = 0; i < best->size; i++) {
            has_ties |= (sorted[i] ^ sorted[i + 1]) < MOST_CANDIDATES;
            best->entries[best->size - 1 - i] = candidates[sorted[i] & (MOST_CANDIDATES - 1)];
        }
        if (!has_ties)
            return;
    }
    ot_orq_knn_heap_clear(best, limit);
    for (size_t i = 0; i < count; i++)
        ot_orq_offer(best, candidates[i]);
}

OT_INLINE size_t rank_ball(const ot_orq_index *index, const ot_orq_probe *probe,
                           ot_orq_nearby *nearby, ot_orq_knn_heap *best, int dim)
{
    const double *centre = probe->centre;
    double reach = ot_orq_reach(sqrt(probe->limit));
    if (!list_serves(nearby, centre, reach, dim) && !list_leaves(index, nearby, centre, reach, dim))
        return OT_ORQ_CROWDED;
    ot_orq_lanes ball;
    ot_orq_spread(&ball, probe, true, dim);
    uint32_t positions[MOST_CANDIDATES + OT_ORQ_STEP];
    size_t hits = collect(positions, index, nearby, &ball, dim), count = 0;
    if (hits > MOST_CANDIDATES)
        return OT_ORQ_CROWDED;

    ot_orq_neighbour candidates[MOST_CANDIDATES];
    int32_t keys[MOST_CANDIDATES + 2 * OT_F32_LANES];
    double scale = (1 << SQUARE_BITS) / ot_max(probe->limit, OT_ORQ_LEAST_LIMIT);
    for (size_t i = 0; i < hits; i++) {
        double point[3];
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++)
            point[axis] = index->keys[axis * index->stride + positions[i]];
        ot_orq_neighbour hit = {ot_orq_square_between(point, centre, dim),
                                index->ids[positions[i]]};
        candidates[count] = hit;
        keys[count] = (int32_t)(hit.square * scale) << SLOT_BITS | (int32_t)count;
        if (hit.id != best->excluded)
            count++;
    }
    memset(keys + count, 0, 2 * sizeof(ot_i32v));
    keep_nearest(best, candidates, keys, count, probe->limit);
    return count;
}

size_t OT_SIMD(ot_kd_rank_ball)(const ot_orq_index *index, const ot_orq_probe *probe,
                                ot_orq_nearby *nearby, ot_orq_knn_heap *best)
{
    return index->dim == 3   ? rank_ball(index, probe, nearby, best, 3)
           : index->dim == 2 ? rank_ball(index, probe, nearby, best, 2)
                             : rank_ball(index, probe, nearby, best, 1);
}
