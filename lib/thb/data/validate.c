/* Choosing the smoothness by cross-validation.
 *
 * The score is the mean size of the misses, not of their squares: one wild sample would else ask
 * for all the others to be smoothed away. The search walks downhill from the last mesh's choice. */
#include "base/parallel.h"
#include "thb/data/model.h"

/* On a mesh of more B-splines than LARGE the search takes coarse steps, keeps the reach, and waits
 * until the mesh has tripled. */
enum { MOST_STEPS = 100, LARGE = 4000 };

/* Weights of a cell's energy: an interpolant's, and the first guess for each sample in it. */
static const double LEAST_WEIGHT = 1e-4, FIRST_WEIGHT = 0.01, MOST_WEIGHT = 1e3;
static const double FIRST_REACH = 2, LEAST_REACH = 0.5, MOST_REACH = 8, STRIDE = 4;
/* The solver's error must be small beside the noise that the coefficients take up. */
static const double PRECISION = 3e-4, LARGE_PRECISION = 1.5e-3, PRECISION_FOR_NOISE = 1e-3;

double ot_thb_least_stiffness(const ot_thb_model *model)
{
    double finest = ot_thb_stiffness_for(model, LEAST_WEIGHT, (double)model->levels.count - 1);
    return ot_min(finest, ot_thb_stiffness_for(model, LEAST_WEIGHT, model->typical_level));
}

static bool solve_roughly(ot_thb_model *model, ot_thb_normal *normal, int threads)
{
    double share = (double)model->fit.space.active / (double)model->survey.samples.count;
    return ot_thb_multigrid(normal, &model->levels,
                            model->fit.space.active > LARGE && ot_thb_is_uneven(model)
                                ? LARGE_PRECISION
                                : ot_min(PRECISION, PRECISION_FOR_NOISE * share),
                            MOST_STEPS, threads);
}

static bool run_trial(void *context, size_t trial, int worker)
{
    (void)worker;
    ot_thb_model *model = context;
    int threads = model->trials == 1 ? model->fit.threads : 1;
    if (!solve_roughly(model, &model->normals[trial], threads))
        return false;
    ot_thb_residuals(model->misses, &model->normals[trial], &model->fit.space, 1U << trial,
                     threads);
    return true;
}

bool ot_thb_validate(ot_thb_model *model)
{
    ot_thb_use_smoothness(model);
    if (!ot_parallel_for(model->trials == 1 ? 1 : model->fit.threads, model->trials, run_trial,
                         model))
        return false;
    double sizes = 0, squares = 0, weights = 0, hits = 0, count = 0;
    for (size_t i = 0; i < model->survey.samples.count; i++) {
        if (model->fold_of[i] >= model->trials)
            continue;
        double weight = model->survey.samples.items[i].weight, miss = fabs(model->misses[i]);
        sizes += sqrt(weight) * miss;
        squares += weight * miss * miss;
        weights += weight;
        hits += miss * model->survey.unit < model->survey.aim;
        count++;
    }
    model->score = count > 0 ? (ot_thb_score){sizes / count, sqrt(squares / weights), hits / count}
                             : (ot_thb_score){0, NAN, 1};
    return true;
}

typedef struct {
    ot_thb_model *model;
    ot_thb_snapshot best;
    double least_gain; /* that is worth another step */
    bool ok;
} search;

/* Leaves the model at the better of the best and the candidate, which must win by `margin`. */
static bool is_better(search *s, ot_thb_smoothness candidate, double margin)
{
    double before = s->best.score.mean;
    s->model->smoothness = candidate;
    s->ok = s->ok && ot_thb_validate(s->model);
    bool wins = s->model->score.mean < before * (1 - margin) || !s->best.cells;
    s->ok = s->ok &&
            (wins ? ot_thb_remember(&s->best, s->model) : ot_thb_return_to(s->model, &s->best));
    return s->ok && s->best.score.mean < before * (1 - s->least_gain);
}

/* Multiplies one of the best's two numbers by `factor` while that helps; else divides it. The folds
 * do not see into the gaps, so less tension has to win clearly. */
static void walk(search *s, bool moves_reach, double factor, double least, double most)
{
    double before = s->best.score.mean;
    for (int way = 0; way < 2 && s->best.score.mean == before; way++, factor = 1 / factor) {
        for (bool goes_on = true; goes_on;) {
            ot_thb_smoothness next = s->best.smoothness;
            double *number = moves_reach ? &next.reach : &next.stiffness, from = *number;
            *number = ot_clamp(from * factor, least, most);
            goes_on = *number != from && is_better(s, next, moves_reach ? 5 * s->least_gain : 0);
        }
    }
}

bool ot_thb_tune(ot_thb_model *model)
{
    const ot_thb_options *options = &model->fit.options;
    const ot_thb_space *space = &model->fit.space;
    double count = (double)model->survey.samples.count, least = ot_thb_least_stiffness(model);
    double most = MOST_WEIGHT * count;
    double guess =
        ot_thb_stiffness_for(model, FIRST_WEIGHT * model->typical_count, model->typical_level);
    ot_thb_smoothness start = model->smoothness;
    if (start.reach == 0)
        start = (ot_thb_smoothness){guess, FIRST_REACH};
    start.stiffness = ot_clamp(start.stiffness, least, most);
    if (options->has_smoothing)
        start.stiffness = ot_thb_stiffness_for(
            model, ot_max(options->smoothing / model->survey.usual_weight, 1e-12),
            (double)model->levels.count - 1);

    bool is_large = space->active > LARGE;
    bool searches = !is_large || space->active > 3 * model->tuned_size,
         is_free = !options->has_smoothing;
    model->tuned_size = searches ? space->active : model->tuned_size;
    search s = {model, .ok = true,
                .least_gain =
                    is_large ? 0.01 : 1e-3 * ot_min(1, 10 * (double)space->active / count)};
    is_better(&s, start, 0);
    /* What a coarse mesh could not follow looked like noise, and led to a plateau. */
    if (is_free && start.stiffness > 100 * guess)
        is_better(&s, (ot_thb_smoothness){guess, start.reach}, 0);
    /* A small feature with fine cells of its own scores better only once it is wholly followed. */
    double supple = ot_thb_stiffness_for(model, FIRST_WEIGHT, (double)model->levels.count - 1);
    if (is_free && !is_large && s.best.smoothness.stiffness > 1000 * supple)
        is_better(&s, (ot_thb_smoothness){supple, start.reach}, 0);
    if (is_free && searches)
        walk(&s, false, 1 / STRIDE, least, most);
    if (!is_large && space->degree > 1)
        walk(&s, true, STRIDE, LEAST_REACH, MOST_REACH);
    if (is_free && !is_large)
        walk(&s, false, 1 / sqrt(STRIDE), least, most);
    ot_free(s.best.solutions.items);
    ot_thb_use_smoothness(model);
    return s.ok &&
           (model->trials == 1 || solve_roughly(model, ot_thb_guide(model), model->fit.threads));
}
