#include "thb/knots.h"

#include <math.h>
#include <string.h>

#include "base/arithmetic.h"

typedef struct {
    int degree, before, after;
} cell_kind;

/* B-spline r of the cell has the knots r - degree to r + 1. */
static double clamped(cell_kind kind, double knot)
{
    return ot_clamp(knot, -kind.before, 1 + kind.after);
}

/* Adds (constant + slope t) times a polynomial of less than full degree. */
static void add_times_linear(double *sum, const double *polynomial, double constant, double slope)
{
    for (int power = 0; power < OT_THB_ORDER; power++)
        sum[power] += constant * polynomial[power] + (power ? slope * polynomial[power - 1] : 0);
}

/* The recurrence of Cox and de Boor on polynomials, one row a B-spline. Given `arguments`, one
 * for each step in place of t, it leaves the blossoms in the constant terms. */
static ot_thb_matrix recur(cell_kind kind, const double *arguments)
{
    ot_thb_matrix splines = {{{1}}};
    for (int step = 1; step <= kind.degree; step++) {
        ot_thb_matrix next = {{{0}}};
        double t = arguments ? arguments[step - 1] : 0, slope = arguments ? 0 : 1;
        for (int r = 0; r < step; r++) {
            double lo = clamped(kind, r + 1 - step), hi = clamped(kind, r + 1), width = hi - lo;
            add_times_linear(next.at[r], splines.at[r], (hi - t) / width, -slope / width);
            add_times_linear(next.at[r + 1], splines.at[r], (t - lo) / width, slope / width);
        }
        splines = next;
    }
    return splines;
}

/* A coefficient is the blossom at its B-spline's inner knots. */
static void make_half(ot_thb_matrix *half, cell_kind kind, int side)
{
    for (int row = 0; row <= kind.degree; row++) {
        double inner[OT_THB_ORDER] = {0};
        for (int k = 0; k < kind.degree; k++)
            inner[k] = clamped(kind, (side + row - kind.degree + 1 + k) / 2.0);
        ot_thb_matrix blossoms = recur(kind, inner);
        for (int r = 0; r <= kind.degree; r++)
            half->at[row][r] = fabs(blossoms.at[r][0]) < 1e-12 ? 0 : blossoms.at[r][0];
    }
}

/* The coefficient of B-spline `r` in the Lagrange polynomial of `node`. The blossom of the
 * product of (t - x) is the mean over all pairings of knots with roots, gathered by subsets. */
static double lagrange_coefficient(cell_kind kind, const double *nodes, int node, int r)
{
    double pairings[1 << OT_SPLINE_MAX_DEGREE] = {1}, scale = 1;
    unsigned all = 0;
    for (int root = 0; root < kind.degree; root++)
        all = 2 * all + 1;
    for (unsigned used = 1; used <= all; used++) {
        double knot = clamped(kind, r - kind.degree + __builtin_popcount(used));
        for (int root = 0; root < OT_SPLINE_MAX_DEGREE; root++)
            if (used >> root & 1)
                pairings[used] +=
                    pairings[used ^ 1U << root] * (knot - nodes[root + (root >= node)]);
    }
    for (int root = 0; root < kind.degree; root++)
        scale *= (root + 1) * (nodes[node] - nodes[root + (root >= node)]);
    return pairings[all] / scale;
}

static void make_maps(ot_thb_matrix *maps, cell_kind kind, const double *nodes)
{
    ot_thb_matrix splines = recur(kind, NULL), *powers = &maps[OT_THB_TO_POWERS];
    for (int r = 0; r <= kind.degree; r++) {
        for (int k = 0; k <= kind.degree; k++) {
            powers->at[k][r] = splines.at[r][k];
            maps[OT_THB_FROM_GAUSS].at[r][k] = lagrange_coefficient(kind, nodes, k, r);
        }
    }
    make_half(&maps[OT_THB_TO_LOWER_HALF], kind, 0);
    make_half(&maps[OT_THB_TO_UPPER_HALF], kind, 1);
    for (int i = 0; i < OT_THB_LATTICE; i++)
        ot_thb_basis(maps[OT_THB_TO_LATTICE].at[i], powers, kind.degree, 0,
                     i / (OT_THB_LATTICE - 1.0));
    for (int i = 0; i <= kind.degree; i++)
        ot_thb_basis(maps[OT_THB_TO_GAUSS].at[i], powers, kind.degree, 0, nodes[i]);
}

/* Newton's method on the Legendre polynomial. */
static void make_gauss_rule(ot_thb_knots *knots, int count)
{
    for (int i = 0; i < count; i++) {
        double x = -cos(M_PI * (i + 0.75) / (count + 0.5)), slope = 1;
        for (int step = 0; step < 8; step++) {
            double value = 1, before = 0;
            for (int n = 1; n <= count; n++) {
                double next = ((2 * n - 1) * x * value - (n - 1) * before) / n;
                before = value;
                value = next;
            }
            slope = count * (x * value - before) / (x * x - 1);
            x -= value / slope;
        }
        knots->nodes[i] = (1 + x) / 2;
        knots->weights[i] = 1 / ((1 - x * x) * slope * slope);
    }
}

void ot_thb_knots_init(ot_thb_knots *knots, int degree)
{
    memset(knots, 0, sizeof *knots);
    make_gauss_rule(knots, degree + 1);
    for (int before = 0; before <= degree; before++)
        for (int after = 0; after <= degree; after++)
            make_maps(knots->maps[before][after], (cell_kind){degree, before, after}, knots->nodes);
}

void ot_thb_basis(double *values, const ot_thb_matrix *powers, int degree, int derivative, double t)
{
    double sums[OT_THB_ORDER] = {0};
    for (int power = degree; power >= derivative; power--) {
        double factor = 1;
        for (int k = 0; k < derivative; k++)
            factor *= power - k;
        for (int r = 0; r < OT_THB_ORDER; r++)
            sums[r] = sums[r] * t + factor * powers->at[power][r];
    }
    memcpy(values, sums, (size_t)(degree + 1) * sizeof *values);
}

/* Maps the fastest axis and makes it the slowest, so that `dim` passes restore the order. */
OT_INLINE void rotate(double *restrict out, const double *restrict in, const ot_thb_matrix *matrix,
                      int lines, int rows, int columns)
{
    for (int row = 0; row < rows; row++) {
        for (int line = 0; line < lines; line++) {
            double sum = 0;
            OT_UNROLL(6)
            for (int column = 0; column < columns; column++)
                sum += matrix->at[row][column] * in[line * columns + column];
            out[row * lines + line] = sum;
        }
    }
}

void ot_thb_transform(double *out, const double *in, const ot_thb_matrix *const *matrices, int dim,
                      int rows, int columns)
{
    double buffers[2][OT_THB_TENSOR];
    int size = columns * (dim > 1 ? columns : 1) * (dim > 2 ? columns : 1);
    for (int axis = 0; axis < dim; axis++) {
        double *to = buffers[axis % 2];
        int lines = size / columns;
        if (columns == 4) /* the default degree gets unrolled loops */
            rotate(to, in, matrices[axis], lines, rows, 4);
        else
            rotate(to, in, matrices[axis], lines, rows, columns);
        size = lines * rows;
        in = to;
    }
    memmove(out, in, (size_t)size * sizeof *out);
}

void ot_thb_outer(double *out, const double *const *vectors, int dim, int order)
{
    out[0] = 1;
    for (int axis = 0, size = 1; axis < dim; axis++, size *= order)
        for (int r = order - 1; r >= 0; r--)
            for (int i = 0; i < size; i++)
                out[r * size + i] = out[i] * vectors[axis][r];
}

double ot_thb_polynomial(const double *powers, int dim, int order, const double *t)
{
    if (dim <= 1)
        return ot_thb_horner(powers, order, t[0]);
    int stride = dim == 2 ? order : order * order;
    double value = 0;
    for (int power = order - 1; power >= 0; power--)
        value = value * t[dim - 1] + ot_thb_polynomial(powers + power * stride, dim - 1, order, t);
    return value;
}
