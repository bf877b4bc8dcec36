/* Searching the kd-tree, by region and for the k nearest. Invariant: a subtree is passed over only
 * if its bounds miss the region, or lie farther than the k-th nearest point so far. */
#include "base/bits.h"
#include "orq/keys.h"
#include "orq/knn_heap.h"
#include "orq/trees/kdtree.h"

enum { MOST_LEVELS = 33 };

/* Settles a node by its bounds alone, if they lie wholly inside the region or outside it. */
OT_INLINE bool settle_by_domain(const ot_orq_index *index, ot_orq_probe *probe, size_t node,
                                int dim)
{
    const double *bounds = ot_kd_bounds(index->own, node, dim);
    if (!ot_orq_holds_row(probe, bounds, dim))
        return !ot_orq_meets_row(probe, bounds, dim);
    ot_kd_range range = ot_kd_range_of(node, index->count);
    ot_orq_take_all(probe, index->ids + range.first, range.end - range.first);
    return true;
}

/* A region that covers a branch reaches both its sides, so only then is the domain looked at. */
OT_INLINE void descend(const ot_orq_index *index, ot_orq_probe *probe, bool by_domain, bool is_ball,
                       int dim)
{
    const ot_kd_tree *tree = index->own;
    ot_orq_lanes region;
    ot_orq_spread(&region, probe, is_ball, dim);
    ot_orq_marks marks;
    size_t waiting[MOST_LEVELS], depth = 0, node = 1, marked = 0;
    for (;;) {
        if (node < tree->leaves) {
            const ot_kd_split *cut = &tree->splits[node];
            bool left = probe->box.lo[cut->axis] <= cut->left_top;
            bool right = probe->box.hi[cut->axis] >= cut->right_bottom;
            if (left != right) {
                node = 2 * node + right;
                continue;
            }
            if (left && !(by_domain && settle_by_domain(index, probe, node, dim))) {
                waiting[depth++] = 2 * node + 1;
                node = 2 * node;
                continue;
            }
        } else if (!(by_domain && settle_by_domain(index, probe, node, dim))) {
            ot_kd_range leaf = ot_kd_range_of(node, index->count);
            for (size_t at = leaf.first; at < leaf.end; at += OT_ORQ_STEP)
                marked =
                    ot_orq_mark(index, probe, &marks, marked, &region, at, leaf.end, is_ball, dim);
        }
        if (depth == 0)
            break;
        node = waiting[--depth];
    }
    ot_orq_take_marked(index, probe, &marks, marked);
}

OT_INLINE void find(const ot_orq_index *index, ot_orq_probe *probe, bool by_domain)
{
    if (probe->is_ball)
        OT_WITH_DIM(index->dim, descend, index, probe, by_domain, true);
    else
        OT_WITH_DIM(index->dim, descend, index, probe, by_domain, false);
}

void OT_SIMD(ot_kd_find)(const ot_orq_index *index, ot_orq_probe *probe)
{
    find(index, probe, false);
}

void OT_SIMD(ot_kd_find_by_domain)(const ot_orq_index *index, ot_orq_probe *probe)
{
    find(index, probe, true);
}

OT_INLINE void rank_leaf(const ot_orq_index *index, size_t node, const ot_f64v *centre,
                         ot_orq_knn_heap *best, int dim)
{
    ot_kd_range leaf = ot_kd_range_of(node, index->count);
    for (size_t at = leaf.first; at < leaf.end; at += OT_ORQ_STEP) {
        ot_f64v worst = ot_f64v_all(best->entries->square);
        double squares[OT_ORQ_STEP];
        unsigned bits = 0;
        OT_UNROLL(3)
        for (int lane = 0; lane < OT_ORQ_STEP; lane += OT_F64_LANES) {
            ot_f64v square = ot_orq_squares(index->keys + at + lane, index->stride, centre, dim);
            ot_f64v_store(squares + lane, square);
            bits |= ot_i64v_bits(square <= worst) << lane;
        }
        OT_FOR_BITS (lane, 0, bits & ot_orq_step_bits(leaf.end - at))
            ot_orq_offer(best, (ot_orq_neighbour){squares[lane], index->ids[at + lane]});
    }
}

/* A subtree left for later, and the least squared distance that its split allows. */
typedef struct {
    size_t node;
    double square;
} detour;

/* The least id breaks ties, or every query would visit all of a crowd of equal points. */
OT_INLINE bool could_improve(const ot_kd_tree *tree, detour way, const double *centre,
                             ot_orq_neighbour worst, int dim)
{
    if (way.square > worst.square)
        return false;
    double square = ot_orq_least_square(centre, ot_kd_bounds(tree, way.node, dim), dim);
    return square < worst.square ||
           (square == worst.square && tree->least_ids[way.node] < worst.id);
}

OT_INLINE void rank(const ot_orq_index *index, const double *centre, ot_orq_knn_heap *best, int dim)
{
    const ot_kd_tree *tree = index->own;
    ot_f64v lanes[OT_ORQ_MAX_DIM];
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++)
        lanes[axis] = ot_f64v_all(centre[axis]);

    detour waiting[MOST_LEVELS];
    waiting[0] = (detour){1, 0};
    for (size_t depth = 1; depth > 0;) {
        detour way = waiting[--depth];
        if (!could_improve(tree, way, centre, *best->entries, dim))
            continue;
        size_t node = way.node;
        while (node < tree->leaves) {
            const ot_kd_split *cut = &tree->splits[node];
            double to_left = centre[cut->axis] - cut->left_top;
            double to_right = cut->right_bottom - centre[cut->axis];
            double gap = ot_max(ot_max(to_left, to_right), 0);
            node = 2 * node + (to_right < to_left);
            waiting[depth++] = (detour){node ^ 1, gap * gap};
        }
        rank_leaf(index, node, lanes, best, dim);
    }
}

void OT_SIMD(ot_kd_rank)(const ot_orq_index *index, const double *centre, ot_orq_knn_heap *best)
{
    OT_WITH_DIM(index->dim, rank, index, centre, best);
}
