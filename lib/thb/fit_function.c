/* Fitting a function that can be evaluated anywhere, and the table of methods. */
#include <string.h>

#include "base/method.h"
#include "thb/probe.h"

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

/* About what the first step evaluates: the lattices and probes, perhaps with Gauss nodes. */
static double first_cost(const ot_spline *shape, bool with_gauss)
{
    double lattice = 1, cells = 1;
    for (int axis = 0; axis < shape->dim; axis++) {
        lattice *= (OT_THB_LATTICE - 1) * (double)shape->cells[axis] + 1;
        cells *= (double)shape->cells[axis];
        with_gauss |= shape->cells[axis] + 1 < (size_t)shape->degree;
    }
    return lattice + cells * (1 + (with_gauss ? pow(shape->degree + 1, shape->dim) : 0));
}

/* Halves the most numerous cells until the first step leaves room for more. */
static void fit_into(ot_spline *shape, const ot_thb_options *options, bool with_gauss)
{
    for (;;) {
        size_t *most = shape->cells, coefficients = 1;
        for (int axis = 0; axis < shape->dim; axis++) {
            most = shape->cells[axis] > *most ? &shape->cells[axis] : most;
            coefficients *= shape->cells[axis] + (size_t)shape->degree;
        }
        bool is_dear = options->max_evaluations && *most > 1 &&
                       2 * first_cost(shape, with_gauss) > (double)options->max_evaluations;
        bool is_large = options->max_coefficients && *most > OT_THB_CELLS &&
                        coefficients > options->max_coefficients;
        if (!is_dear && !is_large)
            return;
        *most /= 2;
    }
}

/* Sets the first mesh's cells, unless they are given, or a mesh or a depth counts from the usual.
 */
static ot_status choose_cells(ot_thb_options *options, const ot_thb_function *function,
                              bool with_gauss, size_t *probed, ot_error *err)
{
    static const size_t for_costly[] = {16, 8, 4};
    ot_spline shape = {function->dim, options->degree ? options->degree : OT_THB_DEGREE,
                       .cells = {1, 1, 1}};
    for (int axis = 0; axis < 3; axis++) {
        shape.lo[axis] = options->has_domain ? options->lo[axis] : -1;
        shape.hi[axis] = options->has_domain ? options->hi[axis] : 1;
    }
    if (options->cells[0] || options->cells[1] || options->cells[2] || options->mesh ||
        options->max_depth || options->as_published || ot_spline_check_shape(&shape, NULL) != OT_OK)
        return OT_OK;
    for (int axis = 0; axis < shape.dim; axis++)
        shape.cells[axis] = options->is_costly ? for_costly[shape.dim - 1] : OT_THB_CELLS;
    bool can_probe =
        !options->max_evaluations || options->max_evaluations > 8 * (size_t)OT_THB_PROBE_COST;
    ot_status status = shape.dim > 1 && can_probe
                           ? ot_thb_probe_axes(&shape, function, options->tolerance, probed, err)
                           : OT_OK;
    fit_into(&shape, options, with_gauss);
    memcpy(options->cells, shape.cells, sizeof shape.cells);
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

    if (options->has_bounds || options->weights)
        return ot_fail(err, OT_EOPTION, "`bounds` and `weights` are for data, not for a function");
    ot_thb_options settled = *options;
    size_t probed = 0;
    bool with_gauss = options->nodes == OT_THB_GAUSS || (method != LOCAL && method != TENSOR);
    status = choose_cells(&settled, function, with_gauss, &probed, err);
    if (status != OT_OK)
        return status;

    ot_thb_fitting fit;
    ot_thb_sampled sampled = {.project = methods[method].project};
    ot_spline extent = {.dim = function->dim, .lo = {-1, -1, -1}, .hi = {1, 1, 1}};
    bool is_hb_projector = method == LOCAL && options->basis == OT_SPLINE_HB;
    status = ot_thb_start(&fit, &settled, &extent, is_hb_projector, err);
    if (status == OT_OK) {
        ot_thb_samples_init(&sampled.samples, &fit.space, function, err);
        sampled.samples.probed = probed;
        sampled.samples.budget = options->max_evaluations ? options->max_evaluations : SIZE_MAX;
        fit.source = &sampled;
        fit.makes_hb = is_hb_projector || method == KRAFT;
        status = ot_thb_adapt(out, &fit, report);
    }
    report->fit_evaluations = ot_size_min(sampled.samples.fitted, sampled.samples.values.count);
    report->check_evaluations = ot_thb_evaluations(&sampled.samples) - report->fit_evaluations;
    ot_thb_samples_free(&sampled.samples);
    ot_thb_patterns_free(sampled.patterns);
    ot_free(sampled.checked.items);
    ot_thb_fitting_free(&fit);
    return status;
}
