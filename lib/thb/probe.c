#include "thb/probe.h"

#include "thb/aim.h"

/* A look at a segment takes equal steps over it, and goes on with degree + 1 of them. */
enum { MOST_SEGMENTS = 18, MOST_ZOOM = 8, MOST_POINTS = MOST_ZOOM * OT_THB_ORDER + 1 };

enum { LINES = 3, AXIS_LOOKS = 18, AXIS_ZOOM = 2, ROOT_BITS = 16, LEAST_LEAD = 2, QUIET_BITS = 2 };
enum { NOISE_SEGMENTS = 3, NOISE_LOOKS = 7, NOISE_DEGREE = 2 };

typedef struct {
    double from[3], step[3]; /* in the domain's coordinates */
    bool is_greedy;          /* it goes on with its roughest part, and else with any */
    double roughness;        /* of that part, at the last look: about the error of a cell so wide */
    int looks;               /* that found it too rough */
} segment;

typedef struct {
    const ot_thb_function *function;
    int order, zoom;
    segment segments[MOST_SEGMENTS];
    size_t count;
    double least, most;
    size_t *spent;
} probe;

/* The difference of `order` over order + 1 values, scaled so that a jump shows at about its size.
 */
static double roughness_of(const double *values, int order)
{
    double sum = 0, binomial = 1;
    for (int i = 0; i <= order; i++) {
        sum += binomial * values[i];
        binomial *= -(double)(order - i) / (i + 1);
    }
    return ldexp(fabs(sum), 2 - order);
}

static void go_on(probe *p, segment *s, const double *values, int parts)
{
    int best = s->looks % 3 ? 0 : parts - 1;
    for (int part = 0; s->is_greedy && part < parts; part++)
        if (roughness_of(values + part * p->order, p->order) >
            roughness_of(values + best * p->order, p->order))
            best = part;
    s->roughness = roughness_of(values + best * p->order, p->order);
    /* The next steps are a little shorter and start a little later, so that no point comes twice.
     */
    for (int axis = 0; axis < 3; axis++) {
        s->from[axis] += s->step[axis] * (best * p->order + M_PI / 1000);
        s->step[axis] *= (1 - M_SQRT2 / 500) / parts;
    }
}

/* Looks at the segments that were too rough at each of the `looks` so far. */
static ot_status look(probe *p, int looks, ot_error *err)
{
    double points[MOST_SEGMENTS * MOST_POINTS * 3], values[MOST_SEGMENTS * MOST_POINTS];
    size_t dim = (size_t)p->function->dim, each = (size_t)(p->zoom * p->order) + 1;
    ot_table table = {0, dim, points};
    for (const segment *s = p->segments; s < p->segments + p->count; s++)
        for (size_t i = 0; s->looks == looks && i < each; i++, table.rows++)
            for (size_t axis = 0; axis < dim; axis++)
                points[table.rows * dim + axis] = s->from[axis] + (double)i * s->step[axis];
    *p->spent += table.rows;
    ot_status status =
        table.rows ? p->function->evaluate(p->function->context, values, &table, err) : OT_OK;
    for (size_t i = 0; status == OT_OK && i < table.rows; i++) {
        values[i] = isfinite(values[i]) ? values[i] : 0; /* the fit names such a point */
        p->least = ot_min(p->least, values[i]);
        p->most = ot_max(p->most, values[i]);
    }
    for (size_t i = 0, done = 0; status == OT_OK && i < p->count; i++)
        if (p->segments[i].looks == looks)
            go_on(p, &p->segments[i], values + each * done++, p->zoom);
    return status;
}

static void keep_rough(probe *p, int looks, double tolerance)
{
    for (segment *s = p->segments; s < p->segments + p->count; s++)
        s->looks += s->looks == looks && s->roughness > tolerance;
}

static double median(double a, double b, double c)
{
    return ot_clamp(a, ot_min(b, c), ot_max(b, c));
}

/* Each axis gets LINES lines across the domain, each as a greedy segment and as another. */
static void lay_lines(probe *p, const ot_spline *shape)
{
    static const double across[LINES][2] = {{0.2113, 0.6459}, {0.4671, 0.1803}, {0.8292, 0.8817}};
    for (int axis = 0; axis < shape->dim; axis++) {
        for (int line = 0; line < 2 * LINES; line++) {
            segment *s = &p->segments[p->count++];
            s->is_greedy = line < LINES;
            for (int other = 0, k = 0; other < shape->dim; other++) {
                double width = shape->hi[other] - shape->lo[other];
                double at =
                    other == axis ? M_PI / 200 : across[line % LINES][k++] + line * M_E / 300;
                s->from[other] = shape->lo[other] + at * width;
                s->step[other] = other == axis ? M_LN2 * 1.39 * width / (p->zoom * p->order) : 0;
            }
        }
    }
}

/* A front needs its fine cells only nearby, so it counts for half as many halvings. */
static int halvings_for(const probe *p, int axis)
{
    const segment *s = p->segments + 2 * LINES * axis;
    double worst = median(s[0].looks, s[1].looks, s[2].looks);
    double usual = median(s[3].looks, s[4].looks, s[5].looks);
    return (int)(usual + ot_max(worst - usual, 0) / 2);
}

static void stretch(ot_spline *shape, const probe *p)
{
    int bits[3] = {0}, leads[3] = {0}, least = INT32_MAX, most = 0;
    for (int axis = 0; axis < shape->dim; axis++) {
        bits[axis] = ilogb((double)shape->cells[axis]);
        leads[axis] = (int)ot_int_max(halvings_for(p, axis) - bits[axis], 0);
        least = (int)ot_int_min(least, leads[axis]);
        most = (int)ot_int_max(most, leads[axis]);
    }
    if (most - least < LEAST_LEAD)
        return;
    for (int axis = 0; axis < shape->dim; axis++)
        bits[axis] = leads[axis] > least ? bits[axis] + leads[axis] - least
                     : least             ? bits[axis]
                                         : QUIET_BITS;
    while (bits[0] + bits[1] + bits[2] > ROOT_BITS - 2 * (shape->dim - 2))
        for (int axis = 0; axis < shape->dim; axis++)
            bits[axis] -= bits[axis] > 0;
    for (int axis = 0; axis < shape->dim; axis++)
        shape->cells[axis] = (size_t)1 << bits[axis];
}

ot_status ot_thb_probe_axes(ot_spline *shape, const ot_thb_function *function, double tolerance,
                            size_t *spent, ot_error *err)
{
    probe p = {function,          shape->degree + 1, AXIS_ZOOM,
               .least = INFINITY, .most = -INFINITY, .spent = spent};
    lay_lines(&p, shape);
    size_t limit = *spent + OT_THB_PROBE_COST - p.count * (size_t)(p.zoom * p.order + 1);
    ot_status status = OT_OK;
    for (int looks = 0; status == OT_OK && looks < AXIS_LOOKS && *spent < limit; looks++) {
        status = look(&p, looks, err);
        keep_rough(&p, looks, tolerance > 0 ? tolerance : ot_thb_aim_for_range(p.least, p.most));
    }
    if (status == OT_OK)
        stretch(shape, &p);
    return status;
}

ot_status ot_thb_probe_noise(double *noise, const ot_thb_fitting *fit, const ot_ids *cells,
                             const ot_thb_function *function, size_t *spent)
{
    probe p = {function, NOISE_DEGREE + 1, MOST_ZOOM, .count = NOISE_SEGMENTS, .spent = spent};
    const ot_spline *shape = &fit->space.shape;
    for (size_t i = 0; i < p.count; i++) {
        uint32_t cell = cells->items[(2 * i + 1) * cells->count / (2 * p.count)];
        const ot_spline_index *index = &fit->space.cells.items[cell].index;
        p.segments[i].is_greedy = true;
        for (int axis = 0; axis < shape->dim; axis++) {
            double at = (double)index->at[axis] + ot_thb_probe[axis] / 16;
            double from = ot_spline_position(shape, index->level, axis, at);
            double to = ot_spline_position(shape, index->level, axis, at + 0.9 - axis / M_PI / 3);
            p.segments[i].from[axis] = from;
            p.segments[i].step[axis] = (to - from) / (p.zoom * p.order);
        }
    }
    ot_status status = OT_OK;
    double sizes[NOISE_SEGMENTS] = {0};
    for (int looks = 0; status == OT_OK && looks < NOISE_LOOKS; looks++) {
        status = look(&p, looks, fit->err);
        keep_rough(&p, looks, fit->tolerance / 4);
        for (size_t i = 0; i < p.count; i++)
            sizes[i] = p.segments[i].looks > looks ? p.segments[i].roughness : 0;
    }
    *noise = median(sizes[0], sizes[1], sizes[2]);
    return status;
}
