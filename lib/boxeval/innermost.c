/* The smallest of the boxes that hold a point, from a BVH.
 *
 * Boxes are parted by whichever of their faces spreads the most, so large ones soon go apart from
 * small ones. A node knows its smallest box, and is passed over once a smaller one has been found.
 */
#include "boxeval/function.h"

/* Below DEEPEST, nodes are halved by count, which bounds the recursion. */
enum { LEAF = 6, DEEPEST = 80 };

typedef struct {
    double size; /* the logarithm of the volume */
    uint32_t term;
} entry;

typedef struct {
    uint32_t first, end; /* its entries */
    uint32_t after;      /* the next node that is not below it */
    double least;
} node;

typedef struct {
    entry *entries;
    OT_ARRAY(node) nodes; /* in preorder */
    ot_doubles bounds;    /* a box for each */
} bvh;

static uint32_t partition(const ot_boxeval *function, entry *entries, uint32_t first, uint32_t end)
{
    int dim = function->form.dim, widest = 0;
    double spread = 0, middle = 0;
    for (int face = 0; face < 2 * dim; face++) {
        double lo = INFINITY, hi = -INFINITY;
        for (uint32_t i = first; i < end; i++) {
            lo = ot_min(lo, ot_boxeval_term(function, entries[i].term)[face]);
            hi = ot_max(hi, ot_boxeval_term(function, entries[i].term)[face]);
        }
        double share =
            (hi - lo) / (function->summary.hi[face % dim] - function->summary.lo[face % dim]);
        if (share > spread) {
            spread = share;
            widest = face;
            middle = ot_midway(lo, hi);
        }
    }
    uint32_t split = first;
    for (uint32_t i = first; spread > 0 && i < end; i++) {
        if (ot_boxeval_term(function, entries[i].term)[widest] <= middle) {
            entry moved = entries[i];
            entries[i] = entries[split];
            entries[split++] = moved;
        }
    }
    return split > first ? split : first + (end - first) / 2;
}

static bool grow(bvh *tree, const ot_boxeval *function, uint32_t first, uint32_t end, int depth)
{
    int dim = function->form.dim;
    size_t number = tree->nodes.count;
    if (!OT_PUSH(&tree->nodes, (node){first, end, 0, INFINITY}) ||
        !OT_LENGTHEN(&tree->bounds, (number + 1) * 2 * (size_t)dim))
        return false;
    double *bounds = tree->bounds.items + number * 2 * (size_t)dim, least = INFINITY;
    ot_row_clear(bounds, dim);
    for (uint32_t i = first; i < end; i++) {
        const double *term = ot_boxeval_term(function, tree->entries[i].term);
        ot_row_cover(bounds, term, term + dim, dim);
        least = ot_min(least, tree->entries[i].size);
    }
    if (end - first > LEAF) {
        uint32_t split = depth < DEEPEST ? partition(function, tree->entries, first, end)
                                         : first + (end - first) / 2;
        if (!grow(tree, function, first, split, depth + 1) ||
            !grow(tree, function, split, end, depth + 1))
            return false;
    }
    tree->nodes.items[number].after = (uint32_t)tree->nodes.count;
    tree->nodes.items[number].least = least;
    return true;
}

/* The volume as its exponent plus its mantissa: that orders as it does, and cannot overflow. A box
 * with an open side is larger than any without. */
static double size_of(const ot_boxeval *function, const double *term)
{
    int dim = function->form.dim, exponent;
    double mantissa = 1, size = 0;
    for (int axis = 0; axis < dim; axis++) {
        mantissa = frexp(mantissa * (term[dim + axis] - term[axis]), &exponent);
        bool is_open =
            (isinf(function->slack_below[axis]) && term[axis] == function->summary.lo[axis]) ||
            (isinf(function->slack_above[axis]) && term[dim + axis] == function->summary.hi[axis]);
        size += exponent + (is_open ? 1e5 : 0);
    }
    return size + mantissa;
}

static ot_status build(ot_boxeval *function, ot_error *err)
{
    bvh *tree = function->index = ot_alloc_zeroed(1, sizeof *tree);
    if (!tree || !(tree->entries = ot_alloc(function->count, sizeof *tree->entries)))
        return ot_fail_memory(err);
    for (uint32_t i = 0; i < function->count; i++)
        tree->entries[i] = (entry){size_of(function, ot_boxeval_term(function, i)), i};
    if (!grow(tree, function, 0, (uint32_t)function->count, 0))
        return ot_fail_memory(err);
    function->summary.bytes = function->count * sizeof(entry) + tree->nodes.count * sizeof(node) +
                              tree->bounds.count * sizeof(double);
    return OT_OK;
}

static double find(const ot_boxeval *function, const double *place)
{
    const bvh *tree = function->index;
    int dim = function->form.dim;
    entry best = {INFINITY, UINT32_MAX};
    for (size_t at = 0; at < tree->nodes.count;) {
        const node *n = &tree->nodes.items[at];
        bool may_win = n->least <= best.size &&
                       ot_row_holds(tree->bounds.items + at * 2 * (size_t)dim, dim, place);
        for (uint32_t i = n->first; may_win && n->after == at + 1 && i < n->end; i++) {
            entry e = tree->entries[i];
            if ((e.size < best.size || (e.size == best.size && e.term < best.term)) &&
                ot_row_holds(ot_boxeval_term(function, e.term), dim, place))
                best = e;
        }
        at = may_win ? at + 1 : n->after;
    }
    return best.term == UINT32_MAX ? -1 : (double)best.term;
}

static void answer_block(const ot_boxeval *function, const ot_boxeval_queries *block)
{
    int dim = function->form.dim;
    double place[OT_AXES] = {0};
    for (size_t i = 0; i < block->count; i++)
        if (ot_place_of(function, dim, place, block->points + i * (size_t)dim))
            block->answers[i] = find(function, place);
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    return ot_boxeval_in_blocks(function, queries, ot_boxeval_curve_key, answer_block);
}

static void release(void *index)
{
    bvh *tree = index;
    ot_free(tree->entries);
    ot_free(tree->nodes.items);
    ot_free(tree->bounds.items);
    ot_free(tree);
}

const ot_boxeval_algorithm ot_boxeval_innermost = {
    .about = {"bvh", "the smallest box that holds a point"},
    .locates = true,
    .pointwise = true,
    .build = build,
    .answer = answer,
    .release = release};
