/* The last fit, to all the samples; and following each of them to within a tolerance.
 *
 * Where the spline errs, a crowded leaf is split. The samples of a sparse one are given more weight
 * instead, which lowers the smoothing there and nowhere else. */
#include "base/parallel.h"
#include "thb/data/model.h"

enum { MOST_STEPS = 3000, MOST_ROUNDS = 100, SPARSE = 3, SLACKENING = 30, ROUGH_SAMPLES = 8 };

static const double PRECISION = 1e-4;
/* How far rough data may be overshot, as a share of its range. */
static const double OVERSHOOT = 0.08;
/* How far a weight rises in one round, and in all. */
static const double LEAST_RISE = 4, MOST_RISE = 100, MOST_WEIGHT = 1e9;

static bool solve(ot_thb_model *model)
{
    const ot_thb_fitting *fit = &model->fit;
    ot_thb_use_smoothness(model);
    double share = (double)fit->space.active / (double)model->survey.samples.count;
    if (!ot_thb_multigrid(ot_thb_guide(model), &model->levels, PRECISION * ot_min(share, 1),
                          MOST_STEPS, fit->threads) ||
        (fit->options.has_bounds &&
         !ot_thb_bound(ot_thb_guide(model), &model->levels, fit->options.bounds, fit->threads)))
        return false;
    ot_thb_measure(model);
    return true;
}

/* A tight tolerance on exact data may be missed for the smoothing alone. Less of it then serves
 * better than cells finer than the samples' spacing, in which the surface dimples at each. */
static bool slacken(ot_thb_model *model)
{
    const ot_thb_fitting *fit = &model->fit;
    bool goes_on = fit->options.tolerance > 0 && !fit->options.has_smoothing &&
                   model->score.rms < model->survey.aim / model->survey.unit;
    while (goes_on && fit->step.max_error >= fit->tolerance) {
        double before = fit->step.max_error, stiffness = model->smoothness.stiffness;
        model->smoothness.stiffness /= SLACKENING;
        if (!solve(model))
            return false;
        goes_on = fit->step.max_error < before / 2;
        if (!goes_on)
            model->smoothness.stiffness = stiffness;
    }
    return true;
}

/* Between near samples that disagree, as where two ship tracks cross, a smooth surface swings far
 * past both. It is kept near the range of the values, or to their plane where that leaves it. */
static void curb_overshoot(ot_thb_model *model)
{
    const ot_thb_survey *survey = &model->survey;
    ot_doubles *coefficients = &ot_thb_guide(model)->coefficients;
    const ot_thb_space *space = &model->fit.space;
    for (size_t b = 0; b < coefficients->count; b++) {
        double trend = ot_thb_survey_trend(survey, space, b);
        coefficients->items[b] = ot_clamp(
            coefficients->items[b], ot_min((survey->least - trend) / survey->unit, 0) - OVERSHOOT,
            ot_max((survey->most - trend) / survey->unit, 0) + OVERSHOOT);
    }
    ot_thb_inherit(&model->levels, coefficients->items);
    ot_thb_measure(model);
}

/* Lets the trials go, and has the guide take in the samples that it left out. */
static bool end_trials(ot_thb_model *model)
{
    for (size_t i = 0; i + 1 < model->normal_count; i++)
        ot_thb_normal_free(&model->normals[i]);
    model->normals[0] = *ot_thb_guide(model);
    model->normal_count = 1;
    model->trials = 0;
    return ot_thb_normal_widen(model->normals, &model->levels, OT_THB_ALL_FOLDS,
                               model->fit.threads);
}

typedef struct {
    ot_ids marked;
    bool errs, is_too_deep, has_reweighted;
} remedy;

static bool treat_leaf(remedy *r, ot_thb_model *model, uint32_t cell, bool has_stalled)
{
    const ot_thb_options *options = &model->fit.options;
    ot_thb_span span = model->survey.spans.items[cell];
    size_t count = span.end - span.first;
    bool is_marked = false;
    for (size_t i = span.first; i < span.end; i++) {
        double *weight = &model->survey.samples.items[i].weight;
        double excess = fabs(model->residuals[i]) / model->aim;
        /* Only a tolerance that was asked for binds a sample of little weight. */
        excess *= options->tolerance > 0 ? 1 : sqrt(ot_min(*weight, 1));
        r->errs |= excess >= 1;
        if (excess < OT_THB_MARKING_SHARE)
            continue;
        is_marked = true;
        if (count <= SPARSE && !options->has_smoothing && *weight < MOST_WEIGHT) {
            *weight *= ot_clamp(LEAST_RISE * excess, LEAST_RISE, MOST_RISE);
            r->has_reweighted = true;
        }
    }
    if (!is_marked || (count < 2 && !(has_stalled && ot_thb_has_neighbour(model, cell))))
        return true;
    bool is_too_deep = model->fit.space.cells.items[cell].index.level >= model->last_level;
    r->is_too_deep |= is_too_deep;
    return is_too_deep || OT_PUSH(&r->marked, cell);
}

static bool treat(ot_thb_outcome *outcome, ot_thb_model *model, bool has_stalled)
{
    ot_thb_space *space = &model->fit.space;
    const ot_thb_options *options = &model->fit.options;
    size_t cells = space->cells.count;
    remedy r = {0};
    bool ok = true;
    for (uint32_t cell = 0; ok && cell < cells; cell++)
        if (model->fit.errors.items[cell] >= OT_THB_MARKING_SHARE * model->fit.tolerance)
            ok = treat_leaf(&r, model, cell, has_stalled);
    if (!r.errs)
        *outcome = OT_THB_REACHED;
    else if (!r.marked.count && has_stalled && (!r.has_reweighted || r.is_too_deep))
        *outcome = r.is_too_deep ? OT_THB_TOO_DEEP : OT_THB_TOO_FEW;
    else
        ok = ok && ot_thb_refine(space, &r.marked, options->extension, OT_THB_UNGRADED,
                                 options->max_coefficients);
    ot_free(r.marked.items);
    if (ok && space->active > options->max_coefficients) {
        *outcome = OT_THB_TOO_LARGE;
        return ot_thb_undo_splits(space, cells);
    }
    if (r.has_reweighted)
        ot_thb_normal_reset(model->normals);
    return ok;
}

bool ot_thb_follow(ot_thb_model *model, bool insists, ot_thb_outcome *outcome,
                   ot_thb_report *report)
{
    const ot_thb_fitting *fit = &model->fit;
    if (!end_trials(model) || !solve(model) || !slacken(model))
        return false;
    if (!insists && !fit->options.has_bounds && ot_thb_is_uneven(model) &&
        ROUGH_SAMPLES * fit->space.active > model->survey.samples.count)
        curb_overshoot(model);
    *outcome = insists ? OT_THB_GOES_ON : OT_THB_REACHED;
    double before = INFINITY;
    for (int round = 0;; round++) {
        ot_thb_record_step(report, fit);
        if (*outcome == OT_THB_GOES_ON && round == MOST_ROUNDS)
            *outcome = OT_THB_TOO_FEW;
        if (*outcome == OT_THB_GOES_ON && !treat(outcome, model, 2 * fit->step.max_error > before))
            return false;
        if (*outcome != OT_THB_GOES_ON)
            return true;
        before = fit->step.max_error;
        double finest = (double)model->levels.count - 1, typical = model->typical_level;
        if (!ot_thb_model_follow(model))
            return false;
        /* A smoothing that was given is that of the finest cells. */
        if (fit->options.has_smoothing)
            model->smoothness.stiffness *=
                ot_thb_stiffness_for(model, 1, (double)model->levels.count - 1 - finest);
        /* The tension keeps its length, which is counted in cells. */
        if (fit->options.tolerance > 0)
            model->smoothness.reach *= exp2(model->typical_level - typical);
        if (!solve(model) || !slacken(model))
            return false;
    }
}
