/* Making a spline: from an expression, a command, a grid, a table or another spline's file. */
#include <orthant/expr.h>

#include "base/parallel.h"
#include "data/frame.h"
#include "io/grid_read.h"
#include "io/npy.h"
#include "io/number.h"
#include "io/sniff.h"
#include "thbfit/thbfit_tool.h"

enum { POINTS_PER_TASK = 1 << 13 };

typedef struct {
    cli_context *cli;
    thbfit_arguments *args;
    ot_spline spline;
    ot_thb_report report;
} fit_job;

typedef struct {
    ot_expr *expr;
    int threads;
    double *values;
    const ot_table *points;
} formula;

static bool evaluate_some(void *context, size_t task, int worker)
{
    (void)worker;
    const formula *f = context;
    size_t first = task * POINTS_PER_TASK, columns = f->points->columns;
    ot_expr_eval(f->expr, f->values + first, f->points->values + first * columns, columns,
                 ot_size_min(POINTS_PER_TASK, f->points->rows - first));
    return true;
}

static ot_status evaluate_formula(void *context, double *values, const ot_table *points,
                                  ot_error *err)
{
    (void)err;
    formula *f = context;
    f->values = values;
    f->points = points;
    ot_parallel_for(f->threads, ot_pieces(points->rows, POINTS_PER_TASK), evaluate_some, f);
    return OT_OK;
}

/* Completes the options, now that the dimension is known, and starts the clock. */
static ot_status settle_options(fit_job *job, int dim, bool takes_domain)
{
    cli_context *cli = job->cli;
    const cli_domain *domain = &cli->grid.domain;
    const cli_numbers *cells = &job->args->cells;
    ot_thb_options *options = &job->args->options;
    if (dim > 3)
        return cli_usage_error(cli, "a spline has 1 to 3 dimensions, not %d", dim);
    if (domain->lo.count > 1 && domain->lo.count != dim)
        return cli_usage_error(cli, "--domain has %d axes, but the input is %d-D", domain->lo.count,
                               dim);
    if (cells->count > 1 && cells->count != dim)
        return cli_usage_error(cli, "--cells has %d axes, but the input is %d-D", cells->count,
                               dim);
    options->has_domain = takes_domain && domain->lo.count;
    for (int axis = 0; axis < dim; axis++) {
        options->lo[axis] = cli_number_for_axis(&domain->lo, axis);
        options->hi[axis] = cli_number_for_axis(&domain->hi, axis);
        options->cells[axis] = (size_t)cli_number_for_axis(cells, axis);
    }
    options->max_coefficients = (size_t)job->args->max_coefficients;
    options->method = cli->method;
    options->run = cli->run;
    cli_enter(cli, CLI_COMPUTE);
    return OT_OK;
}

/* The dimension that the options tell, or 0. */
static int stated_dim(const fit_job *job)
{
    const ot_table *mesh = job->args->options.mesh;
    if (job->cli->table.dim)
        return job->cli->table.dim;
    if (job->cli->grid.domain.lo.count > 1)
        return job->cli->grid.domain.lo.count;
    if (job->args->cells.count > 1)
        return job->args->cells.count;
    return mesh && mesh->rows && mesh->columns <= 7 ? (int)mesh->columns / 2 : 0;
}

static ot_status fit_function(fit_job *job, ot_thb_function function)
{
    ot_status status = settle_options(job, function.dim, true);
    if (status != OT_OK)
        return status;
    return ot_thb_fit(&job->spline, &function, &job->args->options, &job->report, &job->cli->error);
}

static ot_status fit_expression(fit_job *job)
{
    formula f = {.threads = ot_run_threads(&job->cli->run)};
    ot_status status = ot_expr_parse(&f.expr, job->args->expression, "xyz", &job->cli->error);
    if (status != OT_OK)
        return status == OT_EINVAL ? OT_EOPTION : status;
    int used = ot_expr_uses(f.expr, 2) ? 3 : ot_expr_uses(f.expr, 1) ? 2 : 1;
    int dim = stated_dim(job) ? stated_dim(job) : used;
    status = dim < used
                 ? cli_usage_error(job->cli, "the expression uses %c, but the domain is %d-D",
                                   'x' + used - 1, dim)
                 : fit_function(job, (ot_thb_function){dim, evaluate_formula, &f});
    ot_expr_free(f.expr);
    return status;
}

static ot_status fit_command(fit_job *job)
{
    int dim = stated_dim(job) ? stated_dim(job) : job->cli->grid.domain.lo.count;
    if (!dim)
        return cli_usage_error(job->cli, "--command needs the dimension; give -d or --domain");
    return fit_function(job, (ot_thb_function){dim, thbfit_run_command, &job->args->command});
}

static ot_status fit_grid(fit_job *job, ot_source *source)
{
    cli_context *cli = job->cli;
    ot_grid grid = {0};
    ot_frame like;
    ot_status status = cli_refuse(cli, "columns raw", "a grid");
    if (status == OT_OK)
        status = cli_read_like(cli, &like);
    if (status == OT_OK)
        status = ot_grid_read_from(&grid, source);
    if (status == OT_OK && cli->table.dim && cli->table.dim != grid.frame.dim)
        status =
            cli_usage_error(cli, "-d is %d, but the grid is %d-D", cli->table.dim, grid.frame.dim);
    if (status == OT_OK)
        status = cli_override_frame(cli, &grid.frame, &like);
    if (status == OT_OK)
        status = settle_options(job, grid.frame.dim, false);
    if (status == OT_OK)
        status =
            ot_thb_fit_grid(&job->spline, &grid, &job->args->options, &job->report, &cli->error);
    ot_grid_free(&grid);
    return status;
}

/* The value is one more column than -d or -c would count for points. */
static ot_status fit_table(fit_job *job, ot_source *source)
{
    cli_context *cli = job->cli;
    ot_table_request request = {.options = cli->table, .all_numeric = true, .axes_first = true};
    request.options.dim += request.options.dim > 0;
    ot_table table = {0};
    ot_status status = cli_refuse(cli, "size spacing origin like", "scattered data");
    if (status == OT_OK)
        status = ot_table_read_from(&table, source, &request);
    if (status == OT_OK && (table.rows == 0 || table.columns < 2 || table.columns > 4))
        status = ot_source_fail_at(source, 0,
                                   "expected rows x [y [z]] value, not %zu of %zu column%s; "
                                   "-c chooses columns",
                                   table.rows, table.columns, ot_plural(table.columns));
    if (status == OT_OK)
        status = settle_options(job, (int)table.columns - 1, true);
    if (status == OT_OK)
        status =
            ot_thb_fit_points(&job->spline, &table, &job->args->options, &job->report, &cli->error);
    ot_table_free(&table);
    return status;
}

/* An npy array may be either. It is a table if it has the shape of one, and no option that is
 * only for grids says otherwise. */
static bool holds_grid(const cli_context *cli, ot_source *source)
{
    if (cli->table.raw || !ot_is_grid(source))
        return false;
    if (ot_sniff(source) != OT_FORMAT_NPY || cli_given(cli, "size spacing origin like"))
        return true;
    if (cli->table.columns)
        return false;
    ot_npy_header header;
    return !ot_npy_peek_header(&header, source) || header.rank != 2 || header.shape[1] > 4;
}

static ot_status convert(fit_job *job, ot_source *source)
{
    ot_thb_pieces *pieces = NULL;
    ot_status status =
        cli_refuse(job->cli, THBFIT_FIT_OPTION_NAMES " " CLI_GRID_OPTION_NAMES " dim columns",
                   "a spline as input; to evaluate it, give --eval");
    if (status == OT_OK)
        status = ot_spline_read_from(&job->spline, source);
    if (status == OT_OK)
        status = thbfit_prepare(&pieces, &job->spline, source);
    ot_thb_pieces_free(pieces);
    return status;
}

static ot_status fit_file(fit_job *job)
{
    cli_context *cli = job->cli;
    ot_status status = cli_refuse(cli, "nodes as-published", "data");
    if (status == OT_OK && cli->file_count == 0)
        status = cli_will_read(cli, NULL);
    if (status != OT_OK)
        return status;
    ot_source source;
    status = ot_table_source_open(&source, cli->files[0], &cli->table, &cli->error);
    if (status == OT_OK)
        status = !cli->table.raw && ot_is_spline(&source) ? convert(job, &source)
                 : holds_grid(cli, &source)               ? fit_grid(job, &source)
                                                          : fit_table(job, &source);
    ot_source_close(&source);
    return status;
}

static ot_status check_arguments(cli_context *cli, const thbfit_arguments *args)
{
    if ((args->expression != NULL) + (args->command != NULL) + cli->file_count > 1)
        return cli_usage_error(cli, "give one of -e, --command and a data file; "
                                    "to evaluate a spline, give --eval");
    ot_status status =
        cli_refuse(cli, "gradient append header digits first-id " CLI_GRID_OUTPUT_NAMES,
                   "fitting; it is for --eval");
    if (status == OT_OK && (args->expression || args->command))
        status = cli_refuse(cli, "smoothing columns raw size spacing origin", "a function");
    if (status == OT_OK && args->options.as_published && args->options.nodes == OT_THB_SMART)
        status = cli_refuse(cli, "nodes", "--as-published, which has Gauss nodes");
    return status;
}

/* For a function, --like stands for the --domain from that grid's first node to its last. */
static ot_status take_domain_of_grid(cli_context *cli)
{
    ot_frame like;
    ot_status status = cli_refuse(cli, "domain", "--like, for a function");
    if (status == OT_OK)
        status = cli_read_like(cli, &like);
    if (status != OT_OK)
        return status;
    if (cli->table.dim && cli->table.dim != like.dim)
        return cli_usage_error(cli, "-d is %d, but the grid is %d-D", cli->table.dim, like.dim);
    cli_domain *domain = &cli->grid.domain;
    cli->table.dim = domain->lo.count = domain->hi.count = like.dim;
    for (int axis = 0; axis < like.dim; axis++) {
        domain->lo.at[axis] = like.origin[axis];
        domain->hi.at[axis] = ot_frame_coordinate(&like, axis, like.size[axis] - 1);
    }
    return OT_OK;
}

static ot_status read_mesh(cli_context *cli, ot_table *mesh, const char *path)
{
    ot_source source;
    ot_table_request request = cli_numbers_request(cli);
    request.boxes_first = request.after_one = true;
    ot_status status = ot_source_open(&source, path, &cli->error);
    if (status == OT_OK)
        status = ot_table_read_from(mesh, &source, &request);
    ot_source_close(&source);
    return status;
}

static void add_stats(cli_context *cli, const ot_thb_report *report, const ot_spline *spline)
{
    cli_stat(cli, "method=%s", report->method ? report->method : "none");
    for (const ot_thb_step *step = report->steps; step < report->steps + report->step_count; step++)
        cli_stat(cli, "depth=%d dofs=%zu max_error=%s computed=%zu evaluations=%zu", step->depth,
                 step->coefficients, ot_real_text(step->max_error).text, step->computed,
                 step->evaluations);
    cli_stat(cli, "coefficients=%zu", spline->count);
    if (report->step_count) {
        cli_stat(cli, "tolerance=%s", ot_real_text(report->tolerance).text);
        cli_stat(cli, "fit_evaluations=%zu", report->fit_evaluations);
        cli_stat(cli, "check_evaluations=%zu", report->check_evaluations);
    }
}

ot_status thbfit_fit(cli_context *cli, thbfit_arguments *args)
{
    fit_job job = {.cli = cli, .args = args};
    ot_table mesh = {0};
    ot_spline_writer *write = NULL;
    ot_status status = check_arguments(cli, args);
    if (status == OT_OK)
        status = ot_spline_writer_find(&write, cli->write.format, cli->output_path, &cli->error);
    if (status == OT_OK && cli->grid.like && (args->expression || args->command))
        status = take_domain_of_grid(cli);
    if (status == OT_OK && args->mesh_path) {
        status = read_mesh(cli, &mesh, args->mesh_path);
        args->options.mesh = &mesh;
    }
    if (status == OT_OK)
        status = args->expression ? fit_expression(&job)
                 : args->command  ? fit_command(&job)
                                  : fit_file(&job);
    if (write && (status == OT_OK || status == OT_ETOLERANCE)) {
        add_stats(cli, &job.report, &job.spline);
        cli_enter(cli, CLI_WRITE);
        status = write(&cli->output, &job.spline) == OT_OK ? status : cli->output.status;
    }
    args->options.mesh = NULL;
    ot_table_free(&mesh);
    ot_spline_free(&job.spline);
    return status;
}
