/* Capsules around the kd-tree's thin nodes. Beside a slanted line of n points, the corners of some
 * sqrt(n) boxes are nearer than the nearest point; a capsule has no corners. */
#include <string.h>

#include "orq/trees/kdtree.h"

/* A node is thin if its radius is at most this share of its length. Capsules pay if there is a
 * thin one among so many leaves. */
static const double THIN = 1.0 / 16;
enum { LEAVES_PER_THIN = 16, SAMPLED_LEAVES = 256 };

static int longest_axis(const double *bounds, int dim)
{
    int longest = 0;
    for (int axis = 1; axis < dim; axis++)
        if (bounds[dim + axis] - bounds[axis] > bounds[dim + longest] - bounds[longest])
            longest = axis;
    return longest;
}

static void point_at(double *point, const ot_orq_index *index, size_t at)
{
    for (int axis = 0; axis < index->dim; axis++)
        point[axis] = index->keys[axis * index->stride + at];
}

/* The segment joins the two points that are farthest apart along the longest axis. */
static bool fit_leaf(double *capsule, const ot_orq_index *index, size_t node)
{
    int dim = index->dim, axis = longest_axis(ot_kd_bounds(index->own, node, dim), dim);
    ot_kd_range range = ot_kd_range_of(node, index->count);
    const double *keys = index->keys + axis * index->stride;
    size_t lowest = range.first, highest = range.first;
    for (size_t at = range.first; at < range.end; at++) {
        lowest = keys[at] < keys[lowest] ? at : lowest;
        highest = keys[at] > keys[highest] ? at : highest;
    }
    point_at(capsule, index, lowest);
    point_at(capsule + dim, index, highest);
    double radius = 0, point[OT_ORQ_MAX_DIM] = {0}, length = keys[highest] - keys[lowest];
    for (size_t at = range.first; at < range.end; at++) {
        point_at(point, index, at);
        radius = ot_max(radius, ot_kd_segment_distance(capsule, point, dim));
    }
    capsule[2 * dim] = radius + OT_KD_ROUNDING * (radius + length);
    return length > 0 && radius <= THIN * length;
}

/* A capsule that holds the balls at the ends of another holds all of it. */
static void fit_branch(const ot_kd_tree *tree, size_t node, int dim)
{
    double *capsule = ot_kd_capsule(tree, node, dim);
    const double *left = ot_kd_capsule(tree, 2 * node, dim), *right = left + 2 * dim + 1;
    const double *ends[] = {left, left + dim, right, right + dim}, *lowest = left, *highest = left;
    int axis = longest_axis(ot_kd_bounds(tree, node, dim), dim);
    for (size_t i = 0; i < OT_COUNT(ends); i++) {
        lowest = ends[i][axis] < lowest[axis] ? ends[i] : lowest;
        highest = ends[i][axis] > highest[axis] ? ends[i] : highest;
    }
    memcpy(capsule, lowest, (size_t)dim * sizeof *capsule);
    memcpy(capsule + dim, highest, (size_t)dim * sizeof *capsule);
    double radius = 0;
    for (size_t i = 0; i < OT_COUNT(ends); i++)
        radius = ot_max(radius, ot_kd_segment_distance(capsule, ends[i], dim) +
                                    (i < 2 ? left : right)[2 * dim]);
    capsule[2 * dim] = radius + OT_KD_ROUNDING * (radius + highest[axis] - lowest[axis]);
}

static bool capsules_pay(const ot_orq_index *index)
{
    const ot_kd_tree *tree = index->own;
    if (!index->tuning.for_nearest || index->dim == 1 || tree->leaves == 1)
        return false;
    size_t sampled = ot_size_min(tree->leaves, SAMPLED_LEAVES), thin = 0;
    for (size_t i = 0; i < sampled; i++)
        thin += fit_leaf((double[2 *OT_ORQ_MAX_DIM + 1]){0}, index,
                         tree->leaves + ot_part_start(tree->leaves, i, sampled));
    return thin * LEAVES_PER_THIN >= sampled;
}

bool ot_kd_fit_capsules(ot_orq_index *index)
{
    ot_kd_tree *tree = index->own;
    int dim = index->dim;
    if (!tree->capsules && !capsules_pay(index))
        return true;
    if (!tree->capsules)
        tree->capsules =
            ot_orq_keep(index, 2 * tree->leaves, (2 * (size_t)dim + 1) * sizeof(double));
    for (size_t node = 2 * tree->leaves - 1; tree->capsules && node >= 1; node--) {
        if (node >= tree->leaves)
            fit_leaf(ot_kd_capsule(tree, node, dim), index, node);
        else
            fit_branch(tree, node, dim);
    }
    return tree->capsules;
}
