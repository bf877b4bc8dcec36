#include "tools/cli/frames.h"

#include "io/grid/read.h"

int cli_grid_dim(const cli_context *cli)
{
    const cli_grid_options *grid = &cli->grid;
    int counts[] = {grid->size.count, grid->domain.lo.count, grid->spacing.count,
                    grid->origin.count};
    for (size_t i = 0; i < OT_COUNT(counts); i++)
        if (counts[i] > 1)
            return counts[i];
    return 0;
}

ot_status cli_read_like(cli_context *cli, ot_frame *like)
{
    *like = (ot_frame){0};
    return cli->grid.like ? ot_frame_read(like, cli->grid.like, &cli->error) : OT_OK;
}

static ot_status check_lists(cli_context *cli, int dim, const ot_frame *like)
{
    const cli_grid_options *grid = &cli->grid;
    if (dim < 1 || dim > 3)
        return cli_usage_error(cli, "a grid has 1 to 3 axes, not %d", dim);
    if (cli_expect_axes(cli, "--size", &grid->size, dim) != OT_OK ||
        cli_expect_axes(cli, "--domain", &grid->domain.lo, dim) != OT_OK ||
        cli_expect_axes(cli, "--spacing", &grid->spacing, dim) != OT_OK ||
        cli_expect_axes(cli, "--origin", &grid->origin, dim) != OT_OK)
        return OT_EOPTION;
    if (like->dim && like->dim != dim)
        return ot_fail(&cli->error, OT_EINVAL, "%s: this grid is %d-D, but the input is %d-D",
                       grid->like, like->dim, dim);
    for (int axis = 0; axis < dim && grid->origin.count && grid->domain.lo.count; axis++)
        if (cli_number_for_axis(&grid->origin, axis) != cli_number_for_axis(&grid->domain.lo, axis))
            return cli_usage_error(cli, "--origin and --domain disagree; give one of them");
    return OT_OK;
}

static ot_per_axis per_axis(const cli_numbers *numbers)
{
    ot_per_axis out = {.count = numbers->count};
    for (int axis = 0; axis < 3; axis++)
        out.at[axis] = cli_number_for_axis(numbers, axis);
    return out;
}

static ot_frame_request request_of(const cli_grid_options *grid)
{
    return (ot_frame_request){per_axis(&grid->size), per_axis(&grid->spacing),
                              per_axis(&grid->origin), per_axis(&grid->domain.lo),
                              per_axis(&grid->domain.hi)};
}

ot_status cli_choose_frame(cli_context *cli, ot_frame *frame, const ot_frame_defaults *defaults)
{
    ot_frame_request request = request_of(&cli->grid);
    ot_status status = check_lists(cli, defaults->dim, &defaults->like);
    return status == OT_OK ? ot_frame_fit(frame, &request, defaults, &cli->error) : status;
}

ot_status cli_override_frame(cli_context *cli, ot_frame *frame, const ot_frame *like)
{
    ot_frame_request request = request_of(&cli->grid);
    ot_status status = check_lists(cli, frame->dim, like);
    return status == OT_OK ? ot_frame_refit(frame, &request, like, &cli->error) : status;
}
