/* Solving, and the kinds of output: grids, values at points, and paths. */
#include "base/parallel.h"
#include "eikonal/eikonal_tool.h"

enum { BATCH_ROWS = 1 << 16, POINTS_PER_TASK = 1 << 10 };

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
    double *answers;
} session;

static ot_status check_points(session *s)
{
    ot_table points = cli_table_values(&s->points);
    if (points.rows > 0 && points.columns != (size_t)s->frame->dim)
        return cli_usage_error(s->cli, "the points are %zu-D, but the grid is %d-D", points.columns,
                               s->frame->dim);
    ot_status status = OT_OK;
    for (size_t row = 0; status == OT_OK && row < points.rows; row++)
        status =
            eikonal_check_inside(&s->points, row, points.values + row * points.columns, s->frame);
    return status;
}

/* Before the solve, so that a mistake costs no time. Receivers of one solve stream later. */
static ot_status open_points(session *s, const char *path)
{
    ot_table_request request = cli_points_request(s->cli, s->frame->dim);
    request.keep_lines = true;
    if (s->args->at_path && !s->args->each)
        return cli_table_open(s->cli, &s->points, path, &request);
    ot_status status = cli_table_load(s->cli, &s->points, path, &request);
    return status == OT_OK ? check_points(s) : status;
}

static double numbered(const cli_context *cli, double label)
{
    return label < 0 ? label : label + cli->base;
}

static bool answer_some_points(void *context, size_t task, int worker)
{
    (void)worker;
    const session *s = context;
    ot_table points = cli_table_values(&s->points);
    size_t end = ot_size_min((task + 1) * POINTS_PER_TASK, points.rows);
    for (size_t row = task * POINTS_PER_TASK; row < end; row++) {
        const double *point = points.values + row * points.columns;
        if (s->args->extend_path)
            ot_arrivals_sample(s->arrivals, s->answers + row * s->grid.components, &s->grid, point);
        else if (s->options.labels)
            s->answers[row] = numbered(s->cli, (double)ot_arrivals_label_at(s->arrivals, point));
        else
            s->answers[row] = ot_arrivals_time_at(s->arrivals, point);
    }
    return true;
}

static ot_status answer_points(void *context, void *answers, cli_table *queries)
{
    session *s = context;
    ot_status status = check_points(s);
    s->answers = answers;
    if (status == OT_OK)
        ot_parallel_for(ot_run_threads(&s->cli->run),
                        ot_pieces(queries->batch.rows, POINTS_PER_TASK), answer_some_points, s);
    return status;
}

static ot_status write_at_points(session *s)
{
    size_t count = s->args->extend_path ? s->grid.components : 1;
    ot_column *columns = ot_alloc(count, sizeof *columns);
    char(*names)[32] = ot_alloc(count, sizeof *names);
    ot_status status = columns && names ? OT_OK : ot_fail_memory(&s->cli->error);
    for (size_t i = 0; status == OT_OK && i < count; i++) {
        snprintf(names[i], sizeof *names, "value_%zu", i + 1);
        columns[i] = s->options.labels       ? (ot_column){"source", OT_WHOLE}
                     : !s->args->extend_path ? (ot_column){"time", OT_REAL}
                                             : (ot_column){count > 1 ? names[i] : "value", OT_REAL};
    }
    if (status == OT_OK)
        status = cli_answer_rows(s->cli, &s->points, BATCH_ROWS, columns, count, answer_points, s);
    ot_free(columns);
    ot_free(names);
    return status;
}

static ot_status write_path(session *s, ot_table_writer *writer, const double *from)
{
    ot_table path;
    cli_enter(s->cli, CLI_COMPUTE);
    ot_status status = ot_arrivals_path(&path, s->arrivals, from, &s->cli->error);
    cli_enter(s->cli, CLI_WRITE);
    if (status == OT_OK && (writer->rows_written > 0 || writer->style.is_continuation))
        status = ot_table_writer_list(writer, NULL, 0, OT_REAL);
    if (status == OT_OK)
        status = ot_table_writer_rows(writer, path.values, path.rows, NULL);
    ot_table_free(&path);
    return status;
}

static ot_status write_paths(session *s)
{
    size_t dim = (size_t)s->frame->dim;
    ot_column columns[4] = {{"x", OT_REAL}, {"y", OT_REAL}, {"z", OT_REAL}};
    columns[dim] = (ot_column){"time", OT_REAL};
    ot_table_style style = cli_table_style(s->cli, columns, dim + 1);
    const ot_doubles *lists[] = {&s->args->path_starts.coordinates, &s->points.batch.values};

    ot_table_writer writer;
    ot_status status = ot_table_writer_open(&writer, &s->cli->output, &style);
    for (size_t list = 0; list < OT_COUNT(lists); list++)
        for (size_t i = 0; status == OT_OK && i < lists[list]->count; i += dim)
            status = write_path(s, &writer, lists[list]->items + i);
    if (status == OT_OK)
        status = ot_table_writer_finish(&writer);
    ot_table_writer_close(&writer);
    return status;
}

void eikonal_number_labels(const cli_context *cli, double *labels, size_t count)
{
    for (size_t i = 0; i < count; i++)
        labels[i] = numbered(cli, labels[i]);
}

static ot_status write_labels(session *s)
{
    ot_status status = ot_arrivals_labels(&s->grid, s->arrivals, &s->cli->error);
    if (status != OT_OK)
        return status;
    eikonal_number_labels(s->cli, s->grid.values, ot_frame_nodes(s->frame));
    return cli_write_grid(s->cli, &s->grid);
}

static ot_status answer_once(session *s)
{
    const eikonal_arguments *args = s->args;
    ot_error *err = &s->cli->error;
    ot_status status =
        ot_eikonal_solve(&s->arrivals, &s->report, &s->in->problem, &s->options, err);
    if (status == OT_OK && args->extend_path)
        status = ot_arrivals_extend(&s->grid, s->arrivals, &s->in->quantity, err);
    if (status != OT_OK)
        return status;
    if (args->at_path)
        return write_at_points(s);
    if (args->paths_path || args->path_starts.dim)
        return write_paths(s);
    if (s->options.labels)
        return write_labels(s);
    return cli_write_grid(s->cli, args->extend_path ? &s->grid : ot_arrivals_times(s->arrivals));
}

static ot_status write_pairs(cli_context *cli, const ot_table *times)
{
    static const ot_column columns[] = {
        {"source", OT_WHOLE}, {"receiver", OT_WHOLE}, {"time", OT_REAL}};
    size_t count = times->rows * times->columns;
    double(*rows)[OT_COUNT(columns)] = ot_alloc(count, sizeof *rows);
    if (!rows)
        return ot_fail_memory(&cli->error);
    for (size_t i = 0; i < count; i++) {
        size_t source = i / times->columns, receiver = i % times->columns;
        rows[i][0] = numbered(cli, (double)(cli_rows_before(cli) + source));
        rows[i][1] = numbered(cli, (double)receiver);
        rows[i][2] = times->values[i];
    }
    ot_status status =
        cli_write_table(cli, cli_table_style(cli, columns, OT_COUNT(columns)), rows, count, NULL);
    ot_free(rows);
    return status;
}

static ot_status answer_each(session *s)
{
    const ot_eikonal_problem *problem = &s->in->problem;
    ot_error *err = &s->cli->error;
    if (!s->args->at_path) {
        ot_status status = ot_eikonal_each(&s->grid, &s->report, problem, &s->options, err);
        return status == OT_OK ? cli_write_grid(s->cli, &s->grid) : status;
    }
    ot_table times, receivers = cli_table_values(&s->points);
    ot_status status =
        ot_eikonal_each_at(&times, &s->report, problem, &receivers, &s->options, err);
    if (status == OT_OK)
        status = write_pairs(s->cli, &times);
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
    session s = {.cli = cli,
                 .args = args,
                 .in = in,
                 .frame = &in->speed.frame,
                 .options = eikonal_options_of(cli, args)};
    const char *points = args->at_path ? args->at_path : args->paths_path;
    ot_status status = points ? open_points(&s, points) : OT_OK;
    if (status == OT_OK)
        status = eikonal_check_dim(cli, &args->path_starts, "--path-from", s.frame->dim);
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = args->each ? answer_each(&s) : answer_once(&s);
    if (status == OT_OK)
        eikonal_add_stats(cli, &s.report, s.frame);
    if (points)
        cli_table_close(&s.points);
    ot_arrivals_free(s.arrivals);
    ot_grid_free(&s.grid);
    return status;
}
