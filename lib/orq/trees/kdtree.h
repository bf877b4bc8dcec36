/* The kd-tree (Bentley 1975; thesis 3.3.5). Splitting by rank rather than by value ends on equal
 * keys too, and makes the tree complete: node 1 is the root, node n has children 2n and 2n + 1, and
 * a node's positions follow from its number. The keys are stored, leaf after leaf. */
#ifndef OT_ORQ_TREES_KDTREE_H
#define OT_ORQ_TREES_KDTREE_H

#include "orq/index.h"

enum { OT_KD_MOST_LEVELS = 33 };

/* The discriminator is kept as the two keys beside it. When points move these may pass each
 * other, and the tree stays right. */
typedef struct {
    double left_top, right_bottom;
    int axis;
} ot_kd_split;

typedef struct {
    size_t leaves;       /* a power of two, and the number of the first leaf */
    ot_kd_split *splits; /* of each branch */
    double *bounds;      /* of each node's points, as a row */
    uint32_t *least_ids; /* of each node's points */
    double *capsules;    /* of each node: a segment's two ends, then a radius; or NULL */
    double first_girth;
} ot_kd_tree;

typedef struct {
    size_t first, end;
} ot_kd_range;

static inline ot_kd_range ot_kd_range_of(size_t node, size_t count)
{
    int level = 63 - __builtin_clzll(node);
    uint64_t across = node - ((uint64_t)1 << level);
    return (ot_kd_range){across * count >> level, (across + 1) * count >> level};
}

static inline double *ot_kd_bounds(const ot_kd_tree *tree, size_t node, int dim)
{
    return tree->bounds + node * 2 * (size_t)dim;
}

static inline double *ot_kd_capsule(const ot_kd_tree *tree, size_t node, int dim)
{
    return tree->capsules + node * (2 * (size_t)dim + 1);
}

/* Relative to a distance from a segment and to its length, more than the rounding of the former. */
#define OT_KD_ROUNDING 0x1p-44

OT_INLINE double ot_kd_segment_distance(const double *ends, const double *point, int dim)
{
    double along = 0, length = 0, square = 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double side = ends[dim + axis] - ends[axis];
        along += side * (point[axis] - ends[axis]);
        length += side * side;
    }
    double share = length > 0 ? ot_clamp(along / length, 0, 1) : 0;
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++) {
        double gap = point[axis] - ends[axis] - share * (ends[dim + axis] - ends[axis]);
        square += gap * gap;
    }
    return sqrt(square);
}

/* Makes the capsules if they pay, or makes them follow the points. False if memory runs out. */
bool ot_kd_fit_capsules(ot_orq_index *index);

OT_SIMD_DECLARE(ot_orq_finder, ot_kd_find);
OT_SIMD_DECLARE(ot_orq_finder, ot_kd_find_by_domain);
OT_SIMD_DECLARE(ot_orq_ranker, ot_kd_rank);
OT_SIMD_DECLARE(ot_orq_ball_ranker, ot_kd_rank_ball);

/* Moves the points of a range so that none before `middle` is above any from there on. */
void ot_kd_select(ot_orq_index *index, ot_kd_range range, size_t middle, int axis);

#endif
