/* The sweep from start to end: ranks, slabs for the threads, and the answers put back in order. */
#include "boxeval/sweep.h"

/* The slabs decide the order of the additions, so their number cannot follow the threads. Each
 * takes a pass over all boxes. */
enum { SLABS = 8, SMALLEST_SLAB = 1 << 10 };

typedef struct {
    ot_sweep sweep;
    const ot_boxeval_queries *queries;
    uint32_t *rows; /* of each point among the queries */
    size_t slab;
    ot_sweeper *sweepers;
    ot_sweep_kernel *kernel;
} sweep_job;

static bool answer_slab(void *context, size_t slab, int worker)
{
    sweep_job *job = context;
    size_t count = job->queries->count, components = job->sweep.function->form.components;
    size_t from = slab * job->slab, to = ot_size_min(from + job->slab, count);
    double *answers = job->sweep.answers;
    memset(answers + from * components, 0, (to - from) * components * sizeof *answers);
    job->sweepers[worker].sweep = &job->sweep;
    if (!job->kernel(&job->sweepers[worker], from, to))
        return false;
    for (size_t i = from; i < to; i++)
        for (size_t c = 0; c < components; c++)
            job->queries->answers[job->rows[i] * components + c] = answers[i * components + c];
    if (worker == 0)
        ot_run_report(&job->sweep.function->run, (double)to / (double)count);
    return true;
}

static void release_sweeper(ot_sweeper *sweeper)
{
    for (int depth = 0; depth < OT_SWEEP_DEPTH; depth++) {
        ot_free(sweeper->levels[depth].picks.items);
        ot_free(sweeper->levels[depth].points.items);
        ot_free(sweeper->levels[depth].boxes.items);
    }
    ot_free(sweeper->near_terms.items);
    ot_free(sweeper->sums.items);
    ot_free(sweeper->runs.items);
    ot_free(sweeper->reaches.items);
}

static bool answer(const ot_boxeval *function, const ot_boxeval_queries *queries)
{
    size_t count = queries->count, dim = (size_t)function->form.dim;
    int threads = function->threads < SLABS ? function->threads : SLABS;
    ot_sweeper sweepers[SLABS] = {0};
    sweep_job job = {.sweep = {.function = function},
                     .queries = queries,
                     .slab = ot_size_max(ot_pieces(count, SLABS), SMALLEST_SLAB),
                     .sweepers = sweepers,
                     .kernel = OT_SIMD_PICK(ot_sweep_halving)};
    ot_sweep *sweep = &job.sweep;
    job.rows = ot_alloc(count, sizeof *job.rows);
    sweep->points = ot_alloc(count, dim * sizeof *sweep->points);
    sweep->answers = ot_alloc(count, function->form.components * sizeof *sweep->answers);
    sweep->bit = ot_alloc(count, sizeof *sweep->bit);

    bool done = job.rows && sweep->points && sweep->answers && sweep->bit &&
                ot_sweep_rank(sweep, job.rows, queries) &&
                ot_parallel_for(threads, ot_pieces(count, job.slab), answer_slab, &job);

    for (int worker = 0; worker < threads; worker++)
        release_sweeper(&sweepers[worker]);
    ot_free(job.rows);
    ot_free(sweep->points);
    ot_free(sweep->answers);
    ot_free(sweep->bit);
    ot_free(sweep->rank[0]);
    ot_free(sweep->whole.term);
    return done;
}

static ot_status build(ot_boxeval *function, ot_error *err)
{
    return ot_boxeval_expect_sums(function, err);
}

const ot_boxeval_algorithm ot_boxeval_sweep = {
    .about = {"sweep", "the tree's sums over all points at once, in linear memory"},
    .build = build,
    .answer = answer};
