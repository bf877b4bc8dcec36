#include "tools/thbfit/fit.h"

#include "data/frame.h"
#include "text/number.h"

static ot_status check_arguments(cli_context *cli, const thbfit_arguments *args)
{
    if ((args->expression != NULL) + (args->command != NULL) + cli->file_count > 1)
        return cli_usage_error(cli, "give one of -e, --command and a data file; "
                                    "to evaluate a spline, give --eval");
    ot_status status = cli_refuse(
        cli, "gradient hessian outside append header digits first-id " CLI_GRID_OUTPUT_NAMES,
        "fitting; it is for --eval");
    if (status == OT_OK && (args->expression || args->command))
        status =
            cli_refuse(cli, "smoothing weights bounds max-distance columns raw size spacing origin",
                       "a function");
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
    ot_table_request request = cli_request_for(cli, OT_ROWS_CELLS);
    ot_status status = ot_table_source_open(&source, path, &request.options, &cli->error);
    if (status == OT_OK)
        status = ot_table_read_from(mesh, &source, &request);
    ot_source_close(&source);
    return status;
}

static void add_stats(const thbfit_job *job)
{
    cli_context *cli = job->cli;
    const ot_thb_report *report = &job->report;
    cli_stat(cli, "method=%s", report->method ? report->method : "none");
    for (const ot_thb_step *step = report->steps; step < report->steps + report->step_count; step++)
        cli_stat(cli, "depth=%d dofs=%zu max_error=%s computed=%zu evaluations=%zu", step->depth,
                 step->coefficients, ot_real_text(step->max_error).text, step->computed,
                 step->evaluations);
    cli_stat(cli, "coefficients=%zu", job->spline.count);
    if (report->step_count) {
        cli_stat(cli, "tolerance=%s", ot_real_text(report->tolerance).text);
        cli_stat(cli, "fit_evaluations=%zu", report->fit_evaluations);
        cli_stat(cli, "check_evaluations=%zu", report->check_evaluations);
    }
    if (job->is_data) {
        cli_stat(cli, "smoothing=%.6g", report->smoothing);
        cli_stat(cli, "validation_rms=%.6g", report->validation_rms);
        cli_stat(cli, "iterations=%zu", report->iterations);
    }
}

ot_status thbfit_fit(cli_context *cli, thbfit_arguments *args)
{
    thbfit_job job = {.cli = cli, .args = args};
    ot_table mesh = {0};
    const ot_format *format = NULL;
    ot_status status = check_arguments(cli, args);
    if (status == OT_OK)
        status = cli_output_format(cli, &format, OT_SPLINES);
    if (status == OT_OK && cli->grid.like && (args->expression || args->command))
        status = take_domain_of_grid(cli);
    if (!cli->world.is_oblique)
        job.info.world = cli->world;
    /* That a pattern without a coordinate system has x east is nothing new to store. */
    job.info.world.is_map &= *cli->world.crs || cli->world.is_north_first;
    if (status == OT_OK && args->mesh_path) {
        status = read_mesh(cli, &mesh, args->mesh_path);
        args->options.mesh = &mesh;
    }
    if (status == OT_OK)
        status = args->expression ? thbfit_fit_expression(&job)
                 : args->command  ? thbfit_fit_command(&job)
                                  : thbfit_fit_file(&job);
    if (format && status == OT_OK && job.info.max_distance > 0 &&
        format->spline == &ot_gismo_spline)
        status =
            cli_note(cli, "XML does not keep `max_distance`: the spline has values everywhere");
    if (format && (status == OT_OK || status == OT_ETOLERANCE)) {
        add_stats(&job);
        cli_enter(cli, CLI_WRITE);
        if (format->spline->write(&cli->output, &job.spline, &job.info) != OT_OK)
            status = cli->output.status;
    }
    args->options.mesh = NULL;
    ot_table_free(&mesh);
    ot_spline_free(&job.spline);
    ot_spline_info_free(&job.info);
    return status;
}
