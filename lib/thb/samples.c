#include "thb/samples.h"

#include <math.h>
#include <string.h>

#include "base/error.h"

/* Points asked for at once: few calls of a command, in bounded memory. */
enum { BATCH = 1 << 20, SIDE = OT_THB_LATTICE, LAST = SIDE - 1 };

const double ot_thb_probe[3] = {0.6180339887498949, 0.4142135623730951, 0.3660254037844386};

void ot_thb_samples_init(ot_thb_samples *samples, const ot_thb_space *space,
                         const ot_thb_function *function, ot_error *err)
{
    ot_thb_box lattice = ot_thb_cube(function->dim, SIDE);
    *samples = (ot_thb_samples){.space = space,
                                .function = function,
                                .err = err,
                                .lattice_size = (int)ot_thb_volume(&lattice),
                                .budget = SIZE_MAX,
                                .least = INFINITY,
                                .most = -INFINITY};
}

void ot_thb_samples_free(ot_thb_samples *samples)
{
    ot_free(samples->values.items);
    ot_free(samples->is_fitted.items);
    ot_free(samples->pending.items);
    ot_free(samples->cells.items);
    ot_free(samples->lattices.items);
    ot_free(samples->gauss.items);
}

/* Records running out of memory unless `ok`, and tells whether all is well. */
static bool goes_on(ot_thb_samples *samples, bool ok)
{
    if (!ok && samples->status == OT_OK)
        samples->status = ot_fail_memory(samples->err);
    return ok && samples->status == OT_OK;
}

static ot_status refuse_value(const ot_thb_samples *samples, double value, const double *point)
{
    return ot_fail(samples->err, OT_EINVAL,
                   "the function is %s at %s; define it there, or change the domain",
                   isnan(value)   ? "NaN"
                   : isinf(value) ? "infinite"
                                  : "beyond 1e140",
                   ot_point_text(point, samples->space->dim).text);
}

ot_status ot_thb_evaluate(ot_thb_samples *samples)
{
    size_t dim = (size_t)samples->space->dim;
    ot_table points = {samples->pending.count / dim, dim, samples->pending.items};
    if (samples->status != OT_OK || points.rows == 0)
        return samples->status;
    samples->pending.count = 0;
    if (ot_thb_evaluations(samples) > samples->budget) {
        samples->values.count -= points.rows;
        return samples->status = OT_ETOLERANCE;
    }
    double *values = samples->values.items + samples->values.count - points.rows;
    samples->status =
        samples->function->evaluate(samples->function->context, values, &points, samples->err);
    for (size_t i = 0; samples->status == OT_OK && i < points.rows; i++) {
        if (!(fabs(values[i]) <= OT_THB_LARGEST_VALUE))
            samples->status = refuse_value(samples, values[i], points.values + i * dim);
        samples->least = ot_min(samples->least, values[i]);
        samples->most = ot_max(samples->most, values[i]);
    }
    return samples->status;
}

static uint32_t ask_at(ot_thb_samples *samples, const double *point)
{
    size_t dim = (size_t)samples->space->dim;
    if (samples->pending.count >= BATCH * dim)
        ot_thb_evaluate(samples);
    if (!goes_on(samples, samples->values.count < OT_THB_NONE && OT_RESERVE(&samples->values, 1) &&
                              OT_RESERVE(&samples->pending, dim)))
        return 0;
    for (size_t axis = 0; axis < dim; axis++)
        samples->pending.items[samples->pending.count++] = point[axis];
    return (uint32_t)samples->values.count++;
}

uint32_t ot_thb_ask(ot_thb_samples *samples, uint32_t cell, const double *t)
{
    const ot_thb_space *space = samples->space;
    const ot_spline_index *index = &space->cells.items[cell].index;
    double point[3] = {0};
    for (int axis = 0; axis < space->dim && axis < 3; axis++)
        point[axis] = ot_spline_position(&space->shape, index->level, axis,
                                         (double)index->at[axis] + t[axis]);
    return ask_at(samples, point);
}

static int64_t slot_at(const int64_t *at)
{
    return (at[2] * SIDE + at[1]) * SIDE + at[0];
}

static void share_with_parent(const ot_thb_samples *samples, const ot_thb_cell *cell,
                              uint32_t *lattice)
{
    const int64_t *at = cell->index.at;
    const uint32_t *parents = ot_thb_lattice(samples, cell->parent) +
                              2 * slot_at((int64_t[]){at[0] % 2, at[1] % 2, at[2] % 2});
    ot_thb_box evens = ot_thb_cube(samples->space->dim, 3);
    ot_spline_index even = evens.lo;
    do
        lattice[2 * slot_at(even.at)] = parents[slot_at(even.at)];
    while (ot_thb_next(&even, &evens));
}

/* Whichever cell has a point that the parent lacks, so has its ancestor on this level. */
static void share_with_neighbours(const ot_thb_samples *samples, uint32_t cell, uint32_t *lattice)
{
    const ot_thb_space *space = samples->space;
    const ot_spline_index *own = &space->cells.items[cell].index;
    ot_thb_box around = ot_thb_around(space, own, 1, 1);
    ot_spline_index at = around.lo;
    do {
        uint32_t neighbour = ot_thb_find_cell(space, &at);
        if (neighbour >= cell)
            continue;
        ot_thb_box shared = ot_thb_cube(space->dim, SIDE);
        int64_t offset[3] = {0};
        for (int axis = 0; axis < space->dim; axis++) {
            offset[axis] = LAST * (at.at[axis] - own->at[axis]);
            if (offset[axis])
                shared.lo.at[axis] = shared.hi.at[axis] = offset[axis] > 0 ? LAST : 0;
        }
        const uint32_t *theirs = ot_thb_lattice(samples, neighbour);
        ot_spline_index slot = shared.lo;
        do
            lattice[slot_at(slot.at)] = theirs[slot_at(slot.at) - slot_at(offset)];
        while (ot_thb_next(&slot, &shared));
    } while (ot_thb_next(&at, &around));
}

static void make_lattice(ot_thb_samples *samples, uint32_t number)
{
    const ot_thb_space *space = samples->space;
    const ot_thb_cell *cell = &space->cells.items[number];
    uint32_t *lattice = samples->lattices.items + samples->lattices.count;
    samples->lattices.count += (size_t)samples->lattice_size + 1;
    memset(lattice, 0xff, (size_t)samples->lattice_size * sizeof *lattice);
    if (cell->parent != OT_THB_NONE)
        share_with_parent(samples, cell, lattice);
    share_with_neighbours(samples, number, lattice);

    double along[3][SIDE] = {{0}};
    for (int axis = 0; axis < space->dim; axis++)
        for (int i = 0; i < SIDE; i++)
            along[axis][i] = ot_spline_position(&space->shape, cell->index.level, axis,
                                                (double)cell->index.at[axis] + (double)i / LAST);
    for (int slot = 0; slot < samples->lattice_size; slot++)
        if (lattice[slot] == OT_THB_NONE)
            lattice[slot] =
                ask_at(samples, (double[]){along[0][slot % SIDE], along[1][slot / SIDE % SIDE],
                                           along[2][slot / SIDE / SIDE]});
    lattice[samples->lattice_size] = cell->children ? 0 : ot_thb_ask(samples, number, ot_thb_probe);
}

ot_status ot_thb_add_cells(ot_thb_samples *samples, bool with_lattices)
{
    size_t first = samples->cells.count, count = samples->space->cells.count;
    size_t slots = with_lattices ? (count - first) * ((size_t)samples->lattice_size + 1) : 0;
    goes_on(samples, OT_LENGTHEN(&samples->cells, count) && OT_RESERVE(&samples->lattices, slots));
    for (size_t cell = first; with_lattices && samples->status == OT_OK && cell < count; cell++)
        make_lattice(samples, (uint32_t)cell);
    goes_on(samples, OT_LENGTHEN(&samples->is_fitted, samples->values.count));
    return samples->status;
}

static void note_fitted(ot_thb_samples *samples, uint32_t point)
{
    samples->fitted += !samples->is_fitted.items[point];
    samples->is_fitted.items[point] = 1;
}

static void ask_for_gauss_nodes(ot_thb_samples *samples, uint32_t cell)
{
    const ot_thb_space *space = samples->space;
    if (!goes_on(samples, samples->gauss.count < INT32_MAX &&
                              OT_RESERVE(&samples->gauss, (size_t)space->per_cell)))
        return;
    samples->cells.items[cell].gauss = (uint32_t)samples->gauss.count + 1;
    /* An odd rule has the cell's middle in common with the lattice. */
    int middle = samples->lattices.count && space->per_cell % 2 ? space->per_cell / 2 : -1;
    const double *nodes = space->knots->nodes;
    for (int i = 0, order = space->degree + 1; i < space->per_cell; i++) {
        double t[] = {nodes[i % order], nodes[i / order % order], nodes[i / order / order]};
        uint32_t point = i == middle ? ot_thb_lattice(samples, cell)[samples->lattice_size / 2]
                                     : ot_thb_ask(samples, cell, t);
        samples->gauss.items[samples->gauss.count++] = point;
        if (i == middle)
            note_fitted(samples, point);
        else
            samples->fitted++;
    }
}

void ot_thb_use_nodes(ot_thb_samples *samples, uint32_t cell, int steps)
{
    ot_thb_cell_samples *own = &samples->cells.items[cell];
    if (steps == 0 && !own->gauss)
        ask_for_gauss_nodes(samples, cell);
    if (steps <= own->fit_steps)
        return;
    own->fit_steps = (uint8_t)steps;
    const uint32_t *lattice = ot_thb_lattice(samples, cell);
    ot_thb_box nodes = ot_thb_cube(samples->space->dim, steps + 1);
    ot_spline_index node = nodes.lo;
    do
        note_fitted(samples, lattice[slot_at(node.at) * (steps == LAST ? 1 : 2)]);
    while (ot_thb_next(&node, &nodes));
}

void ot_thb_use_gauss_nodes_of_leaves(ot_thb_samples *samples)
{
    for (uint32_t cell = 0; cell < samples->cells.count; cell++)
        if (ot_thb_is_leaf(samples->space, cell))
            ot_thb_use_nodes(samples, cell, 0);
}
