#include "thb/data/survey.h"

#include "base/note.h"
#include "base/sort/sort.h"
#include "thb/aim.h"
#include "thb/samples.h"

enum { DEEPEST_KEY = 40 };

/* A sample that is on a knot but for rounding must land in the same cell in any unit. */
static const double NUDGE = 0x1p-46;
/* A slope that the samples hardly determine, as across a single line of them, is left at 0. */
static const double LEAST_PIVOT = 1e-10;

void ot_thb_survey_free(ot_thb_survey *survey)
{
    ot_free(survey->samples.items);
    ot_free(survey->keys);
    ot_free(survey->spans.items);
    *survey = (ot_thb_survey){0};
}

static ot_status check_sample(const ot_thb_sample *s, int dim, ot_error *err)
{
    if (fabs(s->value) > OT_THB_LARGEST_VALUE || !isfinite(s->t[0] + s->t[1] + s->t[2]))
        return ot_fail(err, OT_EINVAL, "the data has a number that is NaN or beyond 1e140");
    if (!(s->weight >= 0 && s->weight <= OT_THB_LARGEST_VALUE))
        return ot_fail(err, OT_EINVAL,
                       "the sample at %s has the weight %g; a weight is finite and not negative",
                       ot_point_text(s->t, dim).text, s->weight);
    return OT_OK;
}

static bool is_in_domain(const ot_thb_sample *s, int dim, const ot_thb_options *options)
{
    bool is_in = true;
    for (int axis = 0; options->has_domain && axis < dim; axis++) {
        double slack = 0x1p-50 * ot_max(fabs(options->lo[axis]), fabs(options->hi[axis]));
        is_in &= s->t[axis] >= options->lo[axis] - slack && s->t[axis] <= options->hi[axis] + slack;
    }
    return is_in;
}

static ot_status keep_usable(ot_thb_survey *survey, const ot_thb_options *options, ot_error *err)
{
    size_t count = survey->samples.count, kept = 0, gaps = 0, outside = 0;
    for (size_t i = 0; i < count; i++) {
        ot_thb_sample s = survey->samples.items[i];
        if (isnan(s.value)) {
            gaps++;
            continue;
        }
        if (check_sample(&s, survey->extent.dim, err) != OT_OK)
            return OT_EINVAL;
        if (!is_in_domain(&s, survey->extent.dim, options))
            outside++;
        else if (s.weight > 0)
            survey->samples.items[kept++] = s;
    }
    survey->samples.count = kept;
    if (kept == 0)
        return ot_fail(err, OT_EINVAL, "the data has no values%s",
                       outside        ? " within `domain`"
                       : gaps < count ? " of any weight"
                                      : "");
    ot_status status = OT_OK;
    if (gaps)
        status = ot_note(options->notes, err, "%zu of %zu samples %s no value, and count as gaps",
                         gaps, count, gaps == 1 ? "has" : "have");
    if (status == OT_OK && outside)
        status = ot_note(options->notes, err, "left out %zu of %zu samples, beyond `domain`",
                         outside, count);
    return status;
}

static ot_status settle_domain(ot_thb_survey *survey, const ot_thb_options *options, ot_error *err)
{
    ot_spline *extent = &survey->extent;
    ot_thb_sample *samples = survey->samples.items;
    for (int axis = 0; axis < extent->dim; axis++) {
        double lo = options->lo[axis], hi = options->hi[axis];
        if (!options->has_domain) {
            bool is_known = extent->lo[axis] < extent->hi[axis];
            lo = is_known ? extent->lo[axis] : INFINITY;
            hi = is_known ? extent->hi[axis] : -INFINITY;
            for (size_t i = 0; i < survey->samples.count; i++) {
                lo = ot_min(lo, samples[i].t[axis]);
                hi = ot_max(hi, samples[i].t[axis]);
            }
            if (lo == hi)
                return ot_fail(err, OT_EINVAL, "all the data has %c = %.15g; give `domain`",
                               'x' + axis, lo);
        }
        extent->lo[axis] = lo;
        extent->hi[axis] = hi;
        for (size_t i = 0; i < survey->samples.count; i++)
            samples[i].t[axis] = ot_clamp((samples[i].t[axis] - lo) / (hi - lo), 0, 1);
    }
    return OT_OK;
}

/* Noise may carry some samples past the bounds, but not most of them. */
static ot_status check_bounds(const ot_thb_survey *survey, const ot_thb_options *options,
                              ot_error *err)
{
    size_t beyond = 0, count = survey->samples.count;
    for (size_t i = 0; options->has_bounds && i < count; i++)
        beyond += survey->samples.items[i].value < options->bounds[0] ||
                  survey->samples.items[i].value > options->bounds[1];
    if (2 * beyond > count)
        return ot_fail(err, OT_EINVAL,
                       "`bounds` exclude %zu of the %zu samples, whose values span %.15g:%.15g",
                       beyond, count, survey->least, survey->most);
    if (beyond)
        return ot_note(options->notes, err,
                       "`bounds` exclude %zu of the %zu samples, whose values span %.15g:%.15g",
                       beyond, count, survey->least, survey->most);
    return OT_OK;
}

static void settle_values(ot_thb_survey *survey)
{
    ot_thb_sample *samples = survey->samples.items;
    size_t count = survey->samples.count;
    double sum = 0;
    survey->least = survey->most = samples[0].value;
    for (size_t i = 0; i < count; i++) {
        survey->least = ot_min(survey->least, samples[i].value);
        survey->most = ot_max(survey->most, samples[i].value);
        sum += samples[i].weight;
    }
    survey->usual_weight = sum / (double)count;
    for (size_t i = 0; i < count; i++)
        samples[i].weight /= survey->usual_weight;
    survey->unit = survey->most > survey->least ? survey->most - survey->least : 1;
    ot_thb_bulk bulk = ot_thb_bulk_of(&samples->value, count, sizeof *samples / sizeof(double));
    survey->aim = ot_thb_aim_for_data(survey->least, survey->most, bulk);
}

/* Gauss-Jordan elimination on the covariances of the coordinates; column 3 is the value's. */
static void solve_slopes(double *slopes, double sums[3][4], int dim)
{
    dim = dim < 3 ? dim : 3;
    double spreads[3] = {sums[0][0], sums[1][1], sums[2][2]};
    bool is_known[3] = {0};
    for (int axis = 0; axis < dim; axis++) {
        is_known[axis] = sums[axis][axis] > LEAST_PIVOT * spreads[axis] + 0x1p-90;
        for (int row = 0; is_known[axis] && row < dim; row++) {
            double factor = row == axis ? 0 : sums[row][axis] / sums[axis][axis];
            for (int column = 0; column < 4; column++)
                sums[row][column] -= factor * sums[axis][column];
        }
    }
    for (int axis = 0; axis < dim; axis++)
        slopes[axis] = is_known[axis] ? sums[axis][3] / sums[axis][axis] : 0;
}

/* Tension pulls towards level ground. Taking the plane out first makes it pull towards the plane,
 * so that a plane is reproduced at every degree and smoothing. */
static void take_out_plane(ot_thb_survey *survey)
{
    ot_thb_sample *first = survey->samples.items, *end = first + survey->samples.count;
    double mean[4] = {0}, sums[3][4] = {{0}}, slopes[3] = {0}, total = 0;
    for (ot_thb_sample *s = first; s < end; s++) {
        s->value = (s->value - survey->least) / survey->unit;
        total += s->weight;
        for (int k = 0; k < 4; k++)
            mean[k] += s->weight * (k < 3 ? s->t[k] : s->value);
    }
    for (int k = 0; k < 4; k++)
        mean[k] /= total;
    for (const ot_thb_sample *s = first; s < end; s++) {
        double d[] = {s->t[0] - mean[0], s->t[1] - mean[1], s->t[2] - mean[2], s->value - mean[3]};
        for (int row = 0; row < 3; row++)
            for (int k = 0; k < 4; k++)
                sums[row][k] += s->weight / total * d[row] * d[k];
    }
    solve_slopes(slopes, sums, survey->extent.dim);
    double height = mean[3] - slopes[0] * mean[0] - slopes[1] * mean[1] - slopes[2] * mean[2];
    for (ot_thb_sample *s = first; s < end; s++)
        s->value -= height + slopes[0] * s->t[0] + slopes[1] * s->t[1] + slopes[2] * s->t[2];
    survey->plane[0] = survey->least + survey->unit * height;
    for (int axis = 0; axis < 3; axis++)
        survey->plane[1 + axis] = survey->unit * slopes[axis];
}

ot_status ot_thb_survey_settle(ot_thb_survey *survey, const ot_thb_options *options, ot_error *err)
{
    ot_status status = keep_usable(survey, options, err);
    if (status == OT_OK)
        status = settle_domain(survey, options, err);
    if (status != OT_OK)
        return status;
    settle_values(survey);
    status = check_bounds(survey, options, err);
    take_out_plane(survey);
    return status;
}

/* A linear function's coefficient is its value at the mean of the inner knots (Greville). */
double ot_thb_survey_trend(const ot_thb_survey *survey, const ot_thb_space *space, size_t bspline)
{
    const ot_spline_index *index = &space->bsplines.items[bspline].index;
    double value = survey->plane[0];
    for (int axis = 0; axis < space->dim; axis++) {
        double cells = (double)ot_spline_cells(&space->shape, index->level, axis), sum = 0;
        for (int knot = 0; knot < space->degree; knot++)
            sum += ot_clamp((double)(index->at[axis] - knot), 0, cells);
        value += survey->plane[1 + axis] * (sum / space->degree / cells);
    }
    return value;
}

static uint64_t key_of(const ot_thb_sample *s, const ot_spline *shape, int depth,
                       const uint32_t *spread)
{
    uint64_t root = 0, way = 0, scale = UINT64_C(1) << depth;
    for (int axis = shape->dim - 1; axis >= 0; axis--) {
        int64_t finest = ot_spline_cells(shape, depth, axis);
        uint64_t at =
            (uint64_t)ot_int_min((int64_t)((s->t[axis] + NUDGE) * (double)finest), finest - 1);
        root = root * shape->cells[axis] + (at >> depth);
        at &= scale - 1;
        for (int shift = axis; at; at >>= 8, shift += 8 * shape->dim)
            way |= (uint64_t)spread[at & 255] << shift;
    }
    return root << (shape->dim * depth) | way;
}

static void merge_repeats(ot_thb_survey *survey)
{
    ot_thb_sample *samples = survey->samples.items, *last = samples;
    for (size_t i = 1; i < survey->samples.count; i++) {
        const ot_thb_sample *s = &samples[i];
        if (s->t[0] == last->t[0] && s->t[1] == last->t[1] && s->t[2] == last->t[2]) {
            last->weight += s->weight;
            last->value += (s->value - last->value) * s->weight / last->weight;
        } else {
            *++last = *s;
            survey->keys[last - samples] = survey->keys[i];
        }
    }
    survey->samples.count = (size_t)(last - samples) + 1;
}

bool ot_thb_survey_sort(ot_thb_survey *survey, const ot_thb_space *space, int threads)
{
    const ot_spline *shape = &space->shape;
    int root_bits = 64 - __builtin_clzll(shape->cells[0] * shape->cells[1] * shape->cells[2]);
    survey->depth = (int)ot_int_min(ot_int_min((63 - root_bits) / shape->dim, space->deepest_level),
                                    DEEPEST_KEY);
    uint32_t spread[256] = {0};
    for (unsigned byte = 1; byte < 256; byte++)
        spread[byte] = spread[byte / 2] << shape->dim | (byte & 1);
    size_t count = survey->samples.count;
    survey->keys = ot_alloc(count, sizeof *survey->keys);
    for (size_t i = 0; survey->keys && i < count; i++)
        survey->keys[i] = key_of(&survey->samples.items[i], shape, survey->depth, spread);
    if (!survey->keys || !ot_sort_records(survey->keys, survey->samples.items, count,
                                          sizeof(ot_thb_sample), threads))
        return false;
    merge_repeats(survey);
    return true;
}

/* The first sample of a span whose digit, key >> shift & mask, is at least `digit`. */
static size_t first_with(const uint64_t *keys, ot_thb_span span, int shift, uint64_t mask,
                         uint64_t digit)
{
    while (span.first < span.end) {
        size_t middle = span.first + (span.end - span.first) / 2;
        if ((keys[middle] >> shift & mask) < digit)
            span.first = middle + 1;
        else
            span.end = middle;
    }
    return span.first;
}

/* Below the depth of the keys, which only a given mesh reaches, the samples are put in order. */
static ot_thb_span gather_deep(ot_thb_survey *survey, const ot_thb_space *space, size_t cell,
                               ot_thb_span rest, bool takes_all)
{
    ot_thb_zoom zoom = ot_thb_zoom_to(space, cell);
    ot_thb_sample *samples = survey->samples.items;
    size_t end = rest.first;
    for (size_t i = rest.first; i < rest.end; i++) {
        bool is_in = true;
        for (int axis = 0; axis < space->dim; axis++)
            is_in &= (int64_t)zoom.at[axis] % 2 ||
                     samples[i].t[axis] * zoom.cells[axis] < zoom.at[axis] + 1;
        if (is_in || takes_all) {
            ot_thb_sample moved = samples[i];
            samples[i] = samples[end];
            samples[end++] = moved;
        }
    }
    return (ot_thb_span){rest.first, end};
}

bool ot_thb_survey_follow(ot_thb_survey *survey, const ot_thb_space *space)
{
    size_t known = survey->spans.count = ot_size_min(survey->spans.count, space->cells.count);
    if (!OT_LENGTHEN(&survey->spans, space->cells.count))
        return false;
    ot_thb_span *spans = survey->spans.items;
    for (size_t cell = known; cell < space->cells.count; cell++) {
        const ot_thb_cell *own = &space->cells.items[cell];
        bool is_root = own->parent == OT_THB_NONE;
        ot_thb_span rest = is_root ? (ot_thb_span){0, survey->samples.count} : spans[own->parent];
        uint64_t mask = is_root ? UINT64_MAX : (1U << space->dim) - 1;
        uint64_t digit = is_root ? cell : cell - space->cells.items[own->parent].children;
        int shift = space->dim * (survey->depth - (int)own->index.level);
        if (digit)
            rest.first = spans[cell - 1].end;
        spans[cell] =
            shift < 0
                ? gather_deep(survey, space, cell, rest, digit == mask)
                : (ot_thb_span){rest.first, first_with(survey->keys, rest, shift, mask, digit + 1)};
    }
    return true;
}

bool ot_thb_survey_thin(ot_thb_survey *out, const ot_thb_survey *survey, size_t most)
{
    size_t all = survey->samples.count, count = ot_size_min(all, most);
    *out = *survey;
    out->samples.items = ot_alloc(count, sizeof(ot_thb_sample));
    out->samples.count = out->samples.capacity = count;
    for (size_t i = 0; out->samples.items && i < count; i++) {
        size_t first = ot_part_start(all, i, count), end = ot_part_start(all, i + 1, count);
        out->samples.items[i] = survey->samples.items[first + ot_thb_scramble(i) % (end - first)];
    }
    return out->samples.items != NULL;
}
