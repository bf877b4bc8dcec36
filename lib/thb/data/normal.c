#include "thb/data/normal.h"

#include <string.h>

#include "base/parallel.h"
#include "thb/coefficients.h"

/* Threads sum up pieces of cells, a batch at a time, and one of them adds these to the rows. */
enum { PIECE = 4096, MOST_PIECES = 128, BATCH_NUMBERS = 1 << 18, CELLS_PER_TASK = 64 };

typedef struct {
    ot_thb_normal *normal;
    const ot_thb_levels *levels;
    ot_thb_folds folds;
    ot_thb_row_kernels *kernels;
    size_t stride, size; /* of a piece's matrix */
    double *matrices;
    size_t count;
    struct {
        size_t cell;
        ot_thb_span span;
    } pieces[MOST_PIECES];
} assembly;

static bool sum_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const assembly *job = context;
    double *matrix = memset(job->matrices + task * job->size, 0, job->size * sizeof *matrix);
    job->kernels->add_samples(matrix, job->stride, job->normal, job->levels->space,
                              job->pieces[task].cell, job->pieces[task].span, job->folds);
    return true;
}

static void add_to_rows(const assembly *job, size_t cell, const double *matrix)
{
    ot_thb_normal *normal = job->normal;
    const ot_thb_levels *levels = job->levels;
    const uint32_t *bsplines = ot_thb_on_cell(levels->space, cell);
    size_t count = (size_t)levels->space->per_cell, degree = (size_t)levels->space->degree;
    size_t places[OT_THB_TENSOR], middle = levels->lines / 2 * levels->width + degree;
    double *rows[OT_THB_TENSOR];
    for (size_t a = 0, i = 0, j = 0, k = 0; a < count; a++) {
        places[a] = (k * (2 * degree + 1) + j) * levels->width + i;
        i = i < degree ? i + 1 : 0;
        j = i ? j : j < degree ? j + 1 : 0;
        k += !i && !j;
    }
    for (size_t a = 0; a < count; a++) {
        rows[a] = normal->rows + (normal->row_of.items[bsplines[a]] - 1) * levels->row_size +
                  (middle - places[a]);
        const double *products = matrix + a * job->stride;
        for (size_t b = 0; b < a; b++) {
            rows[a][places[b]] += products[b];
            rows[b][places[a]] += products[b];
        }
        rows[a][places[a]] += products[a];
        normal->side.items[bsplines[a]] += matrix[count * job->stride + a];
    }
}

static void finish_batch(assembly *job, int threads)
{
    ot_parallel_for(threads, job->count, sum_piece, job);
    for (size_t i = 0; i < job->count; i++)
        add_to_rows(job, job->pieces[i].cell, job->matrices + i * job->size);
    job->count = 0;
}

static bool has_any(const ot_thb_normal *normal, ot_thb_span span, ot_thb_folds folds)
{
    while (span.first < span.end && !(folds >> normal->fold_of[span.first] & 1))
        span.first++;
    return span.first < span.end;
}

static bool add_cells(ot_thb_normal *normal, const ot_thb_levels *levels, size_t first,
                      ot_thb_folds folds, int threads)
{
    const ot_thb_space *space = levels->space;
    const ot_thb_survey *survey = normal->survey;
    size_t stride = 4 * ot_pieces((size_t)space->per_cell, 4);
    assembly job = {normal, levels,
                    folds,  OT_SIMD_PICK(ot_thb_rows),
                    stride, .size = stride * ((size_t)space->per_cell + 1)};
    size_t most = ot_size_min(MOST_PIECES, ot_pieces(BATCH_NUMBERS, job.size));
    job.matrices = ot_alloc(most, job.size * sizeof *job.matrices);
    bool ok = job.matrices != NULL;
    for (size_t cell = first; ok && cell < space->cells.count; cell++) {
        ot_thb_span all = survey->spans.items[cell];
        for (size_t at = all.first; at < all.end; at += PIECE) {
            job.pieces[job.count].cell = cell;
            job.pieces[job.count].span = (ot_thb_span){at, ot_size_min(at + PIECE, all.end)};
            job.count += has_any(normal, job.pieces[job.count].span, folds);
            if (job.count == most)
                finish_batch(&job, threads);
        }
    }
    finish_batch(&job, threads);
    ot_free(job.matrices);
    for (size_t i = 0; first == 0 && i < survey->samples.count; i++) {
        const ot_thb_sample *s = &survey->samples.items[i];
        normal->squares += folds >> normal->fold_of[i] & 1 ? s->weight * s->value * s->value : 0;
    }
    return ok;
}

/* Gives rows to the B-splines on new cells with samples, and puts all the rows in the order in
 * which the solver streams through them. */
static bool make_rows(ot_thb_normal *normal, const ot_thb_levels *levels, size_t first_cell)
{
    const ot_thb_space *space = levels->space;
    uint32_t *row_of = normal->row_of.items, count = 0;
    for (size_t cell = first_cell; cell < space->cells.count; cell++) {
        const uint32_t *bsplines = ot_thb_on_cell(space, cell);
        for (int i = 0; ot_thb_samples_in(normal->survey, cell) && i < space->per_cell; i++)
            row_of[bsplines[i]] = row_of[bsplines[i]] ? row_of[bsplines[i]] : OT_THB_NONE;
    }
    for (size_t b = 0; b < space->bsplines.count; b++)
        count += row_of[b] != 0;
    size_t bytes = levels->row_size * sizeof(double);
    double *rows = ot_alloc(count, bytes);
    if (!rows)
        return false;
    for (size_t i = 0, next = 0; i < 2 * levels->size; i++) { /* the inner ones, then the ghosts */
        size_t slot = i < levels->size ? i : i - levels->size;
        uint32_t b = levels->bsplines[slot];
        if (b == OT_THB_NONE || !row_of[b] || levels->is_inner[slot] != (slot == i))
            continue;
        if (row_of[b] == OT_THB_NONE)
            memset(rows + next * levels->row_size, 0, bytes);
        else
            memcpy(rows + next * levels->row_size,
                   normal->rows + (row_of[b] - 1) * levels->row_size, bytes);
        row_of[b] = (uint32_t)++next;
    }
    ot_free(normal->rows);
    normal->rows = rows;
    return true;
}

bool ot_thb_normal_follow(ot_thb_normal *normal, const ot_thb_levels *levels, int threads)
{
    size_t count = levels->space->bsplines.count, first = normal->cells;
    normal->cells = levels->space->cells.count;
    normal->coefficients.count = 0;
    return OT_LENGTHEN(&normal->row_of, count) && OT_LENGTHEN(&normal->side, count) &&
           OT_LENGTHEN(&normal->corrections, count) && OT_LENGTHEN(&normal->coefficients, count) &&
           make_rows(normal, levels, first) &&
           add_cells(normal, levels, first, normal->folds, threads);
}

bool ot_thb_normal_widen(ot_thb_normal *normal, const ot_thb_levels *levels, ot_thb_folds folds,
                         int threads)
{
    ot_thb_folds fresh = folds & ~normal->folds;
    normal->folds |= fresh;
    return !fresh || add_cells(normal, levels, 0, fresh, threads);
}

void ot_thb_normal_reset(ot_thb_normal *normal)
{
    normal->cells = normal->row_of.count = normal->side.count = 0;
    normal->squares = 0;
}

void ot_thb_normal_free(ot_thb_normal *normal)
{
    ot_free(normal->rows);
    ot_free(normal->row_of.items);
    ot_free(normal->side.items);
    ot_free(normal->corrections.items);
    ot_free(normal->coefficients.items);
}

typedef struct {
    double *residuals;
    const ot_thb_normal *normal;
    const ot_thb_space *space;
    ot_thb_folds folds;
} evaluation;

static void evaluate_leaf(const evaluation *job, uint32_t cell, ot_thb_span span)
{
    const ot_thb_space *space = job->space;
    const uint32_t *bsplines = ot_thb_on_cell(space, cell);
    double powers[OT_THB_TENSOR] = {0};
    for (int i = 0; i < space->per_cell; i++)
        powers[i] = job->normal->coefficients.items[bsplines[i]];
    ot_thb_map_cell(space, cell, OT_THB_TO_POWERS, powers, powers);
    ot_thb_zoom zoom = ot_thb_zoom_to(space, cell);
    for (size_t i = span.first; i < span.end; i++) {
        if (!(job->folds >> job->normal->fold_of[i] & 1))
            continue;
        const ot_thb_sample *s = &job->normal->survey->samples.items[i];
        double t[3];
        for (int axis = 0; axis < 3; axis++)
            t[axis] = s->t[axis] * zoom.cells[axis] - zoom.at[axis];
        job->residuals[i] = s->value - ot_thb_polynomial(powers, space->dim, space->degree + 1, t);
    }
}

static bool evaluate_cells(void *context, size_t task, int worker)
{
    (void)worker;
    const evaluation *job = context;
    size_t end = ot_size_min((task + 1) * CELLS_PER_TASK, job->space->cells.count);
    for (size_t cell = task * CELLS_PER_TASK; cell < end; cell++) {
        ot_thb_span span = job->normal->survey->spans.items[cell];
        if (ot_thb_is_leaf(job->space, cell) && has_any(job->normal, span, job->folds))
            evaluate_leaf(job, (uint32_t)cell, span);
    }
    return true;
}

void ot_thb_residuals(double *residuals, const ot_thb_normal *normal, const ot_thb_space *space,
                      ot_thb_folds folds, int threads)
{
    ot_parallel_for(threads, ot_pieces(space->cells.count, CELLS_PER_TASK), evaluate_cells,
                    &(evaluation){residuals, normal, space, folds});
}
