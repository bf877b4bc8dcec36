/* The adaptive loop: fit, measure, mark, refine. */

#include "base/parallel.h"
#include "thb/fitting.h"

enum { DEGREE = 3, CELLS = 16, DEPTH = 24, COEFFICIENTS = 500000, COEFFICIENTS_3D = 200000 };

/* Splitting a cell disturbs its neighbours, so those near the tolerance are split with it. */
static const double MARKING_SHARE = 0.7;
/* The default aim, as a part of the values' range; and the least, as a part of their size, that
 * rounding allows. */
static const double RANGE_SHARE = 1e-3, ROUNDING_SHARE = 1e-12;

typedef enum { GOES_ON, REACHED, TOO_DEEP, TOO_LARGE, TOO_FINE } outcome;

static ot_status check_options(const ot_thb_options *options, ot_error *err)
{
    if (!(options->tolerance >= 0) || !(options->smoothing >= 0) || isinf(options->smoothing) ||
        options->extension < 0)
        return ot_fail(err, OT_EOPTION, "tolerance, smoothing and extension must not be negative");
    if (options->max_depth < 0 || options->max_depth > OT_SPLINE_MAX_DEPTH)
        return ot_fail(err, OT_EOPTION, "the depth must be 1 to %d", OT_SPLINE_MAX_DEPTH);
    return OT_OK;
}

static void fill_in_defaults(ot_thb_options *options, int dim)
{
    if (!options->degree)
        options->degree = DEGREE;
    if (!options->max_depth)
        options->max_depth = DEPTH;
    if (!options->max_coefficients)
        options->max_coefficients = dim == 3 ? COEFFICIENTS_3D : COEFFICIENTS;
    if (!options->has_extension)
        options->extension = options->as_published ? options->degree : 1;
    /* The halves of a single cell hold a whole B-spline only at degree 1. */
    if (options->extension == 0 && options->degree > 1)
        options->extension = 1;
    if (options->as_published)
        options->nodes = OT_THB_GAUSS;
    options->no_grading |= options->as_published || (options->mesh && options->tolerance == 0);
}

ot_status ot_thb_start(ot_thb_fitting *fit, const ot_thb_options *options, const ot_spline *extent,
                       bool strongly, ot_error *err)
{
    *fit =
        (ot_thb_fitting){.options = *options, .threads = ot_run_threads(&options->run), .err = err};
    fill_in_defaults(&fit->options, extent->dim);
    options = &fit->options;
    fit->grading = options->no_grading ? OT_THB_UNGRADED
                   : strongly          ? OT_THB_STRONGLY_GRADED
                                       : OT_THB_GRADED;
    ot_spline shape = {.dim = extent->dim, .degree = options->degree, .basis = options->basis};
    size_t coefficients = 1;
    for (int axis = 0; axis < 3 && axis < shape.dim; axis++) {
        shape.lo[axis] = options->has_domain ? options->lo[axis] : extent->lo[axis];
        shape.hi[axis] = options->has_domain ? options->hi[axis] : extent->hi[axis];
        shape.cells[axis] = options->cells[axis] ? options->cells[axis] : CELLS;
        coefficients *= shape.cells[axis] + (size_t)shape.degree;
    }
    ot_status status = check_options(options, err);
    if (status != OT_OK || ot_spline_check_shape(&shape, err) != OT_OK)
        return OT_EOPTION;
    if (coefficients > options->max_coefficients)
        return ot_fail(err, OT_EOPTION,
                       "these cells need %zu coefficients; raise `max_coefficients` from %zu",
                       coefficients, options->max_coefficients);
    if (!ot_thb_space_init(&fit->space, &shape))
        return ot_fail_memory(err);
    return options->mesh ? ot_thb_prescribe(&fit->space, options->mesh, fit->grading,
                                            options->max_coefficients, err)
                         : OT_OK;
}

void ot_thb_fitting_free(ot_thb_fitting *fit)
{
    ot_thb_space_free(&fit->space);
    ot_free(fit->thb.items);
    ot_free(fit->hb.items);
    ot_free(fit->errors.items);
}

void ot_thb_aim(ot_thb_fitting *fit, double least, double most)
{
    double rounding = ROUNDING_SHARE * ot_max(fabs(least), fabs(most));
    fit->tolerance = fit->options.tolerance > 0 ? fit->options.tolerance
                                                : ot_max(RANGE_SHARE * (most - least), rounding);
}

static ot_status take_step(ot_thb_fitting *fit, int depth)
{
    const ot_thb_space *space = &fit->space;
    if (!OT_LENGTHEN(&fit->thb, space->bsplines.count) ||
        !OT_LENGTHEN(&fit->hb, space->bsplines.count) ||
        !OT_LENGTHEN(&fit->errors, space->cells.count))
        return ot_fail_memory(fit->err);
    fit->step = (ot_thb_step){.depth = depth, .coefficients = space->active};
    ot_status status = fit->update(fit);
    for (size_t cell = 0; cell < space->cells.count; cell++)
        if (ot_thb_is_leaf(space, cell))
            fit->step.max_error = ot_max(fit->step.max_error, fit->errors.items[cell]);
    return status;
}

static bool may_split(const ot_thb_fitting *fit, uint32_t cell)
{
    return ot_thb_is_leaf(&fit->space, cell) &&
           fit->space.cells.items[cell].index.level < fit->space.deepest_level &&
           (!fit->may_split || fit->may_split(fit, cell));
}

/* Marks nothing unless a cell that misses the tolerance can be split. */
static bool mark(const ot_thb_fitting *fit, ot_ids *marked)
{
    double threshold = fit->tolerance * (fit->options.as_published ? 1 : MARKING_SHARE);
    bool helps = false;
    for (uint32_t cell = 0; cell < fit->space.cells.count; cell++) {
        if (fit->errors.items[cell] >= threshold && may_split(fit, cell)) {
            helps |= fit->errors.items[cell] >= fit->tolerance;
            if (!OT_PUSH(marked, cell))
                return false;
        }
    }
    if (!helps)
        marked->count = 0;
    return true;
}

static bool refine(ot_thb_fitting *fit, outcome *result)
{
    const ot_thb_options *options = &fit->options;
    if (fit->step.max_error < fit->tolerance || fit->step.max_error == 0 ||
        (options->mesh && options->tolerance == 0))
        *result = REACHED;
    else if (fit->step.depth >= options->max_depth)
        *result = TOO_DEEP;
    if (*result != GOES_ON)
        return true;

    ot_ids marked = {0};
    size_t cells = fit->space.cells.count;
    bool ok = mark(fit, &marked) &&
              (!marked.count || ot_thb_refine(&fit->space, &marked, options->extension,
                                              fit->grading, options->max_coefficients));
    ot_free(marked.items);
    if (!marked.count)
        *result = TOO_FINE;
    if (ok && fit->space.active > options->max_coefficients) {
        *result = TOO_LARGE;
        return ot_thb_undo_splits(&fit->space, cells);
    }
    return ok;
}

static ot_status explain_miss(const ot_thb_fitting *fit, outcome result)
{
    const ot_thb_space *space = &fit->space;
    size_t worst = 0;
    while (worst + 1 < space->cells.count &&
           !(ot_thb_is_leaf(space, worst) && fit->errors.items[worst] == fit->step.max_error))
        worst++;
    const ot_spline_index *cell = &space->cells.items[worst].index;
    double place[3] = {0};
    for (int axis = 0; axis < space->dim; axis++)
        place[axis] =
            ot_spline_position(&space->shape, cell->level, axis, (double)cell->at[axis] + 0.5);
    const char *why = result == TOO_DEEP    ? "`max_depth` allows no more"
                      : result == TOO_LARGE ? "the next step would pass `max_coefficients`"
                      : fit->may_split      ? "the data supports no finer mesh at this `smoothing`"
                                            : "double precision allows no finer mesh";
    return ot_fail(fit->err, OT_ETOLERANCE,
                   "the tolerance %g was not reached: the spline of depth %d, with %zu "
                   "coefficients, errs by %.3g near %s; %s",
                   fit->tolerance, fit->step.depth, space->active, fit->step.max_error,
                   ot_point_text(place, space->dim).text, why);
}

static int depth_of(const ot_thb_space *space)
{
    int64_t level = 0;
    for (size_t cell = 0; cell < space->cells.count; cell++)
        level = ot_int_max(level, space->cells.items[cell].index.level);
    return (int)level + 1;
}

/* How far the error has come down, on a logarithmic scale. */
static void report_progress(const ot_thb_fitting *fit, double first_error)
{
    if (first_error > fit->tolerance && fit->step.max_error > 0)
        ot_run_report(&fit->options.run, ot_clamp(log(first_error / fit->step.max_error) /
                                                      log(first_error / fit->tolerance),
                                                  0, 1));
}

ot_status ot_thb_adapt(ot_spline *out, ot_thb_fitting *fit, ot_thb_report *report)
{
    outcome result = GOES_ON;
    for (int depth = depth_of(&fit->space); result == GOES_ON; depth++) {
        ot_status status = take_step(fit, depth);
        if (status != OT_OK)
            return status;
        report->steps[report->step_count++] = fit->step;
        report->tolerance = fit->tolerance;
        report_progress(fit, report->steps[0].max_error);
        if (!refine(fit, &result))
            return ot_fail_memory(fit->err);
    }
    bool wants_hb = fit->options.basis == OT_SPLINE_HB;
    if (wants_hb && !fit->makes_hb)
        ot_thb_change_basis(&fit->space, OT_SPLINE_HB, fit->hb.items, fit->thb.items);
    if (!ot_thb_export(out, &fit->space, wants_hb ? fit->hb.items : fit->thb.items))
        return ot_fail_memory(fit->err);
    return result == REACHED || fit->options.tolerance == 0 ? OT_OK : explain_miss(fit, result);
}
