/* Fitting a function that can be evaluated anywhere, and the table of methods. */
#include "base/method.h"
#include "thb/fitting.h"

enum { LOCAL, GLOBAL, SMS, KRAFT, TENSOR };

static const struct {
    ot_method about;
    ot_status (*project)(ot_thb_fitting *fit);
} methods[] = {
    [LOCAL] = {{"local", "a projector: each coefficient from a small hierarchical fit"},
               ot_thb_project_local},
    [GLOBAL] = {{"global", "one least-squares fit; the method for data"}, ot_thb_project_global},
    [SMS] = {{"sms", "Speleers and Manni: interpolation on one cell"}, ot_thb_project_sms},
    [KRAFT] = {{"kraft", "Kraft: level by level, on what is left"}, ot_thb_project_kraft},
    [TENSOR] = {{"tensor", "like local, but each fit keeps to one level; fast in 3-D"},
                ot_thb_project_tensor},
};

const ot_method *ot_thb_method(size_t index)
{
    return index < OT_COUNT(methods) ? &methods[index].about : NULL;
}

/* In 3-D the local fits are large and seldom repeat. */
static int choose_method(const ot_thb_options *options, int dim)
{
    bool follows_paper = options->as_published || options->nodes == OT_THB_GAUSS ||
                         options->no_grading || (options->mesh && options->tolerance == 0);
    return dim == 3 && options->degree != 1 && !follows_paper ? TENSOR : LOCAL;
}

static ot_status update(ot_thb_fitting *fit)
{
    ot_thb_sampled *sampled = fit->source;
    ot_thb_samples *samples = &sampled->samples;
    size_t evaluated = samples->values.count;
    ot_status status = ot_thb_add_cells(samples, !fit->options.as_published);
    if (status != OT_OK)
        return status;
    if (fit->options.as_published)
        ot_thb_use_gauss_nodes_of_leaves(samples);
    status = sampled->project(fit);
    if (status != OT_OK)
        return status;
    if (fit->makes_hb)
        ot_thb_change_basis(&fit->space, OT_SPLINE_THB, fit->thb.items, fit->hb.items);
    ot_thb_aim(fit, samples->least, samples->most);
    status = ot_thb_check(fit);
    fit->step.evaluations = samples->values.count - evaluated;
    return status;
}

ot_status ot_thb_fit(ot_spline *out, const ot_thb_function *function, const ot_thb_options *options,
                     ot_thb_report *report, ot_error *err)
{
    static const ot_thb_options defaults;
    ot_thb_report unwanted;
    options = options ? options : &defaults;
    report = report ? report : &unwanted;
    *out = (ot_spline){0};
    *report = (ot_thb_report){0};
    int method;
    ot_status status = ot_method_find(&method, ot_thb_method, options->method, err);
    if (status != OT_OK)
        return status;
    if (method == OT_METHOD_AUTO)
        method = choose_method(options, function->dim);
    report->method = methods[method].about.name;

    ot_thb_fitting fit;
    ot_thb_sampled sampled = {.project = methods[method].project};
    ot_spline extent = {.dim = function->dim, .lo = {-1, -1, -1}, .hi = {1, 1, 1}};
    bool is_hb_projector = method == LOCAL && options->basis == OT_SPLINE_HB;
    status = ot_thb_start(&fit, options, &extent, is_hb_projector, err);
    if (status == OT_OK) {
        ot_thb_samples_init(&sampled.samples, &fit.space, function, err);
        fit.update = update;
        fit.source = &sampled;
        fit.makes_hb = is_hb_projector || method == KRAFT;
        status = ot_thb_adapt(out, &fit, report);
    }
    report->fit_evaluations = sampled.samples.fitted;
    report->check_evaluations = sampled.samples.values.count - sampled.samples.fitted;
    ot_thb_samples_free(&sampled.samples);
    ot_thb_patterns_free(sampled.patterns);
    ot_free(sampled.checked.items);
    ot_thb_fitting_free(&fit);
    return status;
}
