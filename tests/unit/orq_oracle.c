#include "orq_oracle.h"

typedef struct {
    double square;
    size_t id;
} match;

static void push(orq_answers *answers, double value)
{
    check_that(OT_PUSH(answers, value), "out of memory");
}

/* Periodic cases keep to a lattice of powers of two, where all of this is exact. */
static double gap_along(const ot_orq_options *options, size_t axis, double a, double b)
{
    double period = options->domain_hi[axis] - options->domain_lo[axis];
    return options->periodic ? remainder(a - b, period) : a - b;
}

static bool is_between(const ot_orq_options *options, size_t axis, double x, double lo, double hi)
{
    double period = options->domain_hi[axis] - options->domain_lo[axis];
    bool wraps = options->periodic && isfinite(period);
    if (wraps && !(hi - lo < period))
        return true;
    if (wraps)
        x += period * ceil((lo - x) / period);
    return lo <= x && x <= hi;
}

static bool matches(match *out, const double *point, const double *row, size_t dim,
                    const ot_orq_options *options, const ot_orq_queries *queries)
{
    bool is_inside = true;
    for (size_t axis = 0; axis < dim; axis++) {
        double gap = gap_along(options, axis, point[axis], row[axis]);
        double half = queries->sides[axis] / 2;
        out->square += gap * gap;
        if (queries->shape == OT_ORQ_BOXES)
            is_inside &= is_between(options, axis, point[axis], row[axis], row[dim + axis]);
        if (queries->shape == OT_ORQ_AROUND)
            is_inside &= is_between(options, axis, point[axis], row[axis] - half, row[axis] + half);
    }
    bool has_radius = queries->shape == OT_ORQ_BALLS || queries->within_radius;
    return has_radius ? sqrt(out->square) <= queries->radius : is_inside;
}

static int compare_matches(const void *left, const void *right)
{
    const match *a = left, *b = right;
    if (a->square != b->square)
        return a->square < b->square ? -1 : 1;
    return (a->id > b->id) - (a->id < b->id);
}

orq_answers orq_by_definition(const ot_table *points, const ot_orq_options *options,
                              const ot_orq_queries *queries)
{
    const ot_table *rows = queries->rows ? queries->rows : points;
    orq_answers answers = {0};
    match *found = ot_alloc(points->rows, sizeof *found);
    check_that(found, "out of memory");
    for (size_t query = 0; query < rows->rows; query++) {
        size_t count = 0;
        ot_orq_queries own = *queries;
        own.radius = queries->radii ? queries->radii[query] : queries->radius;
        for (size_t id = 0; id < points->rows; id++) {
            found[count] = (match){0, id};
            count +=
                matches(&found[count], points->values + id * points->columns,
                        rows->values + query * rows->columns, points->columns, options, &own) &&
                !(queries->no_self && id == query);
        }
        if (queries->shape == OT_ORQ_NEAREST) {
            qsort(found, count, sizeof *found, compare_matches);
            count = ot_size_min(count, queries->nearest);
        }
        push(&answers, (double)count);
        for (size_t i = 0; !queries->count_only && i < count; i++) {
            push(&answers, (double)found[i].id);
            if (queries->distances)
                push(&answers, sqrt(found[i].square));
        }
    }
    ot_free(found);
    return answers;
}

static ot_status collect(void *context, const ot_orq_batch *batch)
{
    for (size_t query = 0; query < batch->queries; query++) {
        ot_orq_span span = batch->spans[query];
        push(context, span.count);
        for (size_t at = span.first; batch->ids && at < span.first + span.count; at++) {
            push(context, batch->ids[at]);
            if (batch->distances)
                push(context, batch->distances[at]);
        }
    }
    return OT_OK;
}

void orq_expect(const ot_orq_index *index, const ot_orq_queries *queries, int threads,
                const orq_answers *expected, const char *label)
{
    orq_answers actual = {0};
    ot_error err;
    assert_ok(ot_orq_search(index, queries, &(ot_run){.threads = threads}, collect, &actual, &err),
              err);
    bool is_same = actual.count == expected->count;
    for (size_t i = 0; is_same && i < actual.count; i++)
        is_same = actual.items[i] == expected->items[i];
    check_that(is_same, "%s is wrong for shape %d in %s", ot_orq_describe(index).method,
               queries->shape, label);
    ot_free(actual.items);
}

void orq_check_all_methods(const ot_table *points, ot_orq_options options,
                           const ot_orq_queries *queries, const char *label)
{
    orq_answers expected = orq_by_definition(points, &options, queries);
    options.expected = queries;
    options.run.threads = options.run.threads ? options.run.threads : 1;
    for (size_t i = 0; i == 0 || options.method; i++) {
        options.method = ot_orq_method(i) ? ot_orq_method(i)->name : NULL;
        ot_orq_index *index;
        ot_error err;
        assert_ok(ot_orq_build(&index, points, &options, &err), err);
        orq_expect(index, queries, options.run.threads, &expected, label);
        ot_orq_free(index);
    }
    ot_free(expected.items);
}

ot_table orq_random_points(uint64_t *state, size_t count, size_t dim, int steps)
{
    ot_table points;
    ot_error err;
    assert_ok(ot_table_create(&points, count, dim, &err), err);
    for (size_t i = 0; i < count * dim; i++)
        points.values[i] = steps ? (double)random_below(state, (size_t)steps + 1) / steps
                                 : random_between(state, 0, 1);
    return points;
}
