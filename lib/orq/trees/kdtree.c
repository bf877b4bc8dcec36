/* Building and repairing the kd-tree. */
#include "orq/trees/kdtree.h"

#include <string.h>

#include "base/parallel.h"

/* Leaves are tested in vectors, so they are larger than a scalar tree's. The subtrees are the
 * threads' tasks, and a sample tells the widest axis. */
enum { LEAST_LEAF = 32, MOST_LEAF = 256, SUBTREES = 64, SPREAD_SAMPLES = 32 };

/* The nodes of one level, each a task. */
typedef struct {
    ot_orq_index *index;
    size_t first_node;
} level;

/* The axis of the largest spread, as far as a sample shows. */
static int widest_axis(const ot_orq_index *index, ot_kd_range range)
{
    size_t step = (range.end - range.first) / SPREAD_SAMPLES | 1;
    int widest = 0;
    double most = 0;
    for (int axis = 0; axis < index->dim; axis++) {
        const double *keys = index->keys + axis * index->stride;
        double lo = INFINITY, hi = -INFINITY;
        for (size_t at = range.first; at < range.end; at += step)
            lo = ot_min(lo, keys[at]), hi = ot_max(hi, keys[at]);
        if (hi - lo > most)
            most = hi - lo, widest = axis;
    }
    return widest;
}

static void split(ot_orq_index *index, size_t node)
{
    ot_kd_tree *tree = index->own;
    ot_kd_range range = ot_kd_range_of(node, index->count);
    int axis = tree->splits[node].axis = widest_axis(index, range);
    ot_kd_select(index, range, ot_kd_range_of(2 * node, index->count).end, axis);
}

static void fit_leaf(ot_orq_index *index, size_t node)
{
    ot_kd_tree *tree = index->own;
    ot_kd_range range = ot_kd_range_of(node, index->count);
    double *bounds = ot_kd_bounds(tree, node, index->dim);
    for (int axis = 0; axis < index->dim; axis++) {
        const double *keys = index->keys + axis * index->stride;
        double lo = INFINITY, hi = -INFINITY;
        for (size_t at = range.first; at < range.end; at++)
            lo = ot_min(lo, keys[at]), hi = ot_max(hi, keys[at]);
        bounds[axis] = lo, bounds[index->dim + axis] = hi;
    }
    size_t least = UINT32_MAX;
    for (size_t at = range.first; at < range.end; at++)
        least = ot_size_min(least, index->ids[at]);
    tree->least_ids[node] = (uint32_t)least;
}

static void fit_branch(ot_kd_tree *tree, size_t node, int dim)
{
    const double *left = ot_kd_bounds(tree, 2 * node, dim), *right = left + 2 * dim;
    double *bounds = ot_kd_bounds(tree, node, dim);
    memcpy(bounds, left, 2 * (size_t)dim * sizeof *bounds);
    ot_row_cover(bounds, right, right + dim, dim);
    ot_kd_split *cut = &tree->splits[node];
    cut->left_top = left[dim + cut->axis];
    cut->right_bottom = right[cut->axis];
    tree->least_ids[node] =
        (uint32_t)ot_size_min(tree->least_ids[2 * node], tree->least_ids[2 * node + 1]);
}

static void finish_subtree(ot_orq_index *index, size_t node, bool must_split)
{
    ot_kd_tree *tree = index->own;
    if (node >= tree->leaves) {
        fit_leaf(index, node);
        return;
    }
    if (must_split)
        split(index, node);
    finish_subtree(index, 2 * node, must_split);
    finish_subtree(index, 2 * node + 1, must_split);
    fit_branch(tree, node, index->dim);
}

static bool split_task(void *context, size_t task, int worker)
{
    (void)worker;
    const level *nodes = context;
    split(nodes->index, nodes->first_node + task);
    return true;
}

static bool grow_task(void *context, size_t task, int worker)
{
    (void)worker;
    const level *nodes = context;
    finish_subtree(nodes->index, nodes->first_node + task, true);
    return true;
}

static bool refit_task(void *context, size_t task, int worker)
{
    (void)worker;
    const level *nodes = context;
    finish_subtree(nodes->index, nodes->first_node + task, false);
    return true;
}

/* Runs `task` on the subtrees, fits the branches above them, and gives the leaves' girth. */
static double finish_tree(ot_orq_index *index, ot_task *task, int threads)
{
    ot_kd_tree *tree = index->own;
    size_t subtrees = ot_size_min(SUBTREES, tree->leaves);
    ot_parallel_for(threads, subtrees, task, &(level){index, subtrees});
    for (size_t node = subtrees - 1; node >= 1; node--)
        fit_branch(tree, node, index->dim);
    double girth = 0;
    for (size_t leaf = tree->leaves; leaf < 2 * tree->leaves; leaf++)
        girth += ot_row_girth(ot_kd_bounds(tree, leaf, index->dim), index->dim);
    return girth;
}

/* Scanning is cheap beside descending, so leaves are large: more so for regions than for the
 * nearest, and as the dimension and the answers grow. */
static size_t choose_leaf_size(const ot_orq_index *index)
{
    const ot_orq_tuning *tuning = &index->tuning;
    double size = (tuning->for_nearest ? 10 : 20) * index->dim + sqrt(tuning->query_hits);
    return tuning->leaf_size ? tuning->leaf_size : (size_t)ot_clamp(size, LEAST_LEAF, MOST_LEAF);
}

static bool build(ot_orq_index *index, int threads)
{
    ot_kd_tree *tree = index->own = ot_orq_keep(index, 1, sizeof *tree);
    if (!tree)
        return false;
    *tree = (ot_kd_tree){0};
    index->leaf_size = choose_leaf_size(index);
    for (tree->leaves = 1; ot_pieces(index->count, tree->leaves) > index->leaf_size;)
        tree->leaves *= 2;
    tree->splits = ot_orq_keep(index, tree->leaves, sizeof *tree->splits);
    tree->bounds = ot_orq_keep(index, 2 * tree->leaves, 2 * (size_t)index->dim * sizeof(double));
    tree->least_ids = ot_orq_keep(index, 2 * tree->leaves, sizeof *tree->least_ids);
    if (!tree->splits || !tree->bounds || !tree->least_ids || !ot_orq_keep_ids(index) ||
        !ot_orq_keep_keys(index))
        return false;

    for (size_t id = 0; id < index->count; id++)
        index->ids[id] = (uint32_t)id;
    ot_orq_gather_keys(index, threads);
    for (size_t nodes = 1; nodes < ot_size_min(SUBTREES, tree->leaves); nodes *= 2)
        ot_parallel_for(threads, nodes, split_task, &(level){index, nodes});
    tree->first_girth = finish_tree(index, grow_task, threads);
    index->rank = OT_SIMD_PICK(ot_kd_rank);
    index->rank_ball = index->dim <= 3 ? OT_SIMD_PICK(ot_kd_rank_ball) : NULL;
    return ot_kd_fit_capsules(index);
}

static bool build_plain(ot_orq_index *index, int threads)
{
    index->find = OT_SIMD_PICK(ot_kd_find);
    return build(index, threads);
}

static bool build_with_domains(ot_orq_index *index, int threads)
{
    index->find = OT_SIMD_PICK(ot_kd_find_by_domain);
    return build(index, threads);
}

/* Every point stays in its leaf, and the bounds follow. */
static ot_orq_repair_result repair(ot_orq_index *index, int threads)
{
    const ot_kd_tree *tree = index->own;
    ot_orq_gather_keys(index, threads);
    double girth = finish_tree(index, refit_task, threads);
    if (girth > OT_ORQ_WEAR_LIMIT * tree->first_girth)
        return OT_ORQ_WORN_OUT;
    return ot_kd_fit_capsules(index) ? OT_ORQ_REPAIRED : OT_ORQ_NO_MEMORY;
}

/* The leaves of the boxes' centres. They descend abreast, so that their waits overlap. */
static void place(uint64_t *keys, const ot_orq_index *index, const ot_box *boxes, size_t count)
{
    const ot_kd_tree *tree = index->own;
    for (size_t i = 0; i < count; i++)
        keys[i] = 1;
    for (size_t nodes = 1; nodes < tree->leaves; nodes *= 2) {
        for (size_t i = 0; i < count; i++) {
            const ot_kd_split *cut = &tree->splits[keys[i]];
            keys[i] +=
                keys[i] + (boxes[i].lo[cut->axis] + boxes[i].hi[cut->axis] > 2 * cut->left_top);
        }
    }
}

const ot_orq_structure ot_orq_kdtree = {
    {"kdtree", "median splits, down to leaves that are scanned"}, build_plain, repair, place};

const ot_orq_structure ot_orq_kdtree_domain = {
    {"kdtree-domain", "a kd-tree that takes covered subtrees whole"},
    build_with_domains,
    repair,
    place};
