/* The two earlier projectors. Both get a coefficient by interpolating on one leaf of the
 * B-spline's level: Speleers and Manni the function, and Kraft what coarser levels leave of it. */
#include "thb/fitting.h"

uint32_t ot_thb_central_leaf(const ot_thb_space *space, uint32_t bspline)
{
    ot_thb_box support = ot_thb_support(space, bspline);
    uint32_t best = OT_THB_NONE;
    int64_t least = INT64_MAX;
    ot_spline_index at = support.lo;
    do {
        int64_t distance = 0;
        for (int axis = 0; axis < space->dim; axis++) {
            int64_t off =
                2 * (space->bsplines.items[bspline].index.at[axis] - at.at[axis]) - space->degree;
            distance += off * off;
        }
        uint32_t cell = distance < least ? ot_thb_find_cell(space, &at) : OT_THB_NONE;
        if (cell != OT_THB_NONE && ot_thb_is_leaf(space, cell)) {
            best = cell;
            least = distance;
        }
    } while (ot_thb_next(&at, &support));
    return best;
}

/* The coefficient of the polynomial that interpolates the function less `known`. */
static double interpolate(const ot_thb_samples *samples, uint32_t bspline, uint32_t leaf,
                          const double *known)
{
    const ot_thb_space *space = samples->space;
    const ot_spline_index *own = &space->bsplines.items[bspline].index;
    const ot_spline_index *cell = &space->cells.items[leaf].index;
    const double *rows[3] = {0};
    for (int axis = 0; axis < space->dim; axis++)
        rows[axis] = ot_thb_maps(space, cell->level, axis, cell->at[axis])[OT_THB_FROM_GAUSS]
                         .at[own->at[axis] - cell->at[axis]];
    double weights[OT_THB_TENSOR], sum = 0;
    ot_thb_outer(weights, rows, space->dim, space->degree + 1);
    const uint32_t *points = ot_thb_gauss(samples, leaf);
    double offset = samples->values.items[points[0]] - known[0];
    for (int i = 0; i < space->per_cell; i++)
        sum += weights[i] * (samples->values.items[points[i]] - known[i] - offset);
    return sum + offset;
}

double ot_thb_sms_coefficient(const ot_thb_samples *samples, uint32_t bspline)
{
    static const double nothing[OT_THB_TENSOR];
    return interpolate(samples, bspline, ot_thb_central_leaf(samples->space, bspline), nothing);
}

static ot_status sample(ot_thb_fitting *fit, ot_thb_samples *samples)
{
    for (uint32_t b = 0; b < fit->space.bsplines.count; b++)
        if (ot_thb_is_active(&fit->space, b))
            ot_thb_use_nodes(samples, ot_thb_central_leaf(&fit->space, b), 0);
    fit->step.computed = fit->space.active;
    return ot_thb_evaluate(samples);
}

ot_status ot_thb_project_sms(ot_thb_fitting *fit)
{
    ot_thb_samples *samples = &((ot_thb_sampled *)fit->source)->samples;
    ot_status status = sample(fit, samples);
    for (uint32_t b = 0; status == OT_OK && b < fit->space.bsplines.count; b++)
        if (ot_thb_is_active(&fit->space, b))
            fit->thb.items[b] = ot_thb_sms_coefficient(samples, b);
    return status;
}

/* The sum of the HB terms of all coarser levels, in the cell's B-splines. */
static void sum_coarser(const ot_thb_space *space, const double *hb, uint32_t cell, double *sum)
{
    uint32_t parent = space->cells.items[cell].parent;
    if (parent == OT_THB_NONE)
        return;
    sum_coarser(space, hb, parent, sum);
    const uint32_t *bsplines = ot_thb_on_cell(space, parent);
    for (int i = 0; i < space->per_cell; i++)
        if (ot_thb_is_active(space, bsplines[i]))
            sum[i] += hb[bsplines[i]];
    ot_thb_from_parent(space, cell, sum, sum);
}

ot_status ot_thb_project_kraft(ot_thb_fitting *fit)
{
    const ot_thb_space *space = &fit->space;
    ot_thb_samples *samples = &((ot_thb_sampled *)fit->source)->samples;
    ot_status status = sample(fit, samples);
    for (int level = 0; status == OT_OK && level < fit->step.depth; level++) {
        for (uint32_t b = 0; b < space->bsplines.count; b++) {
            if (space->bsplines.items[b].index.level != level || !ot_thb_is_active(space, b))
                continue;
            uint32_t leaf = ot_thb_central_leaf(space, b);
            double known[OT_THB_TENSOR] = {0};
            sum_coarser(space, fit->hb.items, leaf, known);
            ot_thb_map_cell(space, leaf, OT_THB_TO_GAUSS, known, known);
            fit->hb.items[b] = interpolate(samples, b, leaf, known);
        }
    }
    return status;
}
