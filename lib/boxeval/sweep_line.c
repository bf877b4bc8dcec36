/* A part with one open axis, where a box holds a run of the points.
 *
 * The highest bit in which a run's first and last rank differ is its level, and the rank at which
 * that bit turns on is its pivot. A term is put down at both ends of its run, and sums are carried
 * from the ends towards the pivot. So a term costs two additions, and is never taken out again. */
#include "boxeval/sweep.h"

enum {
    LEVELS = 32,
    AHEAD = 16,
    /* A pivot may lie at the end of a box, from where rounding errors grow like 3^degree. */
    MOST_DEGREE = 7
};

typedef ot_sweep_run run;
typedef ot_sweep_reach reach;

typedef struct {
    const ot_sweep *sweep;
    const ot_sweep_part *part;
    double *origin;
    double *sums; /* one a point, then one to carry and one of scratch */
    reach *reaches;
} line;

static int level_of(run r)
{
    return LEVELS - 1 - __builtin_clz((r.first ^ r.last) | 1);
}

/* The rank of the first point of the run that is not below the hat's peak. */
static uint32_t rank_of_peak(const line *l, run r)
{
    const ot_term_form *form = &l->sweep->function->form;
    double peak = ot_hat_peak(ot_sweep_term(l->part, r.term), form->dim, 0);
    for (uint32_t end = r.last + 1; r.first < end;) {
        uint32_t middle = r.first + (end - r.first) / 2;
        if (ot_sweep_coordinate(l->sweep, l->part->order[0][middle], 0) < peak)
            r.first = middle + 1;
        else
            end = middle;
    }
    return r.first;
}

static size_t list_runs(const line *l, run *runs)
{
    const ot_sweep_part *part = l->part;
    bool are_hats = l->sweep->function->form.basis == OT_BASIS_HAT;
    size_t count = 0;
    for (size_t i = 0; i < part->boxes; i++) {
        if (part->lo[0][i] == part->hi[0][i])
            continue;
        run r = {part->term[i], part->lo[0][i], part->hi[0][i] - 1};
        uint32_t peak = are_hats ? rank_of_peak(l, r) : 0;
        if (r.first < peak && peak <= r.last) {
            runs[count++] = (run){r.term, r.first, peak - 1};
            r.first = peak;
        }
        runs[count++] = r;
    }
    return count;
}

OT_INLINE void add_one_by_one(ot_term_form form, const line *l, const run *runs, size_t count)
{
    const uint32_t *order = l->part->order[0];
    for (const run *r = runs; r < runs + count; r++) {
        if (runs + count - r > AHEAD)
            ot_sweep_prefetch(form, l->part, r[AHEAD].term);
        const double *term = ot_sweep_term(l->part, r->term);
        for (uint32_t i = r->first; i <= r->last; i++)
            ot_term_add_at(form, l->sweep->answers + order[i] * form.components, term,
                           l->sweep->points + order[i] * (size_t)form.dim);
    }
}

/* Room for a sum that the compiler can keep in registers, unless the form is a product. */
typedef struct {
    double at[1 + OT_AXES];
} short_sum;

OT_INLINE void put_down(ot_term_form form, const line *l, const run *runs, size_t count, int level)
{
    size_t width = form.sum_width;
    double origin[OT_AXES], *spare = l->sums + l->part->points * width;
    memcpy(origin, l->origin, sizeof origin);
    for (size_t i = 0; i < count; i++) {
        run later = runs[ot_size_min(i + AHEAD, count - 1)];
        ot_sweep_prefetch(form, l->part, later.term);
        __builtin_prefetch(l->sums + later.first * width, 1);
        __builtin_prefetch(l->sums + later.last * width, 1);
        run r = runs[i];
        uint32_t pivot = r.last >> level << level;
        short_sum own = {0};
        double *sum = ot_form_is_product(form) ? memset(spare, 0, width * sizeof *sum) : own.at;
        origin[0] = l->sweep->points[l->part->order[0][pivot] * (size_t)form.dim];
        ot_term_add_to_sum(form, sum, ot_sweep_term(l->part, r.term), origin, spare + width);
        OT_UNROLL(4)
        for (size_t c = 0; c < width; c++)
            l->sums[r.first * width + c] += sum[c];
        OT_UNROLL(4)
        for (size_t c = 0; c < width; c++)
            l->sums[r.last * width + c] += sum[c];
        reach *about = &l->reaches[pivot >> level >> 1];
        about->first = about->first < r.first ? about->first : r.first;
        about->last = about->last > r.last ? about->last : r.last;
    }
}

/* Picks up the sums at `count` points from rank `from` on, and leaves zeros. */
OT_INLINE void carry(ot_term_form form, const line *l, const double *origin, ptrdiff_t from,
                     ptrdiff_t step, size_t count)
{
    size_t width = form.sum_width;
    const uint32_t *order = l->part->order[0];
    const double *points = l->sweep->points;
    double *answers = l->sweep->answers, *sums = l->sums, *spare = sums + l->part->points * width;
    short_sum own = {0};
    double *sum = ot_form_is_product(form) ? memset(spare, 0, width * sizeof *sum) : own.at;
    for (ptrdiff_t i = from; count-- > 0; i += step) {
        if (count > AHEAD) {
            __builtin_prefetch(points + order[i + AHEAD * step] * (size_t)form.dim);
            __builtin_prefetch(answers + order[i + AHEAD * step] * form.components, 1);
        }
        double *waiting = sums + (size_t)i * width;
        OT_UNROLL(4)
        for (size_t c = 0; c < width; c++) {
            sum[c] += waiting[c];
            waiting[c] = 0;
        }
        ot_sum_add_at(form, answers + order[i] * form.components, sum, origin,
                      points + order[i] * (size_t)form.dim);
    }
}

OT_INLINE void add_level(ot_term_form form, const line *l, const run *runs, size_t count, int level,
                         size_t length)
{
    size_t points = l->part->points, pivots = ((points - 1) >> level >> 1) + 1;
    size_t carried = ot_size_min(points, count << level);
    if (level == 0 || form.degree > MOST_DEGREE ||
        length <= carried * ot_sweep_sum_cost(&l->sweep->function->form)) {
        add_one_by_one(form, l, runs, count);
        return;
    }
    for (size_t i = 0; i < pivots; i++)
        l->reaches[i] = (reach){UINT32_MAX, 0};
    put_down(form, l, runs, count, level);
    double origin[OT_AXES];
    memcpy(origin, l->origin, sizeof origin);
    for (size_t i = 0; i < pivots; i++) {
        reach about = l->reaches[i];
        size_t pivot = (2 * i + 1) << level;
        if (about.last == 0)
            continue;
        origin[0] = ot_sweep_coordinate(l->sweep, l->part->order[0][pivot], 0);
        carry(form, l, origin, about.first, 1, pivot - about.first);
        carry(form, l, origin, about.last, -1, about.last + 1 - pivot);
    }
    memset(l->sums + points * form.sum_width, 0, 2 * form.sum_width * sizeof *l->sums);
}

static bool make_room(ot_sweeper *sweeper, const ot_sweep_part *part, size_t runs)
{
    ot_doubles *sums = &sweeper->sums;
    size_t numbers = (part->points + 2) * sweeper->sweep->function->form.sum_width;
    if (numbers > sums->count && !OT_LENGTHEN(sums, numbers))
        return false;
    return OT_RESERVE(&sweeper->runs, 2 * runs) && OT_RESERVE(&sweeper->reaches, part->points);
}

bool ot_sweep_line(ot_sweeper *sweeper, const ot_sweep_part *part)
{
    const ot_term_form *form = &sweeper->sweep->function->form;
    size_t most = part->boxes * (form->basis == OT_BASIS_HAT ? 2 : 1);
    if (!make_room(sweeper, part, most))
        return false;
    line l = {sweeper->sweep, part, sweeper->origin, sweeper->sums.items, sweeper->reaches.items};
    run *runs = sweeper->runs.items, *by_level = runs + most;
    size_t count = list_runs(&l, runs), counts[LEVELS] = {0}, lengths[LEVELS] = {0}, ends[LEVELS];
    for (size_t i = 0; i < count; i++) {
        counts[level_of(runs[i])]++;
        lengths[level_of(runs[i])] += runs[i].last - runs[i].first + 1;
    }
    for (size_t level = 0, next = 0; level < LEVELS; next += counts[level++])
        ends[level] = next;
    for (size_t i = 0; i < count; i++)
        by_level[ends[level_of(runs[i])]++] = runs[i];
    for (int level = 0; level < LEVELS; by_level += counts[level++])
        if (counts[level])
            OT_WITH_FORM(*form, add_level, &l, by_level, counts[level], level, lengths[level]);
    return true;
}
