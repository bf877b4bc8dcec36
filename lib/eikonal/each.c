/* One solve for each source. The solves share the medium, and each has one thread. */
#include <stdatomic.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "eikonal/arrivals.h"
#include "eikonal/position.h"

/* A solve's eight-byte state, and an allowance for its border and queue. */
enum { BYTES_PER_NODE = 10 };

typedef struct {
    ot_arrivals prepared;
    const ot_eikonal_problem *problem;
    ot_eikonal_options options;
    const ot_table *receivers; /* NULL for whole grids */
    double *out;
    atomic_size_t done, reached;
} each_job;

static void keep_times(const each_job *job, const ot_arrivals *arrivals, size_t source)
{
    const ot_table *receivers = job->receivers;
    size_t sources = job->problem->sources->rows;
    size_t count = receivers ? receivers->rows : ot_frame_nodes(&arrivals->times.frame);
    for (size_t i = 0; i < count; i++)
        if (receivers)
            job->out[source * count + i] =
                ot_arrivals_time_at(arrivals, receivers->values + i * receivers->columns);
        else
            job->out[i * sources + source] = arrivals->times.values[i];
}

static bool solve_one(void *context, size_t source, int worker)
{
    each_job *job = context;
    const ot_table *all = job->problem->sources;
    ot_eikonal_problem problem = *job->problem;
    problem.sources = &(ot_table){1, all->columns, all->values + source * all->columns};
    ot_eikonal_options options = job->options;
    options.run = all->rows > 1 ? (ot_run){.threads = 1} : options.run;

    ot_arrivals arrivals = job->prepared;
    bool is_solved = ot_arrivals_compute(&arrivals, &problem, &options, NULL) == OT_OK;
    if (is_solved)
        keep_times(job, &arrivals, source);
    job->reached += arrivals.report.reached;
    ot_arrivals_clear(&arrivals);
    size_t done = ++job->done;
    if (worker == 0)
        ot_run_report(&job->options.run, (double)done / (double)all->rows);
    return is_solved;
}

/* After these checks only memory can fail. */
static ot_status prepare(each_job *job, const ot_eikonal_options *options, ot_error *err)
{
    if (options)
        job->options = *options;
    if (job->problem->init || job->problem->level_set)
        return ot_fail(err, OT_EOPTION, "a solve for each source takes no other start");
    ot_status status =
        ot_arrivals_prepare(&job->prepared, job->problem, &job->options, NULL, NULL, err);
    if (status != OT_OK)
        return status;
    ot_sources sources;
    status = ot_sources_place(&sources, &job->prepared.medium, job->problem->sources, false, err);
    ot_sources_free(&sources);
    return status;
}

/* No more solves run at once than half the memory holds. */
static ot_status solve_all(each_job *job, ot_eikonal_report *report, ot_error *err)
{
    size_t room =
        ot_memory_limit() / 2 / BYTES_PER_NODE / ot_frame_nodes(&job->prepared.medium.frame);
    size_t threads = ot_size_min((size_t)ot_run_threads(&job->options.run), ot_size_max(room, 1));
    if (!ot_parallel_for((int)threads, job->problem->sources->rows, solve_one, job))
        return ot_fail_memory(err);
    if (report) {
        *report = job->prepared.report;
        report->reached = job->reached;
    }
    return OT_OK;
}

ot_status ot_eikonal_each(ot_grid *out, ot_eikonal_report *report,
                          const ot_eikonal_problem *problem, const ot_eikonal_options *options,
                          ot_error *err)
{
    *out = (ot_grid){0};
    each_job job = {.problem = problem};
    ot_status status = prepare(&job, options, err);
    if (status == OT_OK)
        status = ot_grid_create(out, &problem->speed->frame, problem->sources->rows, err);
    job.out = out->values;
    if (status == OT_OK)
        status = solve_all(&job, report, err);
    if (status != OT_OK)
        ot_grid_free(out);
    ot_medium_close(&job.prepared.medium);
    return status;
}

static ot_status check_receivers(const ot_medium *medium, const ot_table *receivers, ot_error *err)
{
    const ot_frame *frame = &medium->frame;
    if (receivers->rows > 0 && receivers->columns != (size_t)frame->dim)
        return ot_fail(err, OT_EINVAL, "the receivers are %zu-D, but the grid is %d-D",
                       receivers->columns, frame->dim);
    ot_status status = OT_OK;
    ot_vec3 position;
    for (size_t row = 0; status == OT_OK && row < receivers->rows; row++)
        status = ot_locate_or_fail(&position, medium, receivers->values + row * receivers->columns,
                                   "receiver", err);
    return status;
}

ot_status ot_eikonal_each_at(ot_table *out, ot_eikonal_report *report,
                             const ot_eikonal_problem *problem, const ot_table *receivers,
                             const ot_eikonal_options *options, ot_error *err)
{
    *out = (ot_table){0};
    each_job job = {.problem = problem, .receivers = receivers};
    ot_status status = prepare(&job, options, err);
    if (status == OT_OK)
        status = check_receivers(&job.prepared.medium, receivers, err);
    if (status == OT_OK)
        status = ot_table_create(out, problem->sources->rows, receivers->rows, err);
    job.out = out->values;
    if (status == OT_OK)
        status = solve_all(&job, report, err);
    if (status != OT_OK)
        ot_table_free(out);
    ot_medium_close(&job.prepared.medium);
    return status;
}
