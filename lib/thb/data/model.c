#include "thb/data/model.h"

#include <string.h>

/* More trials cost time; so many judged samples tell the better of two fits well enough. */
enum { FOLDS = 8, JUDGED = 1200 };

/* Each run of as many samples as there are folds has one of each, so no trial has wide holes. */
static void deal_folds(ot_thb_model *model, size_t folds)
{
    for (size_t i = 0; i < model->survey.samples.count; i++)
        model->fold_of[i] = (uint8_t)((i + ot_thb_scramble(i / folds) % folds) % folds);
}

bool ot_thb_model_start(ot_thb_model *model)
{
    ot_thb_survey *survey = &model->survey;
    if (!ot_thb_survey_sort(survey, &model->fit.space, model->fit.threads))
        return false;
    size_t count = survey->samples.count, folds = count <= OT_THB_MOST_FOLDS ? count : FOLDS;
    model->fold_of = ot_alloc(count, sizeof *model->fold_of);
    model->residuals = ot_alloc_zeroed(count, sizeof *model->residuals);
    model->misses = ot_alloc_zeroed(count, sizeof *model->misses);
    if (!model->fold_of || !model->residuals || !model->misses)
        return false;
    deal_folds(model, folds);
    model->trials = count < 3 ? 0 : ot_size_min(folds, ot_pieces(JUDGED * folds, count));
    model->normal_count = model->trials == 1 ? 1 : model->trials + 1;
    for (size_t i = 0; i < model->normal_count; i++)
        model->normals[i] = (ot_thb_normal){
            survey, model->fold_of, .folds = i < model->trials ? ~(1U << i) : OT_THB_ALL_FOLDS};
    const ot_thb_options *options = &model->fit.options;
    model->fit.tolerance = options->tolerance > 0 ? options->tolerance : survey->aim;
    model->aim = model->fit.tolerance / survey->unit;
    model->last_level = (int)ot_int_min(survey->depth, model->base_level + options->max_depth - 1);
    return ot_thb_model_follow(model);
}

void ot_thb_model_free(ot_thb_model *model)
{
    for (size_t i = 0; i < model->normal_count; i++)
        ot_thb_normal_free(&model->normals[i]);
    ot_thb_levels_free(&model->levels);
    ot_thb_survey_free(&model->survey);
    ot_thb_fitting_free(&model->fit);
    ot_free(model->fold_of);
    ot_free(model->residuals);
    ot_free(model->misses);
    memset(model, 0, sizeof *model);
}

static void find_typical_leaf(ot_thb_model *model)
{
    const ot_thb_space *space = &model->fit.space;
    double levels = 0, logarithms = 0, all = (double)model->survey.samples.count;
    for (size_t cell = 0; cell < space->cells.count; cell++) {
        double count = (double)ot_thb_samples_in(&model->survey, cell);
        if (count > 0 && ot_thb_is_leaf(space, cell)) {
            levels += count * (double)space->cells.items[cell].index.level;
            logarithms += count * log(count);
        }
    }
    model->typical_level = levels / all;
    model->typical_count = exp(logarithms / all);
}

bool ot_thb_model_follow(ot_thb_model *model)
{
    ot_thb_fitting *fit = &model->fit;
    ot_thb_levels_free(&model->levels);
    fit->errors.count = 0;
    bool ok = OT_LENGTHEN(&fit->errors, fit->space.cells.count) &&
              ot_thb_survey_follow(&model->survey, &fit->space) &&
              ot_thb_levels_init(&model->levels, &fit->space, fit->threads);
    for (size_t i = 0; ok && i < model->normal_count; i++)
        ok = ot_thb_normal_follow(&model->normals[i], &model->levels, fit->threads);
    if (ok)
        find_typical_leaf(model);
    return ok;
}

bool ot_thb_remember(ot_thb_snapshot *snapshot, const ot_thb_model *model)
{
    size_t count = model->fit.space.bsplines.count;
    *snapshot = (ot_thb_snapshot){model->fit.space.cells.count, count, model->smoothness,
                                  model->score, snapshot->solutions};
    if (!OT_LENGTHEN(&snapshot->solutions, 2 * count * model->normal_count))
        return false;
    for (size_t i = 0; i < model->normal_count; i++) {
        double *kept = snapshot->solutions.items + 2 * i * count;
        memcpy(kept, model->normals[i].corrections.items, count * sizeof *kept);
        memcpy(kept + count, model->normals[i].coefficients.items, count * sizeof *kept);
    }
    return true;
}

bool ot_thb_return_to(ot_thb_model *model, const ot_thb_snapshot *snapshot)
{
    size_t count = snapshot->bsplines;
    if (model->fit.space.cells.count > snapshot->cells) {
        for (size_t i = 0; i < model->normal_count; i++) {
            ot_thb_normal_reset(&model->normals[i]);
            model->normals[i].corrections.count = count;
        }
        if (!ot_thb_undo_splits(&model->fit.space, snapshot->cells) || !ot_thb_model_follow(model))
            return false;
    }
    for (size_t i = 0; i < model->normal_count; i++) {
        const double *kept = snapshot->solutions.items + 2 * i * count;
        memcpy(model->normals[i].corrections.items, kept, count * sizeof *kept);
        memcpy(model->normals[i].coefficients.items, kept + count, count * sizeof *kept);
    }
    model->smoothness = snapshot->smoothness;
    model->score = snapshot->score;
    return true;
}

/* A spline of degree 1 has no second derivatives, so all its energy is tension. */
double ot_thb_stiffness_for(const ot_thb_model *model, double weight, double level)
{
    const ot_thb_space *space = &model->fit.space;
    return weight * exp2(level * (space->dim - (space->degree > 1 ? 4 : 2)));
}

/* Tension counts from `reach` times the distance that the fit smooths over, or times a cell if that
 * is more. So it is felt across gaps, and hardly among the samples. */
void ot_thb_use_smoothness(ot_thb_model *model)
{
    double stiffness = model->smoothness.stiffness;
    double usual = ot_thb_stiffness_for(model, model->typical_count, model->typical_level);
    double length = model->smoothness.reach * ot_max(1, sqrt(sqrt(stiffness / usual)));
    double tension = 1 / (1 + length * length);
    if (model->fit.space.degree == 1)
        ot_thb_set_energy(&model->levels, 0, stiffness);
    else
        ot_thb_set_energy(&model->levels, stiffness * (1 - tension),
                          stiffness * tension * exp2(2 * model->typical_level));
}

void ot_thb_measure(ot_thb_model *model)
{
    ot_thb_fitting *fit = &model->fit;
    const ot_thb_space *space = &fit->space;
    ot_thb_residuals(model->residuals, ot_thb_guide(model), space, OT_THB_ALL_FOLDS, fit->threads);
    fit->step = (ot_thb_step){.depth = (int)model->levels.count - model->base_level,
                              .coefficients = space->active,
                              .computed = space->active};
    for (size_t cell = 0; cell < space->cells.count; cell++) {
        ot_thb_span span = model->survey.spans.items[cell];
        double worst = 0;
        for (size_t i = span.first; ot_thb_is_leaf(space, cell) && i < span.end; i++)
            worst = ot_max(worst, fabs(model->residuals[i]));
        fit->errors.items[cell] = worst * model->survey.unit;
        fit->step.max_error = ot_max(fit->step.max_error, fit->errors.items[cell]);
    }
}
