#include "tools/cli/frames.h"

#include "data/frame.h"
#include "io/grid/read.h"

/* Extents that are a whole number of cells but for rounding must not gain a node. */
static const double CELL_ROUNDING = 1e-9;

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

static size_t nodes_to_cover(double extent, double spacing)
{
    double cells = extent / spacing;
    return (size_t)ot_clamp(ceil(cells - CELL_ROUNDING * ot_max(cells, 1)), 0, 0x1p62) + 1;
}

/* Sets the origin, and finds the extents that the grid should cover. */
static ot_vec3 place(const cli_grid_options *grid, ot_frame *frame,
                     const cli_grid_defaults *defaults)
{
    const ot_frame *like = &defaults->like;
    ot_vec3 extents = {{0, 0, 0}};
    for (int axis = 0; axis < frame->dim; axis++) {
        double lo = like->dim ? like->origin[axis] : defaults->domain.lo.at[axis];
        double hi = like->dim ? ot_frame_coordinate(like, axis, like->size[axis] - 1)
                              : defaults->domain.hi.at[axis];
        if (grid->domain.lo.count) {
            lo = cli_number_for_axis(&grid->domain.lo, axis);
            hi = cli_number_for_axis(&grid->domain.hi, axis);
        }
        frame->origin[axis] = grid->origin.count ? cli_number_for_axis(&grid->origin, axis) : lo;
        extents.at[axis] = hi - (like->dim ? lo : frame->origin[axis]);
    }
    return extents;
}

static ot_status fit_spacing(cli_context *cli, ot_frame *frame, ot_vec3 extents)
{
    for (int axis = 0; axis < frame->dim; axis++) {
        size_t cells = frame->size[axis] - 1;
        if (cells > 0 && extents.at[axis] == 0)
            return cli_usage_error(cli, "the domain has no room along %c for %zu nodes", 'x' + axis,
                                   frame->size[axis]);
        frame->spacing[axis] = cells > 0 ? extents.at[axis] / (double)cells : 0;
    }
    double cell = ot_frame_cell(frame);
    for (int axis = 0; axis < frame->dim; axis++)
        if (frame->size[axis] == 1)
            frame->spacing[axis] = cell > 0 ? cell : 1;
    return OT_OK;
}

static ot_status fit_cubic_cells(cli_context *cli, ot_frame *frame, ot_vec3 extents, size_t size)
{
    double longest = ot_max_norm(extents);
    if (size > 1 && longest == 0)
        return cli_usage_error(cli, "the domain is a single point; give --domain");
    for (int axis = 0; axis < frame->dim; axis++) {
        frame->spacing[axis] = size > 1 ? longest / (double)(size - 1) : 1;
        frame->size[axis] = size > 1 ? nodes_to_cover(extents.at[axis], frame->spacing[axis]) : 1;
    }
    return OT_OK;
}

/* With --spacing, the sizes come from -n if no --domain says otherwise. */
static ot_status fit_sizes(cli_context *cli, ot_frame *frame, ot_vec3 extents)
{
    const cli_grid_options *grid = &cli->grid;
    size_t most = 0;
    bool agrees = true;
    for (int axis = 0; axis < frame->dim; axis++) {
        size_t asked = grid->size.count ? (size_t)cli_number_for_axis(&grid->size, axis) : 0;
        frame->spacing[axis] = cli_number_for_axis(&grid->spacing, axis);
        frame->size[axis] = asked && !grid->domain.lo.count
                                ? asked
                                : nodes_to_cover(extents.at[axis], frame->spacing[axis]);
        agrees &= grid->size.count <= 1 || frame->size[axis] == asked;
        most = ot_size_max(most, frame->size[axis]);
    }
    if (!agrees || (grid->size.count == 1 && most != (size_t)grid->size.at[0]))
        return cli_usage_error(cli, "-n, --domain and --spacing disagree; give two of them");
    return OT_OK;
}

static ot_status fit(cli_context *cli, ot_frame *frame, const cli_grid_defaults *defaults)
{
    const cli_grid_options *grid = &cli->grid;
    ot_vec3 extents = place(grid, frame, defaults);
    for (int axis = 0; axis < frame->dim && !(grid->size.count && grid->spacing.count); axis++)
        if (extents.at[axis] < 0)
            return cli_usage_error(cli, "--origin lies beyond the default domain; give --domain");

    if (grid->spacing.count)
        return fit_sizes(cli, frame, extents);
    if (grid->size.count > 1) {
        for (int axis = 0; axis < frame->dim; axis++)
            frame->size[axis] = (size_t)grid->size.at[axis];
        return fit_spacing(cli, frame, extents);
    }
    if (grid->size.count || !defaults->like.dim)
        return fit_cubic_cells(cli, frame, extents,
                               grid->size.count ? (size_t)grid->size.at[0] : defaults->size);
    return grid->domain.lo.count ? fit_spacing(cli, frame, extents) : OT_OK;
}

ot_status cli_choose_frame(cli_context *cli, ot_frame *frame, const cli_grid_defaults *defaults)
{
    *frame = defaults->like;
    frame->dim = defaults->dim;
    ot_status status = check_lists(cli, defaults->dim, &defaults->like);
    if (status == OT_OK)
        status = fit(cli, frame, defaults);
    if (status == OT_OK)
        status = ot_frame_check(frame, &cli->error);
    if (status == OT_OK)
        *frame = ot_frame_padded(frame);
    return status;
}

ot_status cli_override_frame(cli_context *cli, ot_frame *frame, const ot_frame *like)
{
    const cli_grid_options *grid = &cli->grid;
    ot_frame stored = *frame;
    ot_status status = check_lists(cli, frame->dim, like);
    if (status != OT_OK)
        return status;

    cli_grid_defaults defaults = {.dim = frame->dim, .like = like->dim ? *like : stored};
    *frame = defaults.like;
    ot_vec3 extents = place(grid, frame, &defaults);
    if (grid->domain.lo.count)
        status =
            grid->spacing.count ? fit_sizes(cli, frame, extents) : fit_spacing(cli, frame, extents);
    size_t most = 0;
    bool sizes_stay = true;
    for (int axis = 0; axis < frame->dim; axis++) {
        if (grid->spacing.count)
            frame->spacing[axis] = cli_number_for_axis(&grid->spacing, axis);
        sizes_stay &= frame->size[axis] == stored.size[axis] &&
                      (grid->size.count <= 1 || (size_t)grid->size.at[axis] == stored.size[axis]);
        most = ot_size_max(most, stored.size[axis]);
    }
    if (status == OT_OK &&
        (!sizes_stay || (grid->size.count == 1 && (size_t)grid->size.at[0] != most)))
        return ot_fail(&cli->error, OT_EINVAL,
                       "the input grid has %s nodes, and the grid options "
                       "ask for other sizes",
                       ot_frame_sizes(&stored).text);
    return status == OT_OK ? ot_frame_check(frame, &cli->error) : status;
}
