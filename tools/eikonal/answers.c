/* Solving, and the kinds of output: grids, values at points, and paths. */
#include "eikonal/sample.h"
#include "tools/cli/rows.h"
#include "tools/eikonal/eikonal_tool.h"

enum { BATCH_ROWS = 1 << 16 };

typedef struct {
    cli_context *cli;
    const eikonal_arguments *args;
    const eikonal_inputs *in;
    const ot_frame *frame;
    ot_eikonal_options options;
    ot_eikonal_report report;
    cli_table points; /* of --at or --paths-from */
    ot_arrivals *arrivals;
    ot_grid grid; /* the labels, the extension, or each source's times */
} eikonal_job;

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
                                      job->frame);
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

static double numbered(const cli_context *cli, double label)
{
    return label < 0 ? label : label + cli->base;
}

static ot_status answer_points(void *context, void *answers, cli_table *queries)
{
    eikonal_job *job = context;
    ot_status status = check_points(job);
    if (status != OT_OK)
        return status;
    ot_table points = cli_table_values(queries);
    const ot_grid *extension = job->args->extend_path ? &job->grid : NULL;
    bool labels = !extension && job->options.labels;
    double *values = answers;
    ot_arrivals_at_points(values, job->arrivals, &points, extension, labels, &job->cli->run);
    for (size_t row = 0; labels && row < points.rows; row++)
        values[row] = numbered(job->cli, values[row]);
    return OT_OK;
}

static ot_status write_at_points(eikonal_job *job)
{
    size_t count = job->args->extend_path ? job->grid.components : 1;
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

static ot_status write_path(eikonal_job *job, ot_table_writer *writer, const double *from)
{
    ot_table path;
    cli_enter(job->cli, CLI_COMPUTE);
    ot_status status = ot_arrivals_path(&path, job->arrivals, from, &job->cli->error);
    for (size_t row = 0; status == OT_OK && row < path.rows; row++)
        ot_world_from_frame(&job->cli->world, path.values + row * path.columns, job->frame->dim);
    cli_enter(job->cli, CLI_WRITE);
    if (status == OT_OK && (writer->rows_written > 0 || writer->style.is_continuation))
        status = ot_table_writer_list(writer, NULL, 0, OT_REAL);
    if (status == OT_OK)
        status = ot_table_writer_rows(writer, path.values, path.rows, NULL);
    ot_table_free(&path);
    return status;
}

static ot_status write_paths(eikonal_job *job)
{
    size_t dim = (size_t)job->frame->dim;
    ot_column columns[4];
    *cli_name_axes(columns, dim, "") = (ot_column){"time", OT_REAL};
    ot_table_style style = cli_table_style(job->cli, columns, dim + 1);
    const ot_doubles *lists[] = {&job->args->path_starts.coordinates, &job->points.batch.values};
    for (size_t i = 0; i < lists[0]->count; i += dim)
        ot_world_to_frame(&job->cli->world, lists[0]->items + i, job->frame->dim);

    ot_table_writer writer;
    ot_status status = ot_table_writer_open(&writer, &job->cli->output, &style);
    for (size_t list = 0; list < OT_COUNT(lists); list++)
        for (size_t i = 0; status == OT_OK && i < lists[list]->count; i += dim)
            status = write_path(job, &writer, lists[list]->items + i);
    return ot_table_writer_close(&writer, status);
}

void eikonal_number_labels(const cli_context *cli, double *labels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        labels[i] = numbered(cli, labels[i]);
}

static ot_status write_labels(eikonal_job *job)
{
    ot_status status = ot_arrivals_labels(&job->grid, job->arrivals, &job->cli->error);
    if (status != OT_OK)
        return status;
    eikonal_number_labels(job->cli, job->grid.values, ot_frame_nodes(job->frame));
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
    if (args->paths_path || args->path_starts.dim)
        return write_paths(job);
    if (job->options.labels)
        return write_labels(job);
    return cli_write_grid(job->cli,
                          args->extend_path ? &job->grid : ot_arrivals_times(job->arrivals));
}

static ot_status write_pairs(cli_context *cli, const ot_table *times)
{
    static const ot_column columns[] = {
        {"source", OT_WHOLE}, {"receiver", OT_WHOLE}, {"time", OT_REAL}};
    ot_table_style style = cli_table_style(cli, columns, OT_COUNT(columns));
    style.has_rows = true;
    style.rows = times->rows * times->columns;
    cli_rows rows;
    cli_enter(cli, CLI_WRITE);
    ot_status status = cli_rows_open(&rows, cli, style, NULL);
    for (size_t i = 0; status == OT_OK && i < style.rows; i++, status = cli->output.status) {
        size_t source = i / times->columns, receiver = i % times->columns;
        ot_value *row = cli_rows_add(&rows, 0);
        row[0].real = numbered(cli, (double)(cli_rows_before(cli) + source));
        row[1].real = numbered(cli, (double)receiver);
        row[2].real = times->values[i];
    }
    return cli_rows_close(&rows, status);
}

static ot_status answer_each(eikonal_job *job)
{
    const ot_eikonal_problem *problem = &job->in->problem;
    ot_error *err = &job->cli->error;
    if (!job->args->at_path) {
        ot_status status = ot_eikonal_each(&job->grid, &job->report, problem, &job->options, err);
        return status == OT_OK ? cli_write_grid(job->cli, &job->grid) : status;
    }
    ot_table times, receivers = cli_table_values(&job->points);
    ot_status status =
        ot_eikonal_each_at(&times, &job->report, problem, &receivers, &job->options, err);
    if (status == OT_OK)
        status = write_pairs(job->cli, &times);
    ot_table_free(&times);
    return status;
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
                       .frame = &in->speed.frame,
                       .options = eikonal_options_of(cli, args)};
    const char *points = args->at_path ? args->at_path : args->paths_path;
    ot_status status = points ? open_points(&job, points) : OT_OK;
    if (status == OT_OK)
        status = eikonal_check_dim(cli, &args->path_starts, "--path-from", job.frame->dim);
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = args->each ? answer_each(&job) : answer_once(&job);
    if (status == OT_OK)
        eikonal_add_stats(cli, &job.report, job.frame);
    cli_table_close(&job.points);
    ot_arrivals_free(job.arrivals);
    ot_grid_free(&job.grid);
    return status;
}
