/* Terms that are products over the axes: tensor-product polynomials, and hats. */
#include <string.h>

#include "boxeval/term_eval.h"

/* Horner's rule along `axis`, over the axes below it. `size` coefficients take part. */
static double horner(const double *c, size_t size, size_t order, int axis, const double *t)
{
    double value = 0;
    if (axis == 0) {
        for (size_t power = order; power-- > 0;)
            value = value * t[0] + c[power];
        return value;
    }
    size /= order;
    for (size_t power = order; power-- > 0;)
        value = value * t[axis] + horner(c + power * size, size, order, axis - 1, t);
    return value;
}

/* The same value in jet[0], and after it the derivatives along the axes up to `axis`. */
static void horner_jet(double *jet, const double *c, size_t size, size_t order, int axis,
                       const double *t)
{
    memset(jet, 0, (size_t)(axis + 2) * sizeof *jet);
    size /= order;
    for (size_t power = order; power-- > 0;) {
        double inner[1 + OT_AXES] = {c[power]};
        if (axis > 0)
            horner_jet(inner, c + power * size, size, order, axis - 1, t);
        jet[1 + axis] = jet[1 + axis] * t[axis] + jet[0];
        for (int i = 0; i <= axis; i++)
            jet[i] = jet[i] * t[axis] + inner[i];
    }
}

/* A polynomial's variables, and the length along each axis that makes one grow by 1. */
typedef struct {
    double at[OT_AXES], unit[OT_AXES];
} variables;

static variables variables_of(const ot_term_form *form, const double *term, const double *x)
{
    variables t = {0};
    for (int axis = 0; axis < form->dim; axis++) {
        t.unit[axis] = form->local ? term[form->dim + axis] - term[axis] : 1;
        t.at[axis] = form->local ? (x[axis] - term[axis]) / t.unit[axis] : x[axis];
    }
    return t;
}

static void add_polynomial(const ot_term_form *form, double *answer, const double *c,
                           const variables *t)
{
    size_t order = (size_t)form->degree + 1;
    if (!form->gradient) {
        answer[0] += horner(c, form->sum_width, order, form->dim - 1, t->at);
        return;
    }
    double jet[1 + OT_AXES];
    horner_jet(jet, c, form->sum_width, order, form->dim - 1, t->at);
    answer[0] += jet[0];
    for (int axis = 0; axis < form->dim; axis++)
        answer[1 + axis] += jet[1 + axis] / t->unit[axis];
}

/* A hat's factors. At a peak the slope is the one above it, if there is one. */
static variables hat_factors(const ot_term_form *form, const double *term, const double *x)
{
    variables t = {0};
    for (int axis = 0; axis < form->dim; axis++) {
        double peak = ot_hat_peak(term, form->dim, axis), hi = term[form->dim + axis];
        double foot = x[axis] < peak || peak == hi ? term[axis] : hi;
        t.unit[axis] = peak - foot;
        t.at[axis] = (x[axis] - foot) / t.unit[axis];
    }
    return t;
}

static void add_hat(const ot_term_form *form, double *answer, double height, const variables *t)
{
    double below[OT_AXES], above = 1;
    for (int axis = 0; axis < form->dim; axis++) {
        below[axis] = height;
        height *= t->at[axis];
    }
    answer[0] += height;
    for (int axis = form->dim; form->gradient && axis-- > 0;) {
        answer[1 + axis] += below[axis] * above / t->unit[axis];
        above *= t->at[axis];
    }
}

void ot_product_add_at(const ot_term_form *form, double *answer, const double *term,
                       const double *x)
{
    const double *c = term + 2 * form->dim;
    if (form->basis == OT_BASIS_HAT) {
        variables t = hat_factors(form, term, x);
        add_hat(form, answer, c[0], &t);
    } else {
        variables t = variables_of(form, term, x);
        add_polynomial(form, answer, c, &t);
    }
}

static void expand_hat(const ot_term_form *form, double *c, const double *term,
                       const double *origin)
{
    variables t = hat_factors(form, term, origin);
    c[0] = term[2 * form->dim];
    for (int axis = 0; axis < form->dim; axis++) {
        size_t known = (size_t)1 << axis;
        for (size_t i = 0; i < known; i++) {
            c[known + i] = c[i] / t.unit[axis];
            c[i] *= t.at[axis];
        }
    }
}

/* Rewrites `stride` interleaved polynomials in t as ones in (t - at) * unit, by repeated
 * synthetic division. */
static void shift(double *c, size_t stride, size_t degree, double at, double unit)
{
    for (size_t done = 0; done < degree; done++) {
        for (size_t i = degree * stride; i-- > done * stride;)
            c[i] += at * c[i + stride];
    }
    double per_unit = 1 / unit;
    for (size_t power = 1; unit != 1 && power <= degree; power++)
        for (size_t i = power * stride; i < (degree + 1) * stride; i++)
            c[i] *= per_unit;
}

static void expand_polynomial(const ot_term_form *form, double *c, const double *term,
                              const double *origin)
{
    variables t = variables_of(form, term, origin);
    size_t degree = (size_t)form->degree, stride = 1;
    memcpy(c, term + 2 * form->dim, form->sum_width * sizeof *c);
    for (int axis = 0; axis < form->dim; axis++, stride *= degree + 1)
        for (size_t first = 0; first < form->sum_width; first += stride * (degree + 1))
            shift(c + first, stride, degree, t.at[axis], t.unit[axis]);
}

void ot_product_add_to_sum(const ot_term_form *form, double *sum, const double *term,
                           const double *origin, double *scratch)
{
    if (form->basis == OT_BASIS_HAT)
        expand_hat(form, scratch, term, origin);
    else
        expand_polynomial(form, scratch, term, origin);
    for (size_t i = 0; i < form->sum_width; i++)
        sum[i] += scratch[i];
}

void ot_product_sum_add_at(const ot_term_form *form, double *answer, const double *sum,
                           const double *origin, const double *x)
{
    variables t = {0};
    for (int axis = 0; axis < form->dim; axis++) {
        t.at[axis] = x[axis] - origin[axis];
        t.unit[axis] = 1;
    }
    add_polynomial(form, answer, sum, &t);
}
