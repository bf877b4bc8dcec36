/* Points from options and tables. */
#include "io/table/layout/column_names.h"
#include "tools/eikonal/eikonal_tool.h"

enum { NO_PLACE = -1 };

ot_status eikonal_check_dim(cli_context *cli, const point_list *points, const char *option, int dim)
{
    if (points->dim == 0 || points->dim == dim)
        return OT_OK;
    return cli_usage_error(cli, "%s has %d coordinate%s, but the grid is %d-D", option, points->dim,
                           ot_plural((size_t)points->dim), dim);
}

ot_status eikonal_check_inside(cli_table *table, size_t row, double *point,
                               const ot_eikonal_problem *problem)
{
    ot_error why;
    size_t first;
    if (ot_eikonal_check_points(&first, problem, &(ot_table){1, 0, point}, &why) == OT_OK)
        return OT_OK;
    return ot_table_reader_blame(&table->reader, &table->batch, row, "%s", why.message);
}

/* -c and --raw belong to the sources only where there is no other table. */
ot_status eikonal_load_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in)
{
    ot_table_request request = cli_request_for(cli, OT_ROWS_SOURCES);
    request.keep_lines = true;
    if (!args->at_path && !args->paths_path) {
        request.options.columns = cli->table.columns;
        request.options.raw = cli->table.raw;
    }
    if (!OT_RESERVE(&in->source_tables, args->source_tables.count) ||
        !OT_RESERVE(&in->source_shapes, args->source_tables.count))
        return ot_fail_memory(&cli->error);
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < args->source_tables.count; i++)
        status = eikonal_load_source_file(cli, &in->source_tables.items[in->source_tables.count++],
                                          &in->source_shapes.items[in->source_shapes.count++],
                                          args->source_tables.items[i], &request);
    return status;
}

/* The place among a row's values of the column that is named for an axis. */
static int place_of_axis(const ot_table_layout *layout, int axis)
{
    size_t column = ot_find_column(&layout->names, ot_text_of((char[]){"xyz"[axis], '\0'}));
    return column < layout->width && layout->roles[column] >= 0 ? layout->roles[column] : NO_PLACE;
}

bool eikonal_sources_have_z(const eikonal_inputs *in)
{
    if (in->source_tables.count == 0)
        return false;
    const eikonal_shape *shape = &in->source_shapes.items[0];
    if (eikonal_is_shape(shape))
        return shape->raster.frame.dim == 3 || shape->lines.dim == 3 || shape->points.columns == 3;
    const ot_table_layout *layout = &in->source_tables.items[0].reader.layout;
    bool is_named = place_of_axis(layout, 0) != NO_PLACE && place_of_axis(layout, 1) != NO_PLACE;
    return is_named ? place_of_axis(layout, 2) != NO_PLACE : layout->used > 2;
}

/* Under a header. One more column would be the start time without it, so it must not be passed
 * over on a guess. */
static ot_status find_start_time(int *place, cli_table *table, int last_axis)
{
    const ot_table_layout *layout = &table->reader.layout;
    size_t times = 0, doubtful = OT_NO_COLUMN;
    *place = NO_PLACE;
    for (size_t column = 0; column < ot_size_min(layout->names.count, layout->width); column++) {
        ot_text name = ot_text_trimmed(layout->names.items[column]);
        int role = layout->roles[column];
        bool is_one_more = role == last_axis + 1 && (size_t)role + 1 == layout->used;
        if (role >= 0 && ot_name_means(name, OT_NAME_START_TIME, NULL)) {
            *place = role;
            doubtful = times++ > 0 ? column : doubtful;
        } else if (is_one_more && times == 0 && !ot_text_is_among(name, "z id")) {
            doubtful = column;
        }
    }
    if (doubtful == OT_NO_COLUMN)
        return OT_OK;
    return ot_source_fail_at(
        &table->source, 0,
        "is '%.*s' the start time? Name that column alone 'time', or choose with -c",
        OT_QUOTE(layout->names.items[doubtful]));
}

/* Sets the places of the coordinates, and then that of the start time. */
static ot_status choose_places(int places[4], cli_table *table, int dim)
{
    const ot_table_layout *layout = &table->reader.layout;
    bool is_named = !table->reader.request.options.columns;
    int last = 0;
    for (int axis = 0; axis < dim; axis++) {
        places[axis] = place_of_axis(layout, axis);
        is_named &= places[axis] != NO_PLACE;
        last = places[axis] > last ? places[axis] : last;
    }
    if (is_named)
        return find_start_time(&places[dim], table, last);
    for (int i = 0; i <= dim; i++)
        places[i] = (size_t)i < layout->used ? i : NO_PLACE;
    if (layout->used == (size_t)dim || layout->used == (size_t)dim + 1)
        return OT_OK;
    return ot_table_reader_blame(
        &table->reader, &table->batch, 0,
        "expected %d coordinates and perhaps a start time, found %zu number%s", dim, layout->used,
        ot_plural(layout->used));
}

static ot_status add_table(ot_doubles *rows, cli_table *table, const ot_eikonal_problem *problem,
                           const ot_world *world)
{
    int dim = problem->speed->frame.dim, places[4] = {0};
    ot_table file = cli_table_values(table);
    if (file.rows == 0)
        return ot_source_fail_at(&table->source, 0, "there are no sources");
    if (!OT_RESERVE(rows, file.rows * ((size_t)dim + 1)))
        return ot_source_fail_memory(&table->source);
    ot_status status = choose_places(places, table, dim);
    const ot_table_layout *layout = &table->reader.layout; /* which was settled before the grid */
    if (world->is_map && layout->named_dim > 1 && layout->is_y_first != world->is_north_first &&
        places[0] == 0)
        places[0] = 1, places[1] = 0;
    for (size_t row = 0; status == OT_OK && row < file.rows; row++) {
        const double *from = file.values + row * file.columns;
        double *added = rows->items + rows->count;
        for (int i = 0; i <= dim; i++)
            rows->items[rows->count++] = places[i] == NO_PLACE ? 0 : from[places[i]];
        ot_world_to_frame(world, rows->items + rows->count - (dim + 1), dim);
        status = eikonal_check_inside(table, row, added, problem);
    }
    return status;
}

/* The sources of the last table keep their records' numbers, though some were passed over. */
static ot_status number_around_gaps(cli_context *cli, eikonal_inputs *in, const cli_table *table)
{
    ot_status status = eikonal_name_sources(cli, in);
    size_t rows = table->batch.rows;
    for (size_t row = 0; status == OT_OK && row < rows; row++)
        in->source_names.items[in->source_names.count - rows + row] +=
            (double)(ot_record_of_row(&table->reader.missing, row) - row);
    in->numbered_sources += table->reader.missing.count;
    return status;
}

ot_status eikonal_list_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in)
{
    const ot_frame *frame = eikonal_frame(in);
    const ot_doubles *given = &args->sources.coordinates;
    ot_doubles *rows = &in->source_rows;
    size_t dim = (size_t)frame->dim;
    ot_status status = eikonal_check_dim(cli, &args->sources, "--source", frame->dim);
    for (size_t i = 0; status == OT_OK && i < given->count; i++)
        if (!OT_PUSH(rows, given->items[i]) || ((i + 1) % dim == 0 && !OT_PUSH(rows, 0)))
            status = ot_fail_memory(&cli->error);
    for (size_t i = 0; status == OT_OK && i < rows->count; i += dim + 1)
        ot_world_to_frame(&cli->world, rows->items + i, frame->dim);
    for (size_t i = 0; status == OT_OK && i < in->source_tables.count; i++) {
        cli_table *table = &in->source_tables.items[i];
        status = eikonal_is_shape(&in->source_shapes.items[i])
                     ? eikonal_add_shape(cli, in, &in->source_shapes.items[i], table->source.name)
                     : add_table(rows, table, &in->problem, &cli->world);
        if (status == OT_OK && table->reader.missing.count > 0)
            status = number_around_gaps(cli, in, table);
    }
    if (status == OT_OK)
        status = eikonal_name_sources(cli, in);
    in->sources = (ot_table){rows->count / (dim + 1), dim + 1, rows->items};
    return status;
}
