/* Least squares over the Gauss nodes of all leaves. */
#include "thb/fitting.h"
#include "thb/projectors/system.h"

enum { MOST_STEPS = 20000 };
static const double PRECISION = 1e-16;

static void add_leaf(ot_thb_system *system, const ot_thb_samples *samples, uint32_t leaf,
                     bool unweighted)
{
    const ot_thb_space *space = system->space;
    const uint32_t *points = ot_thb_gauss(samples, leaf);
    double volume = ldexp(1, -space->dim * (int)space->cells.items[leaf].index.level);
    int order = space->degree + 1;
    for (int i = 0; i < space->per_cell; i++) {
        double t[3] = {0}, weight = volume;
        for (int axis = 0, rest = i; axis < space->dim; axis++, rest /= order) {
            t[axis] = space->knots->nodes[rest % order];
            weight *= space->knots->weights[rest % order];
        }
        ot_thb_add_point(system, leaf, t, samples->values.items[points[i]],
                         unweighted ? 1 : weight);
    }
    ot_thb_finish_leaf(system, leaf);
}

ot_status ot_thb_project_global(ot_thb_fitting *fit)
{
    const ot_thb_space *space = &fit->space;
    ot_thb_sampled *sampled = fit->source;
    ot_thb_samples *samples = &sampled->samples;
    ot_thb_use_gauss_nodes_of_leaves(samples);
    ot_status status = ot_thb_evaluate(samples);
    if (status != OT_OK)
        return status;

    ot_thb_system system;
    bool ok = ot_thb_system_init(&system, space);
    for (uint32_t cell = 0; ok && cell < space->cells.count; cell++)
        if (ot_thb_is_leaf(space, cell))
            add_leaf(&system, samples, cell, fit->options.as_published);
    ot_thb_carry_over(space, fit->thb.items, sampled->solved_cells);
    sampled->solved_cells = space->cells.count;
    ot_thb_stopping stop = {MOST_STEPS,
                            PRECISION * ot_max(fabs(samples->least), fabs(samples->most)), 0};
    ok = ok && ot_thb_solve(&system, fit->thb.items, stop, fit->threads);
    ot_thb_system_free(&system);
    fit->step.computed = space->active;
    return ok ? OT_OK : ot_fail_memory(fit->err);
}
