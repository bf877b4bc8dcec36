/* With A the restricted HB basis at the nodes, the row is A (A'A)^-1 e. The nodes come in tensor
 * grids, the patches, so each entry of A'A is a sum of products of one-dimensional sums. */
#include "thb/projectors/weights.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "thb/cholesky.h"

/* The normal equations square the condition number; correcting the row wins the digits back. */
enum { MOST_CORRECTIONS = 12 };
/* A few hundred roundings: a row that reproduces the basis so well needs no correction. */
static const double SMALL_DEFECT = 1e-13;

/* One B-spline of one axis, at a patch's nodes. */
typedef struct {
    size_t values;   /* where they start in the pool */
    int first, last; /* the nodes where it may be nonzero */
} factor;

/* An unknown that lives on a patch. */
typedef struct {
    size_t unknown;
    size_t factors[3]; /* counted from the first of that axis */
} member;

typedef struct {
    int nodes[3];
    size_t first_node;
    size_t factors[4]; /* where those of each axis start, and where the last ends */
    size_t first_member, member_end;
} patch;

typedef struct {
    const ot_thb_space *space;
    const ot_thb_domain *domain;
    bool unweighted;
    OT_ARRAY(ot_spline_index) unknowns;
    OT_ARRAY(patch) patches;
    OT_ARRAY(member) members;
    OT_ARRAY(factor) factors;
    ot_doubles pool;
    ot_doubles roots; /* of each node's weight; the factors include them */
    ot_doubles products;
    ot_thb_cholesky gram;
} problem;

size_t ot_thb_weight_count(const ot_thb_space *space, const ot_thb_domain *domain)
{
    ot_thb_box nodes =
        ot_thb_cube(space->dim, domain->steps ? domain->steps + 1 : space->degree + 1);
    return ot_thb_volume(&nodes) *
           (domain->steps ? domain->base_cells.count : domain->leaves.count);
}

static bool touches_coarser_leaf(const problem *p, uint32_t bspline)
{
    ot_thb_box support = ot_thb_support(p->space, bspline), coarse = support;
    if (support.lo.level == p->domain->base.lo.level || !p->space->bsplines.items[bspline].missing)
        return false;
    for (size_t i = 0; i < p->domain->leaves.count; i++) {
        const ot_spline_index *leaf = &p->space->cells.items[p->domain->leaves.items[i]].index;
        if (leaf->level >= support.lo.level)
            continue;
        if (leaf->level != coarse.lo.level)
            coarse = ot_thb_at_level(support, leaf->level, p->space->dim);
        if (ot_thb_holds(&coarse, leaf))
            return true;
    }
    return false;
}

/* The finest level first: its narrow supports keep the matrix's envelope narrow. */
static int finest_first(const void *a, const void *b)
{
    return ot_spline_index_compare(b, a);
}

/* The restricted basis: the B-splines on a leaf of their level and on no coarser one. */
static bool list_unknowns(problem *p)
{
    const ot_thb_space *space = p->space;
    const ot_ids *leaves = &p->domain->leaves;
    size_t size = 64;
    while (size < 2 * leaves->count * (size_t)space->per_cell)
        size *= 2;
    uint32_t *seen = ot_alloc_zeroed(size, sizeof *seen);
    bool ok = seen != NULL;
    for (size_t i = 0; ok && i < leaves->count; i++) {
        const uint32_t *bsplines = ot_thb_on_cell(space, leaves->items[i]);
        for (int k = 0; ok && k < space->per_cell; k++) {
            size_t slot = bsplines[k] * UINT64_C(0x9e3779b97f4a7c15) >> 40 & (size - 1);
            while (seen[slot] && seen[slot] != bsplines[k] + 1)
                slot = (slot + 1) & (size - 1);
            if (!seen[slot] && !touches_coarser_leaf(p, bsplines[k]))
                ok = OT_PUSH(&p->unknowns, space->bsplines.items[bsplines[k]].index);
            seen[slot] = bsplines[k] + 1;
        }
    }
    ot_free(seen);
    if (ok && p->unknowns.count)
        qsort(p->unknowns.items, p->unknowns.count, sizeof *p->unknowns.items, finest_first);
    return ok && p->unknowns.count;
}

/* In cells of the box, from its low corner. */
static double node_position(const problem *p, int node)
{
    return p->domain->steps ? (double)node / p->domain->steps : p->space->knots->nodes[node];
}

static double node_root(const problem *p, const ot_thb_box *box, int axis, int node)
{
    if (p->domain->steps || p->unweighted || axis >= p->space->dim)
        return 1;
    int finer = (int)(box->lo.level - p->domain->base.lo.level);
    return sqrt(ldexp(p->space->knots->weights[node], -finer));
}

/* The factors of all the B-splines on `cells`, which is the patch's box at some level. */
static bool add_factors(problem *p, const ot_thb_box *box, const ot_thb_box *cells, int axis,
                        int nodes)
{
    const ot_thb_space *space = p->space;
    int degree = axis < space->dim ? space->degree : 0;
    size_t count = (size_t)(ot_thb_extent(cells, axis) + degree), start = p->pool.count;
    if (!OT_RESERVE(&p->factors, count) || !OT_LENGTHEN(&p->pool, start + count * nodes))
        return false;
    factor *factors = p->factors.items + p->factors.count;
    p->factors.count += count;
    for (size_t i = 0; i < count; i++)
        factors[i] = (factor){start + i * nodes, nodes, -1};

    double scale = ldexp(1, (int)(cells->lo.level - box->lo.level));
    double offset = (double)box->lo.at[axis] * scale - (double)cells->lo.at[axis];
    for (int node = 0; node < nodes; node++) {
        double at = offset + node_position(p, node) * scale, values[OT_THB_ORDER] = {1};
        int64_t cell = ot_int_min((int64_t)at, ot_thb_extent(cells, axis) - 1);
        if (degree) {
            const ot_thb_matrix *maps =
                ot_thb_maps(space, cells->lo.level, axis, cells->lo.at[axis] + cell);
            ot_thb_basis(values, &maps[OT_THB_TO_POWERS], degree, 0, at - (double)cell);
        }
        double root = node_root(p, box, axis, node);
        for (int r = 0; r <= degree; r++) {
            factor *f = &factors[cell + r];
            p->pool.items[f->values + node] = root * values[r];
            f->first = node < f->first ? node : f->first;
            f->last = node;
        }
    }
    return true;
}

/* `starts` tells, for each level and axis, where its factors start. */
static bool add_members(problem *p, const ot_thb_box *box, int64_t finest, size_t (*starts)[3])
{
    ot_thb_box bsplines = {.lo.level = -1};
    for (size_t u = 0; u < p->unknowns.count; u++) {
        const ot_spline_index *index = &p->unknowns.items[u];
        if (index->level > finest)
            continue;
        if (index->level != bsplines.lo.level) {
            bsplines = ot_thb_at_level(*box, index->level, p->space->dim);
            for (int axis = 0; axis < p->space->dim; axis++)
                bsplines.hi.at[axis] += p->space->degree;
        }
        if (!ot_thb_holds(&bsplines, index))
            continue;
        member m = {.unknown = u};
        for (int axis = 0; axis < 3; axis++)
            m.factors[axis] =
                starts[index->level][axis] + (size_t)(index->at[axis] - bsplines.lo.at[axis]);
        if (!OT_PUSH(&p->members, m))
            return false;
    }
    return true;
}

static bool add_patch(problem *p, const ot_thb_box *box, int64_t finest)
{
    int dim = p->space->dim, steps = p->domain->steps;
    patch new = {.first_node = p->roots.count, .first_member = p->members.count};
    size_t starts[OT_SPLINE_MAX_DEPTH][3] = {{0}};
    bool ok = true;
    for (int axis = 0; axis < 3; axis++) {
        int along = steps ? steps * (int)ot_thb_extent(box, axis) + 1 : p->space->degree + 1;
        new.nodes[axis] = axis < dim ? along : 1;
        new.factors[axis] = p->factors.count;
        for (int64_t level = p->domain->base.lo.level; ok && level <= finest; level++) {
            ot_thb_box cells = ot_thb_at_level(*box, level, dim);
            starts[level][axis] = p->factors.count - new.factors[axis];
            ok = add_factors(p, box, &cells, axis, new.nodes[axis]);
        }
    }
    new.factors[3] = p->factors.count;
    for (int k = 0; k < new.nodes[2]; k++)
        for (int j = 0; j < new.nodes[1]; j++)
            for (int i = 0; ok && i < new.nodes[0]; i++)
                ok = OT_PUSH(&p->roots, node_root(p, box, 0, i) * node_root(p, box, 1, j) *
                                            node_root(p, box, 2, k));
    ok = ok && add_members(p, box, finest, starts);
    new.member_end = p->members.count;
    return ok && OT_PUSH(&p->patches, new);
}

static double inner_product(const problem *p, const factor *a, const factor *b)
{
    double sum = 0;
    int last = a->last < b->last ? a->last : b->last;
    for (int node = a->first > b->first ? a->first : b->first; node <= last; node++)
        sum += p->pool.items[a->values + node] * p->pool.items[b->values + node];
    return sum;
}

static bool add_to_gram(problem *p, const patch *on)
{
    size_t counts[3], starts[4] = {0};
    for (int axis = 0; axis < 3; axis++) {
        counts[axis] = on->factors[axis + 1] - on->factors[axis];
        starts[axis + 1] = starts[axis] + counts[axis] * counts[axis];
    }
    if (!OT_RESERVE(&p->products, starts[3]))
        return false;
    for (int axis = 0; axis < 3; axis++) {
        const factor *factors = p->factors.items + on->factors[axis];
        double *table = p->products.items + starts[axis];
        for (size_t a = 0; a < counts[axis]; a++)
            for (size_t b = 0; b <= a; b++)
                table[a * counts[axis] + b] = table[b * counts[axis] + a] =
                    inner_product(p, &factors[a], &factors[b]);
    }
    const member *first = p->members.items + on->first_member;
    for (const member *a = first; a < p->members.items + on->member_end; a++) {
        double *row = ot_thb_cholesky_row(&p->gram, a->unknown);
        const double *x = p->products.items + a->factors[0] * counts[0];
        const double *y = p->products.items + starts[1] + a->factors[1] * counts[1];
        const double *z = p->products.items + starts[2] + a->factors[2] * counts[2];
        for (const member *b = first; b <= a; b++)
            row[b->unknown] += x[b->factors[0]] * y[b->factors[1]] * z[b->factors[2]];
    }
    return true;
}

/* Adds `amount` times a member to the values at the nodes, and returns its inner product with
 * the values as they were. */
static double visit_nodes(const problem *p, const patch *on, const member *m, double *values,
                          double amount)
{
    const factor *x = &p->factors.items[on->factors[0] + m->factors[0]];
    const factor *y = &p->factors.items[on->factors[1] + m->factors[1]];
    const factor *z = &p->factors.items[on->factors[2] + m->factors[2]];
    const double *pool = p->pool.items, *along = pool + x->values;
    double total = 0;
    for (int k = z->first; k <= z->last; k++) {
        for (int j = y->first; j <= y->last; j++) {
            double *line = values + on->first_node + (k * on->nodes[1] + j) * on->nodes[0];
            double across = pool[y->values + j] * pool[z->values + k], sum = 0;
            if (amount != 0)
                for (int i = x->first; i <= x->last; i++)
                    line[i] += amount * across * along[i];
            else
                for (int i = x->first; i <= x->last; i++)
                    sum += line[i] * along[i];
            total += across * sum;
        }
    }
    return total;
}

/* Until the row gives 1 for the target and 0 for the rest of the basis. */
static void solve(const problem *p, size_t target, double *row, double *defect)
{
    const patch *end = p->patches.items + p->patches.count;
    defect[target] = 1;
    double worst = 1, before = INFINITY;
    for (int pass = 0; pass < MOST_CORRECTIONS && worst > SMALL_DEFECT && worst < before; pass++) {
        ot_thb_cholesky_solve(&p->gram, defect);
        for (const patch *on = p->patches.items; on < end; on++)
            for (size_t m = on->first_member; m < on->member_end; m++)
                visit_nodes(p, on, &p->members.items[m], row, defect[p->members.items[m].unknown]);
        memset(defect, 0, p->unknowns.count * sizeof *defect);
        defect[target] = 1;
        for (const patch *on = p->patches.items; on < end; on++)
            for (size_t m = on->first_member; m < on->member_end; m++)
                defect[p->members.items[m].unknown] -=
                    visit_nodes(p, on, &p->members.items[m], row, 0);
        before = pass ? worst : INFINITY;
        worst = 0;
        for (size_t u = 0; u < p->unknowns.count; u++)
            worst = ot_max(worst, fabs(defect[u]));
    }
}

/* From the one patch of smart nodes to a block for each cell. */
static void deal_to_cells(const problem *p, double *weights, const double *row)
{
    int steps = p->domain->steps, dim = p->space->dim;
    const int *nodes = p->patches.items[0].nodes;
    const ot_thb_box *base = &p->domain->base, block = ot_thb_cube(dim, steps + 1);
    ot_spline_index cell = base->lo, node = block.lo;
    do {
        do {
            int64_t place = 0;
            bool is_own = true;
            for (int axis = dim - 1; axis >= 0; axis--) {
                int64_t along = cell.at[axis] - base->lo.at[axis];
                place = place * nodes[axis] + along * steps + node.at[axis];
                is_own &= node.at[axis] > 0 || along == 0;
            }
            *weights++ = is_own ? row[place] : 0;
        } while (ot_thb_next(&node, &block));
    } while (ot_thb_next(&cell, base));
}

static bool set_up(problem *p)
{
    const ot_thb_domain *domain = p->domain;
    bool ok = list_unknowns(p) && ot_thb_cholesky_init(&p->gram, p->unknowns.count);
    if (domain->steps)
        ok = ok && add_patch(p, &domain->base, domain->finest_level);
    for (size_t i = 0; ok && !domain->steps && i < domain->leaves.count; i++) {
        ot_spline_index leaf = p->space->cells.items[domain->leaves.items[i]].index;
        ok = add_patch(p, &(ot_thb_box){leaf, leaf}, leaf.level);
    }
    for (size_t i = 0; ok && i < p->patches.count; i++)
        ok = add_to_gram(p, &p->patches.items[i]);
    return ok && p->patches.count;
}

bool ot_thb_weights(double *weights, const ot_thb_space *space, const ot_thb_domain *domain,
                    uint32_t bspline, bool unweighted)
{
    problem p = {.space = space, .domain = domain, .unweighted = unweighted};
    double *row =
        set_up(&p) ? ot_alloc_zeroed(p.roots.count + p.unknowns.count, sizeof *row) : NULL;
    bool ok = row != NULL;
    if (ok) {
        const ot_spline_index *target =
            bsearch(&space->bsplines.items[bspline].index, p.unknowns.items, p.unknowns.count,
                    sizeof *target, finest_first);
        ot_thb_cholesky_factor(&p.gram);
        solve(&p, (size_t)(target - p.unknowns.items), row, row + p.roots.count);
        if (domain->steps)
            deal_to_cells(&p, weights, row);
        for (size_t i = 0; !domain->steps && i < p.roots.count; i++)
            weights[i] = row[i] * p.roots.items[i];
    }
    ot_free(row);
    ot_free(p.unknowns.items);
    ot_free(p.patches.items);
    ot_free(p.members.items);
    ot_free(p.factors.items);
    ot_free(p.pool.items);
    ot_free(p.roots.items);
    ot_free(p.products.items);
    ot_thb_cholesky_free(&p.gram);
    return ok;
}
