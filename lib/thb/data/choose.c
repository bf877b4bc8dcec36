/* Choosing the mesh by cross-validation: split what the residuals point to, tune the smoothness
 * again, and keep the step only if the folds are predicted no worse. The weaker the evidence that
 * a step rests on, the more it has to win. */

#include "base/parallel.h"
#include "thb/data/model.h"

/* So few samples show no patterns. They get a cell each at once, and smoothness does the rest. */
enum { FEW = 64 };
/* Among so many in a leaf, a pattern would have shown. */
enum { CROWD = 1000 };

/* The share of the score that a step must win, by its evidence. */
static const double LEAST_GAIN[] = {1e-4, 0.003, 0.02};
/* Patterns in this share of the residuals may lie several steps down: those may cost something. */
static const double PROMISING = 0.5, PROMISING_GAIN = -0.1;
/* So may a certain pattern that is too small for the folds to feel. */
static const double CERTAIN_GAIN = -0.003;
/* With a B-spline for every few samples, steps are dear, and one that wins less is the last. */
static const double DEAR_SAMPLES = 4, DEAR_GAIN = 0.03;
/* Data is exact if this share of it is predicted to within the aim. */
static const double EXACT_SHARE = 0.8;

typedef enum { NOTHING_TO_SPLIT, TAKEN, TAKEN_AS_LAST, TAKEN_BACK, PATTERNS_TAKEN_BACK } verdict;

static bool split_marked(ot_thb_model *model, const ot_ids *cells)
{
    const ot_thb_options *options = &model->fit.options;
    return ot_thb_refine(&model->fit.space, cells, options->extension, OT_THB_UNGRADED,
                         options->max_coefficients);
}

static verdict judge(const ot_thb_model *model, const ot_thb_marks *marks, ot_thb_evidence evidence,
                     double score_before)
{
    double gain = 1 - model->score.mean / score_before;
    bool is_dear =
        DEAR_SAMPLES * (double)model->fit.space.active > (double)model->survey.samples.count;
    if (marks->promise > PROMISING && gain > PROMISING_GAIN)
        return TAKEN;
    bool is_all_patterns = marks->patterns == marks->cells.count;
    if (!(gain > (is_all_patterns && marks->is_certain
                      ? CERTAIN_GAIN
                      : LEAST_GAIN[is_all_patterns ? OT_THB_PATTERN : evidence])))
        return is_all_patterns ? PATTERNS_TAKEN_BACK : TAKEN_BACK;
    return is_dear && gain < DEAR_GAIN ? TAKEN_AS_LAST : TAKEN;
}

static bool try_step(verdict *result, ot_thb_model *model, ot_thb_evidence evidence)
{
    ot_thb_marks marks = {0};
    ot_thb_snapshot before = {0};
    *result = NOTHING_TO_SPLIT;
    bool ok = ot_thb_mark(&marks, model, evidence);
    if (ok && marks.cells.count) {
        ok = ot_thb_remember(&before, model) && split_marked(model, &marks.cells);
        *result = TAKEN_BACK;
        if (ok && model->fit.space.active <= model->fit.options.max_coefficients) {
            ok = ot_thb_model_follow(model) && ot_thb_tune(model);
            *result = judge(model, &marks, evidence, before.score.mean);
        }
        ok = ok && (*result < TAKEN_BACK || ot_thb_return_to(model, &before));
        if (ok)
            ot_thb_measure(model);
    }
    ot_free(marks.cells.items);
    ot_free(before.solutions.items);
    return ok;
}

static void record(ot_thb_report *report, const ot_thb_model *model)
{
    ot_thb_record_step(report, &model->fit);
    ot_run_report(&model->fit.options.run,
                  ot_min(0.9, log((double)model->fit.space.active) /
                                  log(4 * (double)model->survey.samples.count)));
}

/* Takes steps on one kind of evidence for as long as they are kept. */
static bool refine_on(verdict *last, ot_thb_model *model, ot_thb_evidence evidence,
                      ot_thb_report *report)
{
    do {
        *last = NOTHING_TO_SPLIT;
        if (model->fit.step.max_error >= model->fit.tolerance && !try_step(last, model, evidence))
            return false;
        if (*last == TAKEN || *last == TAKEN_AS_LAST)
            record(report, model);
    } while (*last == TAKEN);
    return true;
}

static bool refine_many(ot_thb_model *model, ot_thb_report *report)
{
    verdict last;
    bool ok = refine_on(&last, model, OT_THB_EXCESS, report);
    if (ok && last == TAKEN_BACK)
        ok = refine_on(&last, model, OT_THB_PATTERN, report);
    /* Where a few samples make most of the error, it would be dear to split for all the others. */
    return ok && (ot_thb_is_uneven(model) || model->typical_count > CROWD ||
                  model->fit.space.active > 2 * model->survey.samples.count ||
                  refine_on(&last, model, OT_THB_ANY, report));
}

static bool give_each_a_cell(ot_thb_model *model)
{
    ot_thb_space *space = &model->fit.space;
    ot_ids crowded = {0};
    bool ok = true;
    do {
        size_t cells = space->cells.count;
        crowded.count = 0;
        for (uint32_t cell = 0; ok && cell < cells; cell++)
            if (ot_thb_is_leaf(space, cell) && ot_thb_samples_in(&model->survey, cell) > 1 &&
                space->cells.items[cell].index.level < model->last_level)
                ok = OT_PUSH(&crowded, cell);
        ok = ok && split_marked(model, &crowded);
        if (ok && space->active > model->fit.options.max_coefficients) {
            ok = ot_thb_undo_splits(space, cells);
            crowded.count = 0;
        }
        ok = ok && ot_thb_survey_follow(&model->survey, space);
    } while (ok && crowded.count);
    ot_free(crowded.items);
    return ok && ot_thb_model_follow(model);
}

/* A few samples are taken for exact unless smoothing wins by more than the score's own error. */
static bool judge_few(ot_thb_model *model, bool *is_exact)
{
    ot_thb_smoothness best = model->smoothness;
    double score = model->score.mean, count = (double)model->survey.samples.count;
    model->smoothness.stiffness = ot_thb_least_stiffness(model);
    if (!ot_thb_validate(model))
        return false;
    *is_exact = model->score.mean <= score * (1 + 1.2 / sqrt(count));
    if (*is_exact)
        return true;
    model->smoothness = best;
    return ot_thb_validate(model);
}

bool ot_thb_choose(ot_thb_model *model, bool *is_exact, ot_thb_report *report)
{
    const ot_thb_options *options = &model->fit.options;
    bool is_few = model->survey.samples.count <= FEW,
         is_fixed = options->mesh && options->tolerance == 0;
    if (!ot_thb_tune(model))
        return false;
    ot_thb_measure(model);
    record(report, model);
    bool ok = true;
    if (!is_fixed && model->fit.step.max_error >= model->fit.tolerance)
        ok = is_few ? give_each_a_cell(model) && ot_thb_tune(model) : refine_many(model, report);
    *is_exact = !options->has_smoothing && model->score.share_hit >= EXACT_SHARE;
    if (ok && is_few && !options->has_smoothing && !*is_exact)
        ok = judge_few(model, is_exact);
    *is_exact &= !is_fixed;
    return ok;
}
