/* Keeping a spline within bounds. THB-splines are not negative and sum to 1, so it is enough that
 * its THB coefficients are within them. The best such are found by accelerated projected gradients
 * (Beck and Teboulle 2009), starting from the free solution, cut off. */
#include <string.h>

#include "thb/data/multigrid.h"

enum { MOST_STEPS = 400 };

/* It ends when no coefficient moves by more than this share of the values' range. */
static const double PRECISION = 1e-6;

typedef struct {
    ot_thb_operator op;
    /* By slot. `steps` is 0 but for the active B-splines. */
    double *steps, *lo, *hi, *best, *ahead, *corrections, *coefficients, *gradient, *handed;
} problem;

enum { VECTORS = 9 };

/* A row's absolute sum bounds its part of the matrix, and a ghost's part falls to its parents. The
 * reciprocals are therefore safe steps. */
static void find_steps(const problem *p)
{
    const ot_thb_levels *levels = p->op.levels;
    for (size_t level = levels->count; level-- > 0;) {
        ot_thb_range slots = levels->levels[level].slots;
        for (size_t slot = slots.first; slot < slots.end; slot++) {
            uint32_t b = levels->bsplines[slot];
            const double *stencil = levels->stencils + levels->kind_of[slot] * levels->row_size;
            double sum = p->steps[slot];
            for (size_t i = 0; b != OT_THB_NONE && i < levels->row_size; i++)
                sum += fabs(stencil[i]) + (p->op.rows[slot] ? fabs(p->op.rows[slot][i]) : 0);
            p->handed[slot] = levels->is_inner[slot] ? 0 : sum;
            p->steps[slot] = b != OT_THB_NONE && ot_thb_is_active(levels->space, b) ? 1 / sum : 0;
        }
        ot_thb_hand_down(levels, level, p->steps, p->handed);
    }
}

/* From THB coefficients to corrections and coefficients. */
static void expand(const problem *p, const double *thb)
{
    const ot_thb_levels *levels = p->op.levels;
    for (size_t level = 0; level < levels->count; level++) {
        ot_thb_range slots = levels->levels[level].slots;
        ot_thb_prolong(levels, level, p->coefficients);
        for (size_t slot = slots.first; slot < slots.end; slot++) {
            if (p->steps[slot] > 0) {
                p->corrections[slot] = thb[slot] - p->coefficients[slot];
                p->coefficients[slot] = thb[slot];
            }
        }
    }
}

/* The gradient by the THB coefficients: that by the corrections, through expand()'s transpose. */
static void find_gradient(const problem *p, const double *thb)
{
    const ot_thb_levels *levels = p->op.levels;
    expand(p, thb);
    ot_thb_apply(&p->op, p->gradient, p->corrections, p->coefficients);
    memset(p->handed, 0, levels->size * sizeof *p->handed);
    for (size_t level = levels->count; level-- > 0;) {
        ot_thb_range slots = levels->levels[level].slots;
        for (size_t slot = slots.first; slot < slots.end; slot++) {
            if (p->steps[slot] > 0) {
                double own = p->gradient[slot] - p->op.side[slot];
                p->gradient[slot] = own + p->handed[slot];
                p->handed[slot] = -own;
            }
        }
        ot_thb_hand_down(levels, level, p->handed, p->handed);
    }
}

static void descend(const problem *p)
{
    double moved = INFINITY;
    for (int step = 0; step < MOST_STEPS && moved > PRECISION; step++) {
        find_gradient(p, p->ahead);
        moved = 0;
        for (size_t slot = 0; slot < p->op.levels->size; slot++) {
            double next = ot_clamp(p->ahead[slot] - p->steps[slot] * p->gradient[slot], p->lo[slot],
                                   p->hi[slot]);
            moved = ot_max(moved, fabs(next - p->best[slot]));
            p->ahead[slot] = next + step / (step + 3.0) * (next - p->best[slot]);
            p->best[slot] = next;
        }
    }
    expand(p, p->best);
}

/* False if the coefficients are within the bounds already. */
static bool cut_off(const problem *p, const ot_thb_normal *normal, const double *bounds)
{
    const ot_thb_levels *levels = p->op.levels;
    bool is_cut = false;
    for (size_t b = 0; b < normal->coefficients.count; b++) {
        if (!ot_thb_is_active(levels->space, b))
            continue;
        size_t slot = levels->slots[b];
        double trend = ot_thb_survey_trend(normal->survey, levels->space, b);
        p->lo[slot] = (bounds[0] - trend) / normal->survey->unit;
        p->hi[slot] = (bounds[1] - trend) / normal->survey->unit;
        p->best[slot] = ot_clamp(normal->coefficients.items[b], p->lo[slot], p->hi[slot]);
        p->ahead[slot] = p->best[slot];
        is_cut |= p->best[slot] != normal->coefficients.items[b];
    }
    return is_cut;
}

bool ot_thb_bound(ot_thb_normal *normal, const ot_thb_levels *levels, const double *bounds,
                  int threads)
{
    problem p;
    double *work = ot_alloc_zeroed(VECTORS * levels->size, sizeof *work);
    bool ok = ot_thb_operator_init(&p.op, normal, levels, threads) && work;
    double **vectors[VECTORS] = {&p.steps,       &p.lo,           &p.hi,       &p.best,  &p.ahead,
                                 &p.corrections, &p.coefficients, &p.gradient, &p.handed};
    for (size_t i = 0; ok && i < VECTORS; i++)
        *vectors[i] = work + i * levels->size;
    if (ok && cut_off(&p, normal, bounds)) {
        find_steps(&p);
        descend(&p);
        for (size_t b = 0; b < normal->coefficients.count; b++)
            normal->coefficients.items[b] = p.coefficients[levels->slots[b]];
    }
    ot_thb_operator_free(&p.op);
    ot_free(work);
    return ok;
}
