/* Looking over the terms before an index is built. The work is cut into a fixed number of shares,
 * so that neither the figures nor the fault that is named depend on the threads. */
#include "boxeval/function.h"
#include "data/terms.h"

enum { SHARES = 64, SHARED_FROM = 1 << 12 };

/* Leave room to add up many coefficients, and for the digits of small ones. */
static const double LARGEST_COEFFICIENT = 0x1p960, SMALLEST_COEFFICIENT = 0x1p-960;

typedef struct {
    double lo[OT_AXES], hi[OT_AXES], sides[OT_AXES], volume;
    bool out_of_range, has_fault;
    size_t fault;
} findings;

typedef struct {
    const ot_boxeval *function;
    const ot_terms *terms;
    findings shares[SHARES];
} survey;

static size_t share_start(size_t count, size_t share)
{
    return (size_t)((uint64_t)count * share / SHARES);
}

static int threads_for(const ot_boxeval *function)
{
    return function->count >= SHARED_FROM ? function->threads : 1;
}

/* In a sum, a local term's coefficients are divided by powers of its sides. */
static bool is_in_range(const ot_form *form, const double *term)
{
    bool is_hat = form->basis == OT_BASIS_HAT;
    double largest = 0, growth = 1, shrinkage = 1;
    for (size_t i = 0; i < (is_hat ? 1 : form->sum_width); i++)
        largest = ot_max(largest, fabs(term[2 * form->dim + i]));
    for (int axis = 0; axis < form->dim; axis++) {
        double side = term[form->dim + axis] - term[axis];
        for (int power = 0; power < form->degree; power++) {
            growth *= ot_max(1 / side, 1);
            shrinkage *= ot_min(1 / side, 1);
        }
    }
    return largest * growth < LARGEST_COEFFICIENT &&
           (largest == 0 || shrinkage > 0x1p-40 || largest * shrinkage > SMALLEST_COEFFICIENT);
}

/* A quick test that sound terms pass, unless their numbers are near overflow. */
OT_INLINE bool looks_sound(ot_form form, const double *term)
{
    double total = 0;
    bool is_ordered = form.basis != OT_BASIS_HAT;
    OT_EACH_AXIS
    for (size_t i = 0; i < form.width; i++)
        total += fabs(term[i]);
    OT_EACH_AXIS
    for (int axis = 0; axis < form.dim; axis++)
        is_ordered &= term[axis] < term[form.dim + axis];
    return is_ordered && isfinite(total);
}

OT_INLINE findings look_over(ot_form form, const survey *all, size_t first, size_t last)
{
    findings found = {0};
    for (int axis = 0; axis < form.dim; axis++)
        found.hi[axis] = -(found.lo[axis] = INFINITY);
    for (size_t i = first; i < last; i++) {
        const double *term = all->terms->values + i * form.width;
        if (!looks_sound(form, term) && ot_term_check(all->terms, term, NULL) != OT_OK)
            return (findings){.has_fault = true, .fault = i};
        double volume = 1;
        OT_EACH_AXIS
        for (int axis = 0; axis < form.dim; axis++) {
            double lo = term[axis], hi = term[form.dim + axis];
            found.lo[axis] = ot_min(found.lo[axis], lo);
            found.hi[axis] = ot_max(found.hi[axis], hi);
            found.sides[axis] += hi - lo;
            volume *= hi - lo;
        }
        found.volume += volume;
        if (form.local || form.basis == OT_BASIS_HAT)
            found.out_of_range |= !is_in_range(&all->function->form, term);
    }
    return found;
}

static bool survey_share(void *context, size_t share, int worker)
{
    (void)worker;
    survey *all = context;
    size_t count = all->terms->count;
    all->shares[share] = OT_WITH_FORM(all->function->form, look_over, all,
                                      share_start(count, share), share_start(count, share + 1));
    return true;
}

static void gather(ot_boxeval *function, const findings *shares)
{
    for (size_t share = 0; share < SHARES; share++) {
        function->depth += shares[share].volume;
        function->sums_in_range &= !shares[share].out_of_range;
    }
    for (int axis = 0; axis < function->form.dim; axis++) {
        double lo = INFINITY, hi = -INFINITY;
        for (size_t share = 0; share < SHARES; share++) {
            lo = ot_min(lo, shares[share].lo[axis]);
            hi = ot_max(hi, shares[share].hi[axis]);
            function->mean_side[axis] += shares[share].sides[axis] / (double)function->count;
        }
        function->summary.lo[axis] = lo;
        function->summary.hi[axis] = hi;
        function->depth /= hi - lo;
    }
}

ot_status ot_boxeval_survey(ot_boxeval *function, const ot_terms *terms, ot_error *err)
{
    survey all = {.function = function, .terms = terms};
    ot_parallel_for(threads_for(function), SHARES, survey_share, &all);
    for (const findings *found = all.shares; found < all.shares + SHARES; found++) {
        ot_error fault;
        if (found->has_fault &&
            ot_term_check(terms, ot_boxeval_term(function, found->fault), &fault) != OT_OK)
            return ot_fail(err, OT_EINVAL, "term %zu: %s", found->fault, fault.message);
    }
    function->sums_in_range = true;
    if (function->count > 0)
        gather(function, all.shares);
    return OT_OK;
}

ot_status ot_boxeval_expect_sums(const ot_boxeval *function, ot_error *err)
{
    if (function->sums_in_range)
        return OT_OK;
    return ot_fail(err, OT_EINVAL,
                   "the derivatives of some terms are beyond double precision, so they cannot be "
                   "summed as polynomials; use --method cells");
}

ot_status ot_boxeval_refuse_overlap(ot_boxeval *function, size_t a, size_t b, ot_error *err)
{
    function->overlap[0] = ot_size_min(a, b);
    function->overlap[1] = ot_size_max(a, b);
    return ot_fail(err, OT_EINVAL, "boxes %zu and %zu overlap; expected disjoint boxes",
                   function->overlap[0], function->overlap[1]);
}

typedef struct {
    const ot_boxeval *function;
    size_t count;
    ot_overlap_finder *find;
    size_t pairs[SHARES][2];
} overlap_search;

/* Shares start in order and are finished once started, so the first overlap is always found. */
static bool search_share(void *context, size_t share, int worker)
{
    (void)worker;
    overlap_search *search = context;
    return !search->find(search->function, share_start(search->count, share),
                         share_start(search->count, share + 1), search->pairs[share]);
}

ot_status ot_boxeval_expect_disjoint(ot_boxeval *function, size_t count, ot_overlap_finder *find,
                                     ot_error *err)
{
    overlap_search search = {.function = function, .count = count, .find = find};
    ot_parallel_for(threads_for(function), SHARES, search_share, &search);
    for (size_t share = 0; share < SHARES; share++) {
        const size_t *pair = search.pairs[share];
        if (pair[0] != pair[1])
            return ot_boxeval_refuse_overlap(function, pair[0], pair[1], err);
    }
    return OT_OK;
}
