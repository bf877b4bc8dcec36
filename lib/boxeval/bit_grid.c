/* Searching the cells for the boxes at a point. */
#include "boxeval/bit_grid.h"

#include "base/bits.h"

enum {
    COST_SAMPLES = 256,
    LISTED_PER_POINT = 32 /* a cell with more is not worth fetching whole */
};

/* A point's cell, and its word on each axis within a group's bits. */
typedef struct {
    size_t cell;
    uint32_t words[OT_AXES];
} probe;

OT_INLINE probe probe_at(const ot_bit_grid *cells, int dim, const double *place)
{
    probe at = {0};
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++) {
        uint32_t slice = ot_slice_of(cells, axis, place[axis]);
        at.cell += slice / OT_SLICES * cells->stride[axis];
        at.words[axis] = (uint32_t)axis * OT_SLICES + slice % OT_SLICES;
    }
    return at;
}

OT_INLINE uint64_t sift(const ot_bit_grid *cells, int dim, size_t group, const probe *at)
{
    const uint64_t *bits = ot_group_bits(cells, dim, group);
    uint64_t candidates = UINT64_MAX;
    OT_UNROLL(4)
    for (int axis = 0; axis < dim; axis++)
        candidates &= bits[at->words[axis]];
    return candidates;
}

OT_INLINE double value_or_zero(double value, bool keep)
{
    return ot_from_bits(ot_bits_of(value) & -(uint64_t)keep);
}

/* Terms are added in ascending order, so the sum is the naive one to the last bit. Whether a box
 * holds the point is hard to predict, so a cheap term is evaluated either way. */
OT_INLINE void answer_point(ot_term_form form, bool locate, const ot_boxeval *function,
                            double *answer, const double *x, const double *place, const probe *at)
{
    const ot_bit_grid *cells = function->index;
    const uint32_t *listed = cells->listed + cells->first_listed[at->cell];
    size_t end = cells->first_group[at->cell + 1];
    bool is_cheap = !locate && !form.gradient && !ot_form_is_product(form);
    double cheap_sum = 0;
    uint32_t found = 0; /* 1 + the number of the box */
    for (size_t group = cells->first_group[at->cell]; group < end; group++, listed += OT_GROUP) {
        OT_FOR_BITS (i, 0, sift(cells, form.dim, group, at)) {
            uint32_t number = listed[i];
            const double *term = function->terms + number * form.width;
            bool holds = ot_row_holds(term, form.dim, place);
            if (locate)
                found += holds * (number + 1);
            else if (is_cheap)
                cheap_sum += value_or_zero(ot_linear_value(form, term, x), holds);
            else if (holds)
                ot_term_add_at(form, answer, term, x);
        }
    }
    *answer += locate ? found : cheap_sum;
}

OT_INLINE size_t cell_of(const ot_bit_grid *cells, const double *x, int dim)
{
    return probe_at(cells, dim, x).cell;
}

static uint64_t cell_key(const ot_boxeval *function, const double *x)
{
    return OT_WITH_DIM(function->form.dim, cell_of, function->index, x);
}

/* Fetches the cell's terms if enough of the next points lie in it too. Were this not inlined, the
 * compiler would find that it has no effect, and drop the call. */
OT_INLINE void prepare_cell(const ot_boxeval *function, size_t cell,
                            const ot_boxeval_queries *block, size_t i)
{
    const ot_bit_grid *cells = function->index;
    size_t dim = (size_t)function->form.dim;
    size_t later =
        i + (cells->first_listed[cell + 1] - cells->first_listed[cell]) / LISTED_PER_POINT;
    if (later >= block->count || cell_key(function, block->points + later * dim) != cell)
        return;
    for (size_t at = cells->first_listed[cell]; at < cells->first_listed[cell + 1]; at++)
        ot_prefetch_listed(function, at, function->locate ? 2 * dim : function->form.width);
}

OT_INLINE void answer_points(ot_term_form form, bool locate, const ot_boxeval *function,
                             const ot_boxeval_queries *block)
{
    size_t cell = SIZE_MAX;
    for (size_t i = 0; i < block->count; i++) {
        const double *x = block->points + i * (size_t)form.dim;
        double place[OT_AXES];
        if (!ot_place_of(function, form.dim, place, x))
            continue;
        probe at = probe_at(function->index, form.dim, place);
        if (at.cell != cell)
            prepare_cell(function, cell = at.cell, block, i);
        answer_point(form, locate, function, block->answers + i * form.components, x, place, &at);
    }
}

OT_INLINE void locate_points(const ot_boxeval *function, const ot_boxeval_queries *block, int dim)
{
    answer_points((ot_term_form){.dim = dim, .width = function->form.width, .components = 1}, true,
                  function, block);
}

static void answer_block(const ot_boxeval *function, const ot_boxeval_queries *block)
{
    if (function->locate)
        OT_WITH_DIM(function->form.dim, locate_points, function, block);
    else
        OT_WITH_FORM(function->form, answer_points, false, function, block);
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    return ot_boxeval_in_blocks(function, queries, cell_key, answer_block);
}

double ot_boxeval_cells_cost(const ot_boxeval *function)
{
    const ot_bit_grid *cells = function->index;
    int dim = function->form.dim;
    size_t samples = ot_size_min(COST_SAMPLES, function->count), cost = 0;
    for (size_t i = 0; i < samples; i++) {
        const double *box = ot_boxeval_term(function, ot_part_start(function->count, i, samples));
        double centre[OT_AXES];
        for (int axis = 0; axis < dim; axis++)
            centre[axis] = ot_midway(box[axis], box[dim + axis]);
        probe at = probe_at(cells, dim, centre);
        for (size_t g = cells->first_group[at.cell]; g < cells->first_group[at.cell + 1]; g++)
            cost += 1 + (size_t)__builtin_popcountll(sift(cells, dim, g, &at));
    }
    return samples ? (double)cost / (double)samples : 0;
}

ot_status ot_boxeval_cells_check(ot_boxeval *function, ot_error *err)
{
    const ot_bit_grid *cells = function->index;
    ot_overlap_finder *find_overlap = OT_SIMD_PICK(ot_cells_overlap);
    return function->locate ? ot_boxeval_expect_disjoint(function, cells->count, find_overlap, err)
                            : OT_OK;
}

static ot_status build(ot_boxeval *function, ot_error *err)
{
    ot_status status = ot_boxeval_cells_fill(function, err);
    return status == OT_OK ? ot_boxeval_cells_check(function, err) : status;
}

static void release(void *index)
{
    ot_bit_grid *cells = index;
    ot_free(cells->first_listed);
    ot_free(cells->first_group);
    ot_free(cells->listed);
    ot_free(cells->bits);
    ot_free(cells);
}

const ot_boxeval_algorithm ot_boxeval_cells = {
    .about = {"cells", "a grid of bit sets, for small boxes"},
    .locates = true,
    .pointwise = true,
    .build = build,
    .answer = answer,
    .release = release};
