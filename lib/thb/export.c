/* From a spline in a space to its plain form, and back. */
#include <stdlib.h>

#include "base/error.h"
#include "thb/coefficients.h"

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
