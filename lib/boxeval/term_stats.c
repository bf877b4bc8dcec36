/* Looking over the terms before an index is built. */
#include "boxeval/function.h"
#include "data/terms.h"

/* Leave room to add up many coefficients, and for the digits of small ones. */
static const double LARGEST_COEFFICIENT = 0x1p960, SMALLEST_COEFFICIENT = 0x1p-960;

typedef struct {
    ot_box bounds;
    double sides[OT_AXES], volume;
    bool out_of_range, has_fault;
} findings;

typedef struct {
    const ot_boxeval *function;
    const ot_terms *terms;
    findings shares[OT_BOXEVAL_SHARES];
} survey;

/* In a sum, a local term's coefficients are divided by powers of its sides. */
static bool is_in_range(const ot_term_form *form, const double *term)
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
OT_INLINE bool looks_sound(ot_term_form form, const double *term)
{
    double total = 0;
    bool is_ordered = form.basis != OT_BASIS_HAT;
    OT_UNROLL(4)
    for (size_t i = 0; i < form.width; i++)
        total += fabs(term[i]);
    OT_UNROLL(4)
    for (int axis = 0; axis < form.dim; axis++)
        is_ordered &= term[axis] < term[form.dim + axis];
    return is_ordered && isfinite(total);
}

static bool is_proper(int dim, const double *term)
{
    bool is_so = true;
    for (int axis = 0; axis < dim; axis++)
        is_so &= term[axis] < term[dim + axis] && isfinite(term[dim + axis] - term[axis]);
    return is_so;
}

OT_INLINE findings look_over(ot_term_form form, const survey *all, size_t first, size_t last)
{
    findings found = {0};
    for (int axis = 0; axis < form.dim; axis++)
        found.bounds.hi[axis] = -(found.bounds.lo[axis] = INFINITY);
    for (size_t i = first; i < last; i++) {
        const double *term = all->function->terms + i * form.width;
        if (!looks_sound(form, term) &&
            (!is_proper(form.dim, term) || ot_term_check(all->terms, term, NULL) != OT_OK))
            return (findings){.has_fault = true};

        double volume = 1;
        OT_UNROLL(4)
        for (int axis = 0; axis < form.dim; axis++) {
            double lo = term[axis], hi = term[form.dim + axis];
            found.bounds.lo[axis] = ot_min(found.bounds.lo[axis], lo);
            found.bounds.hi[axis] = ot_max(found.bounds.hi[axis], hi);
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
    size_t count = all->function->count;
    all->shares[share] = OT_WITH_FORM(all->function->form, look_over, all,
                                      ot_part_start(count, share, OT_BOXEVAL_SHARES),
                                      ot_part_start(count, share + 1, OT_BOXEVAL_SHARES));
    return true;
}

static void gather(ot_boxeval *function, const findings *shares)
{
    int dim = function->form.dim;
    double bounds[2 * OT_AXES] = {0};
    ot_row_clear(bounds, dim);
    for (const findings *found = shares; found < shares + OT_BOXEVAL_SHARES; found++) {
        function->depth += found->volume;
        function->sums_in_range &= !found->out_of_range;
        ot_row_cover(bounds, found->bounds.lo, found->bounds.hi, dim);
        for (int axis = 0; axis < dim; axis++)
            function->mean_side[axis] += found->sides[axis] / (double)function->count;
    }
    for (int axis = 0; axis < dim; axis++) {
        function->summary.lo[axis] = bounds[axis];
        function->summary.hi[axis] = bounds[dim + axis];
        function->depth /= bounds[dim + axis] - bounds[axis];
    }
}

bool ot_boxeval_survey(ot_boxeval *function, const ot_terms *terms)
{
    survey all = {.function = function, .terms = terms};
    ot_parallel_for(ot_boxeval_pass_threads(function), OT_BOXEVAL_SHARES, survey_share, &all);
    for (const findings *found = all.shares; found < all.shares + OT_BOXEVAL_SHARES; found++)
        if (found->has_fault)
            return false;
    function->sums_in_range = true;
    if (function->count > 0)
        gather(function, all.shares);
    return true;
}

ot_status ot_boxeval_expect_sums(const ot_boxeval *function, ot_error *err)
{
    if (function->sums_in_range)
        return OT_OK;
    return ot_fail(err, OT_EINVAL,
                   "the derivatives of some terms are beyond double precision, so they cannot be "
                   "summed as polynomials; use `method=cells`");
}
