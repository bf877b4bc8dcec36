/* Hats in many dimensions, where a sum would have 2^d coefficients.
 *
 * A hat is a product over the axes, and in a sparse grid most hats share their first factors with
 * many others. Sorted by their factors they form a trie. A point walks down only the branches whose
 * factor holds it, so it meets about one hat for each combination of levels. */
#include "base/sort/sort.h"
#include "boxeval/function.h"
#include "data/terms.h"

enum { POINTS_PER_TASK = 64, MOST = OT_HATS_MAX_DIM };

typedef struct {
    double lo, peak, hi;
    uint32_t after; /* the next node that is not below it */
    int axis;
    double height; /* on the last axis: of the hats that end here */
} node;

typedef struct {
    OT_ARRAY(node) nodes; /* in preorder */
    double lo[MOST], hi[MOST];
} trie;

static node factor_of(const ot_boxeval *function, size_t hat, int axis)
{
    const double *term = ot_boxeval_term(function, hat);
    int dim = function->form.dim;
    return (node){term[axis], ot_hat_peak(term, dim, axis), term[dim + axis], .axis = axis};
}

static bool sort_hats(uint32_t *order, const ot_boxeval *function)
{
    uint64_t *keys = ot_alloc(function->count, sizeof *keys);
    bool ok = keys != NULL;
    for (uint32_t i = 0; i < function->count; i++)
        order[i] = i;
    /* A factor is told by its peak and its width; equal ones need only come together. */
    for (int axis = function->form.dim - 1; ok && axis >= 0; axis--) {
        for (size_t i = 0; i < function->count; i++) {
            node n = factor_of(function, order[i], axis);
            keys[i] = ot_sort_key(n.peak) ^ ot_sort_key(n.hi - n.lo) >> 32;
        }
        ok = ot_sort(keys, order, function->count, function->threads);
    }
    ot_free(keys);
    return ok;
}

static bool add_hat(trie *t, const ot_boxeval *function, size_t hat, size_t *path)
{
    int dim = function->form.dim;
    bool is_shared = t->nodes.count > 0;
    if (t->nodes.count > UINT32_MAX - MOST || !OT_RESERVE(&t->nodes, MOST) || !t->nodes.items)
        return false;
    for (int axis = 0; axis < dim; axis++) {
        node n = factor_of(function, hat, axis);
        const node *last = &t->nodes.items[path[axis]];
        is_shared = is_shared && last->lo == n.lo && last->peak == n.peak && last->hi == n.hi;
        if (!is_shared) {
            path[axis] = t->nodes.count++;
            t->nodes.items[path[axis]] = n;
        }
        t->lo[axis] = ot_min(t->lo[axis], n.lo);
        t->hi[axis] = ot_max(t->hi[axis], n.hi);
    }
    for (int axis = 0; axis < dim; axis++)
        t->nodes.items[path[axis]].after = (uint32_t)t->nodes.count;
    t->nodes.items[t->nodes.count - 1].height += ot_boxeval_term(function, hat)[2 * dim];
    return true;
}

static ot_status build(ot_boxeval *function, ot_error *err)
{
    trie *t = function->index = ot_alloc_zeroed(1, sizeof *t);
    uint32_t *order = ot_alloc(function->count, sizeof *order);
    size_t path[MOST] = {0};
    bool ok = t && order && sort_hats(order, function);
    for (int axis = 0; ok && axis < MOST; axis++)
        t->hi[axis] = -(t->lo[axis] = INFINITY);
    for (size_t i = 0; ok && i < function->count; i++)
        ok = add_hat(t, function, order[i], path);
    ot_free(order);
    if (!ok)
        return ot_fail_memory(err);
    for (int axis = 0; function->count && axis < OT_AXES; axis++) {
        function->summary.lo[axis] = t->lo[axis];
        function->summary.hi[axis] = t->hi[axis];
    }
    function->summary.bytes = t->nodes.count * sizeof(node);
    return OT_OK;
}

static void answer_point(const ot_boxeval *function, double *answer, const double *x)
{
    const trie *t = function->index;
    int dim = function->form.dim;
    double place[MOST] = {0}, factors[MOST] = {0}, slopes[MOST] = {0}, products[MOST + 1] = {1};
    for (int axis = 0; axis < dim; axis++) {
        double slack = function->closed ? ot_hat_slack(t->lo[axis], t->hi[axis]) : -1;
        place[axis] = ot_place_within(x[axis], t->lo[axis], t->hi[axis], slack, slack);
    }
    memset(answer, 0, function->form.components * sizeof *answer);
    for (size_t at = 0; at < t->nodes.count;) {
        const node *n = &t->nodes.items[at];
        int axis = n->axis;
        bool holds = n->lo <= place[axis] && place[axis] < n->hi;
        if (holds) {
            double foot = place[axis] < n->peak ? n->lo : n->hi;
            slopes[axis] = 1 / (n->peak - foot);
            factors[axis] = (ot_clamp(x[axis], n->lo, n->hi) - foot) / (n->peak - foot);
            products[axis + 1] = products[axis] * factors[axis];
            holds = factors[axis] > 0 || function->form.gradient;
        }
        at = holds ? at + 1 : n->after;
        if (!holds || axis < dim - 1)
            continue;
        double above = n->height;
        answer[0] += above * products[dim];
        for (; function->form.gradient && axis >= 0; above *= factors[axis--])
            answer[1 + axis] += products[axis] * slopes[axis] * above;
    }
}

typedef struct {
    const ot_boxeval *function;
    const ot_boxeval_queries *queries;
} job;

static bool answer_some(void *context, size_t task, int worker)
{
    (void)worker;
    const job *j = context;
    const ot_term_form *form = &j->function->form;
    size_t end = ot_size_min((task + 1) * POINTS_PER_TASK, j->queries->count);
    for (size_t i = task * POINTS_PER_TASK; i < end; i++)
        answer_point(j->function, j->queries->answers + i * form->components,
                     j->queries->points + i * (size_t)form->dim);
    return true;
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    return ot_parallel_for(function->threads, ot_pieces(queries->count, POINTS_PER_TASK),
                           answer_some, &(job){function, queries});
}

static void release(void *index)
{
    ot_free(((trie *)index)->nodes.items);
    ot_free(index);
}

const ot_boxeval_algorithm ot_boxeval_trie = {
    .about = {"trie", "hats in more than eight dimensions"},
    .pointwise = true,
    .build = build,
    .answer = answer,
    .release = release};
