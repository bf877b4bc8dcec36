/* The grids: read, given one geometry, and put through the speed's expression. */
#include "data/frame.h"
#include "eikonal/ranks/partition.h"
#include "expr/on_share.h"
#include "stream/path.h"
#include "tools/eikonal/eikonal_tool.h"

enum { Z_VARIABLE = 2, GRID_VARIABLE = 3, SOLVER_BYTES_PER_NODE = 17 };

static ot_status parse_speed(cli_context *cli, ot_expr **expr, const char *text)
{
    ot_error why;
    ot_status status = ot_expr_parse(expr, text, "xyzv", &why);
    if (status == OT_OK)
        return OT_OK;
    return ot_fail(&cli->error, status == OT_EINVAL ? OT_EOPTION : status, "--speed: %s",
                   why.message);
}

static ot_share share_of(const eikonal_inputs *in, const ot_grid *grid)
{
    return in->read_share ? in->share : ot_share_all(&grid->frame);
}

/* The first grid decides a rank's share, and the others must have its sizes. */
static ot_status deal(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in,
                      const ot_frame *frame)
{
    ot_frame first = {.dim = frame->dim};
    if (in->share.axes[0].whole == 0)
        in->share = ot_eikonal_share(frame, &args->options, args->level_set_path, cli->tool->comm);
    for (int axis = 0; axis < 3; axis++)
        first.size[axis] = in->share.axes[axis].whole;
    if (memcmp(first.size, frame->size, sizeof first.size) == 0)
        return OT_OK;
    return ot_fail(&cli->error, OT_EINVAL, "the grids do not match: this has %s nodes, not %s",
                   ot_frame_sizes(frame).text, ot_frame_sizes(&first).text);
}

/* For a grid whose frame is set. */
static ot_status make_room(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in,
                           ot_grid *grid)
{
    ot_status status = in->read_share ? deal(cli, args, in, &grid->frame) : OT_OK;
    ot_share share = share_of(in, grid);
    ot_frame held = ot_share_frame(&share, &grid->frame);
    if (status == OT_OK)
        status = ot_frame_check_fits(&held, SOLVER_BYTES_PER_NODE, &cli->error);
    if (status != OT_OK)
        return status;
    grid->values =
        ot_alloc(ot_size_product(ot_share_nodes(&share), grid->components), sizeof(double));
    return grid->values ? OT_OK : ot_fail_memory(&cli->error);
}

static ot_status read_grid(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in,
                           ot_grid *grid, const char *path, const ot_frame *like)
{
    ot_grid_location location;
    ot_status status =
        in->read_share ? cli_locate_grid(cli, &location, path) : cli_read_grid(cli, grid, path);
    if (status != OT_OK)
        return status;
    in->has_raster |= grid != &in->quantity;
    if (in->read_share)
        *grid = (ot_grid){location.frame, location.components, NULL};
    status = cli_override_frame(cli, &grid->frame, like);
    if (status == OT_OK && in->read_share)
        status = make_room(cli, args, in, grid);
    if (status == OT_EINVAL)
        ot_error_locate(&cli->error, ot_input_name(path), 0);
    return status == OT_OK && in->read_share
               ? in->read_share(cli, grid->values, &location, &in->share)
               : status;
}

static ot_status read_level_set(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in,
                                const ot_frame *like)
{
    ot_grid *grid = &in->level_set;
    ot_status status = read_grid(cli, args, in, grid, args->level_set_path, like);
    if (status != OT_OK || args->contour.value == 0)
        return status;
    double contour =
        args->contour.value * (args->contour.in_cells ? ot_frame_cell(&grid->frame) : 1);
    ot_share share = share_of(in, grid);
    for (size_t i = 0, count = ot_share_nodes(&share) * grid->components; i < count; i++)
        grid->values[i] -= contour;
    return OT_OK;
}

static int choose_dim(const cli_context *cli, const eikonal_arguments *args,
                      const eikonal_inputs *in, const ot_expr *expr, const ot_frame *like)
{
    bool has_z = ot_expr_uses(expr, Z_VARIABLE) || eikonal_sources_have_z(in);
    const int clues[] = {cli_grid_dim(cli), like->dim, cli->table.dim, args->sources.dim,
                         args->path_starts.dim};
    for (size_t i = 0; i < OT_COUNT(clues); i++)
        if (clues[i])
            return clues[i];
    return has_z ? 3 : 2;
}

/* The grid of a speed that is only an expression: that of the start, else the unit box. */
static ot_status make_speed_grid(cli_context *cli, const eikonal_arguments *args,
                                 eikonal_inputs *in, const ot_expr *expr, const ot_frame *like)
{
    if (ot_expr_uses(expr, GRID_VARIABLE))
        return cli_usage_error(cli, "--speed uses v, the value of SPEED; name that grid, or -");
    ot_frame frame = in->init.values    ? in->init.frame
                     : in->times.values ? in->times.frame
                                        : in->level_set.frame;
    ot_status status = OT_OK;
    if (frame.dim == 0) {
        ot_frame_defaults defaults = {.dim = choose_dim(cli, args, in, expr, like), .like = *like};
        for (int axis = 0; axis < 3; axis++) {
            double lo = cli->grid.origin.count ? cli_number_for_axis(&cli->grid.origin, axis) : 0;
            defaults.domain.lo.at[axis] = lo;
            defaults.domain.hi.at[axis] = lo + 1;
        }
        status = cli_choose_frame(cli, &frame, &defaults);
    }
    in->speed = (ot_grid){frame, 1, NULL};
    return status == OT_OK ? make_room(cli, args, in, &in->speed) : status;
}

static bool has_speed_file(const cli_context *cli, const eikonal_arguments *args,
                           const ot_expr *expr)
{
    const cli_grid_options *grid = &cli->grid;
    if (cli->file_count > 0)
        return true;
    if (args->init_path || args->level_set_path || args->times_path ||
        (grid->size.count && !grid->raw))
        return false;
    bool has_geometry = grid->like || (grid->domain.lo.count && grid->spacing.count);
    return !(has_geometry && args->speed && !ot_expr_uses(expr, GRID_VARIABLE));
}

/* A comparison with NaN is false, so an expression easily makes ground of missing values. */
static ot_status evaluate_minding_gaps(cli_context *cli, const eikonal_arguments *args,
                                       ot_grid *speed, const ot_expr *expr)
{
    size_t nodes = ot_frame_nodes(&speed->frame), opened = 0;
    bool *is_missing = ot_alloc(nodes, sizeof *is_missing);
    if (!is_missing)
        return ot_fail_memory(&cli->error);
    for (size_t node = 0; node < nodes; node++)
        is_missing[node] = isnan(speed->values[node]);
    ot_expr_eval_grid(expr, speed, &cli->run);
    for (size_t node = 0; node < nodes; node++)
        opened += is_missing[node] &&
                  (args->is_cost ? isfinite(speed->values[node]) : speed->values[node] > 0);
    ot_free(is_missing);
    return opened == 0 ? OT_OK
                       : cli_note(cli,
                                  "--speed makes open ground of %zu node%s with no data; to keep "
                                  "walls there, start it with isnan(v)?nan:",
                                  opened, ot_plural(opened));
}

static ot_status apply_speed(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in,
                             const ot_expr *expr, bool has_file)
{
    ot_grid *speed = &in->speed;
    ot_share share = share_of(in, speed);
    if (speed->frame.dim < 3 && ot_expr_uses(expr, Z_VARIABLE))
        return cli_usage_error(cli, "--speed uses z, but the grid is %d-D", speed->frame.dim);
    for (int axis = 0; cli->world.is_oblique && axis < 3; axis++)
        if (ot_expr_uses(expr, axis))
            return cli_usage_error(cli, "on an oblique grid, --speed can use only v");
    if (speed->components == 1 && has_file && !in->read_share && !strstr(args->speed, "isnan"))
        return evaluate_minding_gaps(cli, args, speed, expr);
    if (speed->components == 1)
        ot_expr_eval_share(expr, speed, &share, &cli->run);
    return OT_OK;
}

static ot_status read_speed(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in,
                            const ot_expr *expr, const ot_frame *like)
{
    bool has_file = has_speed_file(cli, args, expr);
    if (args->times_path && !has_file && !args->speed)
        return OT_OK;
    ot_status status = has_file && cli->file_count == 0 ? cli_will_read(cli, NULL) : OT_OK;
    if (status == OT_OK)
        status = has_file ? read_grid(cli, args, in, &in->speed, cli->files[0], like)
                          : make_speed_grid(cli, args, in, expr, like);
    return status == OT_OK && (args->speed || !has_file)
               ? apply_speed(cli, args, in, expr, has_file)
               : status;
}

/* An ESRI grid does not say what its coordinates are, but no map in metres has such small ones. */
static bool looks_geographic(const cli_context *cli, const ot_frame *frame)
{
    double x = frame->origin[0], y = frame->origin[1];
    return cli->file_count > 0 && ot_text_is(ot_path_extension(cli->files[0]), "asc") &&
           !cli->world.crs[0] && frame->spacing[0] < 0.1 && ot_max(fabs(x), fabs(y)) > 1 &&
           x > -181 && x + (double)frame->size[0] * frame->spacing[0] < 361 && y > -91 &&
           y + (double)frame->size[1] * frame->spacing[1] < 91;
}

static ot_status pose_problem(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in)
{
    const ot_frame *frame = eikonal_frame(in);
    bool is_geographic = args->is_geographic || (cli->world.is_geographic && !args->is_planar);
    in->problem = (ot_eikonal_problem){.speed = in->speed.values ? &in->speed : NULL,
                                       .is_cost = args->is_cost,
                                       .init = args->init_path ? &in->init : NULL,
                                       .level_set = args->level_set_path ? &in->level_set : NULL,
                                       .is_geographic = is_geographic,
                                       .has_outer_cells = in->has_raster,
                                       .snap = args->snap.value,
                                       .times = args->times_path ? &in->times : NULL};
    if (args->snap.in_cells)
        in->problem.snap *=
            is_geographic ? frame->spacing[1] * OT_METRES_PER_DEGREE : ot_frame_cell(frame);
    if (is_geographic && (cli->world.is_oblique || cli->world.is_north_first))
        return ot_fail(&cli->error, OT_EINVAL,
                       "this grid's x and y are not longitude and latitude; warp it with "
                       "gdalwarp, or give --planar");
    if (is_geographic && !args->times_path &&
        (double)frame->size[0] * frame->spacing[0] >= 360 - frame->spacing[0] / 2)
        return cli_note(
            cli, "the grid goes round the globe, but no front crosses its edge at longitude %g",
            frame->origin[0]);
    if (!is_geographic && !args->is_planar && looks_geographic(cli, frame))
        return cli_note(cli,
                        "%s: x and y look like longitude and latitude, but are taken as flat; "
                        "--geographic gives lengths in metres, and --planar keeps this",
                        cli->files[0]);
    return OT_OK;
}

ot_status eikonal_read(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in)
{
    ot_expr *expr;
    ot_frame like;
    ot_status status = parse_speed(cli, &expr, args->speed ? args->speed : "1");
    if (status == OT_OK)
        status = cli_read_like(cli, &like);
    if (status == OT_OK)
        status = eikonal_load_sources(cli, args, in);
    if (status == OT_OK && args->init_path)
        status = read_grid(cli, args, in, &in->init, args->init_path, &like);
    if (status == OT_OK && args->level_set_path)
        status = read_level_set(cli, args, in, &like);
    if (status == OT_OK && args->times_path)
        status = read_grid(cli, args, in, &in->times, args->times_path, &like);
    if (status == OT_OK && args->extend_path)
        status = read_grid(cli, args, in, &in->quantity, args->extend_path, &like);
    if (status == OT_OK)
        status = read_speed(cli, args, in, expr, &like);
    if (status == OT_OK)
        status = pose_problem(cli, args, in);
    if (status == OT_OK)
        status = eikonal_list_sources(cli, args, in);
    ot_expr_free(expr);
    in->problem.sources = in->sources.rows ? &in->sources : NULL;
    return status;
}

void eikonal_inputs_free(eikonal_inputs *in)
{
    ot_grid_free(&in->speed);
    ot_grid_free(&in->init);
    ot_grid_free(&in->level_set);
    ot_grid_free(&in->quantity);
    ot_grid_free(&in->times);
    for (size_t i = 0; i < in->source_tables.count; i++)
        cli_table_close(&in->source_tables.items[i]);
    ot_free(in->source_tables.items);
    for (size_t i = 0; i < in->source_shapes.count; i++)
        eikonal_shape_free(&in->source_shapes.items[i]);
    ot_free(in->source_shapes.items);
    ot_free(in->source_rows.items);
    ot_free(in->source_names.items);
}
