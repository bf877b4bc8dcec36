/* Fitting given samples, by least squares with a penalty on bending and tension: the entries, the
 * first mesh, and the result. choose.c and follow.c do the rest. */
#include <string.h>

#include "base/method.h"
#include "base/note.h"
#include "data/frame.h"
#include "thb/data/model.h"
#include "thb/sites.h"

/* Another shape of cell is looked for in so many samples, and tried on so many. */
enum { FEWEST_TO_SEARCH = 100, SEARCHED = 1 << 15, TRIED = 6000, FIRST_CELLS = 4 };

/* A first mesh that costs more to factor gets coarser levels beneath it, where it can. */
static const double CHEAP_ROOT = 3e5;
/* Other cells must bring the score down to this share. */
static const double BETTER_SHARE = 0.95;

static bool can_halve(const ot_spline *shape)
{
    bool can = true;
    for (int axis = 0; axis < shape->dim; axis++)
        can &= shape->cells[axis] % 2 == 0;
    return can;
}

/* Starts the model, whose survey is settled, on a first mesh of these cells. */
static ot_status start(ot_thb_model *model, ot_thb_options options, const size_t *cells,
                       ot_error *err)
{
    ot_spline shape = model->survey.extent;
    shape.degree = options.degree ? options.degree : OT_THB_DEGREE;
    memcpy(shape.cells, cells, sizeof shape.cells);
    memcpy(options.cells, cells, sizeof options.cells);
    if (!options.max_coefficients)
        options.max_coefficients = ot_thb_coefficients_for_memory(shape.dim, shape.degree);
    ot_status status = ot_thb_check_start(&options, &shape, err);
    if (status != OT_OK)
        return status;
    for (; !options.mesh && can_halve(&shape) && ot_thb_root_cost(&shape) > CHEAP_ROOT;
         model->base_level++)
        for (int axis = 0; axis < shape.dim; axis++)
            options.cells[axis] = shape.cells[axis] /= 2;
    status = ot_thb_start(&model->fit, &options, &shape, false, err);
    ot_thb_space *space = &model->fit.space;
    for (uint32_t cell = 0; status == OT_OK && cell < space->cells.count; cell++)
        if (space->cells.items[cell].index.level < model->base_level && !ot_thb_split(space, cell))
            return ot_fail_memory(err);
    return status != OT_OK || ot_thb_model_start(model) ? status : ot_fail_memory(err);
}

/* The score that these cells lead to on some of the samples; infinite if they cannot be used. */
static bool try_cells(double *score, const ot_thb_survey *survey, ot_thb_options options,
                      const size_t *cells)
{
    ot_thb_model trial = {0};
    ot_thb_report unwanted = {0};
    bool is_exact;
    options.tolerance = 0;
    options.run.progress = NULL;
    ot_status status = ot_thb_survey_thin(&trial.survey, survey, TRIED)
                           ? start(&trial, options, cells, NULL)
                           : OT_ENOMEM;
    bool ok = status == OT_OK ? ot_thb_choose(&trial, &is_exact, &unwanted) : status != OT_ENOMEM;
    /* Of two meshes that both reach the aim, the smaller is the better. */
    bool is_within = trial.fit.step.max_error < trial.fit.tolerance;
    *score = status != OT_OK ? INFINITY
             : is_within     ? 1e-9 * trial.aim * (double)trial.fit.space.active
                             : trial.score.mean;
    ot_thb_model_free(&trial);
    return ok;
}

/* A mesh and a depth count from 16 cells, as for a function. */
static bool choose_cells(size_t *cells, const ot_thb_survey *survey, const ot_thb_options *options)
{
    int dim = survey->extent.dim;
    if (options->cells[0] || options->cells[1] || options->cells[2] || options->mesh ||
        options->max_depth) {
        for (int axis = 0; axis < dim; axis++)
            cells[axis] = options->cells[axis] ? options->cells[axis] : OT_THB_CELLS;
        return true;
    }
    if (!ot_thb_plain_cells(cells, survey, FIRST_CELLS))
        return false;
    if (dim == 1 || survey->samples.count < FEWEST_TO_SEARCH)
        return true;
    size_t lively[3] = {cells[0], cells[1], cells[2]};
    ot_thb_survey some;
    bool ok = ot_thb_survey_thin(&some, survey, SEARCHED) && ot_thb_lively_cells(lively, &some);
    ot_thb_survey_free(&some);
    if (!ok || memcmp(lively, cells, sizeof lively) == 0)
        return ok;
    double plain_score, lively_score;
    ok = try_cells(&plain_score, survey, *options, cells) &&
         try_cells(&lively_score, survey, *options, lively);
    if (ok && lively_score < BETTER_SHARE * plain_score)
        memcpy(cells, lively, sizeof lively);
    return ok;
}

/* Takes away the solver's levels, all of whose cells are split. */
static void raise_base(ot_spline *spline, int levels)
{
    size_t kept = 0;
    for (size_t i = 0; i < spline->split_count; i++)
        if ((spline->splits[i].level -= levels) >= 0)
            spline->splits[kept++] = spline->splits[i];
    spline->split_count = kept;
    for (size_t i = 0; i < spline->count; i++)
        spline->functions[i].level -= levels;
    for (int axis = 0; axis < spline->dim; axis++)
        spline->cells[axis] <<= levels;
}

static bool list_sites(ot_spline_info *info, const ot_thb_survey *survey, double distance)
{
    const ot_spline *extent = &survey->extent;
    if (ot_table_create(&info->sites, survey->samples.count, (size_t)extent->dim, NULL) != OT_OK)
        return false;
    double *to = info->sites.values;
    for (size_t i = 0; i < survey->samples.count; i++)
        for (int axis = 0; axis < extent->dim; axis++)
            *to++ = extent->lo[axis] +
                    survey->samples.items[i].t[axis] * (extent->hi[axis] - extent->lo[axis]);
    info->max_distance = distance;
    return ot_thb_thin_sites(&info->sites, distance);
}

static ot_status finish(ot_spline *out, ot_thb_model *model, ot_thb_outcome outcome,
                        ot_thb_report *report)
{
    ot_thb_fitting *fit = &model->fit;
    const ot_thb_normal *normal = ot_thb_guide(model);
    const ot_thb_survey *survey = &model->survey;
    report->smoothing = model->smoothness.stiffness * survey->usual_weight /
                        ot_thb_stiffness_for(model, 1, (double)model->levels.count - 1);
    report->validation_rms = model->score.rms * survey->unit;
    report->iterations = normal->iterations;
    if (!normal->has_converged &&
        ot_note(fit->options.notes, fit->err,
                "the solver stopped short; a higher `smoothing` or fewer `cells` would help it") !=
            OT_OK)
        return OT_EINVAL;
    if (fit->options.max_distance > 0 &&
        !list_sites(fit->options.info, survey, fit->options.max_distance))
        return ot_fail_memory(fit->err);
    if (!OT_LENGTHEN(&fit->thb, fit->space.bsplines.count) ||
        !OT_LENGTHEN(&fit->hb, fit->space.bsplines.count))
        return ot_fail_memory(fit->err);
    for (size_t b = 0; b < fit->thb.count; b++) {
        double value = ot_thb_survey_trend(survey, &fit->space, b) +
                       survey->unit * normal->coefficients.items[b];
        fit->thb.items[b] = fit->options.has_bounds
                                ? ot_clamp(value, fit->options.bounds[0], fit->options.bounds[1])
                                : value;
    }
    /* Without a tolerance, the end of the data is no shortfall. */
    ot_status status = ot_thb_finish(
        out, fit,
        fit->options.tolerance > 0 || outcome == OT_THB_TOO_LARGE ? outcome : OT_THB_REACHED);
    raise_base(out, model->base_level);
    return status;
}

static ot_status check_options(const ot_thb_options *options, int dim, ot_error *err)
{
    int method;
    ot_status status = ot_method_find(&method, ot_thb_method, options->method, err);
    if (status == OT_OK && method != OT_METHOD_AUTO && strcmp(options->method, "global") != 0)
        return ot_fail(err, OT_EOPTION, "the method %s chooses its own points; data needs global",
                       options->method);
    if (status == OT_OK && options->has_bounds && !(options->bounds[0] <= options->bounds[1]))
        return ot_fail(err, OT_EOPTION, "the lower of the `bounds` must not be above the upper");
    if (status == OT_OK && options->max_distance != 0 &&
        !(options->max_distance > 0 && isfinite(options->max_distance) && options->info))
        return ot_fail(err, OT_EOPTION,
                       "`max_distance` must be positive, and needs an info to go to");
    ot_spline shape = {dim, options->degree ? options->degree : OT_THB_DEGREE, .hi = {1, 1, 1},
                       .cells = {1, 1, 1}};
    if (options->has_domain) {
        memcpy(shape.lo, options->lo, sizeof shape.lo);
        memcpy(shape.hi, options->hi, sizeof shape.hi);
    }
    return status == OT_OK && ot_spline_check_shape(&shape, err) != OT_OK ? OT_EOPTION : status;
}

static ot_status run(ot_spline *out, ot_thb_model *model, const ot_thb_options *options,
                     ot_thb_report *report, ot_error *err)
{
    size_t cells[3] = {1, 1, 1};
    ot_status status = check_options(options, model->survey.extent.dim, err);
    if (status == OT_OK)
        status = ot_thb_survey_settle(&model->survey, options, err);
    if (status == OT_OK)
        status = choose_cells(cells, &model->survey, options) ? start(model, *options, cells, err)
                                                              : ot_fail_memory(err);
    if (status != OT_OK)
        return status;
    model->fit.is_limited_by_memory = !options->max_coefficients;
    bool is_exact;
    ot_thb_outcome outcome;
    if (!ot_thb_choose(model, &is_exact, report))
        return ot_fail_memory(err);
    if (options->has_bounds)
        is_exact &=
            model->survey.least >= options->bounds[0] && model->survey.most <= options->bounds[1];
    if (!ot_thb_follow(model, is_exact || options->tolerance > 0, &outcome, report))
        return ot_fail_memory(err);
    return finish(out, model, outcome, report);
}

/* Takes over the model. `status` tells how gathering its samples went. */
static ot_status fit_data(ot_spline *out, ot_thb_model *model, ot_status status,
                          const ot_thb_options *options, ot_thb_report *report, ot_error *err)
{
    static const ot_thb_options defaults;
    ot_thb_report unwanted;
    report = report ? report : &unwanted;
    *out = (ot_spline){0};
    *report = (ot_thb_report){.method = "global"};
    if (status == OT_OK)
        status = run(out, model, options ? options : &defaults, report, err);
    ot_thb_model_free(model);
    return status;
}

ot_status ot_thb_fit_points(ot_spline *out, const ot_table *samples, const ot_thb_options *options,
                            ot_thb_report *report, ot_error *err)
{
    int dim = (int)samples->columns - 1;
    ot_thb_model model = {.survey.extent.dim = dim};
    const double *weights = options ? options->weights : NULL;
    ot_status status = OT_OK;
    if (samples->rows == 0)
        status = ot_fail(err, OT_EINVAL, "the data has no values");
    else if (samples->columns < 2 || samples->columns > 4)
        status = ot_fail(err, OT_EINVAL, "the data has %zu column%s; expected x [y [z]] value",
                         samples->columns, ot_plural(samples->columns));
    else if (!OT_LENGTHEN(&model.survey.samples, samples->rows))
        status = ot_fail_memory(err);
    for (size_t i = 0; status == OT_OK && i < samples->rows; i++) {
        const double *row = samples->values + i * samples->columns;
        ot_thb_sample *s = &model.survey.samples.items[i];
        memcpy(s->t, row, (size_t)dim * sizeof *row);
        s->value = row[dim];
        s->weight = weights ? weights[i] : 1;
    }
    return fit_data(out, &model, status, options, report, err);
}

ot_status ot_thb_fit_grid(ot_spline *out, const ot_grid *grid, const ot_thb_options *options,
                          ot_thb_report *report, ot_error *err)
{
    ot_frame frame = ot_frame_padded(&grid->frame);
    ot_thb_model model = {.survey.extent.dim = frame.dim};
    const double *weights = options ? options->weights : NULL;
    ot_status status = ot_frame_check(&frame, err);
    if (status == OT_OK && grid->components != 1)
        status = ot_fail(err, OT_EINVAL, "the grid has %zu components, not one", grid->components);
    for (int axis = 0; status == OT_OK && axis < frame.dim; axis++) {
        model.survey.extent.lo[axis] = frame.origin[axis];
        model.survey.extent.hi[axis] = ot_frame_coordinate(&frame, axis, frame.size[axis] - 1);
    }
    size_t nodes = status == OT_OK ? ot_frame_nodes(&frame) : 0;
    for (size_t node = 0; status == OT_OK && node < nodes; node++) {
        ot_thb_sample s = {.value = grid->values[node], .weight = weights ? weights[node] : 1};
        for (size_t axis = 0, rest = node; (int)axis < frame.dim; rest /= frame.size[axis++])
            s.t[axis] = ot_frame_coordinate(&frame, (int)axis, rest % frame.size[axis]);
        if (isfinite(s.value) && !OT_PUSH(&model.survey.samples, s))
            status = ot_fail_memory(err);
    }
    return fit_data(out, &model, status, options, report, err);
}
