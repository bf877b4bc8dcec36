/* Every term at every point: the slow twin of the other methods. */
#include "boxeval/function.h"

static bool find_overlap(const ot_boxeval *function, size_t first, size_t last, size_t pair[2])
{
    for (size_t b = first; b < last; b++)
        for (size_t a = 0; a < b; a++)
            if (ot_rows_overlap(ot_boxeval_term(function, a), ot_boxeval_term(function, b),
                                function->form.dim)) {
                pair[0] = a;
                pair[1] = b;
                return true;
            }
    return false;
}

static ot_status build(ot_boxeval *function, ot_error *err)
{
    return function->locate
               ? ot_boxeval_expect_disjoint(function, function->count, find_overlap, err)
               : OT_OK;
}

static void answer_block(const ot_boxeval *function, const ot_boxeval_queries *block)
{
    ot_term_form form = function->form;
    for (size_t i = 0; i < block->count; i++) {
        const double *x = block->points + i * (size_t)form.dim;
        double place[OT_AXES], *answer = block->answers + i * form.components;
        ot_place_of(function, form.dim, place, x);
        for (size_t t = 0; t < function->count; t++) {
            if (!ot_row_holds(ot_boxeval_term(function, t), form.dim, place))
                continue;
            if (function->locate)
                *answer = (double)t;
            else
                ot_term_add_at(form, answer, ot_boxeval_term(function, t), x);
        }
    }
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    return ot_boxeval_in_blocks(function, queries, NULL, answer_block);
}

const ot_boxeval_algorithm ot_boxeval_naive = {.about = {"naive", "every term at every point"},
                                               .locates = true,
                                               .pointwise = true,
                                               .build = build,
                                               .answer = answer};
