/* The adaptive loop for a function: fit, measure, mark, refine; and knowing when to stop. */
#include <string.h>

#include "base/parallel.h"
#include "base/sort/sort.h"
#include "thb/aim.h"
#include "thb/probe.h"

/* An error that has stalled is followed only to so many coefficients, unless more are allowed. */
enum { STALLED_SIZE = 500000, STALLED_SIZE_3D = 200000, STALL_STEPS = 3, POLE_STEPS = 4 };
/* Jumps larger than a share of the range are noise only if so many cells have them. */
enum { FEWEST_NOISY = 8, MANY_NOISY = 2000 };

static const double STALLED_SHARE = 0.8, SMALL_NOISE = 2e-3, NOISE_MARGIN = 2;
/* The leaves that err fill a volume if they multiply nearly as their cells do. */
static const double FILLING_SHARE = 0.75;
/* At a pole the range grows beyond the first mesh's, and keeps growing. */
static const double POLE_GROWTH = 4, STEADY_GROWTH = 1.5;

typedef struct {
    double range, max_error;
    size_t erring;      /* leaves */
    double usual_error; /* their geometric mean */
} snapshot;

typedef struct {
    ot_thb_fitting *fit;
    ot_thb_samples *samples;
    snapshot steps[OT_SPLINE_MAX_DEPTH];
    size_t count;
    ot_thb_bulk bulk; /* of the first mesh's values */
    bool has_pole;
    double noise;         /* errors below it are the function's own */
    double cost_per_cell; /* evaluations, in the last step */
    size_t fitted_cells;
} loop;

/* Without a tolerance the aim follows the range; but not up a pole, which would loosen it
 * everywhere. */
static void aim(loop *l)
{
    ot_thb_fitting *fit = l->fit;
    const ot_thb_samples *samples = l->samples;
    double range = l->steps[l->count].range = samples->most - samples->least;
    if (l->count == 0)
        l->bulk = ot_thb_bulk_of(samples->values.items, samples->values.count, 1);
    double first = l->steps[0].range,
           lately = l->steps[l->count - ot_size_min(l->count, POLE_STEPS)].range;
    /* The range does not grow if the first mesh has met the top already, as on an edge. */
    bool towers = ot_thb_towers_over(range, l->bulk);
    l->has_pole = fit->options.tolerance == 0 && !fit->options.as_published &&
                  (towers || (range > POLE_GROWTH * first && range > STEADY_GROWTH * lately));
    if (fit->options.tolerance > 0)
        fit->tolerance = fit->options.tolerance;
    else if (l->has_pole)
        fit->tolerance = ot_max(ot_thb_aim_for_range(l->bulk.lo, l->bulk.hi) / 4,
                                towers ? 0 : ot_thb_aim_for_range(0, first) / 1000);
    else
        fit->tolerance = ot_thb_aim_for_range(samples->least, samples->most);
}

static ot_status update(loop *l)
{
    ot_thb_fitting *fit = l->fit;
    ot_status status = ot_thb_add_cells(l->samples, !fit->options.as_published);
    if (status != OT_OK)
        return status;
    if (fit->options.as_published)
        ot_thb_use_gauss_nodes_of_leaves(l->samples);
    status = fit->source->project(fit);
    if (status != OT_OK)
        return status;
    if (fit->makes_hb)
        ot_thb_change_basis(&fit->space, OT_SPLINE_THB, fit->thb.items, fit->hb.items);
    aim(l);
    return ot_thb_check(fit);
}

/* Fails with OT_ETOLERANCE, and changes no coefficient, if the evaluations run out. */
static ot_status take_step(loop *l, int depth)
{
    ot_thb_fitting *fit = l->fit;
    const ot_thb_space *space = &fit->space;
    if (!OT_LENGTHEN(&fit->thb, space->bsplines.count) ||
        !OT_LENGTHEN(&fit->hb, space->bsplines.count) ||
        !OT_LENGTHEN(&fit->errors, space->cells.count))
        return ot_fail_memory(fit->err);
    size_t before = l->samples->values.count;
    fit->step = (ot_thb_step){.depth = depth, .coefficients = space->active};
    ot_status status = update(l);
    if (status != OT_OK)
        return status;
    fit->step.evaluations = l->samples->values.count - before;
    l->cost_per_cell =
        (double)fit->step.evaluations / (double)(space->cells.count - l->fitted_cells);
    l->fitted_cells = space->cells.count;
    for (size_t cell = 0; cell < space->cells.count; cell++)
        if (ot_thb_is_leaf(space, cell))
            fit->step.max_error = ot_max(fit->step.max_error, fit->errors.items[cell]);
    return OT_OK;
}

/* Up a pole the aim is a share of the height. */
static double allowed_error(const loop *l, uint32_t leaf)
{
    double allowed = ot_max(l->fit->tolerance, l->noise);
    for (int i = 0; l->has_pole && i < l->samples->lattice_size; i++) {
        double value = l->samples->values.items[ot_thb_lattice(l->samples, leaf)[i]];
        allowed =
            ot_max(allowed, OT_THB_RANGE_SHARE * ot_max(value - l->bulk.hi, l->bulk.lo - value));
    }
    return allowed;
}

static bool errs(const loop *l, uint32_t cell, double share)
{
    double error = l->fit->errors.items[cell];
    return ot_thb_is_leaf(&l->fit->space, cell) && error > 0 &&
           error >= share * l->fit->tolerance && error >= share * allowed_error(l, cell);
}

static bool list_erring(ot_ids *cells, const loop *l, double share, bool only_splittable)
{
    const ot_thb_space *space = &l->fit->space;
    cells->count = 0;
    for (uint32_t cell = 0; cell < space->cells.count; cell++)
        if (errs(l, cell, share) &&
            (!only_splittable || space->cells.items[cell].index.level < space->deepest_level) &&
            !OT_PUSH(cells, cell))
            return false;
    return true;
}

static bool fills_volume(const loop *l)
{
    const snapshot *now = &l->steps[l->count - 1];
    return l->count > 1 &&
           (double)now->erring >= FILLING_SHARE * (double)(now[-1].erring << l->fit->space.dim);
}

/* Errors that halving does not lower, all over a region, are noise or a wave that is not yet
 * resolved. A close look tells which. */
static ot_status look_for_noise(loop *l, const ot_ids *erring)
{
    ot_thb_samples *samples = l->samples;
    const snapshot *now = &l->steps[l->count - 1];
    bool is_small = now->usual_error < SMALL_NOISE * now->range;
    if (l->fit->options.as_published || !fills_volume(l) ||
        2 * now->usual_error < now[-1].usual_error ||
        erring->count < (is_small ? FEWEST_NOISY : MANY_NOISY) ||
        samples->budget - ot_thb_evaluations(samples) < OT_THB_PROBE_COST)
        return OT_OK;
    double noise;
    ot_status status =
        ot_thb_probe_noise(&noise, l->fit, erring, samples->function, &samples->probed);
    if (status == OT_OK && noise > now->usual_error / 4)
        l->noise = ot_max(l->noise, NOISE_MARGIN * ot_max(noise, now->usual_error));
    return status;
}

/* Lists the cells to split, or says why there are none. */
static ot_status mark(loop *l, ot_ids *marked, ot_thb_outcome *outcome)
{
    const ot_thb_fitting *fit = l->fit;
    if (!list_erring(marked, l, 1, false))
        return ot_fail_memory(fit->err);
    snapshot *now = &l->steps[l->count++];
    double logarithms = 0;
    for (size_t i = 0; i < marked->count; i++)
        logarithms += log(fit->errors.items[marked->items[i]]);
    *now = (snapshot){now->range, fit->step.max_error, marked->count,
                      exp(logarithms / (double)ot_size_max(marked->count, 1))};
    ot_status status = look_for_noise(l, marked);
    if (status != OT_OK)
        return status;
    if (!list_erring(marked, l, 1, false))
        return ot_fail_memory(fit->err);

    if (fit->options.mesh && fit->options.tolerance == 0)
        *outcome = OT_THB_REACHED;
    else if (fit->source->is_unconfirmed)
        *outcome = OT_THB_TOO_COSTLY;
    else if (!marked->count)
        *outcome = l->noise > 0 && fit->step.max_error >= fit->tolerance ? OT_THB_AT_ROUNDING
                                                                         : OT_THB_REACHED;
    else if (fit->step.depth >= fit->options.max_depth)
        *outcome = OT_THB_TOO_DEEP;
    else if (!list_erring(marked, l, 1, true) ||
             (marked->count &&
              !list_erring(marked, l, fit->options.as_published ? 1 : OT_THB_MARKING_SHARE, true)))
        return ot_fail_memory(fit->err);
    else if (!marked->count)
        *outcome = OT_THB_TOO_FINE;
    return OT_OK;
}

static bool put_worst_first(ot_ids *cells, const ot_thb_fitting *fit)
{
    uint64_t *keys = ot_alloc(cells->count, sizeof *keys);
    for (size_t i = 0; keys && i < cells->count; i++)
        keys[i] = ot_sort_key(-fit->errors.items[cells->items[i]]);
    bool ok = keys && ot_sort(keys, cells->items, cells->count, 1);
    ot_free(keys);
    return ok;
}

static bool has_stalled(const loop *l)
{
    const snapshot *now = &l->steps[l->count - 1];
    return l->fit->is_limited_by_memory && l->count > STALL_STEPS && !fills_volume(l) &&
           now->max_error > STALLED_SHARE * now[-STALL_STEPS].max_error;
}

/* Where the evaluations that are left do not pay for all the marked cells, the worst are split. */
static bool refine(loop *l, ot_ids *marked, ot_thb_outcome *outcome)
{
    ot_thb_fitting *fit = l->fit;
    ot_thb_space *space = &fit->space;
    size_t limit = fit->options.max_coefficients, cells = space->cells.count;
    size_t stalled_size = space->dim == 3 ? STALLED_SIZE_3D : STALLED_SIZE;
    bool is_stalled = has_stalled(l) && stalled_size < limit;
    limit = is_stalled ? stalled_size : limit;
    double affordable =
        (double)(l->samples->budget - ot_thb_evaluations(l->samples)) / l->cost_per_cell;
    for (bool is_sorted = false; marked->count; is_sorted = true) {
        if (!ot_thb_refine(space, marked, fit->options.extension, fit->grading, limit))
            return false;
        bool is_too_costly = (double)(space->cells.count - cells) > affordable;
        if (!is_too_costly && space->active <= limit)
            return true;
        if (!ot_thb_undo_splits(space, cells) || (!is_sorted && !put_worst_first(marked, fit)))
            return false;
        if (!is_too_costly) {
            *outcome = is_stalled ? OT_THB_AT_JUMP : OT_THB_TOO_LARGE;
            return true;
        }
        marked->count = marked->count * 2 / 3;
    }
    *outcome = OT_THB_TOO_COSTLY;
    return true;
}

/* How far the error has come down, on a logarithmic scale. */
static void report_progress(const ot_thb_fitting *fit, double first_error)
{
    if (first_error > fit->tolerance && fit->step.max_error > 0)
        ot_run_report(&fit->options.run, ot_clamp(log(first_error / fit->step.max_error) /
                                                      log(first_error / fit->tolerance),
                                                  0, 1));
}

/* Returns to the last step that was paid for. */
static ot_status go_back(loop *l, const ot_thb_report *report)
{
    ot_thb_fitting *fit = l->fit;
    if (l->count == 0)
        return ot_fail(fit->err, OT_EOPTION,
                       "the first mesh needs more than %zu evaluations; raise `max_evaluations`",
                       l->samples->budget);
    fit->step = report->steps[report->step_count - 1];
    return ot_thb_undo_splits(&fit->space, l->fitted_cells) ? OT_OK : ot_fail_memory(fit->err);
}

ot_status ot_thb_adapt(ot_spline *out, ot_thb_fitting *fit, ot_thb_report *report)
{
    loop l = {.fit = fit, .samples = &fit->source->samples};
    ot_ids marked = {0};
    ot_thb_outcome outcome = OT_THB_GOES_ON;
    ot_status status = OT_OK;
    for (int depth = ot_thb_depth(&fit->space); status == OT_OK && outcome == OT_THB_GOES_ON;
         depth++) {
        status = take_step(&l, depth);
        if (status == OT_ETOLERANCE) {
            outcome = OT_THB_TOO_COSTLY;
            status = go_back(&l, report);
        } else if (status == OT_OK) {
            ot_thb_record_step(report, fit);
            report_progress(fit, report->steps[0].max_error);
            status = mark(&l, &marked, &outcome);
        }
        if (status == OT_OK && outcome == OT_THB_GOES_ON && !refine(&l, &marked, &outcome))
            status = ot_fail_memory(fit->err);
    }
    ot_free(marked.items);
    return status == OT_OK ? ot_thb_finish(out, fit, outcome) : status;
}
