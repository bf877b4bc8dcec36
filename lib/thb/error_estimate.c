/* Measuring the error of a fit to a function.
 *
 * A leaf is measured on its lattice. Between those points a kink, such as the tip of a cone, can
 * hide as much error as the residual's second differences show. Where that could pass the
 * tolerance, a pattern search climbs the error with further evaluations. */
#include <string.h>

#include "base/parallel.h"
#include "thb/fitting.h"

enum { SIDE = OT_THB_LATTICE, SEARCH_ROUNDS = 7, CUSP_ROUNDS = 24, MOST_NEIGHBOURS = 27 };

static const double FIRST_STEP = 0.6, SEARCH_SHRINKAGE = 0.52; /* in lattice steps */

/* The spline follows part of a kink, so the residual shows less than all of it; at the domain's
 * boundary, where the spline is free to follow the last sample, much less. */
static const double CAUTION = 2, BOUNDARY_CAUTION = 32;
/* At a cusp the error lies in a tip that the lattice hardly feels. A leaf may hold one if halving
 * won less than this share of what it does on a smooth function. */
static const double CUSP_CAUTION = 12, SMOOTH_SHARE = 0.45;
/* One round of search that finds nothing may lower the hidden error only so far. */
static const double SUSPICION_KEPT = 0.8;

/* A kink leaves a peak between two troughs, so a leaf has a search for each sign. Two more follow
 * the steepest rises to a face, since a kink right beside a face shows no bend within the leaf. */
enum { PEAK, TROUGH, LOWER_FACE, UPPER_FACE, SEARCHES, SUSPECTS_PER_TASK = 256 * SEARCHES };

/* A leaf has SEARCHES of these in a row. */
typedef struct {
    uint32_t cell;
    uint32_t first_point; /* of this round */
    int kind;
    double sign;   /* of the residuals that it looks for */
    double t[3];   /* where they may be greatest */
    double height; /* the residual there, times the sign */
    bool is_rough; /* its leaf may hold a cusp */
    double hidden; /* how much more there may be nearby */
} suspect;

typedef struct {
    ot_thb_fitting *fit;
    ot_thb_samples *samples;
    OT_ARRAY(suspect) suspects;
    double step; /* of the search, in cells */
} inspection;

/* Lists the leaves that are new, or under a B-spline whose coefficient has changed. */
static bool list_changed(inspection *job, ot_thb_sampled *sampled)
{
    const ot_thb_space *space = &job->fit->space;
    size_t count = space->bsplines.count;
    char *differs = ot_alloc(count + space->cells.count, 1);
    bool ok = differs && OT_LENGTHEN(&sampled->checked, count);
    for (size_t b = 0; ok && b < count; b++) {
        double now = ot_thb_is_active(space, b) ? job->fit->thb.items[b] : INFINITY;
        differs[b] = (char)(now != sampled->checked.items[b]);
        sampled->checked.items[b] = now;
    }
    for (uint32_t cell = 0; ok && cell < space->cells.count; cell++) {
        char *is_stale = differs + count;
        uint32_t parent = space->cells.items[cell].parent;
        bool stale = cell >= sampled->checked_cells || (parent != OT_THB_NONE && is_stale[parent]);
        const uint32_t *bsplines = ot_thb_on_cell(space, cell);
        for (int i = 0; !stale && i < space->per_cell; i++)
            stale = differs[bsplines[i]];
        is_stale[cell] = (char)stale;
        for (int kind = 0; ok && stale && ot_thb_is_leaf(space, cell) && kind < SEARCHES; kind++)
            ok = OT_PUSH(&job->suspects, (suspect){.cell = cell, .kind = kind});
    }
    sampled->checked_cells = space->cells.count;
    ot_free(differs);
    return ok;
}

/* Subtracts the function from the spline's values, and returns the largest difference. */
static double subtract(double *residuals, const ot_thb_samples *samples, const uint32_t *points,
                       int count)
{
    double worst = 0;
    for (int i = 0; i < count; i++) {
        residuals[i] -= samples->values.items[points[i]];
        worst = ot_max(worst, fabs(residuals[i]));
    }
    return worst;
}

static void find_peak(suspect *s, const double *residuals, int dim, int count, double caution)
{
    for (int slot = 0; slot < count; slot++) {
        int at[] = {slot % SIDE, slot / SIDE % SIDE, slot / SIDE / SIDE};
        double sign = s->kind >= LOWER_FACE ? copysign(1, residuals[slot])
                      : s->kind == PEAK     ? 1
                                            : -1;
        double bend = 0, height = sign * residuals[slot];
        for (int axis = 0, stride = 1; axis < dim && axis < 3; axis++, stride *= SIDE) {
            const double *middle =
                residuals + slot + stride * ((at[axis] == 0) - (at[axis] == SIDE - 1));
            if (s->kind < LOWER_FACE)
                bend = ot_max(bend, sign * (2 * *middle - middle[-stride] - middle[stride]));
            else if ((at[axis] == 0) == (s->kind == LOWER_FACE))
                bend = ot_max(bend, height - sign * *middle);
        }
        if (height + caution * bend > s->height + s->hidden) {
            s->sign = sign;
            s->height = height;
            s->hidden = caution * bend;
            for (int axis = 0; axis < 3; axis++)
                s->t[axis] = at[axis] / (SIDE - 1.0);
        }
    }
}

static double measure_leaf(const inspection *job, suspect *s)
{
    const ot_thb_space *space = &job->fit->space;
    double coefficients[OT_THB_TENSOR], residuals[OT_THB_TENSOR];
    ot_thb_restrict(space, job->fit->thb.items, s->cell, coefficients);
    if (job->fit->options.as_published) {
        ot_thb_map_cell(space, s->cell, OT_THB_TO_GAUSS, residuals, coefficients);
        return subtract(residuals, job->samples, ot_thb_gauss(job->samples, s->cell),
                        space->per_cell);
    }
    int count = job->samples->lattice_size;
    ot_thb_map_cell(space, s->cell, OT_THB_TO_LATTICE, residuals, coefficients);
    ot_thb_map_cell(space, s->cell, OT_THB_TO_POWERS, coefficients, coefficients);
    residuals[count] = ot_thb_polynomial(coefficients, space->dim, space->degree + 1, ot_thb_probe);
    double worst =
        subtract(residuals, job->samples, ot_thb_lattice(job->samples, s->cell), count + 1);
    ot_thb_box around = ot_thb_around(space, &space->cells.items[s->cell].index, 1, 1);
    ot_thb_box whole = ot_thb_cube(space->dim, 3);
    double caution = ot_thb_volume(&around) < ot_thb_volume(&whole) ? BOUNDARY_CAUTION : CAUTION;
    uint32_t parent = space->cells.items[s->cell].parent;
    bool is_rough =
        parent != OT_THB_NONE &&
        job->fit->errors.items[parent] < worst * ot_max(SMOOTH_SHARE * (2 << space->degree), 3);
    for (int kind = 0; kind < SEARCHES; kind++)
        s[kind].is_rough = is_rough;
    caution = is_rough ? ot_max(caution, CUSP_CAUTION) : caution;
    /* A second difference is at most four times the worst residual. */
    if (worst < job->fit->tolerance && (1 + 4 * caution) * worst >= job->fit->tolerance)
        for (int kind = 0; kind < SEARCHES; kind++)
            find_peak(&s[kind], residuals, space->dim, count,
                      kind < LOWER_FACE ? caution
                      : is_rough        ? CUSP_CAUTION
                                        : CAUTION);
    return worst;
}

static bool measure_leaves(void *context, size_t task, int worker)
{
    (void)worker;
    const inspection *job = context;
    size_t end = ot_size_min((task + 1) * SUSPECTS_PER_TASK, job->suspects.count);
    for (size_t i = task * SUSPECTS_PER_TASK; i < end; i += SEARCHES) {
        suspect *s = &job->suspects.items[i];
        job->fit->errors.items[s->cell] = measure_leaf(job, s);
    }
    return true;
}

/* The places a step away. They keep off the cell's faces, where a neighbour may search too. */
static int list_places(double (*places)[3], const suspect *s, double step, int dim)
{
    ot_thb_box around = ot_thb_cube(dim, 3);
    ot_spline_index at = around.lo;
    int count = 0;
    step *= 1 + s->kind / 97.0; /* apart from the other searches of this leaf */
    do {
        bool is_inside = true, moves = false;
        for (int axis = 0; axis < dim; axis++) {
            double t = places[count][axis] = s->t[axis] + (double)(at.at[axis] - 1) * step;
            is_inside &= t >= 0 && t <= 1;
            moves |= at.at[axis] != 1;
            places[count][axis] = ot_clamp(t, step / 64, 1 - step / 64);
        }
        count += is_inside && moves;
    } while (ot_thb_next(&at, &around));
    return count;
}

static void climb(const inspection *job, suspect *s)
{
    const ot_thb_space *space = &job->fit->space;
    double powers[OT_THB_TENSOR], places[MOST_NEIGHBOURS][3] = {{0}};
    double least = s->height;
    ot_thb_restrict(space, job->fit->thb.items, s->cell, powers);
    ot_thb_map_cell(space, s->cell, OT_THB_TO_POWERS, powers, powers);
    int count = list_places(places, s, job->step, space->dim);
    for (int i = 0; i < count; i++) {
        double residual = ot_thb_polynomial(powers, space->dim, space->degree + 1, places[i]) -
                          job->samples->values.items[s->first_point + (size_t)i];
        least = ot_min(least, s->sign * residual);
        if (s->sign * residual > s->height) {
            s->height = s->sign * residual;
            memcpy(s->t, places[i], sizeof s->t);
        }
    }
    /* Two points astride a peak look level, so one round may not clear all suspicion. */
    s->hidden = ot_max((s->is_rough ? CUSP_CAUTION / 2 : CAUTION) * (s->height - least),
                       SUSPICION_KEPT * s->hidden);
    job->fit->errors.items[s->cell] = ot_max(job->fit->errors.items[s->cell], s->height);
}

static ot_status search_once(inspection *job, bool only_rough)
{
    double tolerance = job->fit->tolerance;
    size_t kept = 0;
    for (size_t i = 0; i < job->suspects.count; i++) {
        suspect s = job->suspects.items[i];
        if (job->fit->errors.items[s.cell] >= tolerance || s.height + s.hidden < tolerance ||
            (only_rough && !s.is_rough))
            continue;
        double places[MOST_NEIGHBOURS][3] = {{0}};
        int count = list_places(places, &s, job->step, job->fit->space.dim);
        s.first_point = (uint32_t)job->samples->values.count;
        for (int k = 0; k < count; k++)
            ot_thb_ask(job->samples, s.cell, places[k]);
        job->suspects.items[kept++] = s;
    }
    job->suspects.count = kept;
    ot_status status = ot_thb_evaluate(job->samples);
    for (size_t i = 0; status == OT_OK && i < kept; i++)
        climb(job, &job->suspects.items[i]);
    return status;
}

ot_status ot_thb_check(ot_thb_fitting *fit)
{
    ot_thb_sampled *sampled = fit->source;
    /* The steps differ a little between depths, so that no search repeats a point. */
    inspection job = {.fit = fit,
                      .samples = &sampled->samples,
                      .step = (FIRST_STEP - M_PI * 1e-4 * fit->step.depth) / (SIDE - 1)};
    ot_status status = list_changed(&job, sampled) ? OT_OK : ot_fail_memory(fit->err);
    if (status == OT_OK)
        ot_parallel_for(fit->threads, ot_pieces(job.suspects.count, SUSPECTS_PER_TASK),
                        measure_leaves, &job);
    for (int round = 0; status == OT_OK && round < CUSP_ROUNDS; round++) {
        status = search_once(&job, round >= SEARCH_ROUNDS);
        job.step *= SEARCH_SHRINKAGE;
    }
    ot_free(job.suspects.items);
    sampled->is_unconfirmed = status == OT_ETOLERANCE;
    return sampled->is_unconfirmed ? OT_OK : status;
}
