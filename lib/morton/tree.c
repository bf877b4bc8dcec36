#include "morton/tree.h"

/* The bits of a key that tell which child it is in at `level`. */
static uint32_t digit_of(const ot_morton_keys *keys, size_t index, int level)
{
    uint64_t bits = ot_words_bits(ot_morton_key_at(keys, index), ot_morton_width(keys),
                                  keys->dim * (keys->level - level));
    return (uint32_t)(bits & ot_low_bits(keys->dim));
}

/* The child that starts with point `first`, of a box that ends at `end`. Its own end is found by
 * doubling and then halving the stride. */
static ot_morton_box child_from(const ot_morton_keys *keys, size_t first, size_t end, int level)
{
    uint32_t digit = digit_of(keys, first, level);
    size_t last = first, stride = 1;
    for (; last + stride < end && digit_of(keys, last + stride, level) == digit; stride *= 2)
        last += stride;
    while (stride /= 2)
        if (last + stride < end && digit_of(keys, last + stride, level) == digit)
            last += stride;
    return (ot_morton_box){
        .first = (uint32_t)first, .count = (uint32_t)(last + 1 - first), .digit = digit};
}

ot_status ot_morton_tree_deepen(ot_morton_tree *tree, int depth, ot_error *err)
{
    for (; tree->depth < depth; tree->depth++) {
        ot_morton_boxes *parents = &tree->levels[tree->depth], *children = parents + 1;
        for (size_t i = 0; i < parents->count; i++) {
            ot_morton_box *parent = &parents->items[i];
            parent->first_child = (uint32_t)children->count;
            for (size_t first = parent->first, end = first + parent->count; first < end;) {
                ot_morton_box child = child_from(&tree->keys, first, end, tree->depth + 1);
                if (!OT_PUSH(children, child))
                    return ot_fail_memory(err);
                first += child.count;
                parent->children++;
            }
        }
    }
    return OT_OK;
}

ot_status ot_morton_tree_build(ot_morton_tree **out, const ot_morton_keys *sorted, int depth,
                               ot_error *err)
{
    *out = NULL;
    ot_status status = ot_morton_check_level(sorted->dim, sorted->level, err);
    if (status != OT_OK)
        return status;
    if (depth < 0 || depth > sorted->level || sorted->count > UINT32_MAX)
        return ot_fail(err, OT_EINVAL, "%zu keys of level %d make no tree of depth %d",
                       sorted->count, sorted->level, depth);
    ot_morton_tree *tree = ot_alloc_zeroed(1, sizeof *tree);
    if (!tree)
        return ot_fail_memory(err);
    tree->keys = *sorted;
    ot_morton_box root = {.count = (uint32_t)sorted->count};
    status = root.count == 0 || OT_PUSH(&tree->levels[0], root)
                 ? ot_morton_tree_deepen(tree, depth, err)
                 : ot_fail_memory(err);
    if (status == OT_OK)
        *out = tree;
    else
        ot_morton_tree_free(tree);
    return status;
}

void ot_morton_tree_free(ot_morton_tree *tree)
{
    for (size_t level = 0; tree && level < OT_COUNT(tree->levels); level++)
        ot_free(tree->levels[level].items);
    ot_free(tree);
}

const ot_morton_box *ot_morton_tree_boxes(const ot_morton_tree *tree, int level, size_t *count)
{
    bool exists = level >= 0 && level <= tree->depth;
    *count = exists ? tree->levels[level].count : 0;
    return exists ? tree->levels[level].items : NULL;
}

ot_status ot_morton_tree_keys(ot_morton_keys *out, const ot_morton_tree *tree, int level,
                              ot_error *err)
{
    size_t count;
    const ot_morton_box *boxes = ot_morton_tree_boxes(tree, level, &count);
    ot_status status = ot_morton_keys_create(out, tree->keys.dim, level, count, err);
    for (size_t i = 0; status == OT_OK && i < count; i++)
        ot_morton_ancestor(ot_morton_key_at(out, i), &tree->keys, boxes[i].first, level);
    return status;
}
