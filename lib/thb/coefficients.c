#include "thb/coefficients.h"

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
