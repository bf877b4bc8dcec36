/* The k nearest neighbours (k-NN) in the kd-tree by branch and bound (Friedman, Bentley and Finkel
 * 1977). Invariant: a subtree is passed over only if no point of it can come before the k-th so
 * far, by distance and then by id. Of two children, the one whose bound comes first in that order
 * is entered first, so a crowd of equal points yields its lowest ids at once. */
#include "orq/keys.h"
#include "orq/knn_heap.h"
#include "orq/trees/kdtree.h"

/* A subtree, and what no point of it comes before. */
typedef struct {
    ot_orq_neighbour bound;
    size_t node;
} branch;

OT_INLINE double period_of(const ot_orq_index *index, int axis)
{
    return index->domain.hi[axis] - index->domain.lo[axis];
}

/* To the nearest image of a box. It rounds as ot_orq_square_to() does for the points in it. */
OT_INLINE double least_periodic_square(const ot_orq_index *index, const double *centre,
                                       const double *bounds, int dim)
{
    double square = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double below = bounds[axis] - centre[axis], above = centre[axis] - bounds[dim + axis];
        double direct = ot_max(below, above),
               around = period_of(index, axis) + ot_min(below, above);
        double gap = ot_max(ot_min(direct, around), 0);
        square += gap * gap;
    }
    return square;
}

OT_INLINE double least_capsule_square(const double *capsule, const double *centre, int dim)
{
    double distance = ot_kd_segment_distance(capsule, centre, dim);
    double gap = ot_max(distance * (1 - OT_KD_ROUNDING) - capsule[2 * dim], 0);
    return gap * gap;
}

OT_INLINE branch branch_at(const ot_orq_index *index, size_t node, const double *centre,
                           bool is_periodic, int dim)
{
    const ot_kd_tree *tree = index->own;
    const double *bounds = ot_kd_bounds(tree, node, dim);
    double square = is_periodic ? least_periodic_square(index, centre, bounds, dim)
                                : ot_orq_least_square(centre, bounds, dim);
    if (tree->capsules) {
        double to_capsule = least_capsule_square(ot_kd_capsule(tree, node, dim), centre, dim);
        if (is_periodic)
            to_capsule = ot_min(to_capsule, ot_orq_image_square(index, centre, bounds, dim));
        square = ot_max(to_capsule, square);
    }
    return (branch){{square, tree->least_ids[node]}, node};
}

OT_INLINE ot_f64v periodic_squares(const ot_orq_index *index, size_t at, const ot_f64v *centre,
                                   int dim)
{
    ot_f64v square = {0};
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        ot_f64v gap =
            ot_f64v_abs(ot_f64v_load(index->keys + axis * index->stride + at) - centre[axis]);
        gap = ot_f64v_min(gap, period_of(index, axis) - gap);
        square += gap * gap;
    }
    return square;
}

OT_INLINE void rank_leaf(const ot_orq_index *index, size_t node, const ot_f64v *centre,
                         ot_orq_knn_heap *best, bool is_periodic, int dim)
{
    ot_kd_range leaf = ot_kd_range_of(node, index->count);
    for (size_t at = leaf.first; at < leaf.end; at += OT_ORQ_STEP) {
        ot_f64v worst = ot_f64v_all(best->entries->square);
        double squares[OT_ORQ_STEP];
        unsigned bits = 0;
        OT_UNROLL(3)
        for (int lane = 0; lane < OT_ORQ_STEP; lane += OT_F64_LANES) {
            ot_f64v square =
                is_periodic ? periodic_squares(index, at + lane, centre, dim)
                            : ot_orq_squares(index->keys + at + lane, index->stride, centre, dim);
            ot_f64v_store(squares + lane, square);
            bits |= ot_i64v_bits(square <= worst) << lane;
        }
        OT_FOR_BITS (lane, 0, bits & ot_orq_step_bits(leaf.end - at))
            ot_orq_offer(best, (ot_orq_neighbour){squares[lane], index->ids[at + lane]});
    }
}

OT_INLINE size_t rank(const ot_orq_index *index, const double *centre, ot_orq_knn_heap *best,
                      bool is_periodic, int dim)
{
    const ot_kd_tree *tree = index->own;
    ot_f64v lanes[OT_ORQ_MAX_DIM];
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++)
        lanes[axis] = ot_f64v_all(centre[axis]);

    branch waiting[OT_KD_MOST_LEVELS + 1];
    waiting[0] = (branch){{0, 0}, 1};
    size_t scanned = 0;
    for (size_t depth = 1; depth > 0;) {
        branch way = waiting[--depth];
        while (ot_orq_is_nearer(way.bound, *best->entries)) {
            if (way.node >= tree->leaves) {
                rank_leaf(index, way.node, lanes, best, is_periodic, dim);
                scanned++;
                break;
            }
            branch left = branch_at(index, 2 * way.node, centre, is_periodic, dim);
            branch right = branch_at(index, 2 * way.node + 1, centre, is_periodic, dim);
            bool is_right_first = ot_orq_is_nearer(right.bound, left.bound);
            waiting[depth++] = is_right_first ? left : right;
            way = is_right_first ? right : left;
        }
    }
    return scanned;
}

size_t OT_SIMD(ot_kd_rank)(const ot_orq_index *index, const double *centre, ot_orq_knn_heap *best)
{
    return index->periodic ? OT_WITH_DIM(index->dim, rank, index, centre, best, true)
                           : OT_WITH_DIM(index->dim, rank, index, centre, best, false);
}
