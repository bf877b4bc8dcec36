/* One solve for each source. The solves share the medium, and each has one thread. With saved
 * times, each of their components stands for a solve. */
#include <stdatomic.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "data/frame.h"
#include "eikonal/arrivals.h"
#include "eikonal/position.h"

/* A solve's state, and an allowance for its border and queue. */
enum { BYTES_PER_NODE = 10, BYTES_PER_ROUGH_NODE = 28 };

typedef struct each_job each_job;

/* Takes what is wanted from one source's arrivals. */
typedef ot_status keeper(each_job *job, const ot_arrivals *arrivals, size_t source, ot_error *err);

typedef ot_status ray_function(ot_table *out, const ot_arrivals *arrivals, const double *from,
                               ot_error *err);

struct each_job {
    const ot_eikonal_problem *problem;
    const ot_table *receivers; /* NULL for whole grids */
    keeper *keep;
    ray_function *trace;

    ot_arrivals prepared;
    ot_eikonal_options options;
    size_t sources;
    double *times;
    ot_doubles *rays; /* each source's rows */
    atomic_size_t done, reached;
    atomic_int status; /* of the first failure */
    ot_error error;
};

static ot_status keep_grid(each_job *job, const ot_arrivals *arrivals, size_t source, ot_error *err)
{
    (void)err;
    for (size_t i = 0, nodes = ot_frame_nodes(&arrivals->times.frame); i < nodes; i++)
        job->times[i * job->sources + source] = arrivals->times.values[i];
    return OT_OK;
}

static ot_status keep_times(each_job *job, const ot_arrivals *arrivals, size_t source,
                            ot_error *err)
{
    (void)err;
    const ot_table *receivers = job->receivers;
    for (size_t i = 0; i < receivers->rows; i++)
        job->times[source * receivers->rows + i] =
            ot_arrivals_time_at(arrivals, receivers->values + i * receivers->columns);
    return OT_OK;
}

static ot_status keep_rays(each_job *job, const ot_arrivals *arrivals, size_t source, ot_error *err)
{
    const ot_table *receivers = job->receivers;
    ot_doubles *rows = &job->rays[source];
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < receivers->rows; i++) {
        ot_table ray;
        status = job->trace(&ray, arrivals, receivers->values + i * receivers->columns, err);
        if (status == OT_OK && !OT_RESERVE(rows, ray.rows * (ray.columns + 2)))
            status = ot_fail_memory(err);
        for (size_t row = 0; status == OT_OK && row < ray.rows; row++) {
            rows->items[rows->count++] = (double)source;
            rows->items[rows->count++] = (double)i;
            for (size_t column = 0; column < ray.columns; column++)
                rows->items[rows->count++] = ray.values[row * ray.columns + column];
        }
        ot_table_free(&ray);
    }
    return status;
}

static ot_status solve_source(each_job *job, size_t source, const ot_eikonal_options *options,
                              ot_error *err)
{
    const ot_table *all = job->problem->sources;
    ot_eikonal_problem problem = *job->problem;
    problem.sources = &(ot_table){1, all->columns, all->values + source * all->columns};
    ot_arrivals arrivals = job->prepared;
    ot_status status = ot_arrivals_compute(&arrivals, &problem, options, err);
    if (status == OT_OK)
        status = job->keep(job, &arrivals, source, err);
    job->reached += arrivals.report.reached;
    ot_arrivals_clear(&arrivals);
    return status;
}

static ot_status restore_source(each_job *job, size_t source, const ot_eikonal_options *options,
                                ot_error *err)
{
    const ot_grid *all = job->problem->times;
    ot_grid times;
    ot_status status = ot_grid_create(&times, &all->frame, 1, err);
    if (status != OT_OK)
        return status;
    for (size_t node = 0, nodes = ot_frame_nodes(&all->frame); node < nodes; node++)
        times.values[node] = all->values[node * all->components + source];
    ot_eikonal_problem problem = *job->problem;
    problem.times = &times;
    ot_arrivals *arrivals;
    status = ot_eikonal_solve(&arrivals, NULL, &problem, options, err);
    if (status == OT_OK) {
        job->reached += arrivals->report.reached;
        status = job->keep(job, arrivals, source, err);
    }
    ot_arrivals_free(arrivals);
    ot_grid_free(&times);
    return status;
}

static bool solve_one(void *context, size_t source, int worker)
{
    each_job *job = context;
    ot_eikonal_options options = job->options;
    options.run = job->sources > 1 ? (ot_run){.threads = 1} : options.run;
    ot_error error;
    ot_status status = job->problem->times ? restore_source(job, source, &options, &error)
                                           : solve_source(job, source, &options, &error);
    int none = OT_OK;
    if (status != OT_OK && atomic_compare_exchange_strong(&job->status, &none, (int)status))
        job->error = error;
    size_t done = ++job->done;
    if (worker == 0)
        ot_run_report(&job->options.run, (double)done / (double)job->sources);
    return status == OT_OK;
}

static ot_status check_receivers(const ot_medium *medium, const ot_table *receivers, ot_error *err)
{
    if (receivers->rows > 0 && receivers->columns != (size_t)medium->frame.dim)
        return ot_fail(err, OT_EINVAL, "the receivers are %zu-D, but the grid is %d-D",
                       receivers->columns, medium->frame.dim);
    ot_status status = OT_OK;
    ot_vec3 position;
    for (size_t row = 0; status == OT_OK && row < receivers->rows; row++)
        status = ot_locate_or_fail(&position, medium, receivers->values + row * receivers->columns,
                                   "receiver", err);
    return status;
}

static ot_status prepare_sources(each_job *job, ot_error *err)
{
    ot_status status =
        ot_arrivals_prepare(&job->prepared, job->problem, &job->options, NULL, NULL, err);
    if (status != OT_OK)
        return status;
    ot_sources sources;
    status = ot_sources_place(&sources, &job->prepared.medium, job->problem->sources, false, err);
    job->sources = sources.count;
    ot_sources_free(&sources);
    return status;
}

/* Finds the faults that would be found only after many solves. */
static ot_status prepare(each_job *job, const ot_eikonal_options *options, ot_error *err)
{
    const ot_eikonal_problem *problem = job->problem;
    if (options)
        job->options = *options;
    if (problem->init || problem->level_set)
        return ot_fail(err, OT_EOPTION, "a solve for each source takes no other start");
    if (problem->times) {
        job->prepared = (ot_arrivals){ot_medium_outline(problem), .report.method = "none"};
        job->sources = problem->times->components;
    }
    ot_status status =
        problem->times ? ot_frame_check(&problem->times->frame, err) : prepare_sources(job, err);
    return status == OT_OK && job->receivers
               ? check_receivers(&job->prepared.medium, job->receivers, err)
               : status;
}

/* No more solves run at once than half the memory holds. */
static ot_status solve_all(each_job *job, ot_eikonal_report *report, ot_error *err)
{
    const ot_medium *medium = &job->prepared.medium;
    size_t bytes = medium->ground || job->problem->times ? BYTES_PER_ROUGH_NODE : BYTES_PER_NODE;
    size_t room = ot_memory_limit() / 2 / bytes / ot_frame_nodes(&medium->frame);
    size_t threads = ot_size_min((size_t)ot_run_threads(&job->options.run), ot_size_max(room, 1));
    if (!ot_parallel_for((int)threads, job->sources, solve_one, job))
        return ot_fail(err, (ot_status)job->status, "%s", job->error.message);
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
    each_job job = {problem, .keep = keep_grid};
    ot_status status = prepare(&job, options, err);
    if (status == OT_OK)
        status = ot_grid_create(out, &job.prepared.medium.whole, job.sources, err);
    job.times = out->values;
    if (status == OT_OK)
        status = solve_all(&job, report, err);
    if (status != OT_OK)
        ot_grid_free(out);
    ot_medium_close(&job.prepared.medium);
    return status;
}

ot_status ot_eikonal_each_at(ot_table *out, ot_eikonal_report *report,
                             const ot_eikonal_problem *problem, const ot_table *receivers,
                             const ot_eikonal_options *options, ot_error *err)
{
    *out = (ot_table){0};
    each_job job = {problem, receivers, .keep = keep_times};
    ot_status status = prepare(&job, options, err);
    if (status == OT_OK)
        status = ot_table_create(out, job.sources, receivers->rows, err);
    job.times = out->values;
    if (status == OT_OK)
        status = solve_all(&job, report, err);
    if (status != OT_OK)
        ot_table_free(out);
    ot_medium_close(&job.prepared.medium);
    return status;
}

static ot_status join_rays(ot_table *out, const each_job *job, size_t columns, ot_error *err)
{
    size_t count = 0;
    for (size_t source = 0; source < job->sources; source++)
        count += job->rays[source].count;
    ot_status status = ot_table_create(out, count / columns, columns, err);
    for (size_t source = job->sources; status == OT_OK && count > 0 && source-- > 0;) {
        const ot_doubles *rows = &job->rays[source];
        count -= rows->count;
        if (rows->count > 0)
            memcpy(out->values + count, rows->items, rows->count * sizeof *rows->items);
    }
    return status;
}

static ot_status each_ray(ot_table *out, ot_eikonal_report *report, each_job *job,
                          const ot_eikonal_options *options, ot_error *err)
{
    *out = (ot_table){0};
    ot_status status = prepare(job, options, err);
    size_t width = job->trace == ot_arrivals_path ? (size_t)job->prepared.medium.frame.dim + 1 : 2;
    if (status == OT_OK) {
        job->rays = ot_alloc_zeroed(job->sources, sizeof *job->rays);
        status = job->rays ? solve_all(job, report, err) : ot_fail_memory(err);
    }
    if (status == OT_OK && job->rays)
        status = join_rays(out, job, width + 2, err);
    for (size_t source = 0; job->rays && source < job->sources; source++)
        ot_free(job->rays[source].items);
    ot_free(job->rays);
    ot_medium_close(&job->prepared.medium);
    return status;
}

ot_status ot_eikonal_each_path(ot_table *out, ot_eikonal_report *report,
                               const ot_eikonal_problem *problem, const ot_table *receivers,
                               const ot_eikonal_options *options, ot_error *err)
{
    each_job job = {problem, receivers, keep_rays, .trace = ot_arrivals_path};
    return each_ray(out, report, &job, options, err);
}

ot_status ot_eikonal_each_sensitivity(ot_table *out, ot_eikonal_report *report,
                                      const ot_eikonal_problem *problem, const ot_table *receivers,
                                      const ot_eikonal_options *options, ot_error *err)
{
    each_job job = {problem, receivers, keep_rays, .trace = ot_arrivals_sensitivity};
    return each_ray(out, report, &job, options, err);
}
