#include "tools/cli/frames.h"

#include "data/world.h"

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

ot_status cli_adopt_world(cli_context *cli, const ot_world *world, const char *path)
{
    ot_world earlier = cli->world; /* a table may have given it a coordinate system */
    ot_status status =
        (cli->has_world ? ot_world_merge : ot_world_merge_crs)(&cli->world, world, &cli->error);
    if (status != OT_OK)
        ot_error_locate(&cli->error, ot_input_name(path), 0);
    if (status == OT_OK && !cli->has_world) {
        cli->world = *world;
        status = ot_world_merge_crs(&cli->world, &earlier, &cli->error);
    }
    cli->has_world = true;
    if (world->is_map) /* so that tables follow it by name */
        cli->axes = (ot_axes){world->is_north_first ? OT_AXES_Y_FIRST : OT_AXES_X_FIRST,
                              world->is_geographic};
    return status;
}

static ot_grid_options read_options(const cli_context *cli)
{
    const cli_grid_options *grid = &cli->grid;
    ot_grid_options options = {.raw_grid = grid->raw,
                               .band_number = grid->band,
                               .has_spacing = cli_given(cli, "spacing domain like"),
                               .notes = &cli->notes};
    for (int axis = 0; axis < grid->size.count && axis < 3; axis++)
        options.size[axis] = (size_t)grid->size.at[axis];
    return options;
}

static ot_status adopt_unless_like(cli_context *cli, const ot_world *world, const char *path)
{
    return cli->grid.like ? OT_OK : cli_adopt_world(cli, world, path);
}

ot_status cli_read_grid_from(cli_context *cli, ot_grid *grid, ot_source *source)
{
    ot_grid_options options = read_options(cli);
    ot_world world;
    ot_status status = ot_grid_read_from(grid, &world, source, &options);
    return status == OT_OK ? adopt_unless_like(cli, &world, source->name) : status;
}

ot_status cli_read_grid(cli_context *cli, ot_grid *grid, const char *path)
{
    ot_grid_options options = read_options(cli);
    ot_world world;
    ot_status status = ot_grid_read_placed(grid, &world, path, &options, &cli->error);
    return status == OT_OK ? adopt_unless_like(cli, &world, path) : status;
}

ot_status cli_locate_grid(cli_context *cli, ot_grid_location *location, const char *path)
{
    ot_grid_options options = read_options(cli);
    ot_world world;
    ot_status status = ot_grid_locate(location, &world, path, &options, &cli->error);
    return status == OT_OK ? adopt_unless_like(cli, &world, path) : status;
}

ot_status cli_read_like(cli_context *cli, ot_frame *like)
{
    *like = (ot_frame){0};
    if (!cli->grid.like)
        return OT_OK;
    ot_grid_options options = {.band_number = cli->grid.band, .notes = &cli->notes};
    ot_world world;
    ot_status status = ot_frame_read(like, &world, cli->grid.like, &options, &cli->error);
    return status == OT_OK ? cli_adopt_world(cli, &world, cli->grid.like) : status;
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
    if (cli->world.is_oblique && cli_refuse(cli, "origin domain", "an oblique grid") != OT_OK)
        return OT_EOPTION;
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
