/* The start and the end of a fit, whether to a function or to data. */
#include "thb/fitting.h"

#include "base/note.h"
#include "base/parallel.h"

enum { DEPTH = 24 };

/* The share of the memory that a fit may take; and what a coefficient takes of it at the worst, for
 * each B-spline that it overlaps and besides. */
static const double MEMORY_SHARE = 0.5, BYTES_PER_OVERLAP = 24, BYTES_BESIDES = 700;

size_t ot_thb_coefficients_for_memory(int dim, int degree)
{
    double bytes = BYTES_BESIDES + BYTES_PER_OVERLAP * pow(2 * ot_max(degree, 2) + 1, dim);
    return (size_t)ot_min(MEMORY_SHARE * (double)ot_memory_limit() / bytes, 1 << 25);
}

ot_status ot_thb_check_start(const ot_thb_options *options, const ot_spline *shape, ot_error *err)
{
    if (!(options->tolerance >= 0) || !(options->smoothing >= 0) || isinf(options->smoothing) ||
        options->extension < 0)
        return ot_fail(err, OT_EOPTION, "tolerance, smoothing and extension must not be negative");
    if (options->max_depth < 0 || options->max_depth > OT_SPLINE_MAX_DEPTH)
        return ot_fail(err, OT_EOPTION, "the depth must be 1 to %d", OT_SPLINE_MAX_DEPTH);
    if (ot_spline_check_shape(shape, err) != OT_OK)
        return OT_EOPTION;
    size_t coefficients = 1;
    for (int axis = 0; axis < shape->dim; axis++)
        coefficients *= shape->cells[axis] + (size_t)shape->degree;
    if (coefficients > options->max_coefficients)
        return ot_fail(err, OT_EOPTION,
                       "these cells need %zu coefficients; raise `max_coefficients` from %zu",
                       coefficients, options->max_coefficients);
    return OT_OK;
}

static void fill_in_defaults(ot_thb_options *options, int dim)
{
    if (!options->degree)
        options->degree = OT_THB_DEGREE;
    if (!options->max_depth)
        options->max_depth = DEPTH;
    if (!options->max_coefficients)
        options->max_coefficients = ot_thb_coefficients_for_memory(dim, options->degree);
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
    *fit = (ot_thb_fitting){.options = *options,
                            .threads = ot_run_threads(&options->run),
                            .err = err,
                            .is_limited_by_memory = !options->max_coefficients};
    fill_in_defaults(&fit->options, extent->dim);
    options = &fit->options;
    fit->grading = options->no_grading ? OT_THB_UNGRADED
                   : strongly          ? OT_THB_STRONGLY_GRADED
                                       : OT_THB_GRADED;
    ot_spline shape = {.dim = extent->dim, .degree = options->degree, .basis = options->basis};
    for (int axis = 0; axis < 3 && axis < shape.dim; axis++) {
        shape.lo[axis] = options->has_domain ? options->lo[axis] : extent->lo[axis];
        shape.hi[axis] = options->has_domain ? options->hi[axis] : extent->hi[axis];
        shape.cells[axis] = options->cells[axis] ? options->cells[axis] : OT_THB_CELLS;
    }
    if (ot_thb_check_start(options, &shape, err) != OT_OK)
        return OT_EOPTION;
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

void ot_thb_record_step(ot_thb_report *report, const ot_thb_fitting *fit)
{
    size_t count = report->step_count;
    bool is_same = count && report->steps[count - 1].depth == fit->step.depth &&
                   report->steps[count - 1].coefficients == fit->step.coefficients;
    report->step_count += !is_same && count < OT_COUNT(report->steps);
    report->steps[report->step_count - 1] = fit->step;
    report->tolerance = fit->tolerance;
}

static const char *reason_for(const ot_thb_fitting *fit, ot_thb_outcome outcome)
{
    switch (outcome) {
    case OT_THB_TOO_DEEP:
        return "`max_depth` allows no more";
    case OT_THB_TOO_LARGE:
        return fit->is_limited_by_memory
                   ? "the next step might not fit in memory; `max_coefficients` decides"
                   : "the next step would pass `max_coefficients`";
    case OT_THB_TOO_FEW:
        return fit->options.has_smoothing ? "the data supports no finer mesh at this `smoothing`"
                                          : "the data supports no finer mesh";
    case OT_THB_TOO_COSTLY:
        return "the next step would pass `max_evaluations`";
    case OT_THB_AT_ROUNDING:
        return "the error has stalled at the function's own rounding or noise";
    case OT_THB_AT_JUMP:
        return "the error has stalled, as at a jump or a pole; `max_coefficients` would go on";
    default:
        return "double precision allows no finer mesh";
    }
}

static ot_status explain_miss(const ot_thb_fitting *fit, ot_thb_outcome outcome)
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
    bool was_given = fit->options.tolerance > 0;
    ot_error miss;
    ot_error_set(&miss,
                 "the %s %.*g was not %s: the spline of depth %d, with %zu "
                 "coefficients, errs by %.3g near %s; %s",
                 was_given ? "tolerance" : "default aim", was_given ? 6 : 3, fit->tolerance,
                 fit->step.max_error < fit->tolerance ? "confirmed" : "reached", fit->step.depth,
                 space->active, fit->step.max_error, ot_point_text(place, space->dim).text,
                 reason_for(fit, outcome));
    return was_given || outcome == OT_THB_TOO_COSTLY
               ? ot_fail(fit->err, OT_ETOLERANCE, "%s", miss.message)
               : ot_note(fit->options.notes, fit->err, "%s", miss.message);
}

ot_status ot_thb_finish(ot_spline *out, ot_thb_fitting *fit, ot_thb_outcome outcome)
{
    ot_status status = outcome == OT_THB_REACHED ? OT_OK : explain_miss(fit, outcome);
    if (status != OT_OK && status != OT_ETOLERANCE)
        return status;
    bool wants_hb = fit->options.basis == OT_SPLINE_HB;
    if (wants_hb && !fit->makes_hb)
        ot_thb_change_basis(&fit->space, OT_SPLINE_HB, fit->hb.items, fit->thb.items);
    return ot_thb_export(out, &fit->space, wants_hb ? fit->hb.items : fit->thb.items)
               ? status
               : ot_fail_memory(fit->err);
}
