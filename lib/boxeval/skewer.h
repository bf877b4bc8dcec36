/* The skewer tree of "Rectangular point location in d dimensions with applications".
 *
 * A node's hyperplane skewers some of its boxes. Being disjoint, they stay so without that axis,
 * and form the middle subtree. A box that ends on the hyperplane goes left, and one that starts on
 * it is skewered. On the first axis a node is a sorted list. */
#ifndef OT_BOXEVAL_SKEWER_H
#define OT_BOXEVAL_SKEWER_H

#include "boxeval/function.h"

typedef struct {
    double plane;
    double lo, hi;                /* the extent of the skewered boxes across the plane */
    uint32_t left, middle, right; /* 0 for none */
    uint32_t first, count;        /* its boxes: those of the middle, the left, the right */
} ot_skewer_node;

typedef struct {
    OT_ARRAY(ot_skewer_node) nodes; /* the root is number 1 */
    double *boxes;                  /* lo_1..lo_d hi_1..hi_d term */
    size_t width;
} ot_skewer_tree;

static inline double *ot_skewer_box(const ot_skewer_tree *tree, size_t box)
{
    return tree->boxes + box * tree->width;
}

static inline size_t ot_skewer_term(const ot_skewer_tree *tree, const double *box)
{
    return (size_t)box[tree->width - 1];
}

/* Notices only the overlaps within a list. */
ot_status ot_skewer_build(ot_boxeval *function, ot_error *err);

#endif
