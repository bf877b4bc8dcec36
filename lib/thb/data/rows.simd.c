/* The inner loops of a fit to data. They work on four numbers at a time at any vector width, so
 * that sums are taken in one order and every processor gives the same bits. */
#include <string.h>

#include "thb/data/normal.h"

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));

#define QUAD(address) (*(const quad *)(address))

enum { GROUP = 4 };

OT_INLINE void basis_at(double *basis, const ot_thb_matrix *const *powers, const ot_thb_zoom *zoom,
                        const ot_thb_sample *s, int dim, int order)
{
    basis[0] = 1;
    OT_UNROLL(3)
    for (int axis = 0, size = 1; axis < dim; axis++, size *= order) {
        double t = s->t[axis] * zoom->cells[axis] - zoom->at[axis], along[OT_THB_ORDER] = {0};
        OT_UNROLL(4)
        for (int power = order - 1; power >= 0; power--) {
            OT_UNROLL(4)
            for (int r = 0; r < order; r++)
                along[r] = along[r] * t + powers[axis]->at[power][r];
        }
        OT_UNROLL(4)
        for (int r = order - 1; r >= 0; r--) {
            OT_UNROLL(4)
            for (int i = 0; i < size; i++)
                basis[r * size + i] = basis[i] * along[r];
        }
    }
}

/* Samples go in groups, so that the matrix is read and written once for each. */
OT_INLINE void add_group(double *matrix, size_t stride, size_t count,
                         double (*bases)[OT_THB_TENSOR + 4], const double *weights, int members)
{
    for (size_t a = 0; a <= count; a++) {
        double factors[GROUP];
        OT_UNROLL(4)
        for (int m = 0; m < members; m++)
            factors[m] = weights[m] * bases[m][a < count ? a : stride];
        for (size_t b = 0; b <= a && b < count; b += 4) {
            quad sum = QUAD(matrix + a * stride + b);
            OT_UNROLL(4)
            for (int m = 0; m < members; m++)
                sum += factors[m] * QUAD(bases[m] + b);
            *(quad *)(matrix + a * stride + b) = sum;
        }
    }
}

static void add_samples(double *matrix, size_t stride, const ot_thb_normal *normal,
                        const ot_thb_space *space, size_t cell, ot_thb_span span,
                        ot_thb_folds folds)
{
    const ot_spline_index *index = &space->cells.items[cell].index;
    const ot_thb_matrix *powers[3] = {0};
    for (int axis = 0; axis < space->dim; axis++)
        powers[axis] = ot_thb_maps(space, index->level, axis, index->at[axis]) + OT_THB_TO_POWERS;
    ot_thb_zoom zoom = ot_thb_zoom_to(space, cell);
    size_t count = (size_t)space->per_cell;
    double bases[GROUP][OT_THB_TENSOR + 4], weights[GROUP]; /* a basis is followed by the value */
    int members = 0;
    for (int m = 0; m < GROUP; m++)
        memset(bases[m], 0, (stride + 1) * sizeof(double));
    for (size_t i = span.first; i < span.end; i++) {
        if (!(folds >> normal->fold_of[i] & 1))
            continue;
        const ot_thb_sample *s = &normal->survey->samples.items[i];
        if (space->dim == 2 && space->degree == 3)
            basis_at(bases[members], powers, &zoom, s, 2, 4);
        else
            basis_at(bases[members], powers, &zoom, s, space->dim, space->degree + 1);
        for (size_t pad = count; pad <= stride; pad++)
            bases[members][pad] = s->value;
        weights[members++] = s->weight;
        if (members == GROUP) {
            add_group(matrix, stride, count, bases, weights, GROUP);
            members = 0;
        }
    }
    for (int m = 0; m < members; m++)
        add_group(matrix, stride, count, bases + m, weights + m, 1);
}

OT_INLINE double row_times(const double *stencil, const double *row, const uint32_t *starts,
                           const double *in, size_t lines, size_t width)
{
    quad sums[OT_THB_WIDEST / 4] = {{0}};
    OT_UNROLL(7)
    for (size_t line = 0; line < lines; line++) {
        OT_UNROLL(3)
        for (size_t part = 0; part < width / 4; part++) {
            quad entries = QUAD(stencil + line * width + 4 * part);
            if (row)
                entries += QUAD(row + line * width + 4 * part);
            sums[part] += entries * QUAD(in + starts[line] + 4 * part);
        }
    }
    quad sum = width > 8 ? sums[0] + sums[1] + sums[2] : sums[0] + sums[1];
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

OT_INLINE void multiply_sized(double *out, const ot_thb_levels *levels, const double *const *rows,
                              ot_thb_range slots, const double *in, size_t lines, size_t width)
{
    for (size_t slot = slots.first; slot < slots.end; slot++) {
        const double *stencil = levels->stencils + levels->kind_of[slot] * lines * width;
        const uint32_t *starts = levels->starts + slot * lines;
        if (rows[slot])
            out[slot] = row_times(stencil, rows[slot], starts, in, lines, width);
        else
            out[slot] = row_times(stencil, NULL, starts, in, lines, width);
    }
}

static void multiply(double *out, const ot_thb_levels *levels, const double *const *rows,
                     ot_thb_range slots, const double *in)
{
    if (levels->lines == 7 && levels->width == 8)
        multiply_sized(out, levels, rows, slots, in, 7, 8);
    else if (levels->width == 4)
        multiply_sized(out, levels, rows, slots, in, levels->lines, 4);
    else if (levels->width == 8)
        multiply_sized(out, levels, rows, slots, in, levels->lines, 8);
    else
        multiply_sized(out, levels, rows, slots, in, levels->lines, 12);
}

/* Rows go `width` apart, so that a load does not wait for a store that it half overlaps. */
OT_INLINE void scatter_sized(double *out, const ot_thb_levels *levels, const double *const *rows,
                             ot_thb_range run, const double *in, size_t lines, size_t width)
{
    for (size_t first = run.first; first < run.first + width; first++) {
        for (size_t slot = first; slot < run.end; slot += width) {
            const double *stencil = levels->stencils + levels->kind_of[slot] * lines * width,
                         *row = rows[slot];
            const uint32_t *starts = levels->starts + slot * lines;
            double factor = in[slot];
            OT_UNROLL(7)
            for (size_t line = 0; line < lines; line++) {
                if (!starts[line])
                    continue;
                OT_UNROLL(3)
                for (size_t i = 0; i < width; i += 4) {
                    quad entries = QUAD(stencil + line * width + i);
                    if (row)
                        entries += QUAD(row + line * width + i);
                    *(quad *)(out + starts[line] + i) += factor * entries;
                }
            }
        }
    }
}

static void scatter(double *out, const ot_thb_levels *levels, const double *const *rows,
                    ot_thb_range run, const double *in)
{
    if (levels->lines == 7 && levels->width == 8)
        scatter_sized(out, levels, rows, run, in, 7, 8);
    else
        scatter_sized(out, levels, rows, run, in, levels->lines, levels->width);
}

ot_thb_row_kernels OT_SIMD(ot_thb_rows) = {add_samples, multiply, scatter};
