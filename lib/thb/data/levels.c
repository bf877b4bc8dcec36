#include "thb/data/levels.h"

#include "base/sort/sort.h"
#include "thb/coefficients.h"

/* Slots before the first, which stay 0; and the lines across a strip in 2-D. */
enum { ZEROS = 2 * OT_THB_WIDEST, STRIP = 16 };

void ot_thb_levels_free(ot_thb_levels *levels)
{
    void *arrays[] = {levels->levels,   levels->strips.items, levels->runs.items,
                      levels->bsplines, levels->slots,        levels->is_inner,
                      levels->starts,   levels->first_share,  levels->parents,
                      levels->shares,   levels->kind_of,      levels->kinds.items,
                      levels->stencils};
    for (size_t i = 0; i < OT_COUNT(arrays); i++)
        ot_free(arrays[i]);
    *levels = (ot_thb_levels){0};
}

static const ot_spline_index *index_of(const ot_thb_levels *levels, uint32_t bspline)
{
    return &levels->space->bsplines.items[bspline].index;
}

static bool sort_bsplines(uint32_t *order, const ot_thb_levels *levels, int threads)
{
    size_t count = levels->space->bsplines.count;
    uint64_t *keys = ot_alloc(count, sizeof *keys);
    bool ok = keys != NULL;
    for (uint32_t b = 0; b < count; b++)
        order[b] = b;
    for (int axis = 0; ok && axis <= levels->space->dim; axis++) {
        for (size_t i = 0; i < count; i++) {
            const ot_spline_index *index = index_of(levels, order[i]);
            keys[i] = (uint64_t)(axis < levels->space->dim ? index->at[axis] : index->level);
        }
        ok = ot_sort(keys, order, count, threads);
    }
    ot_free(keys);
    return ok;
}

/* Rows reach `degree` lines to each side, so two strips with one between them share nothing. */
static int64_t strip_of(const ot_spline_index *index, const ot_thb_space *space)
{
    return space->dim == 3 ? index->at[2] / (2 * (int64_t)space->degree) : index->at[1] / STRIP;
}

static bool add_to_run(ot_thb_levels *levels, uint32_t slot)
{
    bool goes_on = levels->runs.count && levels->runs.items[levels->runs.count - 1].end == slot;
    if (!goes_on && !OT_PUSH(&levels->runs, (ot_thb_range){slot, slot}))
        return false;
    levels->runs.items[levels->runs.count - 1].end++;
    levels->strips.items[levels->strips.count - 1].runs.end = (uint32_t)levels->runs.count;
    return true;
}

/* Gives the B-splines their slots, and lists the runs and the strips. */
static bool lay_out(ot_thb_levels *levels, const uint32_t *order)
{
    const ot_thb_space *space = levels->space;
    uint32_t slot = ZEROS, gap = (uint32_t)levels->width - (uint32_t)space->degree - 1;
    const ot_spline_index *last = NULL;
    for (size_t i = 0; i < space->bsplines.count; i++) {
        const ot_spline_index *at = index_of(levels, order[i]);
        ot_thb_level *level = &levels->levels[at->level];
        bool starts_level = !last || at->level != last->level;
        slot += starts_level || at->at[1] != last->at[1] || at->at[2] != last->at[2] ? gap : 0;
        if (starts_level) {
            level->slots.first = slot;
            level->strips.first = (uint32_t)levels->strips.count;
        }
        if (starts_level || strip_of(at, space) != strip_of(last, space)) {
            uint32_t run = (uint32_t)levels->runs.count;
            if (!OT_PUSH(&levels->strips,
                         (ot_thb_strip){{run, run}, (int)(strip_of(at, space) % 2)}))
                return false;
            level->strips.end = (uint32_t)levels->strips.count;
        }
        if (!space->bsplines.items[order[i]].missing && !add_to_run(levels, slot))
            return false;
        levels->slots[order[i]] = slot++;
        level->slots.end = slot;
        last = at;
    }
    levels->size = (size_t)slot + ZEROS;
    return true;
}

/* A line of an inner row that lies beyond the domain starts at 0, among the zeros. */
static void find_starts(ot_thb_levels *levels, size_t slot)
{
    const ot_thb_space *space = levels->space;
    const ot_spline_index *own = index_of(levels, levels->bsplines[slot]);
    uint32_t *starts = levels->starts + slot * levels->lines, degree = (uint32_t)space->degree;
    const uint32_t *before = starts - levels->lines;
    int64_t side = 2 * space->degree + 1;
    for (size_t line = 0; line < levels->lines; line++) {
        ot_spline_index at = *own;
        at.at[1] += space->dim > 1 ? (int64_t)line % side - degree : 0;
        at.at[2] += space->dim > 2 ? (int64_t)line / side - degree : 0;
        /* Most often it is the one after the last row's, which saves the hashing. */
        uint32_t b = levels->bsplines[before[line] + degree + 1];
        if (b == OT_THB_NONE || memcmp(index_of(levels, b), &at, sizeof at) != 0)
            b = ot_thb_find_bspline(space, &at);
        starts[line] = b == OT_THB_NONE ? 0 : levels->slots[b] - degree;
    }
}

/* `seat` is the place of the slot's B-spline in the space's `on_cell`. */
static uint32_t list_shares(ot_thb_levels *levels, size_t seat, uint32_t next)
{
    const ot_thb_space *space = levels->space;
    uint32_t cell = (uint32_t)(seat / (size_t)space->per_cell);
    if (space->cells.items[cell].parent == OT_THB_NONE)
        return next;
    const ot_thb_matrix *halves[3] = {0};
    const double one = 1, *rows[3] = {&one, &one, &one};
    int order = space->degree + 1, rest = (int)(seat % (size_t)space->per_cell);
    ot_thb_halving(space, cell, halves);
    for (int axis = 0; axis < space->dim; axis++, rest /= order)
        rows[axis] = halves[axis]->at[rest % order];
    const uint32_t *coarser = ot_thb_on_cell(space, space->cells.items[cell].parent);
    for (int k = 0; k < (space->dim > 2 ? order : 1); k++) {
        for (int j = 0; j < (space->dim > 1 ? order : 1); j++) {
            double across = rows[2][k] * rows[1][j];
            for (int i = 0; across != 0 && i < order; i++) {
                levels->shares[next] = across * rows[0][i];
                levels->parents[next] = levels->slots[coarser[(k * order + j) * order + i]];
                next += rows[0][i] != 0;
            }
        }
    }
    return next;
}

static bool relate_levels(ot_thb_levels *levels)
{
    const ot_thb_space *space = levels->space;
    ot_thb_box parents = ot_thb_cube(space->dim, (space->degree + 3) / 2);
    size_t most = space->bsplines.count * ot_thb_volume(&parents) + 1;
    size_t *seats = ot_alloc(space->bsplines.count, sizeof *seats);
    levels->parents = ot_alloc(most, sizeof *levels->parents);
    levels->shares = ot_alloc(most, sizeof *levels->shares);
    bool ok = seats && levels->parents && levels->shares && most < UINT32_MAX;
    for (size_t seat = 0; ok && seat < space->on_cell.count; seat++)
        seats[space->on_cell.items[seat]] = seat;
    for (size_t slot = 0; ok && slot + 1 < levels->size; slot++) {
        uint32_t b = levels->bsplines[slot], next = levels->first_share[slot];
        levels->first_share[slot + 1] =
            b == OT_THB_NONE ? next : list_shares(levels, seats[b], next);
    }
    ot_free(seats);
    return ok;
}

/* Gauss's rule is exact for these. */
static void integrate(double sums[3][OT_THB_WIDEST], const ot_thb_space *space, int64_t level,
                      int axis, int64_t bspline)
{
    int degree = space->degree;
    int64_t last = ot_int_min(bspline, ot_spline_cells(&space->shape, level, axis) - 1);
    for (int64_t cell = ot_int_max(bspline - degree, 0); cell <= last; cell++) {
        const ot_thb_matrix *powers = ot_thb_maps(space, level, axis, cell) + OT_THB_TO_POWERS;
        int own = (int)(bspline - cell);
        for (int derivative = 0; derivative < 3; derivative++) {
            for (int node = 0; node <= degree; node++) {
                double values[OT_THB_ORDER];
                ot_thb_basis(values, powers, degree, derivative, space->knots->nodes[node]);
                for (int other = 0; other <= degree; other++)
                    sums[derivative][degree + other - own] +=
                        space->knots->weights[node] * (values[own] * values[other]);
            }
        }
    }
}

static ot_thb_kind classify(ot_thb_level *level, const ot_thb_space *space,
                            const ot_spline_index *index)
{
    ot_thb_kind kind = {{0}};
    int64_t near = 2 * (int64_t)space->degree;
    for (int axis = 0; axis < space->dim; axis++) {
        int64_t at = index->at[axis];
        int64_t after = ot_spline_cells(&space->shape, index->level, axis) + space->degree - 1 - at;
        kind.classes[axis] = (uint8_t)(at < near ? at : after < near ? 2 * near - after : near);
        double(*sums)[OT_THB_WIDEST] = level->along[axis][kind.classes[axis]];
        if (sums[0][space->degree] == 0)
            integrate(sums, space, index->level, axis, at);
    }
    return kind;
}

static bool find_kinds(ot_thb_levels *levels, ot_thb_level *level)
{
    uint16_t numbers[OT_THB_CLASSES][OT_THB_CLASSES][OT_THB_CLASSES] = {{{0}}};
    level->kinds.first = (uint32_t)levels->kinds.count;
    for (int axis = levels->space->dim; axis < 3; axis++)
        level->along[axis][0][0][0] = 1;
    for (size_t slot = level->slots.first; slot < level->slots.end; slot++) {
        if (levels->bsplines[slot] == OT_THB_NONE)
            continue;
        ot_thb_kind kind = classify(level, levels->space, index_of(levels, levels->bsplines[slot]));
        uint16_t *number = &numbers[kind.classes[2]][kind.classes[1]][kind.classes[0]];
        if (!*number) {
            if (!OT_PUSH(&levels->kinds, kind))
                return false;
            *number = (uint16_t)(levels->kinds.count - level->kinds.first);
        }
        levels->kind_of[slot] = level->kinds.first + *number - 1;
    }
    level->kinds.end = (uint32_t)levels->kinds.count;
    return true;
}

static bool fill_slots(ot_thb_levels *levels)
{
    const ot_thb_space *space = levels->space;
    size_t size = levels->size;
    levels->bsplines = ot_alloc(size, sizeof *levels->bsplines);
    levels->is_inner = ot_alloc_zeroed(size, sizeof *levels->is_inner);
    levels->starts = ot_alloc_zeroed(size, levels->lines * sizeof *levels->starts);
    levels->first_share = ot_alloc_zeroed(size, sizeof *levels->first_share);
    levels->kind_of = ot_alloc_zeroed(size, sizeof *levels->kind_of);
    if (!levels->bsplines || !levels->is_inner || !levels->starts || !levels->first_share ||
        !levels->kind_of)
        return false;
    memset(levels->bsplines, 0xff, size * sizeof *levels->bsplines);
    for (uint32_t b = 0; b < space->bsplines.count; b++) {
        levels->bsplines[levels->slots[b]] = b;
        levels->is_inner[levels->slots[b]] = !space->bsplines.items[b].missing;
    }
    for (size_t slot = 0; slot < size; slot++)
        if (levels->is_inner[slot])
            find_starts(levels, slot);
    return true;
}

bool ot_thb_levels_init(ot_thb_levels *levels, const ot_thb_space *space, int threads)
{
    size_t side = 2 * (size_t)space->degree + 1, count = space->bsplines.count;
    *levels = (ot_thb_levels){.space = space,
                              .width = 4 * ot_pieces(side, 4),
                              .lines = (space->dim > 1 ? side : 1) * (space->dim > 2 ? side : 1),
                              .count = (size_t)ot_thb_depth(space),
                              .slots = ot_alloc(count, sizeof *levels->slots)};
    levels->row_size = levels->lines * levels->width;
    levels->levels = ot_alloc_zeroed(levels->count, sizeof *levels->levels);
    uint32_t *order = ot_alloc(count, sizeof *order);
    bool ok = order && levels->slots && levels->levels && sort_bsplines(order, levels, threads) &&
              lay_out(levels, order) && fill_slots(levels) && relate_levels(levels);
    ot_free(order);
    for (size_t level = 0; ok && level < levels->count; level++)
        ok = find_kinds(levels, &levels->levels[level]);
    if (ok)
        levels->stencils = ot_alloc(levels->kinds.count, levels->row_size * sizeof(double));
    return levels->stencils != NULL;
}

static void make_stencil(double *row, const ot_thb_levels *levels, const ot_thb_level *level,
                         ot_thb_kind kind, double bending, double stretching)
{
    const double(*x)[OT_THB_WIDEST] = level->along[0][kind.classes[0]];
    const double(*y)[OT_THB_WIDEST] = level->along[1][kind.classes[1]];
    const double(*z)[OT_THB_WIDEST] = level->along[2][kind.classes[2]];
    size_t side = 2 * (size_t)levels->space->degree + 1;
    for (size_t line = 0; line < levels->lines; line++) {
        size_t j = line % side, k = line / side;
        /* The terms across the line, by how many derivatives they have. */
        double none = y[0][j] * z[0][k], one = y[1][j] * z[0][k] + y[0][j] * z[1][k];
        double two = y[2][j] * z[0][k] + 2 * y[1][j] * z[1][k] + y[0][j] * z[2][k];
        for (size_t i = 0; i < levels->width; i++)
            *row++ = x[0][i] * (bending * two + stretching * one) +
                     x[1][i] * (2 * bending * one + stretching * none) + x[2][i] * (bending * none);
    }
}

void ot_thb_set_energy(ot_thb_levels *levels, double bending, double stretching)
{
    int dim = levels->space->dim;
    for (int l = 0; l < (int)levels->count; l++) {
        const ot_thb_level *level = &levels->levels[l];
        for (size_t kind = level->kinds.first; kind < level->kinds.end; kind++)
            make_stencil(levels->stencils + kind * levels->row_size, levels, level,
                         levels->kinds.items[kind], ldexp(bending, l * (4 - dim)),
                         ldexp(stretching, l * (2 - dim)));
    }
}

void ot_thb_prolong(const ot_thb_levels *levels, size_t level, double *vector)
{
    ot_thb_range slots = levels->levels[level].slots;
    for (size_t slot = slots.first; slot < slots.end; slot++) {
        double sum = 0;
        for (size_t i = levels->first_share[slot]; i < levels->first_share[slot + 1]; i++)
            sum += levels->shares[i] * vector[levels->parents[i]];
        vector[slot] = sum;
    }
}

void ot_thb_hand_down(const ot_thb_levels *levels, size_t level, double *out, const double *in)
{
    ot_thb_range slots = levels->levels[level].slots;
    for (size_t slot = slots.first; slot < slots.end; slot++) {
        double value = in[slot];
        for (size_t i = levels->first_share[slot]; i < levels->first_share[slot + 1]; i++)
            out[levels->parents[i]] += levels->shares[i] * value;
    }
}

void ot_thb_inherit(const ot_thb_levels *levels, double *coefficients)
{
    for (size_t slot = 0; slot < levels->size; slot++) {
        if (levels->bsplines[slot] == OT_THB_NONE || levels->is_inner[slot])
            continue;
        double sum = 0;
        for (size_t i = levels->first_share[slot]; i < levels->first_share[slot + 1]; i++)
            sum += levels->shares[i] * coefficients[levels->bsplines[levels->parents[i]]];
        coefficients[levels->bsplines[slot]] = sum;
    }
}
