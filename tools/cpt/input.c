/* Reading the geometry and the points, each of which may tell the other its dimension. */
#include "data/mesh.h"
#include "io/detect.h"
#include "io/mesh/parse.h"
#include "io/mesh/read.h"
#include "io/npy.h"
#include "tools/cpt/arguments.h"

/* -c and --raw describe the points if there are any, and otherwise the geometry. */
static ot_mesh_options mesh_options(const cli_context *cli, const cpt_arguments *args,
                                    bool is_first)
{
    ot_mesh_options options = {.curves = args->curves, .table = cli->table};
    options.groups = is_first ? args->groups : NULL;
    if (args->points || !is_first)
        options.table.columns = options.table.raw = NULL;
    if (args->points)
        options.table.header = OT_HEADER_GUESS;
    return options;
}

/* Geometry whose z is 0 throughout leaves the dimension to the points, if they can tell. */
static ot_status open_points(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    ot_mesh *mesh = &input->mesh;
    cli_table *points = &input->points;
    bool is_undecided = mesh->dim == 3 && ot_mesh_may_be_plane(mesh);
    ot_table_request request = cli_points_request(cli, is_undecided ? 0 : mesh->dim);
    ot_status status = cli_table_open(cli, points, args->points, &request);
    if (is_undecided && status == OT_OK && points->reader.layout.used == 2)
        mesh->dim = 2;
    if (is_undecided && status == OT_EOPTION && points->reader.is_text) {
        request.expected_dim = mesh->dim;
        ot_table_reader_close(&points->reader);
        status = ot_table_reader_open(&points->reader, &points->source, &request);
    }
    return status;
}

/* Geometry from a map gives the result its coordinate system. */
static ot_status adopt_map(cli_context *cli, ot_world *world, ot_source *source)
{
    if (!world->is_map)
        return OT_OK;
    if (world->is_geographic &&
        ot_source_note(source, 0,
                       "distances are in degrees of longitude and latitude; "
                       "for metres, project it with ogr2ogr -t_srs") != OT_OK)
        return source->status;
    world->is_oblique = cli->world.is_oblique; /* it has no axes of its own to disagree */
    memcpy(world->axes, cli->world.axes, sizeof world->axes);
    return cli_adopt_world(cli, world, source->name);
}

static bool is_mask(const cli_context *cli, const cpt_arguments *args, ot_source *source)
{
    if (args->inside || cli->grid.raw)
        return true;
    ot_npy_header header;
    if (ot_format_is(ot_detect(source), "npy"))
        return ot_npy_peek_header(&header, source) &&
               (header.rank == 3 || ot_npy_is_boolean(source));
    return ot_is_grid(source) && !ot_is_mesh(source);
}

static ot_status read_mask(cli_context *cli, const cpt_arguments *args, cpt_input *input,
                           ot_source *source)
{
    if (cli->tool->comm)
        return cli_usage_error(cli, "ranks cannot share a mask; use cpt");
    if (args->sign == OT_CPT_SIGN_NORMAL || args->sign == OT_CPT_SIGN_WINDING)
        return cli_usage_error(cli, "a mask has no faces; its --sign is auto or none");
    ot_status status = cli_refuse(
        cli, "points curve data group weld outer method union intersect subtract", "a mask");
    return status == OT_OK ? cli_read_grid_from(cli, &input->mask, source) : status;
}

static ot_status read_first_mesh(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    ot_table_request points = cli_points_request(cli, 0);
    int dim = args->points      ? (int)ot_table_request_dim(&points)
              : input->like.dim ? input->like.dim
                                : cli_grid_dim(cli);
    ot_mesh_options options = mesh_options(cli, args, true);
    ot_world world = {0};
    options.world = &world;
    ot_source source;
    ot_status status =
        cli->grid.raw
            ? ot_grid_source_open(
                  &source, cli->files[0],
                  &(ot_grid_options){.raw_grid = cli->grid.raw, .notes = &cli->notes}, &cli->error)
            : ot_table_source_open(&source, cli->files[0], &options.table, &cli->error);
    if (status == OT_OK && !options.table.raw && is_mask(cli, args, &source)) {
        status = read_mask(cli, args, input, &source);
        ot_source_close(&source);
        return status;
    }
    if (status == OT_OK)
        status = ot_mesh_read_from(&input->mesh, &source, &options, dim);
    if (status == OT_OK)
        status = adopt_map(cli, &world, &source);

    if (status == OT_EOPTION && args->points && dim == 0) { /* a table too wide to tell */
        status = open_points(cli, args, input);
        if (status == OT_OK)
            status = ot_mesh_read_from(&input->mesh, &source, &options,
                                       (int)input->points.reader.layout.used);
    } else if (status == OT_OK && args->points) {
        status = open_points(cli, args, input);
    }
    ot_source_close(&source);
    return status;
}

static ot_status read_step(cli_context *cli, const cpt_arguments *args, cpt_step *step, int dim)
{
    ot_mesh_options options = mesh_options(cli, args, false);
    ot_world world = {0};
    options.world = &world;
    ot_source source;
    ot_status status = ot_table_source_open(&source, step->path, &options.table, &cli->error);
    if (status == OT_OK)
        status = ot_mesh_read_from(&step->mesh, &source, &options, dim);
    if (status == OT_OK && step->mesh.dim != dim)
        status = ot_source_fail_at(&source, 0, "this is %d-D, and the first geometry %d-D",
                                   step->mesh.dim, dim);
    if (status == OT_OK)
        status = adopt_map(cli, &world, &source);
    ot_source_close(&source);
    return status;
}

static ot_status read_data(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    ot_table_request request = {.kind = OT_ROWS_NUMBERS, .allow_infinite = true, .allow_nan = true};
    ot_status status = cli_table_load(cli, &input->data, args->data, &request);
    size_t rows = input->data.batch.rows;
    if (status == OT_OK && rows != input->mesh.vertex_count)
        return ot_source_fail_at(&input->data.source, 0,
                                 "%zu row%s for %zu vertices; give one row a vertex", rows,
                                 ot_plural(rows), input->mesh.vertex_count);
    return status;
}

ot_status cpt_read_input(cli_context *cli, cpt_arguments *args, cpt_input *input)
{
    ot_status status = cli_read_like(cli, &input->like);
    if (status == OT_OK)
        status = read_first_mesh(cli, args, input);
    for (size_t i = 0; i < args->steps.count && status == OT_OK; i++)
        if (args->steps.items[i].path)
            status = read_step(cli, args, &args->steps.items[i], input->mesh.dim);
    if (status == OT_OK && args->data)
        status = read_data(cli, args, input);
    return status;
}

void cpt_close_input(cpt_arguments *args, cpt_input *input)
{
    for (size_t i = 0; i < args->steps.count; i++)
        ot_mesh_free(&args->steps.items[i].mesh);
    ot_mesh_free(&input->mesh);
    ot_grid_free(&input->mask);
    cli_table_close(&input->points);
    cli_table_close(&input->data);
}
