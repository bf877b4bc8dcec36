/* Solving, and the kinds of output: grids, values at points, and paths. */
#include "eikonal/sample.h"
#include "tools/eikonal/job.h"

enum { BATCH_ROWS = 1 << 16 };

static ot_status check_points(eikonal_job *job)
{
    ot_table points = cli_table_values(&job->points);
    if (points.rows > 0 && points.columns != (size_t)job->frame->dim)
        return cli_usage_error(job->cli, "the points are %zu-D, but the grid is %d-D",
                               points.columns, job->frame->dim);
    ot_status status = OT_OK;
    for (size_t row = 0; job->cli->world.is_oblique && row < points.rows; row++)
        ot_world_to_frame(&job->cli->world, points.values + row * points.columns, job->frame->dim);
    for (size_t row = 0; status == OT_OK && row < points.rows; row++)
        status = eikonal_check_inside(&job->points, row, points.values + row * points.columns,
                                      &job->in->problem);
    job->walled += ot_eikonal_count_walled(&job->in->problem, &points);
    return status;
}

/* Before the solve, so that a mistake costs no time. Receivers of one solve stream later. */
static ot_status open_points(eikonal_job *job, const char *path)
{
    ot_table_request request = cli_points_request(job->cli, job->frame->dim);
    request.keep_lines = true;
    if (job->args->at_path && !job->args->each)
        return cli_table_open(job->cli, &job->points, path, &request);
    ot_status status = cli_table_load(job->cli, &job->points, path, &request);
    return status == OT_OK ? check_points(job) : status;
}

static ot_status list_path_starts(eikonal_job *job)
{
    const ot_doubles *given = &job->args->path_starts.coordinates,
                     *read = &job->points.batch.values;
    ot_doubles *starts = &job->path_starts;
    ot_status status =
        eikonal_check_dim(job->cli, &job->args->path_starts, "--path-from", job->frame->dim);
    if (status != OT_OK || !OT_RESERVE(starts, given->count + read->count))
        return status == OT_OK ? ot_fail_memory(&job->cli->error) : status;
    for (size_t i = 0; i < given->count; i++)
        starts->items[starts->count++] = given->items[i];
    for (size_t i = 0; i < starts->count; i += (size_t)job->frame->dim)
        ot_world_to_frame(&job->cli->world, starts->items + i, job->frame->dim);
    ot_table points = eikonal_path_starts(job);
    job->walled += ot_eikonal_count_walled(&job->in->problem, &points);
    for (size_t i = 0; i < read->count; i++)
        starts->items[starts->count++] = read->items[i];
    return OT_OK;
}

static ot_status note_walled(eikonal_job *job)
{
    size_t count = job->walled;
    job->walled = 0;
    if (count == 0)
        return OT_OK;
    return cli_note(job->cli, "%zu receiver%s in %s, so nothing arrives; %s", count,
                    count == 1 ? " lies" : "s lie", count == 1 ? "a wall" : "walls",
                    job->in->problem.snap > 0 ? "no open node is as near as --snap"
                                              : "--snap joins such points to open ground");
}

/* A column for each component of the saved times. */
static ot_status look_up_points(eikonal_job *job, double *values, const ot_table *points)
{
    ot_table times;
    ot_status status = ot_eikonal_each_at(&times, &job->report, &job->in->problem, points,
                                          &job->options, &job->cli->error);
    for (size_t i = 0; i < times.rows * times.columns; i++)
        values[i % times.columns * times.rows + i / times.columns] = times.values[i];
    ot_table_free(&times);
    return status;
}

static ot_status answer_points(void *context, void *answers, cli_table *queries)
{
    eikonal_job *job = context;
    ot_status status = check_points(job);
    if (status != OT_OK)
        return status;
    ot_table points = cli_table_values(queries);
    if (!job->arrivals)
        return look_up_points(job, answers, &points);
    const ot_grid *extension = job->args->extend_path ? &job->grid : NULL;
    bool labels = !extension && job->options.labels;
    double *values = answers;
    ot_arrivals_at_points(values, job->arrivals, &points, extension, labels, &job->cli->run);
    if (labels)
        eikonal_name_labels(job->in, values, points.rows);
    return OT_OK;
}

static ot_status write_at_points(eikonal_job *job)
{
    size_t count = job->args->extend_path ? job->grid.components
                   : job->arrivals        ? 1
                                          : job->in->times.components;
    ot_column *columns = ot_alloc(count, sizeof *columns);
    if (!columns)
        return ot_fail_memory(&job->cli->error);
    if (job->options.labels)
        columns[0] = (ot_column){"source", OT_WHOLE};
    else
        cli_name_components(columns, count, job->args->extend_path ? "value" : "time");
    ot_status status =
        cli_answer_rows(job->cli, &job->points, BATCH_ROWS, columns, count, answer_points, job);
    ot_free(columns);
    return status;
}

static ot_status write_paths(eikonal_job *job)
{
    ot_table starts = eikonal_path_starts(job), path;
    path_writer writer;
    ot_status status = eikonal_open_paths(&writer, job, false);
    for (size_t i = 0; status == OT_OK && i < starts.rows; i++) {
        cli_enter(job->cli, CLI_COMPUTE);
        status = ot_arrivals_path(&path, job->arrivals, starts.values + i * starts.columns,
                                  &job->cli->error);
        cli_enter(job->cli, CLI_WRITE);
        if (status == OT_OK)
            status = eikonal_write_path(&writer, &path, 0, i);
        ot_table_free(&path);
    }
    return ot_table_writer_close(&writer.table, status);
}

void eikonal_name_labels(const eikonal_inputs *in, double *labels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        labels[i] = labels[i] < 0 ? labels[i] : in->source_names.items[(size_t)labels[i]];
}

static ot_status write_labels(eikonal_job *job)
{
    ot_status status = ot_arrivals_labels(&job->grid, job->arrivals, &job->cli->error);
    if (status != OT_OK)
        return status;
    eikonal_name_labels(job->in, job->grid.values, ot_frame_nodes(job->frame));
    return cli_write_grid(job->cli, &job->grid);
}

static ot_status answer_once(eikonal_job *job)
{
    const eikonal_arguments *args = job->args;
    ot_error *err = &job->cli->error;
    ot_status status =
        ot_eikonal_solve(&job->arrivals, &job->report, &job->in->problem, &job->options, err);
    if (status == OT_OK && args->extend_path)
        status = ot_arrivals_extend(&job->grid, job->arrivals, &job->in->quantity, err);
    if (status != OT_OK)
        return status;
    if (args->at_path)
        return write_at_points(job);
    if (eikonal_wants_paths(args))
        return write_paths(job);
    if (job->options.labels)
        return write_labels(job);
    return cli_write_grid(job->cli,
                          args->extend_path ? &job->grid : ot_arrivals_times(job->arrivals));
}

/* Saved times of several components are those of --each, whether or not that is given again. */
static ot_status answer(eikonal_job *job)
{
    const eikonal_arguments *args = job->args;
    const ot_grid *saved = job->in->problem.times;
    if (saved && !args->at_path && !eikonal_wants_paths(args) && !args->extend_path)
        return cli_write_grid(job->cli, saved);
    bool has_several = saved && saved->components > 1 && !args->extend_path;
    if (args->each || (has_several && !args->at_path))
        return eikonal_answer_each(job);
    return has_several ? write_at_points(job) : answer_once(job);
}

void eikonal_add_stats(cli_context *cli, const ot_eikonal_report *report, const ot_frame *frame)
{
    cli_stat(cli, "method=%s", report->method);
    cli_stat(cli, "stencil=%s", report->stencil == OT_STENCIL_ADJACENT ? "adjacent" : "diagonal");
    cli_stat(cli, "order=%d", report->order);
    cli_stat(cli, "factored=%s", report->factored ? "yes" : "no");
    cli_stat(cli, "nodes=%zu", ot_frame_nodes(frame));
    cli_stat(cli, "reached=%zu", report->reached);
}

ot_status eikonal_answer(cli_context *cli, const eikonal_arguments *args, const eikonal_inputs *in)
{
    eikonal_job job = {.cli = cli,
                       .args = args,
                       .in = in,
                       .frame = eikonal_frame(in),
                       .options = eikonal_options_of(cli, args)};
    const char *points = args->at_path ? args->at_path : args->paths_path;
    ot_status status = points ? open_points(&job, points) : OT_OK;
    if (status == OT_OK && eikonal_wants_paths(args))
        status = list_path_starts(&job);
    if (status == OT_OK)
        status = note_walled(&job);
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = answer(&job);
    if (status == OT_OK)
        status = note_walled(&job);
    if (status == OT_OK && job.report.order > 0)
        eikonal_add_stats(cli, &job.report, job.frame);
    cli_table_close(&job.points);
    ot_arrivals_free(job.arrivals);
    ot_grid_free(&job.grid);
    ot_free(job.path_starts.items);
    return status;
}
