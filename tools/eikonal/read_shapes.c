/* Sources that are no table: rasters and lines. */
#include <sys/stat.h>

#include "data/mesh.h"
#include "io/detect.h"
#include "io/mesh/parse.h"
#include "io/mesh/read.h"
#include "io/npy.h"
#include "tools/eikonal/eikonal_tool.h"

static bool is_raster(ot_source *source)
{
    if (ot_format_is(ot_detect(source), "npy"))
        return ot_npy_peek_header(&(ot_npy_header){0}, source) && ot_npy_is_boolean(source);
    return ot_is_grid(source);
}

static bool can_be_read_again(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Only reading it tells whether it has lines. If not, it is better read as a table, with its
 * columns; but a pipe cannot be read twice, and then gives its vertices. */
static ot_status read_lines(cli_context *cli, eikonal_shape *shape, ot_source *source,
                            const char *path, const ot_table_options *options)
{
    ot_mesh_options wishes = {.curves = true, .table.notes = &cli->notes};
    ot_status status = ot_mesh_read_from(&shape->lines, source, &wishes, 0);
    if (status != OT_OK || shape->lines.corners == 2)
        return status;
    if (!can_be_read_again(path)) {
        shape->points = ot_mesh_take_points(&shape->lines);
        ot_mesh_free(&shape->lines);
        return OT_OK;
    }
    ot_mesh_free(&shape->lines);
    ot_source_close(source);
    return ot_table_source_open(source, path, options, &cli->error);
}

ot_status eikonal_load_source_file(cli_context *cli, cli_table *table, eikonal_shape *shape,
                                   const char *path, const ot_table_request *request)
{
    *table = (cli_table){0};
    *shape = (eikonal_shape){0};
    ot_source *source = &table->source;
    ot_status status = ot_table_source_open(source, path, &request->options, &cli->error);
    bool may_be_shape = status == OT_OK && !request->options.raw && !request->options.columns;
    if (may_be_shape && is_raster(source))
        status = cli_read_grid_from(cli, &shape->raster, source);
    else if (may_be_shape && ot_is_mesh(source) && !ot_format_is(ot_detect(source), "ply"))
        status = read_lines(cli, shape, source, path, &request->options);
    if (status != OT_OK || eikonal_is_shape(shape))
        return status;
    status = ot_table_reader_open(&table->reader, source, request);
    return status == OT_OK ? ot_table_reader_next(&table->reader, &table->batch, OT_ALL_ROWS)
                           : status;
}

/* Rows of a point and one more number, which is a name or else a start time. */
static ot_status add_rows(cli_context *cli, eikonal_inputs *in, const ot_table *rows,
                          bool are_named)
{
    size_t dim = (size_t)eikonal_frame(in)->dim;
    if (rows->columns != dim && rows->columns != dim + 1)
        return ot_fail(&cli->error, OT_EINVAL, "the sources are %zu-D, but the grid is %zu-D",
                       rows->columns, dim);
    if (!OT_RESERVE(&in->source_rows, rows->rows * (dim + 1)) ||
        !OT_RESERVE(&in->source_names, rows->rows))
        return ot_fail_memory(&cli->error);
    for (size_t row = 0; row < rows->rows; row++) {
        const double *from = rows->values + row * rows->columns;
        double *to = in->source_rows.items + in->source_rows.count;
        memcpy(to, from, dim * sizeof *to);
        to[dim] = are_named || rows->columns == dim ? 0 : from[dim];
        in->source_rows.count += dim + 1;
        if (are_named)
            in->source_names.items[in->source_names.count++] = from[dim];
        else
            ot_world_to_frame(&cli->world, to, (int)dim);
    }
    return OT_OK;
}

ot_status eikonal_name_sources(cli_context *cli, eikonal_inputs *in)
{
    while (in->source_names.count < in->source_rows.count / ((size_t)eikonal_frame(in)->dim + 1))
        if (!OT_PUSH(&in->source_names, (double)in->numbered_sources++ + cli->base))
            return ot_fail_memory(&cli->error);
    return OT_OK;
}

static ot_status list_lines(cli_context *cli, ot_table *rows, eikonal_inputs *in, ot_mesh *lines)
{
    for (size_t i = 0; i < lines->vertex_count; i++)
        ot_world_to_frame(&cli->world, lines->vertices + 3 * i, eikonal_frame(in)->dim);
    ot_status status = ot_eikonal_line_sources(rows, &in->problem, lines, &cli->notes, &cli->error);
    double first = (double)in->numbered_sources + cli->base;
    for (size_t row = 0; row < rows->rows; row++) {
        double *name = rows->values + (row + 1) * rows->columns - 1;
        *name += first;
        in->numbered_sources = (size_t)(*name - cli->base) + 1;
    }
    return status;
}

static ot_status list_raster(cli_context *cli, ot_table *rows, const eikonal_inputs *in,
                             ot_grid *raster)
{
    ot_frame like;
    ot_status status = cli_read_like(cli, &like);
    if (status == OT_OK)
        status = cli_override_frame(cli, &raster->frame, &like);
    return status == OT_OK
               ? ot_eikonal_raster_sources(rows, &in->problem, raster, &cli->notes, &cli->error)
               : status;
}

ot_status eikonal_add_shape(cli_context *cli, eikonal_inputs *in, eikonal_shape *shape,
                            const char *name)
{
    if (!shape->points.values && (cli_given(cli, "each") || in->read_share))
        return cli_usage_error(cli, "%s takes only points as sources, and %s holds %s",
                               in->read_share ? cli->tool->name : "--each", name,
                               shape->raster.values ? "a grid" : "lines");
    ot_table rows = {0};
    ot_status status = eikonal_name_sources(cli, in);
    if (status == OT_OK && !shape->points.values)
        status = shape->raster.values ? list_raster(cli, &rows, in, &shape->raster)
                                      : list_lines(cli, &rows, in, &shape->lines);
    if (status == OT_OK)
        status = add_rows(cli, in, rows.rows ? &rows : &shape->points, rows.rows > 0);
    if (status == OT_EINVAL)
        ot_error_locate(&cli->error, name, 0);
    ot_table_free(&rows);
    eikonal_shape_free(shape);
    return status;
}

void eikonal_shape_free(eikonal_shape *shape)
{
    ot_grid_free(&shape->raster);
    ot_mesh_free(&shape->lines);
    ot_table_free(&shape->points);
}
