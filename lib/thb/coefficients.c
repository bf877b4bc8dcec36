#include "thb/coefficients.h"

#include <stdlib.h>

#include "base/error.h"

void ot_thb_map_cell(const ot_thb_space *space, uint32_t cell, ot_thb_map map, double *out,
                     const double *in)
{
    const ot_spline_index *index = &space->cells.items[cell].index;
    const ot_thb_matrix *matrices[3] = {0};
    for (int axis = 0; axis < space->dim; axis++)
        matrices[axis] = ot_thb_maps(space, index->level, axis, index->at[axis]) + map;
    int order = space->degree + 1;
    ot_thb_transform(out, in, matrices, space->dim,
                     map == OT_THB_TO_LATTICE ? OT_THB_LATTICE : order, order);
}

void ot_thb_halving(const ot_thb_space *space, uint32_t cell, const ot_thb_matrix **matrices)
{
    const ot_spline_index *index = &space->cells.items[cell].index;
    for (int axis = 0; axis < space->dim; axis++)
        matrices[axis] = ot_thb_maps(space, index->level - 1, axis, index->at[axis] / 2) +
                         OT_THB_TO_LOWER_HALF + index->at[axis] % 2;
}

void ot_thb_from_parent(const ot_thb_space *space, uint32_t cell, double *out, const double *in)
{
    const ot_thb_matrix *matrices[3] = {0};
    ot_thb_halving(space, cell, matrices);
    ot_thb_transform(out, in, matrices, space->dim, space->degree + 1, space->degree + 1);
}

/* An active B-spline keeps its own coefficient; only one that reaches into coarser cells
 * inherits. It inherits nothing from B-splines that are wholly refined. */
void ot_thb_restrict(const ot_thb_space *space, const double *thb, uint32_t cell, double *out)
{
    const uint32_t *bsplines = ot_thb_on_cell(space, cell);
    bool inherits = false;
    for (int i = 0; i < space->per_cell; i++)
        inherits |= space->bsplines.items[bsplines[i]].missing > 0;
    if (inherits) {
        ot_thb_restrict(space, thb, space->cells.items[cell].parent, out);
        ot_thb_from_parent(space, cell, out, out);
    }
    for (int i = 0; i < space->per_cell; i++)
        if (!inherits || !space->bsplines.items[bsplines[i]].missing)
            out[i] = ot_thb_is_active(space, bsplines[i]) ? thb[bsplines[i]] : 0;
}

/* `sum` comes as what the coarser levels give to the cell. A THB coefficient is that plus the
 * HB coefficient. */
static void change_below(const ot_thb_space *space, ot_spline_basis to, double *out,
                         const double *in, uint32_t cell, double *sum)
{
    const uint32_t *bsplines = ot_thb_on_cell(space, cell);
    for (int i = 0; i < space->per_cell; i++) {
        uint32_t b = bsplines[i];
        if (ot_thb_is_active(space, b)) {
            out[b] = to == OT_SPLINE_THB ? in[b] + sum[i] : in[b] - sum[i];
            sum[i] = to == OT_SPLINE_THB ? out[b] : in[b];
        }
    }
    uint32_t first = space->cells.items[cell].children;
    for (uint32_t child = first; first && child < first + (1U << space->dim); child++) {
        double inherited[OT_THB_TENSOR];
        ot_thb_from_parent(space, child, inherited, sum);
        change_below(space, to, out, in, child, inherited);
    }
}

void ot_thb_change_basis(const ot_thb_space *space, ot_spline_basis to, double *out,
                         const double *in)
{
    for (uint32_t cell = 0; cell < space->cells.count && !space->cells.items[cell].index.level;
         cell++)
        change_below(space, to, out, in, cell, (double[OT_THB_TENSOR]){0});
}

bool ot_thb_export(ot_spline *out, const ot_thb_space *space, const double *coefficients)
{
    *out = space->shape;
    out->splits = ot_alloc(space->cells.count >> space->dim, sizeof *out->splits);
    out->functions = ot_alloc(space->active, sizeof *out->functions);
    out->coefficients = ot_alloc(space->active, sizeof *out->coefficients);
    if (!out->splits || !out->functions || !out->coefficients) {
        ot_spline_free(out);
        return false;
    }
    for (size_t cell = 0; cell < space->cells.count; cell++)
        if (!ot_thb_is_leaf(space, cell))
            out->splits[out->split_count++] = space->cells.items[cell].index;
    for (size_t b = 0; b < space->bsplines.count; b++)
        if (ot_thb_is_active(space, b))
            out->functions[out->count++] = space->bsplines.items[b].index;
    qsort(out->splits, out->split_count, sizeof *out->splits, ot_spline_index_compare);
    qsort(out->functions, out->count, sizeof *out->functions, ot_spline_index_compare);
    for (size_t i = 0; i < out->count; i++)
        out->coefficients[i] = coefficients[ot_thb_find_bspline(space, &out->functions[i])];
    return true;
}

static ot_status damaged(ot_error *err, const char *what)
{
    return ot_fail(err, OT_EINVAL, "the spline is damaged: %s", what);
}

static ot_status import_mesh(ot_thb_space *space, const ot_spline *spline, ot_error *err)
{
    ot_status status = ot_spline_check_shape(spline, err);
    if (status != OT_OK)
        return status;
    size_t roots = 1;
    for (int axis = 0; axis < spline->dim; axis++)
        roots *= spline->cells[axis];
    if (spline->count < roots)
        return damaged(err, "it has fewer coefficients than cells");
    if (!ot_thb_space_init(space, spline))
        return ot_fail_memory(err);
    for (size_t i = 0; i < spline->split_count; i++) {
        uint32_t cell = ot_thb_find_cell(space, &spline->splits[i]);
        if (cell == OT_THB_NONE || spline->splits[i].level >= space->deepest_level)
            return damaged(err, "it splits a cell that is not in its mesh");
        if (!ot_thb_split(space, cell))
            return ot_fail_memory(err);
    }
    return OT_OK;
}

static bool place_coefficients(const ot_thb_space *space, double *out, const ot_spline *spline)
{
    for (size_t i = 0; i < spline->count; i++) {
        const ot_spline_index *index = &spline->functions[i];
        uint32_t b = ot_thb_find_bspline(space, index);
        if (b == OT_THB_NONE || !ot_thb_is_active(space, b) ||
            (i > 0 && ot_spline_index_compare(index - 1, index) >= 0))
            return false;
        out[b] = spline->coefficients[i];
    }
    return spline->count == space->active;
}

ot_status ot_thb_import(ot_thb_space *space, double **thb, const ot_spline *spline, ot_error *err)
{
    *space = (ot_thb_space){0};
    *thb = NULL;
    ot_status status = import_mesh(space, spline, err);
    if (status != OT_OK)
        return status;
    size_t count = space->bsplines.count;
    bool is_hb = spline->basis == OT_SPLINE_HB;
    *thb = ot_alloc_zeroed(is_hb ? 2 * count : count, sizeof **thb);
    if (!*thb)
        return ot_fail_memory(err);
    double *own = is_hb ? *thb + count : *thb;
    if (!place_coefficients(space, own, spline))
        return damaged(err, "its coefficients are not those of its mesh");
    if (is_hb)
        ot_thb_change_basis(space, OT_SPLINE_THB, *thb, own);
    return OT_OK;
}
