#include "boxeval_cases.h"

#include "data/terms.h"

static void make_side(double *lo, double *hi, box_kind kind, uint64_t *state)
{
    double a = random_between(state, -1, 1), b = random_between(state, -1, 1);
    if (kind == BOXES_LATTICE) {
        a = (double)random_below(state, 4) / 4;
        b = a + (double)(1 + random_below(state, 3)) / 4;
    } else if (kind == BOXES_SMALL) {
        b = a + random_between(state, 0.01, 0.2);
    } else if (kind == BOXES_NESTED) {
        double scale = ldexp(1, -(int)random_below(state, 21));
        a = 1000.3 - scale * random_between(state, 0.1, 1);
        b = 1000.3 + scale * random_between(state, 0.1, 1);
    }
    *lo = fmin(a, b);
    *hi = fmax(a, b);
}

/* Halves an earlier box, and sometimes leaves a gap. */
static void make_tile(const ot_terms *terms, size_t index, uint64_t *state)
{
    size_t dim = (size_t)terms->dim, width = ot_terms_width(terms), axis = random_below(state, dim);
    double *box = terms->values + index * width;
    for (size_t i = 0; i < 2 * dim; i++)
        box[i] = i < dim ? -1 : 1;
    if (index == 0)
        return;
    double *other = terms->values + random_below(state, index) * width;
    memcpy(box, other, 2 * dim * sizeof *box);
    box[axis] = other[dim + axis] = (other[axis] + other[dim + axis]) / 2;
    if (random_below(state, 8) == 0)
        box[axis] = (box[axis] + box[dim + axis]) / 2;
}

static void make_hat(double *row, int dim, uint64_t *state)
{
    double hat[2 * OT_TERMS_MAX_DIM + 1], lo[OT_TERMS_MAX_DIM], hi[OT_TERMS_MAX_DIM];
    bool is_deep = random_below(state, 2);
    for (int axis = 0; axis < dim; axis++) {
        lo[axis] = 0;
        hi[axis] = 1;
        hat[axis] = (double)random_below(state, is_deep ? 21 : 3);
        double place = is_deep ? 0.7 : random_between(state, 0, 1);
        hat[dim + axis] = round(ldexp(place, (int)hat[axis]));
    }
    hat[2 * dim] = row[2 * dim];
    ot_error err;
    assert_ok(ot_term_from_hat(row, hat, dim, lo, hi, &err), err);
}

void make_terms(ot_terms *terms, box_kind kind, uint64_t *state)
{
    size_t width = ot_terms_width(terms), dim = (size_t)terms->dim;
    terms->values = ot_alloc_zeroed(terms->count * width, sizeof(double));
    check_that(terms->values, "out of memory");
    for (size_t i = 0; i < terms->count; i++) {
        double *row = terms->values + i * width, size = random_below(state, 16) ? 1 : 1e12;
        for (size_t c = 2 * dim; c < width; c++)
            row[c] = size * random_between(state, -1, 1);
        if (terms->basis == OT_BASIS_HAT)
            make_hat(row, terms->dim, state);
        else if (kind == BOXES_TILES)
            make_tile(terms, i, state);
        else
            for (size_t axis = 0; axis < dim; axis++)
                make_side(row + axis, row + dim + axis, kind, state);
    }
}

ot_table make_points(const ot_terms *terms, size_t count, uint64_t *state)
{
    size_t dim = (size_t)terms->dim;
    ot_table points;
    ot_error err;
    assert_ok(ot_table_create(&points, count, dim, &err), err);
    for (size_t i = 0; i < count; i++) {
        const double *box =
            terms->values + random_below(state, terms->count) * ot_terms_width(terms);
        for (size_t axis = 0; axis < dim; axis++) {
            double lo = box[axis], hi = box[dim + axis];
            double special[] = {lo, hi, (lo + hi) / 2, nextafter(hi, lo), 2 * lo - hi};
            size_t pick = random_below(state, OT_COUNT(special) * (dim + 1));
            points.values[i * dim + axis] =
                pick < OT_COUNT(special) ? special[pick] : random_between(state, lo, hi);
        }
    }
    return points;
}

/* A function of one coordinate, and bounds on it over the box. */
typedef struct {
    long double value, slope, size, slope_size;
} factor;

static factor power_factor(const ot_terms *terms, double lo, double hi, double x, int power)
{
    long double unit = terms->local ? (long double)hi - lo : 1;
    long double t = terms->local ? ((long double)x - lo) / unit : x;
    long double reach = terms->local ? 1 : fmax(fabs(lo), fabs(hi));
    factor f = {1, 0, 1, 0};
    while (power-- > 0)
        f = (factor){f.value * t, f.slope * t + f.value / unit, f.size * reach,
                     f.slope_size * reach + f.size / unit};
    return f;
}

static factor hat_factor(double lo, double peak, double hi, double x)
{
    long double half = fmax(peak - lo, hi - peak);
    return (factor){1 - fabsl((long double)x - peak) / half,
                    (x < peak || peak == hi ? 1 : -1) / half, 1, 1 / half};
}

static void add_product(long double *row, int dim, double c, const factor *factors)
{
    for (int derivative = 0; derivative <= dim; derivative++) {
        long double value = c, size = fabs(c);
        for (int axis = 0; axis < dim; axis++) {
            value *= derivative == axis + 1 ? factors[axis].slope : factors[axis].value;
            size *= derivative == axis + 1 ? factors[axis].slope_size : factors[axis].size;
        }
        row[derivative] += value;
        row[dim + 1 + derivative] += size;
    }
}

static void add_term(long double *row, const ot_terms *terms, const double *term, const double *x)
{
    int dim = terms->dim;
    const double *hi = term + dim, *c = hi + dim;
    size_t count = terms->basis == OT_BASIS_HAT ? 1 : ot_terms_width(terms) - 2 * (size_t)dim;
    for (size_t i = 0; i < count; i++) {
        factor factors[OT_TERMS_MAX_DIM];
        for (int a = 0, rest = (int)i; a < dim; a++, rest /= terms->degree + 1) {
            int power =
                terms->basis == OT_BASIS_TENSOR ? rest % (terms->degree + 1) : (int)i == a + 1;
            factors[a] = terms->basis == OT_BASIS_HAT
                             ? hat_factor(term[a], c[1 + a], hi[a], x[a])
                             : power_factor(terms, term[a], hi[a], x[a], power);
        }
        add_product(row, dim, c[i], factors);
    }
}

ot_table expected_answers(const ot_terms *terms, const ot_table *points)
{
    size_t dim = (size_t)terms->dim, width = ot_terms_width(terms), columns = 2 * dim + 3;
    double top[OT_TERMS_MAX_DIM];
    for (size_t axis = 0; axis < dim; axis++) {
        top[axis] = -INFINITY;
        for (size_t t = 0; terms->closed && t < terms->count; t++)
            top[axis] = fmax(top[axis], terms->values[t * width + dim + axis]);
    }
    ot_table expected;
    ot_error err;
    assert_ok(ot_table_create(&expected, points->rows, columns, &err), err);
    for (size_t i = 0; i < points->rows; i++) {
        const double *x = points->values + i * dim;
        long double row[2 * OT_TERMS_MAX_DIM + 3] = {0};
        row[columns - 1] = -1;
        for (size_t t = 0; t < terms->count; t++) {
            const double *lo = terms->values + t * width, *hi = lo + dim;
            size_t a = 0;
            while (a < dim && lo[a] <= x[a] && (x[a] < hi[a] || (x[a] == hi[a] && x[a] == top[a])))
                a++;
            if (a == dim) {
                add_term(row, terms, lo, x);
                row[columns - 1] = t;
            }
        }
        for (size_t c = 0; c < columns; c++)
            expected.values[i * columns + c] = (double)row[c];
    }
    return expected;
}
