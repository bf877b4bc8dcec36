#include "tools/orq/inputs.h"

#include <orthant/orq.h>

#include "io/detect.h"
#include "io/table/join.h"
#include "io/table/layout/choice.h"
#include "text/number.h"
#include "tools/cli/places.h"

enum {
    MOST_PLAIN_COLUMNS = 3, /* a table no wider than this tells its own dimension */
    LEAST_BATCH = 1 << 20,
    POINTS_PER_QUERY = 2 /* every batch sweeps the whole index, so batches grow with it */
};

static size_t width_of(const cli_table *table)
{
    return table->reader.layout.used;
}

/* A wide table takes its dimension from the other input. A narrow one keeps its own, so that 3-D
 * points with 2-D boxes are an error and not a search in their shadow. */
static ot_status open_points(cli_context *cli, orq_inputs *inputs, bool is_second, size_t other_dim)
{
    const orq_arguments *args = inputs->args;
    cli_table *table = is_second ? &inputs->queries : &inputs->points;
    const char *path = cli->files[is_second];
    bool has_radii = args->radius.column && (is_second || inputs->second == ORQ_OWN_POINTS);
    ot_table_request request = cli_points_request(cli, 0);
    if (is_second && args->query_columns)
        request.options.columns = args->query_columns, request.options.dim = 0;
    request.keep_records = has_radii || (is_second ? cli->append : inputs->keeps_points);
    request.keep_lines = has_radii;
    request.set_aside = args->radius.column;
    request.keep_missing = true;
    request.may_be_text = is_second;
    ot_status status = ot_table_source_open(&table->source, path, &request.options, &cli->error);
    if (status != OT_OK)
        return status;
    bool is_text = !request.options.raw && ot_format_is(ot_detect(&table->source), "text");
    request.expected_dim = is_text ? 0 : (int)other_dim;
    request.suggested_dim = (int)other_dim;
    if (args->geographic)
        cli_ask_for_places(&request, &inputs->axes);
    status = ot_table_reader_open(&table->reader, &table->source, &request);
    if (status == OT_EOPTION && is_text && other_dim) {
        ot_table_reader_close(&table->reader);
        request.expected_dim = (int)other_dim;
        status = ot_table_reader_open(&table->reader, &table->source, &request);
    }
    return status;
}

/* 0 for an empty table. */
static size_t own_dim(const orq_inputs *inputs, const cli_table *table)
{
    const ot_table_request *request = &table->reader.request;
    size_t width = table->reader.layout.width;
    bool is_chosen = table->reader.is_text || request->options.columns || request->options.dim ||
                     inputs->args->geographic;
    return width == 0 || (!is_chosen && width <= MOST_PLAIN_COLUMNS) ? width : width_of(table);
}

/* A table may be too narrow because a bad cell in its first row hid a column: the last such,
 * counting from 1; else 0. */
static size_t hidden_column(const cli_table *table)
{
    const ot_table_layout *layout = &table->reader.layout;
    size_t column = layout->roles ? layout->width : 0;
    while (column > 0 && layout->roles[column - 1] != OT_COLUMN_WORDS)
        column--;
    return column;
}

static ot_status blame_hidden_column(cli_table *table, const char *consequence)
{
    return ot_source_fail_at(&table->source, table->reader.layout.first_line,
                             "column %zu is not a number, which leaves %zu: %s",
                             hidden_column(table), width_of(table), consequence);
}

static ot_status open_boxes(cli_context *cli, orq_inputs *inputs, size_t *dim)
{
    cli_table *boxes = &inputs->queries;
    ot_table_request request = cli_request_for(cli, OT_ROWS_BOXES);
    request.options.columns = inputs->args->query_columns;
    request.allow_infinite = request.keep_lines = request.keep_missing = true;
    request.keep_records = cli->append;
    ot_status status = cli_table_open(cli, boxes, cli->files[1], &request);
    size_t width = width_of(boxes);
    if (status == OT_OK && width % 2 && hidden_column(boxes))
        return blame_hidden_column(boxes, "a box is lo_1..lo_d hi_1..hi_d");
    if (status == OT_OK && (width % 2 || width / 2 > OT_ORQ_MAX_DIM))
        return ot_source_fail_at(
            &boxes->source, boxes->reader.layout.first_line,
            "a box is lo_1..lo_d hi_1..hi_d with d from 1 to %d, but this row "
            "has %zu number%s; for centres, use --around, --radius or --nearest",
            OT_ORQ_MAX_DIM, width, ot_plural(width));
    *dim = width / 2;
    return status;
}

static ot_status agree(orq_inputs *inputs, size_t point_dim, size_t query_dim)
{
    inputs->dim = point_dim ? point_dim : query_dim;
    if (point_dim > OT_ORQ_MAX_DIM)
        return ot_source_fail_at(&inputs->points.source, 0,
                                 "points have at most %d coordinates, not %zu", OT_ORQ_MAX_DIM,
                                 point_dim);
    if (!query_dim || query_dim == inputs->dim)
        return OT_OK;
    cli_table *narrower = query_dim < point_dim ? &inputs->queries : &inputs->points;
    if (hidden_column(narrower))
        return blame_hidden_column(narrower, "too few for the dimension of the other table");
    return ot_source_fail_at(&inputs->queries.source, inputs->queries.reader.layout.first_line,
                             "these %s are %zu-D, but the points of %s are %zu-D; choose their "
                             "columns with -c or -d",
                             inputs->second == ORQ_BOXES ? "boxes" : "centres", query_dim,
                             inputs->points.source.name, point_dim);
}

static ot_status take_radii(orq_inputs *inputs, cli_table *centres)
{
    const ot_table_layout *layout = &centres->reader.layout;
    const char *name = inputs->args->radius.column;
    ot_text list = ot_text_of(name);
    size_t column = 0;
    inputs->radii.count = 0;
    if (layout->width > 0 &&
        ot_take_column(&column, &list, &layout->names, layout->width, &centres->source, 0) != OT_OK)
        return ot_source_failure(&centres->source);
    if (layout->width > 0 && layout->roles[column] >= 0)
        return ot_source_fail_at(&centres->source, 0,
                                 "'%s' is the radius, and so no coordinate; choose those with -c",
                                 name);

    ot_split_record record = {0};
    ot_status status = OT_OK;
    for (size_t row = 0; status == OT_OK && row < centres->batch.rows; row++) {
        double radius;
        if (ot_table_batch_lacks(&centres->batch, row))
            continue;
        if (!ot_table_batch_split(&record, &centres->reader, &centres->batch, row) ||
            !OT_RESERVE(&inputs->radii, 1))
            status = ot_source_fail_memory(&centres->source);
        else if (ot_cell_to_real(record.cells.items[column], layout->dialect.separator, &radius,
                                 &(char){0}) &&
                 radius >= 0 && isfinite(radius))
            inputs->radii.items[inputs->radii.count++] = radius;
        else
            status = ot_table_reader_blame(&centres->reader, &centres->batch, row,
                                           "the radius '%.*s' is not a number, 0 or more",
                                           OT_QUOTE(record.cells.items[column]));
    }
    ot_split_record_free(&record);
    return status;
}

static ot_status read_points(orq_inputs *inputs, cli_table *table, size_t most, bool are_centres)
{
    ot_status status = ot_table_reader_next(&table->reader, &table->batch, most);
    if (status == OT_OK && inputs->args->geographic)
        status = cli_take_places(table);
    if (status == OT_OK && are_centres && inputs->args->radius.column)
        status = take_radii(inputs, table);
    return status;
}

/* Degrees that are taken as flat, and centres that may not be in the order that they are taken in.
 */
static ot_status note_degrees(cli_context *cli, const orq_inputs *inputs)
{
    const orq_arguments *args = inputs->args;
    const cli_table *points = &inputs->points, *queries = &inputs->queries;
    const cli_table *named = cli_names_degrees(points) ? points : queries;
    if (inputs->second == ORQ_BOXES || !cli_names_degrees(named) || args->planar ||
        (args->around.count && !args->distance))
        return OT_OK;
    if (!args->geographic)
        return cli_note(cli,
                        "%s: longitude and latitude are taken as flat coordinates; "
                        "--geographic measures on the ground, and --planar does not",
                        named->source.name);
    const ot_table_layout *layout = &points->reader.layout, *other = &queries->reader.layout;
    bool is_latitude_first = named == points && ot_column_with_role(layout, !layout->is_y_first) <
                                                    ot_column_with_role(layout, layout->is_y_first);
    if (is_latitude_first && other->width > 0 && other->evidence == OT_BY_POSITION)
        return cli_note(cli,
                        "%s: longitude is taken to be first, though %s has latitude first; "
                        "--query-columns decides",
                        queries->source.name, points->source.name);
    return OT_OK;
}

ot_status orq_inputs_open(cli_context *cli, orq_inputs *inputs)
{
    ot_status status = cli->files[0] ? OT_OK : cli_will_read(cli, NULL);
    size_t query_dim = 0;
    if (status == OT_OK && inputs->second == ORQ_BOXES && !cli->files[1])
        status = cli_will_read(cli, NULL);
    /* Boxes tell a wide table of points its dimension, unless -c does, and the order of axes too.
     */
    bool boxes_lead = inputs->second == ORQ_BOXES && !cli->table.columns;
    if (status == OT_OK && boxes_lead)
        status = open_boxes(cli, inputs, &query_dim);
    if (status == OT_OK)
        status = open_points(cli, inputs, false, query_dim);
    if (status == OT_OK && inputs->second == ORQ_BOXES && !boxes_lead)
        status = open_boxes(cli, inputs, &query_dim);
    size_t point_dim = own_dim(inputs, &inputs->points);
    if (status == OT_OK && inputs->second == ORQ_CENTRES) {
        status = open_points(cli, inputs, true, point_dim);
        query_dim = own_dim(inputs, &inputs->queries);
    }
    if (status == OT_OK)
        status = agree(inputs, point_dim, query_dim);
    if (status == OT_OK)
        status =
            read_points(inputs, &inputs->points, OT_ALL_ROWS, inputs->second == ORQ_OWN_POINTS);
    return status == OT_OK ? note_degrees(cli, inputs) : status;
}

static ot_status check_boxes(cli_table *boxes, size_t dim)
{
    for (size_t row = 0; row < boxes->batch.rows; row++) {
        const double *lo = boxes->batch.values.items + row * 2 * dim, *hi = lo + dim;
        for (size_t axis = 0; axis < dim; axis++)
            if (lo[axis] > hi[axis])
                return ot_table_reader_blame(
                    &boxes->reader, &boxes->batch, row,
                    "lo > hi on axis %zu (%s > %s); a box is all its lows, then all its highs",
                    axis + 1, ot_real_text(lo[axis]).text, ot_real_text(hi[axis]).text);
    }
    return OT_OK;
}

ot_status orq_inputs_next(cli_context *cli, orq_inputs *inputs)
{
    cli_table *queries = &inputs->queries;
    size_t most = ot_size_max(LEAST_BATCH, inputs->points.batch.rows / POINTS_PER_QUERY);
    cli_enter(cli, CLI_READ);
    ot_status status = read_points(inputs, queries, most, true);
    inputs->is_last_batch =
        queries->batch.rows < most && (!queries->reader.is_text || queries->source.ended);
    return status == OT_OK && inputs->second == ORQ_BOXES ? check_boxes(queries, inputs->dim)
                                                          : status;
}

void orq_inputs_close(orq_inputs *inputs)
{
    ot_free(inputs->radii.items);
    cli_table_close(&inputs->points);
    cli_table_close(&inputs->queries);
}
