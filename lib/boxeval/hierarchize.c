/* From values at a sparse grid's nodes to the surpluses of its hats.
 *
 * A hat is 1 at its own node, and 0 at every other whose levels add up to no more than its own.
 * So the hats are settled by that sum, lowest first: what is left of a node's value is its
 * surplus, and each generation is then taken from the values of the later ones. */
#include <math.h>

#include <orthant/boxeval.h>

#include "base/error.h"
#include "base/memory.h"
#include "data/terms.h"

typedef struct {
    ot_table *hats;
    size_t dim;
    ot_boxeval_options options;
    ot_error *err;
    size_t left_count;
    size_t *left;   /* the rows that are not settled; the current generation comes first */
    ot_terms terms; /* of that generation */
    double *nodes, *sums;
} hierarchy;

static double *row_of(const hierarchy *h, size_t place)
{
    return h->hats->values + h->left[place] * h->hats->columns;
}

static double level_sum(const hierarchy *h, size_t place)
{
    double sum = 0;
    for (size_t axis = 0; axis < h->dim; axis++)
        sum += row_of(h, place)[axis];
    return sum;
}

/* On the unit cube: the surpluses are the same on any domain. */
static ot_status make_term(const hierarchy *h, double *term, const double *hat)
{
    return ot_term_from_hat(term, hat, (int)h->dim, NULL, NULL, h->err);
}

static ot_status list_hats(hierarchy *h)
{
    for (size_t row = 0; row < h->hats->rows; row++) {
        const double *hat = h->hats->values + row * h->hats->columns;
        ot_status status = make_term(h, h->terms.values, hat);
        if (status != OT_OK)
            return status;
        for (size_t axis = 0; axis < h->dim; axis++)
            if (hat[axis] > 0 && fmod(hat[h->dim + axis], 2) == 0)
                return ot_fail(
                    h->err, OT_EINVAL,
                    "index %.0f of level %.0f is even, so that node belongs to a lower level",
                    hat[h->dim + axis], hat[axis]);
        h->left[h->left_count++] = row;
    }
    return OT_OK;
}

/* Moves the next generation to the front of the rows that are left, and counts it. */
static size_t gather_generation(hierarchy *h)
{
    double lowest = INFINITY;
    for (size_t place = 0; place < h->left_count; place++)
        lowest = fmin(lowest, level_sum(h, place));
    size_t count = 0, *rows = h->left;
    for (size_t place = 0; place < h->left_count; place++) {
        if (level_sum(h, place) == lowest) {
            size_t row = rows[place];
            rows[place] = rows[count];
            rows[count++] = row;
        }
    }
    return count;
}

/* The generation's sum at the nodes of the rows that are left, from `first` to `end`. */
static ot_status sum_at(hierarchy *h, size_t first, size_t end)
{
    double *node = h->nodes;
    for (size_t place = first; place < end; place++)
        for (size_t axis = 0; axis < h->dim; axis++)
            *node++ = ldexp(row_of(h, place)[h->dim + axis], -(int)row_of(h, place)[axis]);
    ot_boxeval *function;
    ot_status status = ot_boxeval_create(&function, &h->terms, &h->options, h->err);
    if (status == OT_OK)
        status = ot_boxeval_at(function, h->sums + first,
                               &(ot_table){end - first, h->dim, h->nodes}, h->err);
    ot_boxeval_free(function);
    return status;
}

static ot_status settle_generation(hierarchy *h)
{
    size_t count = h->terms.count = gather_generation(h);
    size_t width = ot_terms_width(&h->terms), last = 2 * h->dim;

    /* With heights of 1, the sum at a node counts the hats that stand on it. */
    for (size_t place = 0; place < count; place++) {
        make_term(h, h->terms.values + place * width, row_of(h, place));
        h->terms.values[place * width + last] = 1;
    }
    ot_status status = sum_at(h, 0, count);
    for (size_t place = 0; status == OT_OK && place < count; place++) {
        if (h->sums[place] > 1.5)
            status = ot_fail(h->err, OT_EINVAL, "the hat after the first %zu is listed twice",
                             h->left[place]);
        h->terms.values[place * width + last] = row_of(h, place)[last];
    }

    if (status == OT_OK)
        status = sum_at(h, count, h->left_count);
    for (size_t place = count; status == OT_OK && place < h->left_count; place++) {
        row_of(h, place)[last] -= h->sums[place];
        h->left[place - count] = h->left[place];
    }
    h->left_count -= count;
    return status;
}

ot_status ot_boxeval_hierarchize(ot_table *hats, const ot_run *run, ot_error *err)
{
    size_t dim = hats->columns / 2, rows = hats->rows;
    if (hats->columns % 2 == 0 || dim < 1 || dim > OT_HATS_MAX_DIM)
        return ot_fail(err, OT_EINVAL,
                       "expected 1 to %d levels, as many indices and a value, found %zu columns",
                       OT_HATS_MAX_DIM, hats->columns);
    hierarchy h = {.hats = hats,
                   .dim = dim,
                   .options.run.threads = run ? run->threads : 0,
                   .err = err,
                   .terms = {.dim = (int)dim, .basis = OT_BASIS_HAT, .closed = true}};
    h.terms.values = ot_alloc(rows, ot_terms_width(&h.terms) * sizeof *h.terms.values);
    h.nodes = ot_alloc(rows, dim * sizeof *h.nodes);
    h.left = ot_alloc(rows, sizeof *h.left);
    h.sums = ot_alloc(rows, sizeof *h.sums);
    ot_status status =
        h.terms.values && h.nodes && h.sums && h.left ? list_hats(&h) : ot_fail_memory(err);
    while (status == OT_OK && h.left_count > 0)
        status = settle_generation(&h);
    ot_free(h.terms.values);
    ot_free(h.nodes);
    ot_free(h.sums);
    ot_free(h.left);
    return status;
}
