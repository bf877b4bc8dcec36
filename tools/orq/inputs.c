#include "tools/orq/inputs.h"

#include <orthant/orq.h>

#include "io/detect.h"
#include "text/number.h"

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
static ot_status open_points(cli_context *cli, cli_table *table, const char *path, size_t other_dim,
                             bool keep_records, bool is_second)
{
    ot_table_request request = cli_points_request(cli, 0);
    request.keep_records = keep_records;
    request.keep_missing = true;
    request.may_be_text = is_second;
    ot_status status = ot_table_source_open(&table->source, path, &request.options, &cli->error);
    if (status != OT_OK)
        return status;
    bool is_text = !request.options.raw && ot_format_is(ot_detect(&table->source), "text");
    request.expected_dim = is_text ? 0 : (int)other_dim;
    request.suggested_dim = (int)other_dim;
    status = ot_table_reader_open(&table->reader, &table->source, &request);
    if (status == OT_EOPTION && is_text && other_dim) {
        ot_table_reader_close(&table->reader);
        request.expected_dim = (int)other_dim;
        status = ot_table_reader_open(&table->reader, &table->source, &request);
    }
    return status;
}

/* 0 for an empty table. */
static size_t own_dim(const cli_context *cli, const cli_table *table)
{
    size_t width = table->reader.layout.width;
    bool is_chosen = table->reader.is_text || cli->table.columns || cli->table.dim;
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

static ot_status open_boxes(cli_context *cli, cli_table *boxes, size_t *dim)
{
    ot_table_request request = cli_request_for(cli, OT_ROWS_BOXES);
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

ot_status orq_inputs_open(cli_context *cli, orq_inputs *inputs, bool keep_point_records)
{
    ot_status status = cli->files[0] ? OT_OK : cli_will_read(cli, NULL);
    size_t query_dim = 0;
    if (status == OT_OK && inputs->second == ORQ_BOXES && !cli->files[1])
        status = cli_will_read(cli, NULL);
    /* Boxes tell a wide table of points its dimension, unless -c does, and the order of axes too.
     */
    bool boxes_lead = inputs->second == ORQ_BOXES && !cli->table.columns;
    if (status == OT_OK && boxes_lead)
        status = open_boxes(cli, &inputs->queries, &query_dim);
    if (status == OT_OK)
        status =
            open_points(cli, &inputs->points, cli->files[0], query_dim, keep_point_records, false);
    if (status == OT_OK && inputs->second == ORQ_BOXES && !boxes_lead)
        status = open_boxes(cli, &inputs->queries, &query_dim);
    size_t point_dim = own_dim(cli, &inputs->points);
    if (status == OT_OK && inputs->second == ORQ_CENTRES) {
        status = open_points(cli, &inputs->queries, cli->files[1], point_dim, cli->append, true);
        query_dim = own_dim(cli, &inputs->queries);
    }
    if (status == OT_OK)
        status = agree(inputs, point_dim, query_dim);
    if (status == OT_OK)
        status = ot_table_reader_next(&inputs->points.reader, &inputs->points.batch, OT_ALL_ROWS);
    return status;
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
    ot_status status = ot_table_reader_next(&queries->reader, &queries->batch, most);
    inputs->is_last_batch =
        queries->batch.rows < most && (!queries->reader.is_text || queries->source.ended);
    return status == OT_OK && inputs->second == ORQ_BOXES ? check_boxes(queries, inputs->dim)
                                                          : status;
}

void orq_inputs_close(orq_inputs *inputs)
{
    cli_table_close(&inputs->points);
    cli_table_close(&inputs->queries);
}
