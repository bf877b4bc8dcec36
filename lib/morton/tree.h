/* The occupied boxes of a 2^d-tree, level by level. */
#ifndef OT_MORTON_TREE_H
#define OT_MORTON_TREE_H

#include "morton/keys.h"

typedef OT_ARRAY(ot_morton_box) ot_morton_boxes;

struct ot_morton_tree {
    ot_morton_keys keys; /* the caller's */
    int depth;
    ot_morton_boxes levels[OT_MORTON_MAX_BITS + 1];
};

/* Adds levels until it has this depth, which the keys must reach. */
ot_status ot_morton_tree_deepen(ot_morton_tree *tree, int depth, ot_error *err);

/* Has any receiver box of the level more than `most` sources in its E2 list? */
ot_status ot_morton_find_crowd(bool *found, const ot_morton_tree *sources,
                               const ot_morton_tree *receivers, int level, size_t most,
                               ot_error *err);

#endif
