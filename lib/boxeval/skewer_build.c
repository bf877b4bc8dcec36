#include "base/sample.h"
#include "base/sort/sort.h"
#include "boxeval/skewer.h"

/* A split is the median of so many boxes' faces, and a list so short is not worth a sort's setup.
 */
enum { SAMPLE = 32, SHORT_LIST = 16 };

typedef struct {
    ot_boxeval *function;
    ot_skewer_tree *tree;
    uint64_t random;
    ot_error *err;
} builder;

/* The median of the boxes' ends; of many boxes, that of a sample. Some box ends above it and some
 * starts at or below it, so neither side gets them all. */
static double choose_plane(builder *b, int axis, size_t first, size_t count)
{
    double ends[2 * SAMPLE] = {0};
    size_t taken = ot_size_min(count, SAMPLE);
    for (size_t i = 0; i < taken; i++) {
        size_t drawn = ot_random_place(&b->random, count), pick = count > SAMPLE ? drawn : i;
        const double *box = ot_skewer_box(b->tree, first + pick);
        ends[2 * i] = box[axis];
        ends[2 * i + 1] = box[b->function->form.dim + axis];
    }
    ot_sort_sample(ends, 2 * taken);
    return ot_midway(ends[taken - 1], ends[taken]);
}

static void swap_boxes(const ot_skewer_tree *tree, size_t i, size_t j)
{
    double *a = ot_skewer_box(tree, i), *b = ot_skewer_box(tree, j);
    for (size_t k = 0; k < tree->width; k++) {
        double kept = a[k];
        a[k] = b[k];
        b[k] = kept;
    }
}

/* Puts first the boxes whose number in `column` is above the plane, or else those where it is not.
 * Returns where the others start. */
static size_t partition(const ot_skewer_tree *tree, size_t first, size_t end, int column,
                        double plane, bool above_first)
{
    for (;;) {
        while (first < end && (ot_skewer_box(tree, first)[column] > plane) == above_first)
            first++;
        while (first < end && (ot_skewer_box(tree, end - 1)[column] > plane) != above_first)
            end--;
        if (first == end)
            return first;
        swap_boxes(tree, first++, --end);
    }
}

static bool sort_by_start(const ot_skewer_tree *tree, size_t first, size_t count)
{
    if (count <= SHORT_LIST) {
        for (size_t i = first + 1; i < first + count; i++)
            for (size_t j = i; j > first && *ot_skewer_box(tree, j) < *ot_skewer_box(tree, j - 1);
                 j--)
                swap_boxes(tree, j, j - 1);
        return true;
    }
    uint64_t *keys = ot_alloc(count, sizeof *keys);
    for (size_t i = 0; keys && i < count; i++)
        keys[i] = ot_sort_key(*ot_skewer_box(tree, first + i));
    bool done = keys && ot_sort_records(keys, ot_skewer_box(tree, first), count,
                                        tree->width * sizeof *tree->boxes, 1);
    ot_free(keys);
    return done;
}

/* The boxes of a list share a point on every other axis, so neighbours must not meet on this. */
static ot_status make_list(builder *b, size_t first, size_t count)
{
    const ot_skewer_tree *tree = b->tree;
    if (!sort_by_start(tree, first, count))
        return ot_fail_memory(b->err);

    for (size_t i = first + 1; i < first + count; i++) {
        const double *before = ot_skewer_box(tree, i - 1), *box = ot_skewer_box(tree, i);
        if (box[0] < before[b->function->form.dim])
            return ot_boxeval_refuse_overlap(b->function, ot_skewer_term(tree, before),
                                             ot_skewer_term(tree, box), b->err);
    }
    return OT_OK;
}

static ot_status build_node(builder *b, uint32_t *number, int axis, size_t first, size_t end)
{
    ot_skewer_tree *tree = b->tree;
    int dim = b->function->form.dim;
    if (first == end)
        return OT_OK;
    ot_skewer_node node = {.lo = INFINITY,
                           .hi = -INFINITY,
                           .first = (uint32_t)first,
                           .count = (uint32_t)(end - first)};
    *number = (uint32_t)tree->nodes.count;
    if (tree->nodes.count == UINT32_MAX || !OT_PUSH(&tree->nodes, node))
        return ot_fail_memory(b->err);
    if (axis == 0)
        return make_list(b, first, end - first);

    node.plane = choose_plane(b, axis, first, end - first);
    size_t right = partition(tree, first, end, axis, node.plane, false);
    size_t left = partition(tree, first, right, dim + axis, node.plane, true);
    for (size_t i = first; i < left; i++) {
        node.lo = ot_min(node.lo, ot_skewer_box(tree, i)[axis]);
        node.hi = ot_max(node.hi, ot_skewer_box(tree, i)[dim + axis]);
    }
    ot_status status = build_node(b, &node.middle, axis - 1, first, left);
    if (status == OT_OK)
        status = build_node(b, &node.left, axis, left, right);
    if (status == OT_OK)
        status = build_node(b, &node.right, axis, right, end);
    tree->nodes.items[*number] = node;
    return status;
}

ot_status ot_skewer_build(ot_boxeval *function, ot_error *err)
{
    ot_skewer_tree *tree = function->index = ot_alloc_zeroed(1, sizeof *tree);
    if (!tree)
        return ot_fail_memory(err);
    tree->width = 2 * (size_t)function->form.dim + 1;
    tree->boxes = ot_alloc(function->count, tree->width * sizeof *tree->boxes);
    if (!tree->boxes || !OT_PUSH(&tree->nodes, (ot_skewer_node){0}))
        return ot_fail_memory(err);
    for (size_t i = 0; i < function->count; i++) {
        double *box = ot_skewer_box(tree, i);
        memcpy(box, ot_boxeval_term(function, i), (tree->width - 1) * sizeof *box);
        box[tree->width - 1] = (double)i;
    }

    builder b = {.function = function, .tree = tree, .err = err};
    uint32_t root;
    ot_status status = build_node(&b, &root, function->form.dim - 1, 0, function->count);
    function->counts.nodes = tree->nodes.count - 1;
    function->summary.bytes = tree->nodes.count * sizeof *tree->nodes.items +
                              function->count * tree->width * sizeof *tree->boxes;
    return status;
}
