/* A spline from a grid, a table or another spline's file. */
#include "io/detect.h"
#include "io/grid/read.h"
#include "io/npy.h"
#include "tools/thbfit/fit.h"

static ot_status fit_grid(thbfit_job *job, ot_source *source)
{
    cli_context *cli = job->cli;
    ot_grid grid = {0};
    ot_frame like;
    ot_status status = cli_refuse(cli, "columns raw weights", "a grid");
    if (status == OT_OK)
        status = cli_read_like(cli, &like);
    if (status == OT_OK)
        status = cli_read_grid_from(cli, &grid, source);
    if (status == OT_OK && cli->world.is_oblique)
        status = ot_source_fail_at(source, 0,
                                   "the grid is oblique, and a spline's box is not; "
                                   "fit its nodes as a table, which -f csv writes");
    if (status == OT_OK && cli->table.dim && cli->table.dim != grid.frame.dim)
        status =
            cli_usage_error(cli, "-d is %d, but the grid is %d-D", cli->table.dim, grid.frame.dim);
    if (status == OT_OK)
        status = cli_override_frame(cli, &grid.frame, &like);
    if (status == OT_OK)
        status = thbfit_settle_options(job, grid.frame.dim, false);
    job->info.world = cli->world;
    job->is_data = true;
    if (status == OT_OK)
        status =
            ot_thb_fit_grid(&job->spline, &grid, &job->args->options, &job->report, &cli->error);
    ot_grid_free(&grid);
    return status;
}

/* An npy array may be either. It is a table if it has the shape of one, and no option that is
 * only for grids says otherwise. */
static bool holds_grid(const cli_context *cli, ot_source *source)
{
    if (cli->grid.raw)
        return true;
    if (cli->table.raw || !ot_is_grid(source))
        return false;
    if (!ot_format_is(ot_detect(source), "npy") || cli_given(cli, "size spacing origin like"))
        return true;
    if (cli->table.columns)
        return false;
    ot_npy_header header;
    return !ot_npy_peek_header(&header, source) || header.rank != 2 || header.shape[1] > 4;
}

static ot_status convert(thbfit_job *job, ot_source *source)
{
    ot_thb_pieces *pieces = NULL;
    ot_status status =
        cli_refuse(job->cli, THBFIT_FIT_OPTION_NAMES " " CLI_GRID_OPTION_NAMES " dim columns",
                   "a spline as input; to evaluate it, give --eval");
    if (status == OT_OK)
        status = ot_spline_read_from(&job->spline, &job->info, source);
    if (status == OT_OK)
        status = thbfit_prepare(&pieces, &job->spline, &job->info, source);
    ot_thb_pieces_free(pieces);
    return status;
}

ot_status thbfit_fit_file(thbfit_job *job)
{
    cli_context *cli = job->cli;
    ot_status status = cli_refuse(cli, "nodes as-published max-evaluations", "data");
    if (status == OT_OK && cli->file_count == 0)
        status = cli_will_read(cli, NULL);
    if (status != OT_OK)
        return status;
    ot_source source;
    status = ot_table_source_open(&source, cli->files[0], &cli->table, &cli->error);
    if (status == OT_OK)
        status = !cli->table.raw && ot_is_spline(&source) ? convert(job, &source)
                 : holds_grid(cli, &source)               ? fit_grid(job, &source)
                                                          : thbfit_fit_table(job, &source);
    ot_source_close(&source);
    return status;
}
