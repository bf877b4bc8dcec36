/* The answers for each source: grids, and times, paths or sensitivities for each receiver. */
#include "tools/cli/rows.h"
#include "tools/eikonal/job.h"

/* Times that were saved come without their sources. */
static double source_number(const eikonal_job *job, size_t source)
{
    const ot_doubles *names = &job->in->source_names;
    double number = source < names->count ? names->items[source] : (double)source + job->cli->base;
    return (double)cli_rows_before(job->cli) + number;
}

/* Points from options come before the table's, of which some may have been passed over. */
static double point_number(const eikonal_job *job, size_t point)
{
    size_t given = job->args->path_starts.coordinates.count / (size_t)job->frame->dim;
    if (point >= given)
        point = given + ot_record_of_row(&job->points.reader.missing, point - given);
    return (double)point + job->cli->base;
}

ot_status eikonal_open_paths(path_writer *writer, eikonal_job *job, bool has_sources)
{
    size_t dim = (size_t)job->frame->dim;
    *writer = (path_writer){.job = job};
    if (job->args->path_ids && has_sources)
        writer->columns[writer->ids++] = (ot_column){"source", OT_WHOLE};
    if (job->args->path_ids)
        writer->columns[writer->ids++] = (ot_column){"path", OT_WHOLE};
    *cli_name_axes(writer->columns + writer->ids, dim, "") = (ot_column){"time", OT_REAL};
    ot_table_style style = cli_table_style(job->cli, writer->columns, writer->ids + dim + 1);
    style.is_curves = true;
    cli_enter(job->cli, CLI_WRITE);
    return ot_table_writer_open(&writer->table, &job->cli->output, &style);
}

ot_status eikonal_write_path(path_writer *writer, const ot_table *path, size_t source, size_t point)
{
    cli_context *cli = writer->job->cli;
    size_t dim = (size_t)writer->job->frame->dim, ids = writer->ids, width = ids + dim + 1;
    double *rows = ot_alloc(path->rows, width * sizeof *rows);
    if (!rows)
        return ot_fail_memory(&cli->error);
    for (size_t row = 0; row < path->rows; row++) {
        double *to = rows + row * width;
        to[0] = ids == 2 ? source_number(writer->job, source)
                         : (double)cli_rows_before(cli) + point_number(writer->job, point);
        to[1] = point_number(writer->job, point);
        memcpy(to + ids, path->values + (row + 1) * path->columns - (dim + 1),
               (dim + 1) * sizeof *to);
        ot_world_from_frame(&cli->world, to + ids, (int)dim);
    }
    ot_table_writer *table = &writer->table;
    ot_status status = OT_OK;
    if (ids == 0 && (table->rows_written > 0 || table->style.is_continuation))
        status = ot_table_writer_list(table, NULL, 0, OT_REAL);
    if (status == OT_OK)
        status = ot_table_writer_rows(table, rows, path->rows, NULL);
    ot_free(rows);
    return status;
}

static ot_status write_paths(eikonal_job *job, const ot_table *all)
{
    path_writer writer;
    ot_status status = eikonal_open_paths(&writer, job, true);
    for (size_t first = 0, end = 0; status == OT_OK && first < all->rows; first = end) {
        double *row = all->values + first * all->columns;
        while (end < all->rows && all->values[end * all->columns] == row[0] &&
               all->values[end * all->columns + 1] == row[1])
            end++;
        status = eikonal_write_path(&writer, &(ot_table){end - first, all->columns, row},
                                    (size_t)row[0], (size_t)row[1]);
    }
    return ot_table_writer_close(&writer.table, status);
}

static ot_status write_times(eikonal_job *job, const ot_table *times)
{
    static const ot_column columns[] = {
        {"source", OT_WHOLE}, {"receiver", OT_WHOLE}, {"time", OT_REAL}};
    cli_context *cli = job->cli;
    ot_table_style style = cli_table_style(cli, columns, OT_COUNT(columns));
    style.has_rows = true;
    style.rows = times->rows * times->columns;
    cli_rows rows;
    cli_enter(cli, CLI_WRITE);
    ot_status status = cli_rows_open(&rows, cli, style, cli->append ? &job->points : NULL);
    for (size_t i = 0; status == OT_OK && i < style.rows; i++, status = cli->output.status) {
        size_t source = i / times->columns, receiver = i % times->columns;
        ot_value *row = cli_rows_add(&rows, receiver);
        row[0].real = source_number(job, source);
        row[1].real = point_number(job, receiver);
        row[2].real = times->values[i];
    }
    return cli_rows_close(&rows, status);
}

/* In Matrix Market's coordinate form, which counts from 1. */
static ot_status write_matrix(eikonal_job *job, const ot_table *entries, size_t receivers)
{
    static const ot_column columns[] = {{"", OT_WHOLE}, {"", OT_WHOLE}, {"", OT_REAL}};
    cli_context *cli = job->cli;
    const ot_eikonal_problem *problem = &job->in->problem;
    size_t sources = problem->times ? problem->times->components : problem->sources->rows;
    cli_enter(cli, CLI_WRITE);
    ot_sink_printf(&cli->output, "%%%%MatrixMarket matrix coordinate real general\n%zu %zu %zu\n",
                   sources * receivers, ot_frame_nodes(job->frame), entries->rows);
    ot_table_style style = cli_table_style(cli, columns, OT_COUNT(columns));
    style.format = "text";
    cli_rows rows;
    ot_status status = cli_rows_open(&rows, cli, style, NULL);
    for (size_t i = 0; status == OT_OK && i < entries->rows; i++, status = cli->output.status) {
        const double *entry = entries->values + i * entries->columns;
        ot_value *row = cli_rows_add(&rows, 0);
        row[0].real = entry[0] * (double)receivers + entry[1] + 1;
        row[1].real = entry[2] + 1;
        row[2].real = entry[3];
    }
    return cli_rows_close(&rows, status);
}

ot_status eikonal_answer_each(eikonal_job *job)
{
    const eikonal_arguments *args = job->args;
    const ot_eikonal_problem *problem = &job->in->problem;
    ot_error *err = &job->cli->error;
    ot_table out,
        points = args->at_path ? cli_table_values(&job->points) : eikonal_path_starts(job);
    ot_status status;
    if (args->sensitivity) {
        status =
            ot_eikonal_each_sensitivity(&out, &job->report, problem, &points, &job->options, err);
        status = status == OT_OK ? write_matrix(job, &out, points.rows) : status;
    } else if (args->at_path) {
        status = ot_eikonal_each_at(&out, &job->report, problem, &points, &job->options, err);
        status = status == OT_OK ? write_times(job, &out) : status;
    } else if (eikonal_wants_paths(args)) {
        status = ot_eikonal_each_path(&out, &job->report, problem, &points, &job->options, err);
        status = status == OT_OK ? write_paths(job, &out) : status;
    } else {
        status = ot_eikonal_each(&job->grid, &job->report, problem, &job->options, err);
        return status == OT_OK ? cli_write_grid(job->cli, &job->grid) : status;
    }
    ot_table_free(&out);
    return status;
}
