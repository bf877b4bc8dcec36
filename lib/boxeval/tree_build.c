/* Building the box function tree (the paper's Listings 3 to 8). The terms are registered all at
 * once, from the root down, which makes the same tests as one at a time.
 *
 * A rehearsal comes first. It stores nothing, and below the top of each tree it follows one child
 * at random and weights it, which estimates the size in a small part of the time. */
#include "base/sample.h"
#include "base/sort/sort.h"
#include "boxeval/tree.h"

enum { REHEARSED_DEPTH = 2 };

/* The share of memory that a tree may be expected to take, given the estimate's error. */
static const double MEMORY_SHARE = 0.8;

/* A term's side, or half of a hat's: the intervals `from` to `to` - 1 of a tree. */
typedef struct {
    uint32_t term, from, to;
} segment;

typedef struct {
    ot_boxeval *function;
    ot_box_tree *all;
    OT_ARRAY(segment) stack; /* the lists of the nodes on the way down */
    OT_ARRAY(uint64_t) keys;
    ot_ids ends;
    ot_doubles faces;
    double origin[OT_AXES], *scratch;

    bool is_rehearsal;
    double weight, bytes, most_bytes;
    uint64_t random;
} builder;

/* The segments from `first` to the top of the stack belong to a node. */
typedef struct {
    ot_segment_tree tree;
    int axis, depth;
    uint32_t from, to;
    size_t first;
} node;

static bool build_tree(builder *b, int axis, size_t first, uint32_t *link);

static bool charge(builder *b, size_t bytes)
{
    b->bytes += b->weight * (double)bytes;
    return b->bytes <= b->most_bytes;
}

static bool sum_terms(builder *b, size_t first, uint32_t *link)
{
    const ot_term_form *form = &b->function->form;
    ot_doubles *sums = &b->all->sums;
    if (b->is_rehearsal)
        return charge(b, form->sum_width * sizeof(double));
    if (sums->count / form->sum_width >= UINT32_MAX || !OT_RESERVE(sums, form->sum_width) ||
        !charge(b, form->sum_width * sizeof(double)))
        return false;
    double *sum = memset(sums->items + sums->count, 0, form->sum_width * sizeof *sum);
    sums->count += form->sum_width;
    *link = (uint32_t)(sums->count / form->sum_width);
    for (size_t i = first; i < b->stack.count; i++)
        ot_term_add_to_sum(*form, sum, ot_boxeval_term(b->function, b->stack.items[i].term),
                           b->origin, b->scratch);
    b->function->counts.additions += b->stack.count - first;
    return true;
}

/* Moves the segments that contain the node into its sum or its subtree, and off the stack. */
static bool keep_enclosing(builder *b, const node *n)
{
    segment *list = b->stack.items;
    size_t rest = n->first, end = b->stack.count;
    for (size_t i = n->first; i < end; i++) {
        segment s = list[i];
        if (s.from > n->from || s.to < n->to) {
            list[i] = list[rest];
            list[rest++] = s;
        }
    }
    b->function->counts.enclosure_tests += end - n->first;
    b->function->counts.insertions += end - rest;
    if (rest == end)
        return true;

    uint32_t link = 0;
    const double *cuts = b->all->cuts.items + n->tree.first_cut;
    b->origin[n->axis] = ot_midway(cuts[n->from], cuts[n->to]);
    bool done = n->axis > 0 ? build_tree(b, n->axis - 1, rest, &link) : sum_terms(b, rest, &link);
    b->all->links.items[ot_tree_link(n->tree, n->from, n->to)] = link;
    b->stack.count = rest;
    return done;
}

static bool register_segments(builder *b, const node *n);

static bool register_in_child(builder *b, const node *n, uint32_t from, uint32_t to)
{
    node child = {n->tree, n->axis, n->depth + 1, from, to, b->stack.count};
    if (!OT_RESERVE(&b->stack, child.first - n->first))
        return false;
    for (size_t i = n->first; i < child.first; i++)
        if (b->stack.items[i].from < to && b->stack.items[i].to > from)
            b->stack.items[b->stack.count++] = b->stack.items[i];
    b->function->counts.intersection_tests += child.first - n->first;
    bool done = register_segments(b, &child);
    b->stack.count = child.first;
    return done;
}

static bool register_segments(builder *b, const node *n)
{
    if (!keep_enclosing(b, n))
        return false;
    if (b->stack.count == n->first)
        return true;
    uint32_t split = ot_tree_split(n->from, n->to);
    if (!b->is_rehearsal || n->depth < REHEARSED_DEPTH)
        return register_in_child(b, n, n->from, split) && register_in_child(b, n, split, n->to);

    /* A child is drawn in proportion to its intervals. */
    bool is_left = n->from + ot_random_bits(&b->random) % (n->to - n->from) < split;
    uint32_t from = is_left ? n->from : split, to = is_left ? split : n->to;
    double weight = b->weight;
    b->weight *= (double)(n->to - n->from) / (to - from);
    bool done = register_in_child(b, n, from, to);
    b->weight = weight;
    return done;
}

static void push_segment(builder *b, uint32_t term, double lo, double hi)
{
    if (lo == hi)
        return;
    b->stack.items[b->stack.count++] = (segment){.term = term};
    b->faces.items[b->faces.count++] = lo;
    b->faces.items[b->faces.count++] = hi;
}

/* Pushes the sides along `axis` of the terms from `first` up. Their ends go to `faces`, followed
 * by the two ends of the tree. */
static bool list_sides(builder *b, int axis, size_t first)
{
    const ot_term_form *form = &b->function->form;
    size_t end = b->stack.count, most = (end - first) * (form->basis == OT_BASIS_HAT ? 2 : 1);
    b->faces.count = 0;
    if (!OT_RESERVE(&b->stack, most) || !OT_RESERVE(&b->faces, 2 * most + 2))
        return false;
    for (size_t i = first; i < end; i++) {
        uint32_t number = b->stack.items[i].term;
        const double *term = ot_boxeval_term(b->function, number);
        double hi = term[form->dim + axis];
        double peak = form->basis == OT_BASIS_HAT ? ot_hat_peak(term, form->dim, axis) : hi;
        push_segment(b, number, term[axis], peak);
        push_segment(b, number, peak, hi);
    }
    b->faces.items[b->faces.count++] = b->function->summary.lo[axis];
    b->faces.items[b->faces.count++] = b->function->summary.hi[axis];
    return true;
}

/* Appends the distinct faces to the cuts, and tells the segments from `first` up where they lie. */
static bool cut(builder *b, size_t first)
{
    size_t count = b->faces.count;
    ot_doubles *cuts = &b->all->cuts;
    if (!OT_RESERVE(&b->keys, count) || !OT_RESERVE(&b->ends, count) || !OT_RESERVE(cuts, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        b->keys.items[i] = ot_sort_key(b->faces.items[i]);
        b->ends.items[i] = (uint32_t)i;
    }
    if (!ot_sort(b->keys.items, b->ends.items, count, b->function->threads))
        return false;
    size_t first_cut = cuts->count;
    for (size_t i = 0; i < count; i++) {
        uint32_t end = b->ends.items[i];
        if (i == 0 || b->keys.items[i] != b->keys.items[i - 1])
            cuts->items[cuts->count++] = b->faces.items[end];
        if (end < count - 2) {
            segment *s = &b->stack.items[first + end / 2];
            *(end % 2 ? &s->to : &s->from) = (uint32_t)(cuts->count - 1 - first_cut);
        }
    }
    return true;
}

/* For the terms of the segments from `first` up. */
static bool build_tree(builder *b, int axis, size_t first, uint32_t *link)
{
    ot_box_tree *all = b->all;
    node root = {.tree.first_cut = all->cuts.count, .axis = axis, .first = b->stack.count};
    if (!list_sides(b, axis, first) || !cut(b, root.first))
        return false;
    size_t cuts = all->cuts.count - root.tree.first_cut;
    root.to = root.tree.intervals = (uint32_t)cuts - 1;
    if (!charge(b, sizeof root.tree + cuts * (sizeof(double) + 2 * sizeof(uint32_t))) ||
        all->trees.count >= UINT32_MAX || !OT_RESERVE(&all->links, 2 * cuts) ||
        !OT_PUSH(&all->trees, root.tree))
        return false;
    memset(all->links.items + all->links.count, 0, 2 * cuts * sizeof *all->links.items);
    all->links.count += 2 * cuts;
    *link = (uint32_t)all->trees.count;
    b->function->counts.nodes += 2 * (uint64_t)root.to - 1;

    bool done = register_segments(b, &root);
    b->stack.count = root.first;
    if (b->is_rehearsal) {
        all->trees.count--;
        all->cuts.count -= cuts;
        all->links.count -= 2 * cuts;
    }
    return done;
}

static bool build_root(builder *b, bool is_rehearsal)
{
    ot_boxeval_counts before = b->function->counts;
    b->is_rehearsal = is_rehearsal;
    b->weight = 1;
    b->bytes = 0;
    b->most_bytes = (double)ot_memory_limit() * (is_rehearsal ? MEMORY_SHARE : 1);
    uint32_t link;
    bool done = build_tree(b, b->function->form.dim - 1, 0, &link);
    if (is_rehearsal)
        b->function->counts = before;
    return done;
}

ot_status ot_box_tree_build(ot_boxeval *function, ot_error *err)
{
    ot_status status = ot_boxeval_expect_sums(function, err);
    if (status != OT_OK || function->count == 0)
        return status;
    builder b = {.function = function};
    function->index = b.all = ot_alloc_zeroed(1, sizeof *b.all);
    b.scratch = ot_alloc(function->form.sum_width, sizeof *b.scratch);
    bool done = b.all && b.scratch && OT_RESERVE(&b.stack, function->count);
    for (size_t i = 0; done && i < function->count; i++)
        b.stack.items[b.stack.count++] = (segment){.term = (uint32_t)i};
    done = done && build_root(&b, true) && build_root(&b, false);
    function->summary.bytes = done ? (size_t)b.bytes : 0;

    ot_free(b.stack.items);
    ot_free(b.keys.items);
    ot_free(b.ends.items);
    ot_free(b.faces.items);
    ot_free(b.scratch);
    if (done)
        return OT_OK;
    return ot_fail(
        err, OT_ENOMEM, "the tree of %zu terms %s fit in %.3g GB of memory; use `method=sweep`",
        function->count, b.is_rehearsal ? "would not" : "did not", (double)ot_memory_limit() / 1e9);
}
