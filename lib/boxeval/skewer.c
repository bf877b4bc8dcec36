/* Searching the skewer tree: for the box at a point, and for boxes that overlap. */
#include "boxeval/skewer.h"

enum { ROOT = 1 };

typedef struct {
    const ot_skewer_tree *tree;
    int dim;
    double place[OT_AXES];
    uint64_t comparisons; /* between coordinates */
} search;

/* The last box of a list that starts at or below x; its first if there is none. */
static size_t box_before(search *s, const ot_skewer_node *list, double x)
{
    size_t box = list->first;
    for (size_t count = list->count; count > 1; count -= count / 2, s->comparisons++)
        box += *ot_skewer_box(s->tree, box + count / 2) <= x ? count / 2 : 0;
    return box;
}

/* The box that holds the point on the axes up to `axis`, or NULL. */
static const double *find(search *s, uint32_t number, int axis)
{
    const ot_skewer_node *nodes = s->tree->nodes.items;
    double x = s->place[axis];
    if (axis == 0) {
        const double *box = ot_skewer_box(s->tree, box_before(s, &nodes[number], x));
        s->comparisons += 2;
        return box[0] <= x && x < box[s->dim] ? box : NULL;
    }
    while (number) {
        const ot_skewer_node *node = &nodes[number];
        bool is_left = x < node->plane;
        s->comparisons += 2;
        const double *box =
            (is_left ? node->lo <= x : x < node->hi) ? find(s, node->middle, axis - 1) : NULL;
        s->comparisons += box != NULL;
        if (box && (is_left ? box[axis] <= x : x < box[s->dim + axis]))
            return box;
        number = is_left ? node->left : node->right;
    }
    return NULL;
}

static void answer_block(const ot_boxeval *function, const ot_boxeval_queries *block)
{
    const ot_term_form *form = &function->form;
    search s = {.tree = function->index, .dim = form->dim};
    for (size_t i = 0; i < block->count; i++) {
        const double *x = block->points + i * (size_t)s.dim;
        double *answer = block->answers + i * form->components;
        if (!ot_place_of(function, s.dim, s.place, x))
            continue;
        s.comparisons = 0;
        const double *box = find(&s, ROOT, s.dim - 1);
        block->work->comparisons += s.comparisons;
        if (s.comparisons > block->work->most_comparisons)
            block->work->most_comparisons = s.comparisons;
        if (box && function->locate)
            *answer = (double)ot_skewer_term(s.tree, box);
        else if (box)
            ot_term_add_at(*form, answer, ot_boxeval_term(function, ot_skewer_term(s.tree, box)),
                           x);
    }
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    return ot_boxeval_in_blocks(function, queries, ot_boxeval_curve_key, answer_block);
}

/* A box that comes before box `own` in the tree and overlaps it, or NULL. */
static const double *earlier_overlap(search *s, uint32_t number, int axis, size_t own)
{
    const ot_skewer_node *nodes = s->tree->nodes.items;
    const double *box = ot_skewer_box(s->tree, own), *found = NULL;
    double lo = box[axis], hi = box[s->dim + axis];
    while (number && !found && nodes[number].first < own) {
        const ot_skewer_node *node = &nodes[number];
        if (axis == 0) {
            size_t end = ot_size_min(own, (size_t)node->first + node->count);
            for (size_t i = box_before(s, node, lo); i < end && *ot_skewer_box(s->tree, i) < hi;
                 i++)
                if (ot_rows_overlap(box, ot_skewer_box(s->tree, i), s->dim))
                    return ot_skewer_box(s->tree, i);
            return NULL;
        }
        if (lo < node->hi && node->lo < hi)
            found = earlier_overlap(s, node->middle, axis - 1, own);
        if (!found && lo < node->plane && node->plane < hi)
            found = earlier_overlap(s, node->left, axis, own);
        number = node->plane < hi ? node->right : node->left;
    }
    return found;
}

static bool find_overlap(const ot_boxeval *function, size_t first, size_t last, size_t pair[2])
{
    search s = {.tree = function->index, .dim = function->form.dim};
    for (size_t own = first; own < last; own++) {
        const double *other = earlier_overlap(&s, ROOT, s.dim - 1, own);
        if (other) {
            pair[0] = ot_skewer_term(s.tree, other);
            pair[1] = ot_skewer_term(s.tree, ot_skewer_box(s.tree, own));
            return true;
        }
    }
    return false;
}

static ot_status build(ot_boxeval *function, ot_error *err)
{
    ot_status status = ot_skewer_build(function, err);
    return status == OT_OK
               ? ot_boxeval_expect_disjoint(function, function->count, find_overlap, err)
               : status;
}

static void release(void *index)
{
    ot_skewer_tree *tree = index;
    ot_free(tree->nodes.items);
    ot_free(tree->boxes);
    ot_free(tree);
}

const ot_boxeval_algorithm ot_boxeval_skewer = {
    .about = {"skewer", "the skewer tree, for disjoint boxes"},
    .locates = true,
    .pointwise = true,
    .build = build,
    .answer = answer,
    .release = release};
