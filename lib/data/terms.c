#include "data/terms.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"

enum { MOST_COEFFICIENTS = 1 << 19, DEEPEST_LEVEL = 52 };

/* The numbers that follow a box; SIZE_MAX if they are too many. */
static size_t count_coefficients(const ot_terms *terms)
{
    size_t count = 1;
    switch (terms->basis) {
    case OT_BASIS_NONE:
        return 0;
    case OT_BASIS_CONST:
        return 1;
    case OT_BASIS_AFFINE:
    case OT_BASIS_HAT:
        return (size_t)terms->dim + 1;
    case OT_BASIS_TENSOR:
        if (terms->degree < 0 || terms->degree > OT_TERMS_MAX_DEGREE)
            break;
        for (int axis = 0; axis < terms->dim; axis++)
            count = ot_size_product(count, (size_t)terms->degree + 1);
        return count <= MOST_COEFFICIENTS ? count : SIZE_MAX;
    }
    return SIZE_MAX;
}

size_t ot_terms_width(const ot_terms *terms)
{
    if (terms->dim < 1 ||
        terms->dim > (terms->basis == OT_BASIS_HAT ? OT_HATS_MAX_DIM : OT_TERMS_MAX_DIM))
        return 0;
    size_t coefficients = count_coefficients(terms);
    return coefficients == SIZE_MAX ? 0 : 2 * (size_t)terms->dim + coefficients;
}

void ot_terms_free(ot_terms *terms)
{
    ot_free(terms->values);
    *terms = (ot_terms){0};
}

ot_status ot_term_check(const ot_terms *terms, const double *row, ot_error *err)
{
    int dim = terms->dim;
    const double *coefficients = row + 2 * dim;
    for (int axis = 0; axis < dim; axis++) {
        double lo = row[axis], hi = row[dim + axis];
        if (!(lo < hi || (lo == hi && terms->basis != OT_BASIS_HAT)))
            return ot_fail(err, OT_EINVAL,
                           "expected lo < hi, found %g and %g on axis %d; a %d-D box is its %d "
                           "low%s and then its high%s",
                           lo, hi, axis + 1, dim, dim, ot_plural(dim), ot_plural(dim));
        bool may_be_open = !terms->local && terms->basis != OT_BASIS_HAT;
        if (!isfinite(hi - lo) && !(may_be_open && (isinf(lo) || isinf(hi))))
            return ot_fail(err, OT_EINVAL, "expected a side of finite length on axis %d", axis + 1);
        if (terms->basis == OT_BASIS_HAT &&
            !(lo <= coefficients[1 + axis] && coefficients[1 + axis] <= hi))
            return ot_fail(err, OT_EINVAL, "expected the peak inside the box on axis %d", axis + 1);
    }
    for (size_t i = count_coefficients(terms); i-- > 0;)
        if (!isfinite(coefficients[i]))
            return ot_fail(err, OT_EINVAL, "expected finite coefficients, found %g",
                           coefficients[i]);
    return OT_OK;
}

static bool is_whole_up_to(double value, double most)
{
    return value >= 0 && value <= most && value == floor(value);
}

static double node_position(double lo, double hi, double fraction)
{
    return fraction <= 0 ? lo : fraction >= 1 ? hi : fmin(lo + fraction * (hi - lo), hi);
}

ot_status ot_term_from_hat(double *row, const double *hat, int dim, const double *domain_lo,
                           const double *domain_hi, ot_error *err)
{
    for (int axis = 0; axis < dim; axis++) {
        double level = hat[axis], index = hat[dim + axis];
        if (!is_whole_up_to(level, DEEPEST_LEVEL))
            return ot_fail(err, OT_EINVAL, "expected a whole level from 0 to %d, found %g",
                           DEEPEST_LEVEL, level);
        double cells = ldexp(1, (int)level), at[3];
        if (!is_whole_up_to(index, cells))
            return ot_fail(err, OT_EINVAL,
                           "expected a whole index from 0 to %.0f at level %g, found %.16g", cells,
                           level, index);
        for (int i = 0; i < 3; i++)
            at[i] = node_position(domain_lo ? domain_lo[axis] : 0, domain_hi ? domain_hi[axis] : 1,
                                  (index + i - 1) / cells);
        if ((index > 0 && !(at[0] < at[1])) || (index < cells && !(at[1] < at[2])))
            return ot_fail(err, OT_EINVAL, "a hat of level %g has no width in this domain", level);
        row[axis] = at[0];
        row[2 * dim + 1 + axis] = at[1];
        row[dim + axis] = at[2];
    }
    row[2 * dim] = hat[2 * dim];
    return OT_OK;
}
