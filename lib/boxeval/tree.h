/* The box function tree of Hiptmair, Phillips and Sinha: a segment tree along the last axis, whose
 * nodes hold such trees for the other axes. A node of the first axis holds a sum of terms, about
 * the middle of its comparison box.
 *
 * Pairing the intervals level by level, as the paper does, gives a shape that follows from their
 * number. So a tree is only its cuts and a link for each node. */
#ifndef OT_BOXEVAL_TREE_H
#define OT_BOXEVAL_TREE_H

#include "boxeval/function.h"

typedef struct {
    size_t first_cut; /* its links start at twice that */
    uint32_t intervals;
} ot_segment_tree;

typedef struct {
    OT_ARRAY(ot_segment_tree) trees; /* the root first */
    ot_doubles cuts, sums;
    ot_ids links; /* 1 + the number of a tree, or on the first axis of a sum; 0 for none */
} ot_box_tree;

/* Where the node over the intervals `from` to `to` - 1, at least two, is divided. */
static inline uint32_t ot_tree_split(uint32_t from, uint32_t to)
{
    return from + (UINT32_C(1) << (31 - __builtin_clz(to - from - 1)));
}

/* Nodes are numbered from left to right. */
static inline size_t ot_tree_link(ot_segment_tree tree, uint32_t from, uint32_t to)
{
    size_t node = to - from == 1 ? 2 * (size_t)from : 2 * (size_t)ot_tree_split(from, to) - 1;
    return 2 * tree.first_cut + node;
}

ot_status ot_box_tree_build(ot_boxeval *function, ot_error *err);

#endif
