/* The public calls, and the choice of a method. */
#include "base/method.h"
#include "base/note.h"
#include "boxeval/function.h"
#include "data/terms.h"

enum {
    MOST_TERMS = 1 << 30,
    CELLS_COST_LIMIT = 200,   /* boxes tested a point, beyond which the sweep is faster */
    DISJOINT_COST_LIMIT = 30, /* likewise for the skewer tree */
    FEW_POINTS = 32           /* for which sorting the boxes costs more than testing them all */
};

/* Boxes that tile their bounds have depth 1 but for rounding. */
static const double DISJOINT_DEPTH = 1 + 1e-6;

static const ot_boxeval_algorithm *const algorithms[] = {
    &ot_boxeval_tree, &ot_boxeval_sweep, &ot_boxeval_skewer, &ot_boxeval_naive, &ot_boxeval_cells};

const ot_method *ot_boxeval_method(size_t index)
{
    return index < OT_COUNT(algorithms) ? &algorithms[index]->about : NULL;
}

static void release_index(ot_boxeval *function)
{
    if (function->index)
        function->algorithm->release(function->index);
    function->index = NULL;
    function->summary.bytes = function->counts.nodes = 0;
}

static ot_status build(ot_boxeval *function, const ot_boxeval_algorithm *algorithm, ot_error *err)
{
    release_index(function);
    function->algorithm = algorithm;
    return algorithm->build(function, err);
}

/* Cells for small boxes of like sizes, else the skewer tree for disjoint ones, else the sweep. */
static ot_status choose(ot_boxeval *function, ot_error *err)
{
    bool may_be_disjoint = function->locate || function->depth <= DISJOINT_DEPTH;
    double cost = INFINITY;
    function->is_chosen = true;
    if (function->depth <= CELLS_COST_LIMIT) {
        function->algorithm = &ot_boxeval_cells;
        ot_status status = ot_boxeval_cells_fill(function, err);
        if (status != OT_OK)
            return status;
        cost = ot_boxeval_cells_cost(function);
        if (cost <= (may_be_disjoint ? DISJOINT_COST_LIMIT : CELLS_COST_LIMIT))
            return ot_boxeval_cells_check(function, err);
    }
    if (may_be_disjoint) {
        ot_status status = build(function, &ot_boxeval_skewer, err);
        if (status != OT_EINVAL || function->locate)
            return status;
    }
    bool sweeps = cost > CELLS_COST_LIMIT && function->sums_in_range;
    return build(function, sweeps ? &ot_boxeval_sweep : &ot_boxeval_cells, err);
}

static ot_term_form form_of(const ot_terms *terms, bool gradient)
{
    size_t dim = (size_t)terms->dim, width = ot_terms_width(terms);
    bool is_linear = terms->basis == OT_BASIS_AFFINE || terms->basis == OT_BASIS_HAT;
    return (ot_term_form){.dim = terms->dim,
                          .basis = terms->basis,
                          .degree = terms->basis == OT_BASIS_TENSOR ? terms->degree : is_linear,
                          .local = terms->local,
                          .gradient = gradient,
                          .width = width,
                          .sum_width =
                              terms->basis == OT_BASIS_HAT ? (size_t)1 << dim : width - 2 * dim,
                          .components = gradient ? 1 + dim : 1};
}

static ot_status check_request(int *method, const ot_terms *terms,
                               const ot_boxeval_options *options, ot_error *err)
{
    ot_status status = ot_method_find(method, ot_boxeval_method, options->method, err);
    if (status != OT_OK)
        return status;
    if (options->locate && options->gradient)
        return ot_fail(err, OT_EOPTION, "`gradient` does not go with `locate`");
    if (options->locate && *method != OT_METHOD_AUTO && !algorithms[*method]->locates)
        return ot_fail(err, OT_EOPTION, "%s only sums; locate with skewer, cells or naive",
                       options->method);
    if (options->innermost && (!options->locate || *method != OT_METHOD_AUTO))
        return ot_fail(err, OT_EOPTION, "`innermost` needs `locate`, and takes no `method`");
    if (terms->dim > OT_AXES && terms->basis == OT_BASIS_HAT &&
        (options->locate || *method != OT_METHOD_AUTO))
        return ot_fail(err, OT_EOPTION,
                       "hats in more than %d dimensions take neither `method` nor `locate`",
                       OT_AXES);
    if (!ot_terms_width(terms))
        return ot_fail(err, OT_EINVAL, "the dimension, basis or degree is out of range");
    if (terms->basis == OT_BASIS_NONE && !options->locate)
        return ot_fail(err, OT_EINVAL, "boxes without coefficients have no sum");
    if (terms->count >= MOST_TERMS)
        return ot_fail(err, OT_EINVAL, "expected fewer than 2^30 terms");
    return OT_OK;
}

static ot_status prepare_trie(ot_boxeval *function, const ot_terms *terms, ot_error *err)
{
    ot_error fault;
    for (size_t i = 0; i < function->count; i++)
        if (ot_term_check(terms, ot_boxeval_term(function, i), &fault) != OT_OK)
            return ot_fail(err, OT_EINVAL, "term %zu: %s", i, fault.message);
    return build(function, &ot_boxeval_trie, err);
}

/* Only boxes that the survey stumbles on are copied and tidied. */
static ot_status settle_boxes(ot_boxeval *function, const ot_terms *terms, const ot_notes *notes,
                              ot_error *err)
{
    for (int axis = 0; axis < terms->dim; axis++)
        function->slack_above[axis] = terms->closed ? 0 : -1;
    if (!ot_boxeval_survey(function, terms)) {
        ot_status status = ot_boxeval_tidy(function, terms, notes, err);
        if (status != OT_OK)
            return status;
        if (!ot_boxeval_survey(function, terms))
            return ot_fail(err, OT_EINVAL, "the faces are too far apart for double precision");
    }
    bool are_hats = terms->basis == OT_BASIS_HAT;
    for (int axis = 0; are_hats && terms->closed && axis < terms->dim; axis++)
        function->slack_below[axis] = function->slack_above[axis] =
            ot_hat_slack(function->summary.lo[axis], function->summary.hi[axis]);
    double moved;
    bool may_tile = function->locate || fabs(function->depth - 1) < DISJOINT_DEPTH - 1;
    return are_hats || !may_tile || ot_boxeval_join_faces(&moved, function, false)
               ? OT_OK
               : ot_fail_memory(err);
}

static ot_status build_as_asked(ot_boxeval *function, int method, ot_error *err)
{
    release_index(function);
    function->overlap[0] = function->overlap[1] = 0;
    return method == OT_METHOD_AUTO ? choose(function, err)
                                    : build(function, algorithms[method], err);
}

static ot_status prepare(ot_boxeval *function, const ot_terms *terms,
                         const ot_boxeval_options *options, int method, ot_error *err)
{
    ot_status status = settle_boxes(function, terms, options->notes, err);
    if (status != OT_OK)
        return status;
    status = options->innermost ? build(function, &ot_boxeval_innermost, err)
                                : build_as_asked(function, method, err);
    if (status != OT_EINVAL || function->overlap[0] == function->overlap[1])
        return status;
    /* The boxes may have been printed with few digits. */
    double moved;
    if (terms->basis != OT_BASIS_HAT && !ot_boxeval_join_faces(&moved, function, true))
        return ot_fail_memory(err);
    if (terms->basis == OT_BASIS_HAT || moved == 0)
        return status;
    status = build_as_asked(function, method, err);
    return status == OT_OK ? ot_note(options->notes, err,
                                     "the boxes overlap by a rounding, so faces within %.2g of "
                                     "each other count as one",
                                     moved)
                           : status;
}

ot_status ot_boxeval_create(ot_boxeval **out, const ot_terms *terms,
                            const ot_boxeval_options *options, ot_error *err)
{
    *out = NULL;
    ot_boxeval_options asked = options ? *options : (ot_boxeval_options){0};
    int method;
    ot_status status = check_request(&method, terms, &asked, err);
    if (status != OT_OK)
        return status;
    ot_boxeval *function = ot_alloc(1, sizeof *function);
    if (!function)
        return ot_fail_memory(err);
    *function = (ot_boxeval){.form = form_of(terms, asked.gradient),
                             .terms = terms->values,
                             .count = terms->count,
                             .closed = terms->closed,
                             .locate = asked.locate,
                             .run = asked.run,
                             .threads = ot_run_threads(&asked.run)};

    status = terms->dim > OT_AXES ? prepare_trie(function, terms, err)
                                  : prepare(function, terms, &asked, method, err);
    if (status == OT_OK) {
        *out = function;
        return OT_OK;
    }
    if (asked.overlap && status == OT_EINVAL && function->overlap[0] != function->overlap[1])
        memcpy(asked.overlap, function->overlap, sizeof function->overlap);
    ot_boxeval_free(function);
    return status;
}

void ot_boxeval_free(ot_boxeval *function)
{
    if (!function)
        return;
    release_index(function);
    ot_free(function->mended);
    ot_free(function->numbers);
    ot_free(function);
}

ot_boxeval_summary ot_boxeval_describe(const ot_boxeval *function)
{
    ot_boxeval_summary summary = function->summary;
    summary.method = function->algorithm->about.name;
    summary.pointwise = function->algorithm->pointwise;
    summary.components = function->form.components;
    return summary;
}

ot_boxeval_counts ot_boxeval_counts_of(const ot_boxeval *function)
{
    return function->counts;
}

static ot_status check_points(const ot_table *points, size_t dim, ot_error *err)
{
    if (points->rows && points->columns != dim)
        return ot_fail(err, OT_EINVAL, "expected %zu-D points, found %zu-D", dim, points->columns);
    if (points->rows > INT32_MAX - 1024)
        return ot_fail(err, OT_EINVAL, "expected fewer than 2^31 points at a time");
    for (size_t i = 0; i < points->rows * dim; i++)
        if (!isfinite(points->values[i]))
            return ot_fail(err, OT_EINVAL, "point %zu is not finite", i / points->columns);
    return OT_OK;
}

ot_status ot_boxeval_at_counting(const ot_boxeval *function, double *answers,
                                 const ot_table *points, ot_boxeval_work *work, ot_error *err)
{
    ot_status status = check_points(points, (size_t)function->form.dim, err);
    if (status != OT_OK || points->rows == 0)
        return status;
    const ot_boxeval_algorithm *algorithm = function->algorithm;
    if (function->is_chosen && !algorithm->pointwise && points->rows <= FEW_POINTS)
        algorithm = &ot_boxeval_naive;
    ot_boxeval_queries queries = {points->values, points->rows, answers, work};
    if (!algorithm->answer(function, &queries))
        return ot_fail_memory(err);
    for (size_t i = 0; function->locate && function->numbers && i < points->rows; i++)
        answers[i] = answers[i] < 0 ? -1 : (double)function->numbers[(size_t)answers[i]];
    return OT_OK;
}

ot_status ot_boxeval_at(const ot_boxeval *function, double *answers, const ot_table *points,
                        ot_error *err)
{
    return ot_boxeval_at_counting(function, answers, points, &(ot_boxeval_work){0}, err);
}
