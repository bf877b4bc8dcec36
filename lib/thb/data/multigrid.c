/* Conjugate gradients, preconditioned by a V-cycle of local multigrid, on the inner B-splines of
 * all levels as a generating system (Griebel 1994).
 *
 * Each level is relaxed only where it exists, so a cycle costs as much as there are B-splines.
 * Relaxation is Gauss-Seidel on whole runs along x, since B-splines overlap too much to be
 * relaxed one by one; level 0 is solved exactly. The way up retraces the way down, so the cycle
 * is symmetric, and no result depends on the threads. */
#include "thb/data/multigrid.h"

#include <string.h>

#include "base/parallel.h"
#include "thb/data/band.h"

/* A level with fewer entries than this is not worth threads. */
enum { THREADED_ENTRIES = 1 << 18 };

/* Level 0 is relaxed like the others if factoring it would take more operations than this. */
static const double MOST_ROOT_COST = 2e9;
/* What is minimised is known only to this share of the squared values. */
static const double ROUNDING = 1e-14;

typedef struct {
    ot_thb_operator op;
    double *lines; /* by slot, the band factors of its run */
    /* Level 0 as one band matrix, its longest axis running slowest; NULL if it is too large. */
    double *root, *root_vector;
    size_t root_strides[3], root_size, root_band;
} cycle;

/* One pass over a level. */
typedef struct pass {
    const ot_thb_operator *op;
    void (*visit)(const struct pass *pass, ot_thb_range run);
    const ot_thb_strip *strips;
    int colour; /* or -1 for all */
    bool backward;
    const double *lines, *in, *second_in;
    double *out, *second_out;
} pass;

static bool visit_strip(void *context, size_t task, int worker)
{
    (void)worker;
    const pass *p = context;
    ot_thb_range runs = p->strips[task].runs;
    if (p->colour >= 0 && p->strips[task].colour != p->colour)
        return true;
    for (size_t i = runs.first; i < runs.end; i++)
        p->visit(p, p->op->levels->runs.items[p->backward ? runs.end - 1 - (i - runs.first) : i]);
    return true;
}

static void run_pass(pass p, size_t level, int colour)
{
    const ot_thb_levels *levels = p.op->levels;
    const ot_thb_level *own = &levels->levels[level];
    size_t entries = (own->slots.end - own->slots.first) * levels->row_size;
    p.strips = levels->strips.items + own->strips.first;
    p.colour = colour;
    ot_parallel_for(entries < THREADED_ENTRIES ? 1 : p.op->threads,
                    own->strips.end - own->strips.first, visit_strip, &p);
}

/* Adds the product with the corrections `in` to what is to be handed down. It may also set `out` to
 * the whole product, from the coefficients `second_in`. */
static void multiply_run(const pass *p, ot_thb_range run)
{
    const ot_thb_operator *op = p->op;
    if (p->out) {
        op->kernels->multiply(p->out, op->levels, op->rows, run, p->second_in);
        for (size_t slot = run.first; slot < run.end; slot++)
            p->out[slot] += op->finer[slot];
    }
    if (p->second_out)
        op->kernels->scatter(p->second_out, op->levels, op->rows, run, p->in);
}

static void multiply_level(const ot_thb_operator *op, size_t level, double *out,
                           const double *corrections, const double *coefficients)
{
    ot_thb_range slots = op->levels->levels[level].slots;
    memcpy(op->spare + slots.first, op->finer + slots.first,
           (slots.end - slots.first) * sizeof(double));
    pass p = {op,
              multiply_run,
              .in = corrections,
              .second_in = coefficients,
              .out = out,
              .second_out = level ? op->spare : NULL};
    run_pass(p, level, 0);
    run_pass(p, level, 1);
    if (level)
        ot_thb_hand_down(op->levels, level, op->finer, op->spare);
}

/* A B-spline meets the corrections of its own and the coarser levels as its level's coefficients,
 * and those of the finer levels through what they hand down. */
void ot_thb_apply(const ot_thb_operator *op, double *out, const double *corrections,
                  const double *coefficients)
{
    memset(op->finer, 0, op->levels->size * sizeof *op->finer);
    for (size_t level = op->levels->count; level-- > 0;)
        multiply_level(op, level, out, corrections, coefficients);
}

bool ot_thb_operator_init(ot_thb_operator *op, const ot_thb_normal *normal,
                          const ot_thb_levels *levels, int threads)
{
    size_t size = levels->size;
    *op = (ot_thb_operator){levels, OT_SIMD_PICK(ot_thb_rows), threads,
                            .rows = (const double **)ot_alloc_zeroed(size, sizeof *op->rows),
                            .side = ot_alloc_zeroed(3 * size, sizeof *op->side)};
    if (!op->rows || !op->side)
        return false;
    op->spare = op->side + size;
    op->finer = op->spare + size;
    for (size_t b = 0; b < normal->row_of.count; b++) {
        size_t slot = levels->slots[b], row = normal->row_of.items[b];
        op->rows[slot] = row ? normal->rows + (row - 1) * levels->row_size : NULL;
        op->side[slot] = levels->is_inner[slot] ? normal->side.items[b] : 0;
    }
    return true;
}

void ot_thb_operator_free(ot_thb_operator *op)
{
    ot_free((void *)op->rows);
    ot_free(op->side);
}

static double entry(const ot_thb_operator *op, size_t slot, size_t place)
{
    const ot_thb_levels *levels = op->levels;
    return levels->stencils[levels->kind_of[slot] * levels->row_size + place] +
           (op->rows[slot] ? op->rows[slot][place] : 0);
}

static void factor_run(const pass *p, ot_thb_range run)
{
    const ot_thb_levels *levels = p->op->levels;
    size_t band = (size_t)levels->space->degree, middle = levels->lines / 2 * levels->width;
    for (size_t slot = run.first; slot < run.end; slot++)
        for (size_t j = 0; j <= band; j++)
            if (levels->is_inner[slot - band + j])
                p->out[slot * (band + 1) + j] = entry(p->op, slot, middle + j);
    double scratch[OT_THB_ORDER];
    ot_thb_band_factor(p->out + run.first * (band + 1), run.end - run.first, band, scratch);
}

/* Changes `out`, and `second_out` with it, so that the run's rows give the residual `in`. */
static void relax_run(const pass *p, ot_thb_range run)
{
    const ot_thb_operator *op = p->op;
    size_t band = (size_t)op->levels->space->degree, count = run.end - run.first;
    double *change = op->spare;
    op->kernels->multiply(change, op->levels, op->rows, run, p->out);
    for (size_t slot = run.first; slot < run.end; slot++)
        change[slot] = p->in[slot] - op->finer[slot] - change[slot];
    if (band == 3)
        ot_thb_band_solve(p->lines + 4 * (size_t)run.first, count, 3, change + run.first);
    else
        ot_thb_band_solve(p->lines + run.first * (band + 1), count, band, change + run.first);
    for (size_t slot = run.first; slot < run.end; slot++)
        p->out[slot] += change[slot];
    for (size_t slot = run.first; p->second_out && slot < run.end; slot++)
        p->second_out[slot] += change[slot];
}

/* Gives the band's width, and the strides of the axes. */
static size_t order_root(size_t *strides, size_t *size, const ot_spline *shape)
{
    int longest = 0;
    for (int axis = 0; axis < shape->dim; axis++)
        longest = shape->cells[axis] >= shape->cells[longest] ? axis : longest;
    size_t band = 0;
    *size = 1;
    for (int turn = 1; turn <= shape->dim; turn++) {
        int axis = (longest + turn) % shape->dim;
        strides[axis] = *size;
        band += *size * (size_t)shape->degree;
        *size *= shape->cells[axis] + (size_t)shape->degree;
    }
    return band;
}

double ot_thb_root_cost(const ot_spline *shape)
{
    size_t strides[3], size;
    double band = (double)order_root(strides, &size, shape);
    return (double)size * band * band / 2;
}

static size_t root_row(const cycle *c, size_t slot)
{
    const ot_thb_levels *levels = c->op.levels;
    const int64_t *at = levels->space->bsplines.items[levels->bsplines[slot]].index.at;
    return c->root_band + (size_t)at[0] * c->root_strides[0] + (size_t)at[1] * c->root_strides[1] +
           (size_t)at[2] * c->root_strides[2];
}

static bool factor_root(cycle *c)
{
    const ot_thb_levels *levels = c->op.levels;
    size_t band = c->root_band = order_root(c->root_strides, &c->root_size, &levels->space->shape);
    c->root = ot_alloc_zeroed(c->root_size + 2 * band, (band + 1) * sizeof *c->root);
    c->root_vector = ot_alloc_zeroed(c->root_size + 2 * band, sizeof *c->root_vector);
    if (!c->root || !c->root_vector)
        return false;
    for (size_t slot = levels->levels->slots.first; slot < levels->levels->slots.end; slot++) {
        if (!levels->is_inner[slot])
            continue;
        size_t row = root_row(c, slot);
        for (size_t line = 0; line < levels->lines; line++) {
            for (size_t i = 0; i <= 2 * (size_t)levels->space->degree; i++) {
                size_t other = levels->starts[slot * levels->lines + line] + i;
                size_t column = levels->is_inner[other] ? root_row(c, other) : SIZE_MAX;
                if (column <= row)
                    c->root[row * (band + 1) + band - (row - column)] =
                        entry(&c->op, slot, line * levels->width + i);
            }
        }
    }
    ot_thb_band_factor(c->root + band * (band + 1), c->root_size, band, c->root_vector + band);
    return true;
}

static void solve_root(const cycle *c, double *out, const double *residual)
{
    const ot_thb_levels *levels = c->op.levels;
    ot_thb_range slots = levels->levels->slots;
    size_t band = c->root_band;
    for (size_t slot = slots.first; slot < slots.end; slot++)
        if (levels->is_inner[slot])
            c->root_vector[root_row(c, slot)] = residual[slot] - c->op.finer[slot];
    ot_thb_band_solve(c->root + band * (band + 1), c->root_size, band, c->root_vector + band);
    for (size_t slot = slots.first; slot < slots.end; slot++)
        if (levels->is_inner[slot])
            out[slot] = c->root_vector[root_row(c, slot)];
}

/* Gives a spline that nearly has this product with the matrix. */
static void run_cycle(const cycle *c, double *corrections, double *coefficients,
                      const double *residual)
{
    const ot_thb_levels *levels = c->op.levels;
    pass relax = {&c->op, relax_run, .lines = c->lines, .in = residual, .out = corrections};
    memset(corrections, 0, levels->size * sizeof *corrections);
    memset(c->op.finer, 0, levels->size * sizeof *c->op.finer);
    for (size_t level = levels->count; level-- > (c->root != NULL);) {
        run_pass(relax, level, 0);
        run_pass(relax, level, 1);
        if (level)
            multiply_level(&c->op, level, NULL, corrections, NULL);
    }
    if (c->root)
        solve_root(c, corrections, residual);
    relax.backward = true;
    relax.out = coefficients;
    relax.second_out = corrections;
    for (size_t level = 0; level < levels->count; level++) {
        ot_thb_range slots = levels->levels[level].slots;
        ot_thb_prolong(levels, level, coefficients);
        for (size_t slot = slots.first; slot < slots.end; slot++)
            coefficients[slot] += corrections[slot];
        for (int colour = 1; (level || !c->root) && colour >= 0; colour--)
            run_pass(relax, level, colour);
    }
}

static double dot(const double *a, const double *b, size_t count)
{
    double sums[4] = {0};
    for (size_t i = 0; i + 4 <= count; i += 4) /* the last slots are empty */
        for (size_t k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

/* A spline is its corrections followed by its coefficients. `work` starts with the solution. */
static void iterate(const cycle *c, ot_thb_normal *normal, double *work, double precision,
                    int most_steps)
{
    size_t size = c->op.levels->size;
    double *x = work, *guess = x + 2 * size, *direction = guess + 2 * size;
    double *residual = direction + 2 * size, *image = residual + size, before = INFINITY;
    ot_thb_apply(&c->op, image, x, x + size);
    for (size_t i = 0; i < size; i++)
        residual[i] = c->op.side[i] - image[i];
    double objective = normal->squares - dot(c->op.side, x, size) - dot(residual, x, size);
    normal->has_converged = true;
    for (int step = 0; step < most_steps; step++, normal->iterations++) {
        run_cycle(c, guess, guess + size, residual);
        double to_win = dot(residual, guess, size), turn = to_win / before;
        for (size_t i = 0; i < 2 * size; i++)
            direction[i] = guess[i] + turn * direction[i];
        ot_thb_apply(&c->op, image, direction, direction + size);
        double curvature = dot(direction, image, size), length = to_win / curvature;
        if (!(to_win > 0 && curvature > 0))
            return;
        for (size_t i = 0; i < 2 * size; i++)
            x[i] += length * direction[i];
        for (size_t i = 0; i < size; i++)
            residual[i] -= length * image[i];
        objective -= length * to_win;
        before = to_win;
        if (length * to_win <= precision * ot_max(objective, ROUNDING * normal->squares))
            return;
    }
    normal->has_converged = false;
}

bool ot_thb_multigrid(ot_thb_normal *normal, const ot_thb_levels *levels, double precision,
                      int most_steps, int threads)
{
    size_t size = levels->size, band = (size_t)levels->space->degree;
    cycle c = {.lines = ot_alloc_zeroed(size, (band + 1) * sizeof *c.lines)};
    double *work = ot_alloc_zeroed(8 * size, sizeof *work);
    bool ok = ot_thb_operator_init(&c.op, normal, levels, threads) && c.lines && work &&
              (ot_thb_root_cost(&levels->space->shape) > MOST_ROOT_COST || factor_root(&c));
    for (size_t b = 0; ok && b < normal->corrections.count; b++)
        work[levels->slots[b]] = normal->corrections.items[b];
    for (size_t level = 0; ok && level < levels->count; level++) {
        ot_thb_range slots = levels->levels[level].slots;
        run_pass((pass){&c.op, factor_run, .out = c.lines}, level, -1);
        ot_thb_prolong(levels, level, work + size);
        for (size_t slot = slots.first; slot < slots.end; slot++)
            work[size + slot] += work[slot];
    }
    if (ok)
        iterate(&c, normal, work, precision, most_steps);
    for (size_t b = 0; ok && b < normal->corrections.count; b++) {
        normal->corrections.items[b] = work[levels->slots[b]];
        normal->coefficients.items[b] = work[size + levels->slots[b]];
    }
    ot_thb_operator_free(&c.op);
    ot_free(c.lines);
    ot_free(c.root);
    ot_free(c.root_vector);
    ot_free(work);
    return ok;
}
