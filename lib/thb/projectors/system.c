/* Assembling the system. */
#include "thb/projectors/system.h"

#include <string.h>

#include "thb/coefficients.h"

static bool add_heir(ot_thb_system *system, uint32_t cell, int place)
{
    const ot_thb_space *space = system->space;
    const ot_thb_matrix *halves[3] = {0};
    const double *rows[3] = {0};
    int order = space->degree + 1;
    ot_thb_halving(space, cell, halves);
    for (int axis = 0, rest = place; axis < space->dim; axis++, rest /= order)
        rows[axis] = halves[axis]->at[rest % order];
    double shares[OT_THB_TENSOR];
    ot_thb_outer(shares, rows, space->dim, order);
    uint32_t heir = ot_thb_on_cell(space, cell)[place];
    const uint32_t *coarser = ot_thb_on_cell(space, space->cells.items[cell].parent);
    for (int i = 0; i < space->per_cell; i++)
        if (shares[i] != 0 &&
            !OT_PUSH(&system->bequests, (ot_thb_bequest){heir, coarser[i], shares[i]}))
            return false;
    return true;
}

/* A parent comes before its children, and so does each B-spline before its heirs. */
static bool list_bequests(ot_thb_system *system)
{
    const ot_thb_space *space = system->space;
    char *is_listed = ot_alloc_zeroed(system->size, 1);
    bool ok = is_listed != NULL;
    for (uint32_t cell = 0; ok && cell < space->cells.count; cell++) {
        const uint32_t *bsplines = ot_thb_on_cell(space, cell);
        for (int i = 0; ok && i < space->per_cell; i++) {
            if (space->bsplines.items[bsplines[i]].missing && !is_listed[bsplines[i]])
                ok = add_heir(system, cell, i);
            is_listed[bsplines[i]] = 1;
        }
    }
    ot_free(is_listed);
    return ok;
}

bool ot_thb_system_init(ot_thb_system *system, const ot_thb_space *space)
{
    ot_thb_box stencil = ot_thb_cube(space->dim, 2 * space->degree + 1);
    size_t size = space->bsplines.count, width = ot_thb_volume(&stencil);
    size_t per_cell = (size_t)space->per_cell;
    *system = (ot_thb_system){.space = space,
                              .size = size,
                              .width = width,
                              .entries = ot_alloc_zeroed(size * width, sizeof(double)),
                              .columns = ot_alloc_zeroed(size * width, sizeof(uint32_t)),
                              .right_side = ot_alloc_zeroed(size, sizeof(double)),
                              .cell_matrix = ot_alloc_zeroed(per_cell * per_cell, sizeof(double))};
    return system->entries && system->columns && system->right_side && system->cell_matrix &&
           list_bequests(system);
}

void ot_thb_system_free(ot_thb_system *system)
{
    ot_free(system->entries);
    ot_free(system->columns);
    ot_free(system->right_side);
    ot_free(system->bequests.items);
    ot_free(system->cell_matrix);
}

static const ot_thb_matrix *powers_of(const ot_thb_space *space, uint32_t cell, int axis)
{
    const ot_spline_index *index = &space->cells.items[cell].index;
    return ot_thb_maps(space, index->level, axis, index->at[axis]) + OT_THB_TO_POWERS;
}

void ot_thb_add_point(ot_thb_system *system, uint32_t leaf, const double *t, double value,
                      double weight)
{
    const ot_thb_space *space = system->space;
    double along[3][OT_THB_ORDER], basis[OT_THB_TENSOR];
    for (int axis = 0; axis < space->dim; axis++)
        ot_thb_basis(along[axis], powers_of(space, leaf, axis), space->degree, 0, t[axis]);
    ot_thb_outer(basis, (const double *[]){along[0], along[1], along[2]}, space->dim,
                 space->degree + 1);
    for (int a = 0; a < space->per_cell; a++) {
        double *row = system->cell_matrix + a * space->per_cell, weighted = weight * basis[a];
        for (int b = 0; b <= a; b++)
            row[b] += weighted * basis[b];
        system->cell_side[a] += weighted * value;
    }
}

void ot_thb_finish_leaf(ot_thb_system *system, uint32_t leaf)
{
    const ot_thb_space *space = system->space;
    const uint32_t *bsplines = ot_thb_on_cell(space, leaf);
    int count = space->per_cell, order = space->degree + 1, side = 2 * order - 1;
    int places[OT_THB_TENSOR];
    for (int a = 0; a < count; a++)
        places[a] = (a / order / order * side + a / order % order) * side + a % order;
    for (int a = 0; a < count; a++) {
        size_t start = bsplines[a] * system->width + system->width / 2 - (size_t)places[a];
        for (int b = 0; b < count; b++) {
            system->entries[start + (size_t)places[b]] +=
                system->cell_matrix[a > b ? a * count + b : b * count + a];
            system->columns[start + (size_t)places[b]] = bsplines[b];
        }
        system->right_side[bsplines[a]] += system->cell_side[a];
        system->cell_side[a] = 0;
    }
    memset(system->cell_matrix, 0, (size_t)count * (size_t)count * sizeof(double));
}

void ot_thb_carry_over(const ot_thb_space *space, double *thb, size_t cell_count)
{
    uint32_t first_new = 0;
    for (size_t i = 0; i < cell_count * (size_t)space->per_cell; i++)
        if (space->on_cell.items[i] >= first_new)
            first_new = space->on_cell.items[i] + 1;
    for (size_t cell = cell_count; cell_count && cell < space->cells.count; cell++) {
        const uint32_t *coarser = ot_thb_on_cell(space, space->cells.items[cell].parent);
        const uint32_t *own = ot_thb_on_cell(space, cell);
        double coefficients[OT_THB_TENSOR];
        for (int i = 0; i < space->per_cell; i++)
            coefficients[i] = thb[coarser[i]];
        ot_thb_from_parent(space, (uint32_t)cell, coefficients, coefficients);
        for (int i = 0; i < space->per_cell; i++)
            if (own[i] >= first_new)
                thb[own[i]] = coefficients[i];
    }
}
