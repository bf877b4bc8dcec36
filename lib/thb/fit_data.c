/* Fitting given samples, by least squares with a penalty on bending. The penalty carries the
 * surface across gaps. It is taken in each cell's own units, so it yields as the mesh refines. */
#include <string.h>

#include "base/method.h"
#include "base/sort/sort.h"
#include "data/frame.h"
#include "thb/fitting.h"
#include "thb/system.h"

enum { MOST_STEPS = 400 };

static const double SCATTERED_SMOOTHING = 0.02, GRID_SMOOTHING = 1e-6;
static const double PRECISION = 1e-3; /* of the solver, as a share of the tolerance */
static const double STALLED_SHARE = 0.8;

typedef struct {
    double t[3]; /* the position, at first as given and then within its leaf */
    double value;
} sample;

typedef struct {
    int dim;
    OT_ARRAY(sample) samples; /* those of a leaf are consecutive */
    const ot_frame *frame;    /* NULL for scattered data */
    double least, most;
    ot_sizes firsts, ends; /* by cell: where its samples are */
    size_t solved_cells;   /* the mesh of the last step */
    double misfit;         /* its sum of squared errors */
    bool has_stalled;      /* it changed little of the mesh, and won little */
} data_set;

/* Puts the samples in the order of `keys`, which it sorts. */
static bool sort_samples(data_set *data, uint64_t *keys, int threads)
{
    return ot_sort_records(keys, data->samples.items, data->samples.count, sizeof(sample), threads);
}

static bool share_position(const sample *a, const sample *b)
{
    return a->t[0] == b->t[0] && a->t[1] == b->t[1] && a->t[2] == b->t[2];
}

static bool average_repeats(data_set *data, uint64_t *keys, int threads)
{
    sample *samples = data->samples.items;
    size_t count = data->samples.count, kept = 0;
    for (int axis = 0; axis < data->dim; axis++) {
        for (size_t i = 0; i < count; i++)
            keys[i] = ot_sort_key(samples[i].t[axis]);
        if (!sort_samples(data, keys, threads))
            return false;
    }
    for (size_t first = 0, end = 0; first < count; first = end) {
        double sum = 0;
        for (; end < count && share_position(&samples[first], &samples[end]); end++)
            sum += samples[end].value;
        samples[kept] = samples[first];
        samples[kept++].value = sum / (double)(end - first);
    }
    data->samples.count = kept;
    return true;
}

/* Makes the position relative to the cell of level 0 that holds it, and returns that cell. */
static uint64_t enter_root(sample *s, const ot_spline *shape)
{
    uint64_t root = 0;
    for (int axis = shape->dim - 1; axis >= 0; axis--) {
        double cells = (double)shape->cells[axis];
        double at = (s->t[axis] - shape->lo[axis]) / (shape->hi[axis] - shape->lo[axis]) * cells;
        double whole = ot_clamp(floor(at), 0, cells - 1);
        s->t[axis] = at - whole;
        root = root * shape->cells[axis] + (uint64_t)whole;
    }
    return root;
}

static uint64_t enter_leaf(sample *s, const ot_thb_space *space, uint64_t cell)
{
    while (!ot_thb_is_leaf(space, cell)) {
        cell = space->cells.items[cell].children;
        for (int axis = 0; axis < space->dim; axis++) {
            bool is_upper = s->t[axis] >= 0.5;
            s->t[axis] = 2 * s->t[axis] - is_upper;
            cell += (uint64_t)is_upper << axis;
        }
    }
    return cell;
}

static bool deal_to_leaves(data_set *data, const ot_thb_space *space, int threads)
{
    uint64_t *leaves = ot_alloc_zeroed(data->samples.count, sizeof *leaves);
    bool ok =
        leaves && (data->solved_cells || data->frame || average_repeats(data, leaves, threads));
    sample *samples = data->samples.items;
    for (size_t i = 0; ok && !data->solved_cells && i < data->samples.count; i++)
        leaves[i] = enter_leaf(&samples[i], space, enter_root(&samples[i], &space->shape));
    for (size_t cell = 0; ok && cell < data->solved_cells; cell++)
        for (size_t i = data->firsts.items[cell]; i < data->ends.items[cell]; i++)
            leaves[i] = enter_leaf(&samples[i], space, cell);
    data->firsts.count = data->ends.count = 0;
    ok = ok && sort_samples(data, leaves, threads) &&
         OT_LENGTHEN(&data->firsts, space->cells.count) &&
         OT_LENGTHEN(&data->ends, space->cells.count);
    for (size_t i = 0; ok && i < data->samples.count; i++) {
        if (i == 0 || leaves[i] != leaves[i - 1])
            data->firsts.items[leaves[i]] = i;
        data->ends.items[leaves[i]] = i + 1;
    }
    ot_free(leaves);
    return ok;
}

static bool solve(ot_thb_fitting *fit, const data_set *data)
{
    const ot_thb_space *space = &fit->space;
    ot_thb_system system;
    bool ok = ot_thb_system_init(&system, space);
    for (uint32_t cell = 0; ok && cell < space->cells.count; cell++) {
        if (!ot_thb_is_leaf(space, cell))
            continue;
        for (size_t i = data->firsts.items[cell]; i < data->ends.items[cell]; i++)
            ot_thb_add_point(&system, cell, data->samples.items[i].t, data->samples.items[i].value,
                             1);
        ot_thb_add_bending(&system, cell, fit->options.smoothing);
        ot_thb_finish_leaf(&system, cell);
    }
    for (size_t b = 0; !data->solved_cells && b < space->bsplines.count; b++)
        fit->thb.items[b] = (data->least + data->most) / 2;
    ot_thb_carry_over(space, fit->thb.items, data->solved_cells);
    /* The first mesh alone decides what the wide gaps look like, so it is solved in full. */
    ot_thb_stopping in_full = {4 * MOST_STEPS, 1e-14 * ot_max(fabs(data->least), fabs(data->most)),
                               0};
    ot_thb_stopping well = {MOST_STEPS, PRECISION * fit->tolerance, data->misfit};
    ok = ok &&
         ot_thb_solve(&system, fit->thb.items, data->solved_cells ? well : in_full, fit->threads);
    ot_thb_system_free(&system);
    return ok;
}

static double measure_leaf(const ot_thb_fitting *fit, data_set *data, uint32_t leaf)
{
    const ot_thb_space *space = &fit->space;
    double powers[OT_THB_TENSOR], worst = 0;
    ot_thb_restrict(space, fit->thb.items, leaf, powers);
    ot_thb_map_cell(space, leaf, OT_THB_TO_POWERS, powers, powers);
    for (size_t i = data->firsts.items[leaf]; i < data->ends.items[leaf]; i++) {
        const sample *s = &data->samples.items[i];
        double error = ot_thb_polynomial(powers, space->dim, space->degree + 1, s->t) - s->value;
        worst = ot_max(worst, fabs(error));
        data->misfit += error * error;
    }
    return worst;
}

static ot_status update(ot_thb_fitting *fit)
{
    data_set *data = fit->source;
    if (!deal_to_leaves(data, &fit->space, fit->threads) || !solve(fit, data))
        return ot_fail_memory(fit->err);
    double misfit_before = data->misfit;
    data->misfit = 0;
    for (uint32_t cell = 0; cell < fit->space.cells.count; cell++)
        fit->errors.items[cell] =
            data->ends.items[cell] > data->firsts.items[cell] ? measure_leaf(fit, data, cell) : 0;
    data->has_stalled = 2 * fit->space.cells.count < 3 * data->solved_cells &&
                        data->misfit > STALLED_SHARE * misfit_before;
    data->solved_cells = fit->space.cells.count;
    fit->step.computed = fit->space.active;
    return OT_OK;
}

/* Refinement ends with the data: at a grid's spacing, or where a cell has too few samples. */
static bool may_split(const ot_thb_fitting *fit, uint32_t cell)
{
    const data_set *data = fit->source;
    const ot_spline *shape = &fit->space.shape;
    size_t samples = data->ends.items[cell] - data->firsts.items[cell];
    if (!data->frame)
        return fit->options.tolerance > 0 ? samples >= 2 : samples >= 4 && !data->has_stalled;
    bool is_wide = false;
    for (int axis = 0; axis < data->dim; axis++) {
        double cells =
            (double)ot_spline_cells(shape, fit->space.cells.items[cell].index.level, axis);
        is_wide |= shape->hi[axis] - shape->lo[axis] > 0.75 * cells * data->frame->spacing[axis];
    }
    return is_wide;
}

static ot_status survey(data_set *data, ot_spline *extent, const ot_thb_options *options,
                        ot_error *err)
{
    *extent = (ot_spline){.dim = data->dim,
                          .lo = {INFINITY, INFINITY, INFINITY},
                          .hi = {-INFINITY, -INFINITY, -INFINITY}};
    data->least = INFINITY;
    data->most = -INFINITY;
    if (data->samples.count == 0)
        return ot_fail(err, OT_EINVAL, "the data has no values");
    for (const sample *s = data->samples.items; s < data->samples.items + data->samples.count;
         s++) {
        if (!(fabs(s->value) <= OT_THB_LARGEST_VALUE) || !isfinite(s->t[0] + s->t[1] + s->t[2]))
            return ot_fail(err, OT_EINVAL, "the data has a number that is NaN or beyond 1e140");
        data->least = ot_min(data->least, s->value);
        data->most = ot_max(data->most, s->value);
        for (int axis = 0; axis < data->dim; axis++) {
            extent->lo[axis] = ot_min(extent->lo[axis], s->t[axis]);
            extent->hi[axis] = ot_max(extent->hi[axis], s->t[axis]);
        }
    }
    for (int axis = 0; axis < data->dim; axis++) {
        if (data->frame) {
            extent->lo[axis] = data->frame->origin[axis];
            extent->hi[axis] = ot_frame_coordinate(data->frame, axis, data->frame->size[axis] - 1);
        }
        double lo = extent->lo[axis], hi = extent->hi[axis];
        if (options->has_domain && (lo < options->lo[axis] || hi > options->hi[axis]))
            return ot_fail(err, OT_EINVAL,
                           "the data spans %.15g:%.15g along %c, beyond the domain; widen `domain`",
                           lo, hi, 'x' + axis);
        if (!options->has_domain && lo == hi)
            return ot_fail(err, OT_EINVAL, "all the data has %c = %.15g; give `domain`", 'x' + axis,
                           lo);
    }
    return OT_OK;
}

static ot_status check_method(const ot_thb_options *options, ot_error *err)
{
    int method;
    ot_status status = ot_method_find(&method, ot_thb_method, options->method, err);
    if (status == OT_OK && method != OT_METHOD_AUTO && strcmp(options->method, "global") != 0)
        return ot_fail(err, OT_EOPTION, "the method %s chooses its own points; data needs global",
                       options->method);
    return status;
}

/* Takes over the data. `status` tells how gathering it went. */
static ot_status fit_data(ot_spline *out, data_set *data, ot_status status,
                          const ot_thb_options *options, ot_thb_report *report, ot_error *err)
{
    static const ot_thb_options defaults;
    ot_thb_report unwanted;
    options = options ? options : &defaults;
    report = report ? report : &unwanted;
    *out = (ot_spline){0};
    *report = (ot_thb_report){.method = "global"};
    ot_thb_fitting fit = {0};
    ot_spline extent;
    if (status == OT_OK)
        status = check_method(options, err);
    if (status == OT_OK)
        status = survey(data, &extent, options, err);
    if (status == OT_OK)
        status = ot_thb_start(&fit, options, &extent, false, err);
    if (status == OT_OK) {
        if (!options->has_smoothing)
            fit.options.smoothing = data->frame ? GRID_SMOOTHING : SCATTERED_SMOOTHING;
        fit.update = update;
        fit.may_split = may_split;
        fit.source = data;
        ot_thb_aim(&fit, data->least, data->most);
        status = ot_thb_adapt(out, &fit, report);
    }
    ot_thb_fitting_free(&fit);
    ot_free(data->samples.items);
    ot_free(data->firsts.items);
    ot_free(data->ends.items);
    return status;
}

ot_status ot_thb_fit_points(ot_spline *out, const ot_table *samples, const ot_thb_options *options,
                            ot_thb_report *report, ot_error *err)
{
    data_set data = {.dim = (int)samples->columns - 1};
    ot_status status = OT_OK;
    if (samples->rows && (samples->columns < 2 || samples->columns > 4))
        status = ot_fail(err, OT_EINVAL, "the data has %zu column%s; expected x [y [z]] value",
                         samples->columns, ot_plural(samples->columns));
    else if (!OT_LENGTHEN(&data.samples, samples->rows))
        status = ot_fail_memory(err);
    for (size_t i = 0; status == OT_OK && i < samples->rows; i++) {
        const double *row = samples->values + i * samples->columns;
        memcpy(data.samples.items[i].t, row, (size_t)data.dim * sizeof *row);
        data.samples.items[i].value = row[data.dim];
    }
    return fit_data(out, &data, status, options, report, err);
}

ot_status ot_thb_fit_grid(ot_spline *out, const ot_grid *grid, const ot_thb_options *options,
                          ot_thb_report *report, ot_error *err)
{
    ot_frame frame = ot_frame_padded(&grid->frame);
    data_set data = {.dim = frame.dim, .frame = &frame};
    ot_status status = ot_frame_check(&frame, err);
    if (status == OT_OK && grid->components != 1)
        status = ot_fail(err, OT_EINVAL, "the grid has %zu components, not one", grid->components);
    size_t nodes = status == OT_OK ? ot_frame_nodes(&frame) : 0;
    for (size_t node = 0; status == OT_OK && node < nodes; node++) {
        sample s = {.value = grid->values[node]};
        for (size_t axis = 0, rest = node; axis < 3; rest /= frame.size[axis++])
            s.t[axis] = ot_frame_coordinate(&frame, (int)axis, rest % frame.size[axis]);
        if (isfinite(s.value) && !OT_PUSH(&data.samples, s))
            status = ot_fail_memory(err);
    }
    return fit_data(out, &data, status, options, report, err);
}
