/* Evaluation: down the tree to a leaf, then Horner's rule on the leaf's polynomial. */
#include "thb/pieces.h"

#include "base/error.h"
#include "base/parallel.h"
#include "base/unroll.h"
#include "thb/coefficients.h"

/* A block's leaves are found first and evaluated after, so that their cache misses overlap. */
enum { POINTS_PER_TASK = 4096, BLOCK = 64 };

#define LEAF UINT32_C(0x80000000)

static void write_term(double *row, const ot_thb_space *space, const double *thb, uint32_t cell)
{
    const ot_spline_index *index = &space->cells.items[cell].index;
    for (int side = 0; side < 2; side++)
        for (int axis = 0; axis < space->dim; axis++)
            *row++ = ot_spline_position(&space->shape, index->level, axis,
                                        (double)(index->at[axis] + side));
    ot_thb_restrict(space, thb, cell, row);
    ot_thb_map_cell(space, cell, OT_THB_TO_POWERS, row, row);
}

static ot_status fill(ot_thb_pieces *pieces, const ot_thb_space *space, const double *thb,
                      ot_error *err)
{
    const ot_spline *shape = &space->shape;
    pieces->shape = *shape;
    for (int axis = 0; axis < space->dim; axis++)
        pieces->slack[axis] = 0x1p-50 * ot_max(fabs(shape->lo[axis]), fabs(shape->hi[axis]));
    size_t leaves = 0, width = (size_t)space->per_cell + 2 * (size_t)space->dim;
    for (size_t cell = 0; cell < space->cells.count; cell++)
        leaves += ot_thb_is_leaf(space, cell);
    pieces->tree = ot_alloc(space->cells.count, sizeof *pieces->tree);
    if (!pieces->tree || ot_table_create(&pieces->terms, leaves, width, err) != OT_OK)
        return ot_fail_memory(err);
    for (uint32_t cell = 0, row = 0; cell < space->cells.count; cell++) {
        pieces->tree[cell] = space->cells.items[cell].children;
        if (ot_thb_is_leaf(space, cell)) {
            pieces->tree[cell] = LEAF + row;
            write_term(pieces->terms.values + width * row++, space, thb, cell);
        }
    }
    return OT_OK;
}

ot_status ot_thb_prepare_with(ot_thb_pieces **out, const ot_spline *spline,
                              const ot_spline_info *info, ot_error *err)
{
    ot_thb_space space;
    double *thb;
    *out = NULL;
    ot_status status = ot_thb_import(&space, &thb, spline, err);
    if (status == OT_OK)
        status = ot_spline_check_info(spline, info, err);
    if (status == OT_OK) {
        *out = ot_alloc_zeroed(1, sizeof **out);
        status = *out ? fill(*out, &space, thb, err) : ot_fail_memory(err);
    }
    if (status == OT_OK && info && info->max_distance > 0 &&
        !ot_thb_sites_init(&(*out)->sites, info))
        status = ot_fail_memory(err);
    if (status != OT_OK) {
        ot_thb_pieces_free(*out);
        *out = NULL;
    }
    ot_free(thb);
    ot_thb_space_free(&space);
    return status;
}

ot_status ot_thb_prepare(ot_thb_pieces **out, const ot_spline *spline, ot_error *err)
{
    return ot_thb_prepare_with(out, spline, NULL, err);
}

void ot_thb_pieces_free(ot_thb_pieces *pieces)
{
    if (pieces) {
        ot_thb_sites_free(&pieces->sites);
        ot_free(pieces->tree);
        ot_table_free(&pieces->terms);
    }
    ot_free(pieces);
}

ot_table ot_thb_terms(const ot_thb_pieces *pieces)
{
    return pieces->terms;
}

OT_INLINE bool is_inside(const ot_thb_pieces *pieces, const double *point, int dim)
{
    bool inside = true;
    for (int axis = 0; axis < dim; axis++)
        inside &= point[axis] >= pieces->shape.lo[axis] - pieces->slack[axis] &&
                  point[axis] <= pieces->shape.hi[axis] + pieces->slack[axis];
    return inside;
}

/* The bits of a point's place within its root cell are the way down. */
OT_INLINE const double *locate(const ot_thb_pieces *pieces, const double *point, int dim)
{
    const ot_spline *shape = &pieces->shape;
    uint64_t ways[3] = {0};
    int64_t root = 0;
    OT_UNROLL(3)
    for (int axis = dim - 1; axis >= 0; axis--) {
        int64_t cells = (int64_t)shape->cells[axis];
        double at = (point[axis] - shape->lo[axis]) / (shape->hi[axis] - shape->lo[axis]);
        at = ot_min(ot_max(at, 0), 1 - 0x1p-52) * (double)cells;
        int64_t whole = (int64_t)at;
        ways[axis] = (uint64_t)(int64_t)((at - (double)whole) * 0x1p62) << 2;
        root = root * cells + whole;
    }
    uint32_t node = pieces->tree[root];
    while (node < LEAF) {
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++) {
            node += (uint32_t)(ways[axis] >> 63) << axis;
            ways[axis] <<= 1;
        }
        node = pieces->tree[node];
    }
    return pieces->terms.values + (node - LEAF) * pieces->terms.columns;
}

OT_INLINE double value_at(const double *term, const double *point, int dim, int order)
{
    double t[3] = {0}, lines[OT_THB_ORDER] = {0}, layers[OT_THB_ORDER] = {0};
    OT_UNROLL(3)
    for (int axis = 0; axis < dim; axis++)
        t[axis] = (point[axis] - term[axis]) / (term[dim + axis] - term[axis]);
    const double *powers = term + 2 * dim;
    if (dim == 1)
        return ot_thb_horner(powers, order, t[0]);
    for (int k = 0; k < (dim == 3 ? order : 1); k++) {
        OT_UNROLL(6)
        for (int j = 0; j < order; j++)
            lines[j] = ot_thb_horner(powers + (k * order + j) * order, order, t[0]);
        layers[k] = ot_thb_horner(lines, order, t[1]);
    }
    return dim == 3 ? ot_thb_horner(layers, order, t[2]) : layers[0];
}

/* Horner's rule for the value, in out[0], and the derivatives by t after it. */
static void differentiate(double *out, const double *powers, int dim, int order, const double *t)
{
    int stride = dim == 1 ? 1 : dim == 2 ? order : order * order;
    for (int i = 0; i <= dim; i++)
        out[i] = 0;
    for (int power = order - 1; power >= 0; power--) {
        double inner[4] = {powers[power * stride]};
        if (dim > 1)
            differentiate(inner, powers + power * stride, dim - 1, order, t);
        out[dim] = out[dim] * t[dim - 1] + out[0];
        for (int i = 0; i < dim; i++)
            out[i] = out[i] * t[dim - 1] + inner[i];
    }
}

static void gradient_at(double *out, const double *term, const double *point, int dim, int order)
{
    double t[3] = {0};
    for (int axis = 0; axis < dim; axis++)
        t[axis] = (point[axis] - term[axis]) / (term[dim + axis] - term[axis]);
    differentiate(out, term + 2 * dim, dim, order, t);
    for (int axis = 0; axis < dim; axis++)
        out[1 + axis] /= term[dim + axis] - term[axis];
}

typedef struct {
    const ot_thb_pieces *pieces;
    const ot_table *points;
    double *out;
    ot_thb_eval_options options;
    size_t width;
    size_t first_outside[OT_MAX_THREADS];
} eval_job;

/* Any answer; the plain value within the domain has a faster way. False if the point is outside. */
static bool answer_fully(const eval_job *job, double *out, const double *term, const double *point)
{
    const ot_thb_pieces *pieces = job->pieces;
    int dim = pieces->shape.dim, order = pieces->shape.degree + 1;
    double place[3] = {0};
    for (int axis = 0; axis < dim && axis < 3; axis++)
        place[axis] = job->options.nearest && !isnan(point[axis])
                          ? ot_clamp(point[axis], pieces->shape.lo[axis], pieces->shape.hi[axis])
                          : point[axis];
    bool is_in = is_inside(pieces, place, dim);
    if (!is_in || (pieces->sites.count && !ot_thb_is_near_site(&pieces->sites, point))) {
        for (size_t k = 0; k < job->width; k++)
            out[k] = NAN;
        return is_in;
    }
    if (job->options.gradient)
        gradient_at(out, term, place, dim, order);
    else
        *out = value_at(term, place, dim, order);
    if (job->options.hessian)
        ot_thb_hessian_at(out + 1 + (job->options.gradient ? dim : 0), term, place, dim, order);
    return true;
}

/* A block's terms are all found, and fetched, before the first is used. */
OT_INLINE void eval_block(eval_job *job, size_t first, size_t count, int worker, int dim, int order)
{
    const double *terms[BLOCK], *points = job->points->values + first * dim;
    size_t width = job->width;
    bool is_plain = width == 1 && !job->pieces->sites.count;
    for (size_t i = 0; i < count; i++) {
        terms[i] = locate(job->pieces, points + i * dim, dim);
        for (int line = 0; line < 3; line++)
            __builtin_prefetch((const char *)terms[i] + line * (dim - 1) * OT_CACHE_LINE);
    }
    for (size_t i = 0; i < count; i++) {
        double *out = job->out + (first + i) * width;
        if (is_plain && is_inside(job->pieces, points + i * dim, dim))
            *out = value_at(terms[i], points + i * dim, dim, order);
        else if (!answer_fully(job, out, terms[i], points + i * dim))
            job->first_outside[worker] = ot_size_min(job->first_outside[worker], first + i);
    }
}

static bool eval_task(void *context, size_t task, int worker)
{
    eval_job *job = context;
    int dim = job->pieces->shape.dim, order = job->pieces->shape.degree + 1;
    size_t end = ot_size_min((task + 1) * POINTS_PER_TASK, job->points->rows);
    for (size_t first = task * POINTS_PER_TASK; first < end; first += BLOCK) {
        size_t count = ot_size_min(BLOCK, end - first);
        if (dim == 1)
            eval_block(job, first, count, worker, 1, order);
        else if (dim == 2 && order == 4)
            eval_block(job, first, count, worker, 2, 4);
        else if (dim == 2)
            eval_block(job, first, count, worker, 2, order);
        else
            eval_block(job, first, count, worker, 3, order);
    }
    return true;
}

size_t ot_thb_eval_width(const ot_thb_pieces *pieces, const ot_thb_eval_options *options)
{
    size_t dim = (size_t)pieces->shape.dim;
    return 1 + (options->gradient ? dim : 0) + (options->hessian ? dim * (dim + 1) / 2 : 0);
}

size_t ot_thb_eval_with(const ot_thb_pieces *pieces, double *out, const ot_table *points,
                        const ot_thb_eval_options *options)
{
    eval_job job = {pieces, points, out, *options, .width = ot_thb_eval_width(pieces, options)};
    int threads = ot_run_threads(&options->run);
    for (int worker = 0; worker < threads; worker++)
        job.first_outside[worker] = points->rows;
    ot_parallel_for(threads, ot_pieces(points->rows, POINTS_PER_TASK), eval_task, &job);
    size_t first = points->rows;
    for (int worker = 0; worker < threads; worker++)
        first = ot_size_min(first, job.first_outside[worker]);
    return first;
}

size_t ot_thb_eval(const ot_thb_pieces *pieces, double *out, const ot_table *points, bool gradient,
                   const ot_run *run)
{
    ot_thb_eval_options options = {.gradient = gradient, .run = run ? *run : (ot_run){0}};
    return ot_thb_eval_with(pieces, out, points, &options);
}
