/* Answering points in blocks, near ones together. */
#include "base/sort/sort.h"
#include "boxeval/function.h"

/* Points for a task of answers and for one of keys. Keys are short because only nearness matters,
 * and fewer points or terms than the last stay in the cache in any order. */
enum { BLOCK = 512, KEY_BLOCK = 1 << 14, CURVE_BITS = 18, SORTED_FROM = 1 << 12 };

typedef struct {
    _Alignas(OT_CACHE_LINE) ot_boxeval_work work;
} tally;

typedef struct {
    const ot_boxeval *function;
    const ot_boxeval_queries *queries;
    ot_point_key *key;
    ot_block_answerer *answer;
    uint64_t *keys;
    uint32_t *order; /* NULL: as they come */
    tally *tallies;  /* one a worker */
} blocks;

uint64_t ot_boxeval_curve_key(const ot_boxeval *function, const double *x)
{
    int dim = function->form.dim, bits = CURVE_BITS / dim;
    uint64_t key = 0;
    for (int axis = 0; axis < dim; axis++) {
        double lo = function->summary.lo[axis], hi = function->summary.hi[axis];
        uint32_t cell =
            (uint32_t)ot_clamp((x[axis] - lo) / (hi - lo) * (1 << bits), 0, (1 << bits) - 1);
        for (int bit = 0; bit < bits; bit++)
            key |= (uint64_t)(cell >> bit & 1) << (bit * dim + axis);
    }
    return key;
}

static bool make_keys(void *context, size_t task, int worker)
{
    (void)worker;
    const blocks *all = context;
    size_t dim = (size_t)all->function->form.dim;
    size_t last = ot_size_min((task + 1) * KEY_BLOCK, all->queries->count);
    for (size_t i = task * KEY_BLOCK; i < last; i++) {
        all->keys[i] = all->key(all->function, all->queries->points + i * dim);
        all->order[i] = (uint32_t)i;
    }
    return true;
}

static bool sort_points(blocks *all)
{
    size_t count = all->queries->count;
    int threads = all->function->threads;
    all->keys = ot_alloc(count, sizeof *all->keys);
    all->order = ot_alloc(count, sizeof *all->order);
    return all->keys && all->order &&
           ot_parallel_for(threads, ot_pieces(count, KEY_BLOCK), make_keys, all) &&
           ot_sort(all->keys, all->order, count, threads);
}

static bool answer_block(void *context, size_t task, int worker)
{
    const blocks *all = context;
    const ot_boxeval *function = all->function;
    size_t dim = (size_t)function->form.dim, components = function->form.components;
    size_t first = task * BLOCK, count = ot_size_min(BLOCK, all->queries->count - first);
    size_t rows[BLOCK];
    double points[BLOCK * OT_AXES], answers[BLOCK * (1 + OT_AXES)];
    for (size_t i = 0; i < count; i++) {
        rows[i] = all->order ? all->order[first + i] : first + i;
        __builtin_prefetch(all->queries->points + rows[i] * dim);
        __builtin_prefetch(all->queries->answers + rows[i] * components, 1);
    }
    for (size_t i = 0; i < count; i++) {
        for (size_t axis = 0; axis < dim; axis++)
            points[i * dim + axis] = all->queries->points[rows[i] * dim + axis];
        for (size_t c = 0; c < components; c++)
            answers[i * components + c] = function->locate ? -1 : 0;
    }
    all->answer(function,
                &(ot_boxeval_queries){points, count, answers, &all->tallies[worker].work});
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < components; c++)
            all->queries->answers[rows[i] * components + c] = answers[i * components + c];
    if (worker == 0)
        ot_run_report(&function->run, (double)first / (double)all->queries->count);
    return true;
}

static void add_work(ot_boxeval_work *total, const ot_boxeval_work *part)
{
    total->evaluations += part->evaluations;
    total->point_tests += part->point_tests;
    total->comparisons += part->comparisons;
    if (part->most_comparisons > total->most_comparisons)
        total->most_comparisons = part->most_comparisons;
}

bool ot_boxeval_in_blocks(const ot_boxeval *function, const ot_boxeval_queries *queries,
                          ot_point_key *key, ot_block_answerer *answer)
{
    blocks all = {.function = function, .queries = queries, .key = key, .answer = answer};
    all.tallies = ot_alloc_zeroed((size_t)function->threads, sizeof *all.tallies);
    bool sorts = key && queries->count >= SORTED_FROM && function->count >= SORTED_FROM;
    bool done =
        all.tallies && (!sorts || sort_points(&all)) &&
        ot_parallel_for(function->threads, ot_pieces(queries->count, BLOCK), answer_block, &all);
    for (int worker = 0; done && worker < function->threads; worker++)
        add_work(queries->work, &all.tallies[worker].work);
    ot_free(all.tallies);
    ot_free(all.keys);
    ot_free(all.order);
    return done;
}
