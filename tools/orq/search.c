/* From the inputs, through an index, to the printer. */
#include <inttypes.h>

#include "base/parallel.h"
#include "text/number.h"
#include "tools/orq/groups.h"
#include "tools/orq/inputs.h"
#include "tools/orq/request.h"

typedef struct {
    cli_context *cli;
    orq_arguments *args;
    const ot_doubles *radii; /* of the queries at hand, or NULL */
    ot_orq_options options;
    ot_orq_queries queries;
    ot_orq_index *index;
    orq_printer printer;
    double progress_from, progress_to; /* the share of the input that is being answered */
} search;

static void report_progress(void *context, double fraction)
{
    const search *job = context;
    ot_run_report(&job->cli->run,
                  job->progress_from + fraction * (job->progress_to - job->progress_from));
}

/* Builds the index, tuned for `rows`, and starts the output. */
static ot_status begin(search *job, const ot_table *points, const ot_table *rows, bool are_all)
{
    cli_context *cli = job->cli;
    ot_status status =
        orq_make_request(cli, job->args, points->columns, &job->options, &job->queries);
    job->queries.rows = rows;
    job->queries.radii = job->radii ? job->radii->items : NULL;
    job->options.expected = &job->queries;
    job->options.only_expected = are_all;
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = ot_orq_build(&job->index, points, &job->options, &cli->error);
    job->printer.list_length = ot_size_min(
        job->queries.nearest, points->rows - (points->rows > 0 && job->queries.no_self));
    return status == OT_OK ? orq_printer_open(&job->printer) : status;
}

static ot_status answer(search *job, double progress)
{
    job->queries.radii = job->radii ? job->radii->items : NULL;
    job->progress_from = job->progress_to;
    job->progress_to = progress;
    ot_run run = {job->cli->run.threads, report_progress, job};
    cli_enter(job->cli, CLI_COMPUTE);
    ot_status status =
        ot_orq_search(job->index, &job->queries, &run, orq_print, &job->printer, &job->cli->error);
    return status == OT_OK ? orq_print_last_gaps(&job->printer) : status;
}

/* Those that lack a value are left out of the search, and the printer puts the numbers right. */
static ot_table whole_rows(cli_table *table)
{
    return ot_table_batch_close_up(&table->batch, &table->reader);
}

static ot_status answer_stream(search *job, const ot_table *points, orq_inputs *inputs)
{
    ot_status status = orq_inputs_next(job->cli, inputs);
    ot_table rows = whole_rows(&inputs->queries);
    if (status == OT_OK)
        status = begin(job, points, &rows, inputs->is_last_batch);
    for (size_t gaps = 0; status == OT_OK && inputs->queries.batch.rows > 0;) {
        job->printer.first_query = cli_rows_before(job->cli) + inputs->queries.batch.first_row;
        job->queries.first_point = job->printer.first_query - gaps;
        gaps += inputs->queries.batch.missing.count;
        status = answer(job, ot_source_progress(&inputs->queries.source));
        if (status == OT_EINVAL && job->queries.no_self)
            ot_error_locate(&job->cli->error, inputs->queries.source.name, 0);
        if (status == OT_OK)
            status = orq_inputs_next(job->cli, inputs);
        rows = whole_rows(&inputs->queries);
    }
    job->queries.rows = NULL;
    return status;
}

static ot_status answer_at_once(search *job, const ot_table *points, const ot_table *rows)
{
    ot_status status = begin(job, points, rows, true);
    if (status == OT_OK)
        status = answer(job, 1);
    job->queries.rows = NULL;
    return status;
}

/* Where no row tells the dimension, any will do that suits the options. */
static size_t dimension(const search *job, const orq_inputs *inputs)
{
    size_t listed = ot_size_max(job->args->around.count, job->args->domain.lo.count);
    if (job->args->geographic)
        return 2;
    return inputs->dim ? inputs->dim : ot_size_min(ot_size_max(listed, 1), OT_ORQ_MAX_DIM);
}

static ot_status find_groups(search *job, const ot_table *points, const cli_table *table)
{
    cli_context *cli = job->cli;
    ot_status status =
        orq_make_request(cli, job->args, points->columns, &job->options, &job->queries);
    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = ot_orq_build(&job->index, points, &job->options, &cli->error);
    return status == OT_OK ? orq_print_groups(cli, job->args, job->index, table) : status;
}

static ot_status search_tables(search *job, orq_inputs *inputs)
{
    cli_context *cli = job->cli;
    inputs->second = orq_shape(cli, job->args) == OT_ORQ_BOXES ? ORQ_BOXES
                     : cli->files[1]                           ? ORQ_CENTRES
                                                               : ORQ_OWN_POINTS;
    bool is_own = inputs->second == ORQ_OWN_POINTS;
    orq_arguments *args = job->args;
    const cli_table *queries = is_own ? &inputs->points : &inputs->queries;
    if (args->records || cli->append)
        job->printer.echoed = args->records ? &inputs->points : queries;
    job->printer.joined = args->records && cli->append ? queries : NULL;
    job->radii = args->radius.column ? &inputs->radii : NULL;
    inputs->keeps_points = args->thin || job->printer.echoed == &inputs->points;
    ot_status status = orq_inputs_open(cli, inputs);
    if (status == OT_OK && args->periodic && args->domain.lo.count == 0)
        status = orq_take_cell(cli, &args->domain, &inputs->points);
    if (status != OT_OK)
        return status;
    ot_table points = whole_rows(&inputs->points);
    job->printer.points = &inputs->points.batch;
    job->printer.queries = &queries->batch;
    points.columns = dimension(job, inputs);
    if (args->clusters || args->thin)
        return find_groups(job, &points, &inputs->points);
    return is_own ? answer_at_once(job, &points, NULL) : answer_stream(job, &points, inputs);
}

static ot_status read_surface(cli_context *cli, ot_mesh *mesh, const char *path)
{
    ot_status status =
        ot_mesh_read(mesh, path, &(ot_mesh_options){.table.notes = &cli->notes}, &cli->error);
    if (status != OT_OK || mesh->corners > 1)
        return status;
    return ot_fail(&cli->error, OT_EINVAL, "%s: there are only points; --contact needs a mesh",
                   ot_input_name(path));
}

static ot_status copy_vertices(ot_table *points, const ot_mesh *mesh, ot_error *err)
{
    size_t dim = (size_t)mesh->dim;
    ot_status status = ot_table_create(points, mesh->vertex_count, dim, err);
    for (size_t vertex = 0; vertex < points->rows; vertex++)
        memcpy(points->values + vertex * dim, mesh->vertices + 3 * vertex, dim * sizeof(double));
    return status;
}

static ot_status search_contacts(search *job)
{
    cli_context *cli = job->cli;
    ot_mesh before = {0}, after = {0};
    ot_table boxes = {0};
    ot_status status = read_surface(cli, &before, cli->files[0]);
    if (status == OT_OK && cli->files[1])
        status = read_surface(cli, &after, cli->files[1]);

    cli_enter(cli, CLI_COMPUTE);
    if (status == OT_OK)
        status = ot_orq_capture_boxes(&boxes, &before, cli->files[1] ? &after : NULL,
                                      job->args->margin, &cli->error);
    if (status == OT_OK && job->args->penetration && before.corners != before.dim)
        status = ot_fail(&cli->error, OT_EINVAL,
                         "%s: nothing passes through a curve in space; --penetration needs faces",
                         ot_input_name(cli->files[0]));
    ot_table points = {0};
    if (status == OT_OK)
        status = copy_vertices(&points, &before, &cli->error);
    job->printer.own_mesh = job->args->no_self || job->args->penetration ? &before : NULL;
    job->printer.moved_mesh = job->args->penetration ? &after : NULL;
    if (status == OT_OK)
        status = answer_at_once(job, &points, &boxes);
    job->printer.own_mesh = job->printer.moved_mesh = NULL;

    ot_table_free(&points);
    ot_table_free(&boxes);
    ot_mesh_free(&before);
    ot_mesh_free(&after);
    return status;
}

static void report(const search *job)
{
    ot_orq_summary index = ot_orq_describe(job->index);
    cli_stat(job->cli, "method=%s", index.method);
    if (index.leaf_size > 0)
        cli_stat(job->cli, "leaf_size=%zu", index.leaf_size);
    if (index.cell_size > 0)
        cli_stat(job->cli, "cell_size=%s", ot_real_text(index.cell_size).text);
    cli_stat(job->cli, "index_bytes=%zu", index.bytes);
    if (!job->args->clusters && !job->args->thin)
        cli_stat(job->cli, "pairs=%" PRIu64, job->printer.pairs);
}

ot_status orq_run(cli_context *cli, void *arguments)
{
    orq_arguments *args = arguments;
    orq_inputs inputs = {.args = args};
    search job = {.cli = cli, .args = args};
    job.printer = (orq_printer){.cli = cli,
                                .form = orq_output_form(args),
                                .distances = args->distance,
                                .is_contact = args->contact};

    ot_status status = orq_check_arguments(cli, args);
    if (status == OT_OK)
        status = args->contact ? search_contacts(&job) : search_tables(&job, &inputs);
    if (status == OT_OK)
        report(&job);

    if (job.printer.columns)
        status = orq_printer_close(&job.printer, status);
    ot_orq_free(job.index);
    orq_inputs_close(&inputs);
    return status;
}
