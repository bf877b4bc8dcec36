/* Refusing boxes that overlap, by whichever search a method has. */
#include "boxeval/function.h"

ot_status ot_boxeval_refuse_overlap(ot_boxeval *function, size_t a, size_t b, ot_error *err)
{
    a = function->numbers ? function->numbers[a] : a;
    b = function->numbers ? function->numbers[b] : b;
    function->overlap[0] = ot_size_min(a, b);
    function->overlap[1] = ot_size_max(a, b);
    return ot_fail(err, OT_EINVAL, "boxes %zu and %zu overlap; expected disjoint boxes",
                   function->overlap[0], function->overlap[1]);
}

typedef struct {
    const ot_boxeval *function;
    size_t count;
    ot_overlap_finder *find;
    size_t pairs[OT_BOXEVAL_SHARES][2];
} overlap_search;

/* Shares start in order and are finished once started, so the first overlap is always found. */
static bool search_share(void *context, size_t share, int worker)
{
    (void)worker;
    overlap_search *search = context;
    return !search->find(search->function, ot_part_start(search->count, share, OT_BOXEVAL_SHARES),
                         ot_part_start(search->count, share + 1, OT_BOXEVAL_SHARES),
                         search->pairs[share]);
}

ot_status ot_boxeval_expect_disjoint(ot_boxeval *function, size_t count, ot_overlap_finder *find,
                                     ot_error *err)
{
    overlap_search search = {.function = function, .count = count, .find = find};
    ot_parallel_for(ot_boxeval_pass_threads(function), OT_BOXEVAL_SHARES, search_share, &search);
    for (size_t share = 0; share < OT_BOXEVAL_SHARES; share++) {
        const size_t *pair = search.pairs[share];
        if (pair[0] != pair[1])
            return ot_boxeval_refuse_overlap(function, pair[0], pair[1], err);
    }
    return OT_OK;
}
