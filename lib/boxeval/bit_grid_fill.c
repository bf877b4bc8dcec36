/* Choosing the grid, listing the boxes in its cells, and setting their bits. */
#include "boxeval/bit_grid.h"

enum {
    BOXES_ACROSS = 3,    /* a cell is at least so many mean boxes wide */
    BOXES_PER_CELL = 32, /* and there are at least so many times fewer cells than boxes */
    MOST_LISTINGS = 8,   /* of an average box */
    MOST_SHARES = 8,
    SHARED_FROM = 1 << 14,
    CELLS_PER_TASK = 64
};

typedef struct {
    const ot_boxeval *function;
    ot_bit_grid *cells;
    size_t shares;
    size_t *places; /* [share][cell]: first how many boxes it lists there, then where */
    size_t listings[MOST_SHARES];
    size_t steps[1 << OT_AXES]; /* to the next cell along each of a set of axes */
} filling;

static void lay_out(ot_bit_grid *cells, const ot_boxeval *function, double boxes_across)
{
    cells->count = 1;
    for (int axis = 0; axis < function->form.dim; axis++) {
        double extent = function->summary.hi[axis] - function->summary.lo[axis];
        double size = ot_clamp(extent / (boxes_across * function->mean_side[axis]), 1, 0x1p26);
        cells->size[axis] = isfinite(extent) ? (size_t)size : 1;
        cells->stride[axis] = cells->count;
        cells->count = ot_size_product(cells->count, cells->size[axis]);
        cells->origin[axis] = function->summary.lo[axis];
        cells->last_slice[axis] = (double)cells->size[axis] * OT_SLICES - 1;
        cells->slices_per_unit[axis] = (double)cells->size[axis] * OT_SLICES / extent;
    }
}

/* Counts the term in a cell, and lists it if there is room yet. */
OT_INLINE void list_in_cell(uint32_t *listed, size_t *place, uint32_t term)
{
    if (listed)
        listed[*place] = term;
    ++*place;
}

/* A block of cells, from the one that `places` points to. */
static void list_in_block(const ot_bit_grid *cells, size_t *places, const uint32_t *spans, int axis,
                          uint32_t term)
{
    for (uint32_t step = 0; step <= spans[axis]; step++, places += cells->stride[axis])
        if (axis == 0)
            list_in_cell(cells->listed, places, term);
        else
            list_in_block(cells, places, spans, axis - 1, term);
}

/* The usual block, which is two cells long on the axes in `crossed` and one on the others. */
OT_INLINE void list_in_corner(const filling *fill, size_t *places, unsigned crossed, uint32_t term)
{
    uint32_t *listed = fill->cells->listed;
    list_in_cell(listed, places, term);
    for (unsigned axes = crossed; axes; axes = (axes - 1) & crossed)
        list_in_cell(listed, places + fill->steps[axes], term);
}

static void find_steps(filling *fill)
{
    for (unsigned axes = 1; axes < 1U << fill->function->form.dim; axes++)
        fill->steps[axes] =
            fill->steps[axes & (axes - 1)] + fill->cells->stride[__builtin_ctz(axes)];
}

/* Gives up once the listings are too many. */
OT_INLINE bool list_terms(filling *fill, size_t share, int dim)
{
    const ot_bit_grid *cells = fill->cells;
    size_t count = fill->function->count, listings = 0;
    size_t each = ot_pieces(count, fill->shares), last = ot_size_min((share + 1) * each, count);
    for (size_t t = share * each; t < last; t++) {
        const double *box = ot_boxeval_term(fill->function, t);
        uint32_t spans[OT_AXES];
        size_t *places = fill->places + share * cells->count, met = 1;
        unsigned crossed = 0, longest = 0;
        OT_UNROLL(4)
        for (int axis = 0; axis < dim; axis++) {
            uint32_t first = ot_slice_of(cells, axis, box[axis]) / OT_SLICES;
            spans[axis] = ot_slice_of(cells, axis, box[dim + axis]) / OT_SLICES - first;
            places += first * cells->stride[axis];
            crossed |= spans[axis] << axis;
            longest |= spans[axis];
            met *= spans[axis] + 1;
        }
        if ((listings += met) > MOST_LISTINGS * count)
            return false;
        if (longest <= 1)
            list_in_corner(fill, places, crossed, (uint32_t)t);
        else
            list_in_block(cells, places, spans, dim - 1, (uint32_t)t);
    }
    fill->listings[share] = listings;
    return true;
}

static bool list_share(void *context, size_t share, int worker)
{
    (void)worker;
    filling *fill = context;
    return OT_WITH_DIM(fill->function->form.dim, list_terms, fill, share);
}

static bool count_listings(filling *fill)
{
    find_steps(fill);
    memset(fill->places, 0, fill->shares * fill->cells->count * sizeof *fill->places);
    if (!ot_parallel_for(fill->function->threads, fill->shares, list_share, fill))
        return false;
    size_t listings = 0;
    for (size_t share = 0; share < fill->shares; share++)
        listings += fill->listings[share];
    return listings <= MOST_LISTINGS * fill->function->count;
}

static void turn_counts_into_places(filling *fill)
{
    ot_bit_grid *cells = fill->cells;
    size_t next = cells->first_listed[0] = cells->first_group[0] = 0;
    for (size_t cell = 0; cell < cells->count; cell++) {
        for (size_t share = 0; share < fill->shares; share++) {
            size_t *place = &fill->places[share * cells->count + cell], count = *place;
            *place = next;
            next += count;
        }
        cells->first_listed[cell + 1] = next;
        cells->first_group[cell + 1] =
            cells->first_group[cell] + ot_pieces(next - cells->first_listed[cell], OT_GROUP);
    }
}

/* Marks the slices where each box starts and ends; a running union does the rest. */
OT_INLINE void set_bits(const ot_boxeval *function, size_t cell, int dim)
{
    const ot_bit_grid *cells = function->index;
    uint64_t *bits = ot_group_bits(cells, dim, cells->first_group[cell]);
    int64_t corner[OT_AXES];
    for (int axis = 0; axis < dim; axis++)
        corner[axis] = ot_first_slice(cells, axis, cell);
    size_t end = cells->first_listed[cell + 1];
    for (size_t first = cells->first_listed[cell]; first < end; first += OT_GROUP) {
        ot_slices met[OT_GROUP];
        size_t count = ot_size_min(OT_GROUP, end - first);
        for (size_t i = 0; i < count; i++) {
            ot_prefetch_listed(function, first + i + OT_FETCHED_AHEAD, 2 * (size_t)dim);
            const double *box = ot_boxeval_term(function, cells->listed[first + i]);
            ot_find_slices(&met[i], cells, dim, corner, box);
        }
        for (int a = 0; a < dim; a++) {
            uint64_t starting[OT_SLICES] = {0}, ending[OT_SLICES] = {0}, open = 0;
            for (size_t i = 0; i < count; i++) {
                starting[met[i].first[a]] |= UINT64_C(1) << i;
                ending[met[i].last[a]] |= UINT64_C(1) << i;
            }
            for (int slice = 0; slice < OT_SLICES; slice++) {
                *bits++ = open |= starting[slice];
                open &= ~ending[slice];
            }
        }
    }
}

static bool set_some_bits(void *context, size_t task, int worker)
{
    (void)worker;
    const filling *fill = context;
    int dim = fill->function->form.dim;
    size_t last = ot_size_min((task + 1) * CELLS_PER_TASK, fill->cells->count);
    for (size_t cell = task * CELLS_PER_TASK; cell < last; cell++)
        OT_WITH_DIM(dim, set_bits, fill->function, cell);
    return true;
}

static bool fill_cells(filling *fill, ot_boxeval *function)
{
    ot_bit_grid *cells = fill->cells;
    size_t dim = (size_t)function->form.dim;
    double across = ot_max(BOXES_ACROSS, (double)dim);
    for (lay_out(cells, function, across); cells->count > function->count / BOXES_PER_CELL + 1;)
        lay_out(cells, function, across *= 1.1);
    fill->places = ot_alloc(fill->shares * cells->count, sizeof *fill->places);
    cells->first_listed = ot_alloc(cells->count + 1, sizeof *cells->first_listed);
    cells->first_group = ot_alloc(cells->count + 1, sizeof *cells->first_group);
    if (!fill->places || !cells->first_listed || !cells->first_group)
        return false;
    while (!count_listings(fill))
        lay_out(cells, function, across *= 2);
    turn_counts_into_places(fill);

    size_t listings = cells->first_listed[cells->count];
    size_t words = cells->first_group[cells->count] * dim * OT_SLICES;
    cells->listed = ot_alloc(listings + OT_FETCHED_AHEAD, sizeof *cells->listed);
    if (cells->listed)
        memset(cells->listed + listings, 0, OT_FETCHED_AHEAD * sizeof *cells->listed);
    cells->bits = ot_alloc(words, sizeof *cells->bits);
    function->summary.bytes = listings * sizeof *cells->listed + words * sizeof *cells->bits +
                              2 * cells->count * sizeof(size_t);
    return cells->listed && cells->bits &&
           ot_parallel_for(function->threads, fill->shares, list_share, fill) &&
           ot_parallel_for(function->threads, ot_pieces(cells->count, CELLS_PER_TASK),
                           set_some_bits, fill);
}

ot_status ot_boxeval_cells_fill(ot_boxeval *function, ot_error *err)
{
    size_t shares = function->count >= SHARED_FROM ? (size_t)function->threads : 1;
    filling fill = {.function = function, .shares = ot_size_min(shares, MOST_SHARES)};
    function->index = fill.cells = ot_alloc_zeroed(1, sizeof *fill.cells);
    bool done = fill.cells && fill_cells(&fill, function);
    ot_free(fill.places);
    return done ? OT_OK : ot_fail_memory(err);
}
