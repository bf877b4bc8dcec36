/* A part whose points are the bits of one word. Along each axis a box holds a run of them, so the
 * points in it are one AND an axis away, and its term is evaluated at each. */
#include "base/bits.h"
#include "boxeval/sweep.h"

/* A short term is copied, so that the compiler may keep it in registers. */
OT_INLINE void add_at_bits(ot_term_form form, double *answers, const double *term, const double *x,
                           uint64_t bits)
{
    double copy[3 * OT_AXES + 1];
    if (form.basis == OT_BASIS_AFFINE && !form.local) {
        OT_UNROLL(4)
        for (int c = 2 * form.dim; c <= 3 * form.dim; c++)
            copy[c] = term[c];
        term = copy;
    }
    OT_FOR_BITS (i, 0, bits)
        ot_term_add_at(form, answers + i * form.components, term, x + i * (size_t)form.dim);
}

OT_INLINE void add_terms(ot_term_form form, const ot_sweep *sweep, const ot_sweep_part *part,
                         uint64_t (*below)[OT_SWEEP_LEAF + 1])
{
    const uint32_t *points = part->order[part->axis];
    size_t dim = (size_t)form.dim;
    double x[OT_SWEEP_LEAF * OT_AXES], answers[OT_SWEEP_LEAF * (1 + OT_AXES)];
    for (size_t i = 0; i < part->points; i++) {
        memcpy(x + i * dim, sweep->points + points[i] * dim, dim * sizeof *x);
        memcpy(answers + i * form.components, sweep->answers + points[i] * form.components,
               form.components * sizeof *answers);
    }
    for (size_t first = 0; first < part->boxes; first += OT_SWEEP_LEAF) {
        size_t count = ot_size_min(OT_SWEEP_LEAF, part->boxes - first);
        uint64_t held[OT_SWEEP_LEAF], busy = 0;
        for (size_t i = 0; i < count; i++) {
            uint64_t bits = UINT64_MAX;
            for (int a = 0; a <= part->axis; a++)
                bits &= below[a][part->hi[a][first + i]] ^ below[a][part->lo[a][first + i]];
            held[i] = bits;
            busy |= (uint64_t)(bits != 0) << i;
            ot_sweep_prefetch(form, part, part->term[first + i]);
        }
        OT_FOR_BITS (box, 0, busy) {
            const double *term = ot_sweep_term(part, part->term[first + box]);
            add_at_bits(form, answers, term, x, held[box]);
        }
    }
    for (size_t i = 0; i < part->points; i++)
        memcpy(sweep->answers + points[i] * form.components, answers + i * form.components,
               form.components * sizeof *answers);
}

void ot_sweep_leaf(const ot_sweep *sweep, const ot_sweep_part *part)
{
    uint64_t below[OT_AXES][OT_SWEEP_LEAF + 1]; /* the points of lower rank */
    for (size_t i = 0; i < part->points; i++)
        sweep->bit[part->order[part->axis][i]] = (uint8_t)i;
    for (int axis = 0; axis <= part->axis; axis++) {
        uint64_t bits = below[axis][0] = 0;
        for (size_t i = 0; i < part->points; i++)
            below[axis][i + 1] = bits |= UINT64_C(1) << sweep->bit[part->order[axis][i]];
    }
    OT_WITH_FORM(sweep->function->form, add_terms, sweep, part, below);
}
