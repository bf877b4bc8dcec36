/* Evaluating the box function tree (the paper's Listing 9). */
#include "boxeval/tree.h"

typedef struct {
    const ot_boxeval *function;
    const double *x;
    double place[OT_AXES], origin[OT_AXES], *answer;
    ot_boxeval_work *work;
} walk;

/* The work is counted as the listing does it: it tests both children of a node, and evaluates a
 * function at every node of the first axis, though it be zero. */
static void add_tree(walk *w, size_t number, int axis)
{
    const ot_box_tree *all = w->function->index;
    const ot_term_form *form = &w->function->form;
    ot_segment_tree tree = all->trees.items[number];
    const double *cuts = all->cuts.items + tree.first_cut;
    uint64_t nodes = 1;
    for (uint32_t from = 0, to = tree.intervals;; nodes++) {
        uint32_t link = all->links.items[ot_tree_link(tree, from, to)];
        if (link) {
            w->origin[axis] = ot_midway(cuts[from], cuts[to]);
            if (axis > 0)
                add_tree(w, link - 1, axis - 1);
            else
                ot_sum_add_at(*form, w->answer, all->sums.items + (link - 1) * form->sum_width,
                              w->origin, w->x);
        }
        if (to - from == 1)
            break;
        uint32_t split = ot_tree_split(from, to);
        bool is_left = w->place[axis] < cuts[split];
        from = is_left ? from : split;
        to = is_left ? split : to;
    }
    w->work->point_tests += 2 * nodes - 1;
    w->work->evaluations += axis == 0 ? nodes : 0;
}

static void answer_block(const ot_boxeval *function, const ot_boxeval_queries *block)
{
    int dim = function->form.dim;
    walk w = {.function = function, .work = block->work};
    for (size_t i = 0; i < block->count; i++) {
        w.x = block->points + i * (size_t)dim;
        w.answer = block->answers + i * function->form.components;
        if (ot_place_of(function, dim, w.place, w.x))
            add_tree(&w, 0, dim - 1);
    }
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    return ot_boxeval_in_blocks(function, queries, ot_boxeval_curve_key, answer_block);
}

static void release(void *index)
{
    ot_box_tree *all = index;
    ot_free(all->trees.items);
    ot_free(all->cuts.items);
    ot_free(all->sums.items);
    ot_free(all->links.items);
    ot_free(all);
}

const ot_boxeval_algorithm ot_boxeval_tree = {
    .about = {"tree", "stored nested segment trees of summed terms"},
    .pointwise = true,
    .build = ot_box_tree_build,
    .answer = answer,
    .release = release};
