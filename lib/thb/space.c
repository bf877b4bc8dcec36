#include "thb/space.h"

#include <string.h>

enum { BROOD_SIDE = OT_THB_ORDER + 1 };

static bool same_index(const ot_spline_index *a, const ot_spline_index *b)
{
    return a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2] &&
           a->level == b->level;
}

/* The slot that holds the B-spline, or the empty one where it belongs. */
static uint32_t *slot_of(const ot_thb_space *space, const ot_spline_index *index)
{
    uint64_t hash = (uint64_t)index->at[0] * UINT64_C(0x9e3779b97f4a7c15) +
                    (uint64_t)index->at[1] * UINT64_C(0xc2b2ae3d27d4eb4f) +
                    (uint64_t)index->at[2] * UINT64_C(0x165667b19e3779f9) +
                    (uint64_t)index->level * UINT64_C(0xd6e8feb86659fd93);
    hash = (hash ^ hash >> 29) * UINT64_C(0xbf58476d1ce4e5b9) >> 32;
    for (;; hash++) {
        uint32_t *slot = &space->slots[hash & (space->slot_count - 1)];
        if (*slot == OT_THB_NONE || same_index(&space->bsplines.items[*slot].index, index))
            return slot;
    }
}

uint32_t ot_thb_find_bspline(const ot_thb_space *space, const ot_spline_index *index)
{
    return *slot_of(space, index);
}

uint32_t ot_thb_find_cell(const ot_thb_space *space, const ot_spline_index *index)
{
    uint32_t bspline = *slot_of(space, index);
    return bspline == OT_THB_NONE ? bspline : space->bsplines.items[bspline].cell;
}

static bool make_room(ot_thb_space *space, size_t cells, size_t bsplines)
{
    size_t wanted = space->bsplines.count + bsplines;
    if (wanted > INT32_MAX || !OT_RESERVE(&space->cells, cells) ||
        !OT_RESERVE(&space->on_cell, cells * (size_t)space->per_cell) ||
        !OT_RESERVE(&space->bsplines, bsplines))
        return false;
    if (!space->bsplines.items)
        return false;
    if (2 * wanted <= space->slot_count)
        return true;

    size_t count = 1024;
    while (count < 4 * wanted)
        count *= 2;
    uint32_t *slots = ot_alloc(count, sizeof *slots);
    if (!slots)
        return false;
    ot_free(space->slots);
    space->slots = memset(slots, 0xff, count * sizeof *slots);
    space->slot_count = count;
    for (uint32_t i = 0; i < space->bsplines.count; i++)
        *slot_of(space, &space->bsplines.items[i].index) = i;
    return true;
}

static uint32_t find_or_add_bspline(ot_thb_space *space, const ot_spline_index *index)
{
    uint32_t *slot = slot_of(space, index);
    if (*slot == OT_THB_NONE) {
        ot_thb_box support = ot_thb_around(space, index, space->degree, 0);
        uint16_t cells = (uint16_t)ot_thb_volume(&support);
        *slot = (uint32_t)space->bsplines.count++;
        space->bsplines.items[*slot] = (ot_thb_bspline){*index, OT_THB_NONE, cells, cells};
    }
    return *slot;
}

/* `bsplines` starts at the cell's first, within an array with these strides along y and z. */
static void add_cell(ot_thb_space *space, const ot_spline_index *index, uint32_t parent,
                     const uint32_t *bsplines, int64_t row, int64_t layer)
{
    ot_thb_box cube = ot_thb_cube(space->dim, space->degree + 1);
    for (int64_t k = 0; k <= cube.hi.at[2]; k++) {
        for (int64_t j = 0; j <= cube.hi.at[1]; j++) {
            for (int64_t i = 0; i <= cube.hi.at[0]; i++) {
                uint32_t bspline = bsplines[k * layer + j * row + i];
                space->on_cell.items[space->on_cell.count++] = bspline;
                space->active += --space->bsplines.items[bspline].missing == 0;
            }
        }
    }
    space->bsplines.items[bsplines[0]].cell = (uint32_t)space->cells.count;
    space->cells.items[space->cells.count++] = (ot_thb_cell){.index = *index, .parent = parent};
}

static ot_thb_box bsplines_on(const ot_thb_space *space, ot_thb_box cells)
{
    for (int axis = 0; axis < space->dim; axis++)
        cells.hi.at[axis] += space->degree;
    return cells;
}

/* `numbers` is scratch for the B-splines on the box. */
static bool add_cells(ot_thb_space *space, const ot_thb_box *cells, uint32_t parent,
                      uint32_t *numbers)
{
    ot_thb_box bsplines = bsplines_on(space, *cells);
    if (!make_room(space, ot_thb_volume(cells), ot_thb_volume(&bsplines)))
        return false;
    ot_spline_index at = bsplines.lo;
    uint32_t *next = numbers;
    do
        *next++ = find_or_add_bspline(space, &at);
    while (ot_thb_next(&at, &bsplines));

    int64_t row = ot_thb_extent(&bsplines, 0), layer = row * ot_thb_extent(&bsplines, 1);
    const int64_t *lo = cells->lo.at;
    do
        add_cell(space, &at, parent,
                 numbers + (at.at[2] - lo[2]) * layer + (at.at[1] - lo[1]) * row + at.at[0] - lo[0],
                 row, layer);
    while (ot_thb_next(&at, cells));
    return true;
}

bool ot_thb_space_init(ot_thb_space *space, const ot_spline *shape)
{
    *space =
        (ot_thb_space){.shape = {.dim = shape->dim, .degree = shape->degree, .basis = shape->basis},
                       .dim = shape->dim,
                       .degree = shape->degree,
                       .per_cell = 1,
                       .deepest_level = ot_spline_deepest_level(shape),
                       .knots = ot_alloc(1, sizeof *space->knots)};
    ot_thb_box roots = {0};
    for (int axis = 0; axis < 3; axis++)
        space->shape.cells[axis] = axis < shape->dim ? shape->cells[axis] : 1;
    for (int axis = 0; axis < shape->dim; axis++) {
        space->shape.lo[axis] = shape->lo[axis];
        space->shape.hi[axis] = shape->hi[axis];
        space->per_cell *= shape->degree + 1;
        roots.hi.at[axis] = (int64_t)shape->cells[axis] - 1;
    }
    if (!space->knots)
        return false;
    ot_thb_knots_init(space->knots, shape->degree);
    ot_thb_box bsplines = bsplines_on(space, roots);
    uint32_t *numbers = ot_alloc(ot_thb_volume(&bsplines), sizeof *numbers);
    bool ok = numbers && add_cells(space, &roots, OT_THB_NONE, numbers);
    ot_free(numbers);
    return ok;
}

void ot_thb_space_free(ot_thb_space *space)
{
    ot_free(space->cells.items);
    ot_free(space->bsplines.items);
    ot_free(space->on_cell.items);
    ot_free(space->slots);
    ot_free(space->knots);
    *space = (ot_thb_space){0};
}

bool ot_thb_split(ot_thb_space *space, uint32_t cell)
{
    if (!ot_thb_is_leaf(space, cell))
        return true;
    ot_spline_index index = space->cells.items[cell].index;
    ot_thb_box children = ot_thb_at_level((ot_thb_box){index, index}, index.level + 1, space->dim);
    uint32_t first = (uint32_t)space->cells.count;
    uint32_t numbers[BROOD_SIDE * BROOD_SIDE * BROOD_SIDE] = {0};
    if (!add_cells(space, &children, cell, numbers))
        return false;
    space->cells.items[cell].children = first;
    const uint32_t *bsplines = ot_thb_on_cell(space, cell);
    for (int i = 0; i < space->per_cell; i++)
        space->active -= --space->bsplines.items[bsplines[i]].unsplit == 0;
    return true;
}

/* The same splits in the same order give the same numbers. */
bool ot_thb_undo_splits(ot_thb_space *space, size_t cell_count)
{
    ot_thb_space earlier;
    bool ok = ot_thb_space_init(&earlier, &space->shape);
    while (ok && earlier.cells.count < cell_count)
        ok = ot_thb_split(&earlier, space->cells.items[earlier.cells.count].parent);
    ot_thb_space_free(space);
    *space = earlier;
    return ok;
}

int ot_thb_depth(const ot_thb_space *space)
{
    int64_t level = 0;
    for (size_t cell = 0; cell < space->cells.count; cell++)
        level = ot_int_max(level, space->cells.items[cell].index.level);
    return (int)level + 1;
}
