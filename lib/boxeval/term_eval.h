/* The arithmetic of terms and of their sums.
 *
 * A sum is a polynomial in x - origin. The origin lies in the box of every term in the sum, so
 * nothing cancels however small those boxes are, or however far from 0. */
#ifndef OT_BOXEVAL_TERM_EVAL_H
#define OT_BOXEVAL_TERM_EVAL_H

#include <orthant/terms.h>

#include "base/box.h"
#include "base/unroll.h"

enum { OT_AXES = OT_TERMS_MAX_DIM };
_Static_assert((int)OT_AXES <= OT_BOX_MAX_DIM, "a box has room for the terms' bounds");

typedef struct {
    int dim;
    ot_basis basis;
    int degree; /* on each axis */
    bool local, gradient;
    size_t width;      /* of a term's row */
    size_t sum_width;  /* the coefficients of a sum */
    size_t components; /* of an answer */
} ot_term_form;

#define OT_PLAIN_FORM(dim, basis, coefficients)                                                    \
    ((ot_term_form){dim, basis, (basis) == OT_BASIS_AFFINE, false, false,                          \
                    2 * (dim) + (coefficients), coefficients, 1})
#define OT_FORM_CASE(form, d, b, coefficients, function, ...)                                      \
    (form).dim == (d) && (form).basis == (b) && !(form).local && !(form).gradient                  \
        ? function(OT_PLAIN_FORM(d, b, coefficients), __VA_ARGS__)

/* function(form, ...), inlined for each of the commonest forms as a constant, and for any. */
#define OT_WITH_FORM(form, ...)                                                                    \
    (OT_FORM_CASE(form, 2, OT_BASIS_CONST, 1, __VA_ARGS__)                                         \
     : OT_FORM_CASE(form, 3, OT_BASIS_CONST, 1, __VA_ARGS__)                                       \
     : OT_FORM_CASE(form, 2, OT_BASIS_AFFINE, 3, __VA_ARGS__)                                      \
     : OT_FORM_CASE(form, 3, OT_BASIS_AFFINE, 4, __VA_ARGS__)                                      \
     : OT_FORM_ANY(form, __VA_ARGS__))
#define OT_FORM_ANY(form, function, ...) function(form, __VA_ARGS__)

/* Tensor products and hats, as for the three functions below. */
void ot_product_add_at(const ot_term_form *form, double *answer, const double *term,
                       const double *x);
void ot_product_add_to_sum(const ot_term_form *form, double *sum, const double *term,
                           const double *origin, double *scratch);
void ot_product_sum_add_at(const ot_term_form *form, double *answer, const double *sum,
                           const double *origin, const double *x);

OT_INLINE bool ot_form_is_product(ot_term_form form)
{
    return form.basis == OT_BASIS_TENSOR || form.basis == OT_BASIS_HAT;
}

OT_INLINE double ot_hat_peak(const double *term, int dim, int axis)
{
    return term[2 * dim + 1 + axis];
}

/* Halfway, and below `hi` unless that is `lo`. */
OT_INLINE double ot_midway(double lo, double hi)
{
    double middle = lo / 2 + hi / 2;
    return lo <= middle && middle < hi ? middle : lo;
}

/* Of a constant or affine term. */
OT_INLINE double ot_linear_value(ot_term_form form, const double *term, const double *x)
{
    const double *hi = term + form.dim, *c = hi + form.dim;
    double value = c[0];
    int slopes = form.degree * form.dim;
    OT_UNROLL(4)
    for (int a = 0; a < slopes; a++)
        value += c[1 + a] * (form.local ? (x[a] - term[a]) / (hi[a] - term[a]) : x[a]);
    return value;
}

/* Adds the value at `x`, and the first `slopes` derivatives after it. */
OT_INLINE void ot_linear_add(ot_term_form form, double *to, int slopes, const double *term,
                             const double *x)
{
    const double *hi = term + form.dim, *c = hi + form.dim;
    to[0] += ot_linear_value(form, term, x);
    OT_UNROLL(4)
    for (int a = 0; a < slopes; a++)
        to[1 + a] += form.local ? c[1 + a] / (hi[a] - term[a]) : c[1 + a];
}

/* Adds a term to the answer at `x`, which is in its box. */
OT_INLINE void ot_term_add_at(ot_term_form form, double *answer, const double *term,
                              const double *x)
{
    if (ot_form_is_product(form)) {
        ot_term_form copy = form; /* whose address can be taken while `form` stays constant */
        ot_product_add_at(&copy, answer, term, x);
    } else {
        ot_linear_add(form, answer, form.gradient ? form.degree * form.dim : 0, term, x);
    }
}

/* Of a hat it adds the piece that holds `origin`. `scratch` has room for a sum. */
OT_INLINE void ot_term_add_to_sum(ot_term_form form, double *sum, const double *term,
                                  const double *origin, double *scratch)
{
    if (ot_form_is_product(form)) {
        ot_term_form copy = form;
        ot_product_add_to_sum(&copy, sum, term, origin, scratch);
    } else {
        ot_linear_add(form, sum, form.degree * form.dim, term, origin);
    }
}

OT_INLINE void ot_sum_add_at(ot_term_form form, double *answer, const double *sum,
                             const double *origin, const double *x)
{
    if (ot_form_is_product(form)) {
        ot_term_form copy = form;
        ot_product_sum_add_at(&copy, answer, sum, origin, x);
        return;
    }
    double value = sum[0];
    int slopes = form.degree * form.dim;
    OT_UNROLL(4)
    for (int a = 0; a < slopes; a++)
        value += sum[1 + a] * (x[a] - origin[a]);
    answer[0] += value;
    for (int a = 0; form.gradient && a < slopes; a++)
        answer[1 + a] += sum[1 + a];
}

#endif
