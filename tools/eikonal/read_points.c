/* Points from options and tables. */
#include "eikonal/eikonal_tool.h"

enum { NO_COLUMN = -1 };

ot_status eikonal_check_dim(cli_context *cli, const point_list *points, const char *option, int dim)
{
    if (points->dim == 0 || points->dim == dim)
        return OT_OK;
    return cli_usage_error(cli, "%s has %d coordinate%s, but the grid is %d-D", option, points->dim,
                           ot_plural((size_t)points->dim), dim);
}

ot_status eikonal_check_inside(cli_table *table, size_t row, const double *point,
                               const ot_frame *frame)
{
    ot_error why;
    if (ot_eikonal_check_point(frame, point, &why) == OT_OK)
        return OT_OK;
    return ot_table_reader_blame(&table->reader, &table->batch, row, "%s", why.message);
}

/* The place among a row's values of the column with one of these names. */
static int find_column(const ot_table_layout *layout, const char *names)
{
    for (size_t column = 0; column < layout->names.count && column < layout->width; column++)
        for (ot_text rest = ot_text_of(names); !ot_text_is_empty(rest);)
            if (ot_text_equal(ot_text_take_word(&rest),
                              ot_text_trimmed(layout->names.items[column])) &&
                layout->roles[column] >= 0)
                return layout->roles[column];
    return NO_COLUMN;
}

bool eikonal_sources_have_z(const cli_table *table)
{
    const ot_table_layout *layout = &table->reader.layout;
    bool is_named = find_column(layout, "x") != NO_COLUMN && find_column(layout, "y") != NO_COLUMN;
    return is_named ? find_column(layout, "z") != NO_COLUMN : layout->used > 2;
}

/* Sets the places of the coordinates and then of the start time, if a header names the first. */
static bool find_named_columns(int places[4], const ot_table_layout *layout, int dim)
{
    int last = 0;
    for (int axis = 0; axis < dim; axis++) {
        places[axis] = find_column(layout, (char[]){"xyz"[axis], '\0'});
        if (places[axis] == NO_COLUMN)
            return false;
        last = places[axis] > last ? places[axis] : last;
    }
    places[dim] = find_column(layout, "time t start");
    if (places[dim] == NO_COLUMN && (size_t)last + 2 == layout->used &&
        find_column(layout, "z id") != last + 1)
        places[dim] = last + 1;
    return true;
}

static ot_status choose_columns(int places[4], cli_table *table, int dim)
{
    const ot_table_layout *layout = &table->reader.layout;
    if (!table->reader.request.options.columns && find_named_columns(places, layout, dim))
        return OT_OK;
    for (int i = 0; i <= dim; i++)
        places[i] = (size_t)i < layout->used ? i : NO_COLUMN;
    if (layout->used == (size_t)dim || layout->used == (size_t)dim + 1)
        return OT_OK;
    return ot_table_reader_blame(
        &table->reader, &table->batch, 0,
        "expected %d coordinates and perhaps a start time, found %zu number%s", dim, layout->used,
        ot_plural(layout->used));
}

ot_status eikonal_list_sources(cli_context *cli, const eikonal_arguments *args, eikonal_inputs *in)
{
    int dim = in->speed.frame.dim, places[4] = {0};
    ot_table file = cli_table_values(&in->source_file);
    ot_status status = eikonal_check_dim(cli, &args->sources, "--source", dim);
    if (status == OT_OK && args->sources_path)
        status = file.rows ? choose_columns(places, &in->source_file, dim)
                           : ot_source_fail_at(&in->source_file.source, 0, "there are no sources");
    if (status != OT_OK)
        return status;

    size_t given = args->sources.coordinates.count / (size_t)dim, width = (size_t)dim + 1;
    if (!OT_RESERVE(&in->source_rows, (given + file.rows) * width))
        return ot_fail_memory(&cli->error);
    in->sources = (ot_table){given + file.rows, width, in->source_rows.items};
    double *to = in->sources.values;
    for (size_t row = 0; row < given; row++, to += width) {
        memcpy(to, args->sources.coordinates.items + row * (size_t)dim, (size_t)dim * sizeof *to);
        to[dim] = 0;
    }
    for (size_t row = 0; status == OT_OK && row < file.rows; row++, to += width) {
        for (int i = 0; i <= dim; i++)
            to[i] =
                places[i] == NO_COLUMN ? 0 : file.values[row * file.columns + (size_t)places[i]];
        status = eikonal_check_inside(&in->source_file, row, to, &in->speed.frame);
    }
    return status;
}
