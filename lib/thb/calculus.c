/* Derivatives and integrals of a spline's pieces. */
#include "thb/pieces.h"

#include "base/error.h"
#include "thb/knots.h"

/* The sum of a piece's coefficients, each times the factors for its powers along the axes. */
static double contract(const double *powers, double factors[3][OT_THB_ORDER], int dim, int order)
{
    double products[OT_THB_TENSOR], sum = 0;
    ot_thb_outer(products, (const double *[]){factors[0], factors[1], factors[2]}, dim, order);
    for (int i = 0; i < order * (dim > 1 ? order : 1) * (dim > 2 ? order : 1); i++)
        sum += products[i] * powers[i];
    return sum;
}

void ot_thb_hessian_at(double *out, const double *term, const double *point, int dim, int order)
{
    for (int first = 0; first < dim; first++) {
        for (int second = first; second < dim; second++) {
            double factors[3][OT_THB_ORDER] = {{0}};
            for (int axis = 0; axis < dim; axis++) {
                int times = (axis == first) + (axis == second);
                double side = term[dim + axis] - term[axis], t = (point[axis] - term[axis]) / side;
                double monomial = 1 / (times > 0 ? side : 1) / (times > 1 ? side : 1);
                for (int power = times; power < order; power++, monomial *= t)
                    factors[axis][power] =
                        monomial * (times > 0 ? power : 1) * (times > 1 ? power - 1 : 1);
            }
            *out++ = contract(term + 2 * dim, factors, dim, order);
        }
    }
}

static double integrate(const double *term, const double *lo, const double *hi, int dim, int order)
{
    double factors[3][OT_THB_ORDER] = {{0}};
    for (int axis = 0; axis < dim; axis++) {
        double side = term[dim + axis] - term[axis];
        double from = ot_max(lo[axis], term[axis]), to = ot_min(hi[axis], term[dim + axis]);
        if (!(from < to))
            return 0;
        /* (b^(n+1) - a^(n+1)) / (b - a), without the cancellation in a thin slice. */
        double a = (from - term[axis]) / side, b = (to - term[axis]) / side, sum = 0, monomial = 1;
        for (int power = 0; power < order; power++, monomial *= a) {
            sum = sum * b + monomial;
            factors[axis][power] = (to - from) * sum / (power + 1);
        }
    }
    return contract(term + 2 * dim, factors, dim, order);
}

ot_status ot_thb_integral(double *out, const ot_thb_pieces *pieces, const double *lo,
                          const double *hi, ot_error *err)
{
    const ot_spline *shape = &pieces->shape;
    lo = lo ? lo : shape->lo;
    hi = hi ? hi : shape->hi;
    for (int axis = 0; axis < shape->dim; axis++)
        if (!(shape->lo[axis] - pieces->slack[axis] <= lo[axis] && lo[axis] <= hi[axis] &&
              hi[axis] <= shape->hi[axis] + pieces->slack[axis]))
            return ot_fail(err, OT_EINVAL,
                           "%.15g:%.15g along %c is not within the spline's domain, %.15g:%.15g",
                           lo[axis], hi[axis], 'x' + axis, shape->lo[axis], shape->hi[axis]);
    double sum = 0, lost = 0; /* Kahan's summation */
    for (size_t row = 0; row < pieces->terms.rows; row++) {
        const double *term = pieces->terms.values + row * pieces->terms.columns;
        double part = integrate(term, lo, hi, shape->dim, shape->degree + 1) - lost,
               next = sum + part;
        lost = (next - sum) - part;
        sum = next;
    }
    *out = sum;
    return OT_OK;
}
