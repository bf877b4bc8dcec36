/* Reading the graph, and the points that its vertices stand for. */
#include <inttypes.h>

#include "io/graph/read.h"
#include "io/table/join.h"
#include "io/table/layout/choice.h"
#include "text/number.h"
#include "tools/cli/places.h"
#include "tools/sssp/answers.h"

static ot_status read_points(sssp_network *network)
{
    cli_context *cli = network->cli;
    const sssp_arguments *args = network->args;
    ot_table_request request = cli_points_request(cli, 0);
    request.options.columns = args->columns;
    request.options.dim = args->dim;
    request.set_aside = args->id;
    request.keep_missing = true; /* since rows are vertices */
    request.keep_lines = args->id;
    request.keep_records = args->id || (cli->append && !args->pairs);
    ot_axes axes;
    if (args->geographic)
        cli_ask_for_places(&request, &axes);
    ot_status status = cli_table_load(cli, &network->points, args->points, &request);
    return status == OT_OK && args->geographic ? cli_take_places(&network->points) : status;
}

static ot_status add_id(ot_names *ids, cli_table *points, size_t row, ot_text cell,
                        ot_bytes *scratch)
{
    if (ot_text_is_empty(cell) || ot_text_has(cell, '\0'))
        return ot_table_reader_blame(&points->reader, &points->batch, row, "the id is missing");
    const char *name = ot_graph_cell_to_key(scratch, cell);
    uint32_t number = name ? ot_names_add(ids, name) : OT_NO_VERTEX;
    if (number == OT_NO_VERTEX)
        return ot_source_fail_memory(&points->source);
    if (number == row)
        return OT_OK;
    bool has_lines = points->batch.lines.count > 0;
    return ot_table_reader_blame(&points->reader, &points->batch, row,
                                 "the id '%.*s' is also that of %s %zu", OT_QUOTE(cell),
                                 has_lines ? "line" : "row",
                                 has_lines ? points->batch.lines.items[number] : number + 1);
}

static ot_status read_ids(ot_names *ids, cli_table *points, const char *column_name)
{
    const ot_table_layout *layout = &points->reader.layout;
    ot_text list = ot_text_of(column_name);
    size_t column;
    if (ot_take_column(&column, &list, &layout->names, layout->width, &points->source,
                       layout->first_line) != OT_OK)
        return ot_source_failure(&points->source);
    ot_split_record record = {0};
    ot_bytes scratch = {0};
    ot_status status = OT_OK;
    for (size_t row = 0; status == OT_OK && row < points->batch.rows; row++)
        status = ot_table_batch_split(&record, &points->reader, &points->batch, row)
                     ? add_id(ids, points, row, record.cells.items[column], &scratch)
                     : ot_source_fail_memory(&points->source);
    ot_split_record_free(&record);
    ot_free(scratch.items);
    return status;
}

static ot_status find_rows_by_number(uint32_t *rows, sssp_network *network)
{
    const ot_graph *graph = &network->graph;
    ot_source *source = &network->points.source;
    if (graph->names)
        return ot_source_fail_at(
            source, 0, "the graph's vertices are names, not numbers of these points; see --id");
    int64_t base = network->cli->base, count = (int64_t)network->points.batch.rows;
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        int64_t row = ot_graph_id(graph, v) - base;
        if (row < 0 || row >= count)
            return ot_source_fail_at(source, 0,
                                     "these are points %" PRId64 " to %" PRId64
                                     ", but the graph has vertices %" PRId64 " to %" PRId64
                                     "; see --base and --id",
                                     base, base + count - 1, ot_graph_id(graph, 0),
                                     ot_graph_id(graph, (uint32_t)graph->vertex_count - 1));
        rows[v] = (uint32_t)row;
    }
    return OT_OK;
}

static ot_status find_rows_by_id(uint32_t *rows, sssp_network *network, const ot_names *ids)
{
    const ot_graph *graph = &network->graph;
    ot_source *source = &network->points.source;
    ot_status status = OT_OK;
    for (uint32_t v = 0; status == OT_OK && v < graph->vertex_count; v++) {
        char digits[OT_NUMBER_ROOM];
        const char *name = ot_graph_vertex_key(digits, graph, v);
        rows[v] = ot_names_find(ids, name);
        if (rows[v] == OT_NO_VERTEX)
            status = ot_source_fail_at(source, 0, "no point has the id '%s' of the graph", name);
    }
    return status;
}

/* Every point becomes a vertex, whether or not an edge mentions it. */
static ot_status number_by_points(sssp_network *network, const ot_names *ids)
{
    ot_graph *graph = &network->graph;
    ot_error *err = &network->cli->error;
    uint32_t *rows = ot_alloc(graph->vertex_count, sizeof *rows);
    if (!rows)
        return ot_fail_memory(err);
    ot_status status =
        ids ? find_rows_by_id(rows, network, ids) : find_rows_by_number(rows, network);
    if (status == OT_OK)
        status = ot_graph_renumber(graph, rows, network->points.batch.rows, err);
    if (status == OT_OK)
        ot_edges_renumber(&network->records.edges, rows);
    graph->first_id = ids ? 0 : network->cli->base;
    ot_free(rows);
    return status;
}

/* Beside --points, the graph's `columns` are not those of -c. */
static void advise_edge_columns(ot_error *advice)
{
    const ot_error old = *advice;
    const char *setting = strstr(old.message, "`columns");
    if (setting)
        ot_error_set(advice, "%.*s`edge_%s", (int)(setting - old.message), old.message,
                     setting + 1);
}

static bool hear_of_edges(void *context, const char *note)
{
    const ot_notes *notes = context;
    ot_error advice;
    ot_error_set(&advice, "%s", note);
    advise_edge_columns(&advice);
    return notes->hear(notes->context, advice.message);
}

static ot_status read_graph(sssp_network *network, const ot_names *ids)
{
    cli_context *cli = network->cli;
    const sssp_arguments *args = network->args;
    bool has_own_columns = args->points || args->edge_columns;
    ot_notes notes = {hear_of_edges, &cli->notes};
    ot_graph_options options = {.direction = args->mst          ? OT_DIRECTED
                                             : args->undirected ? OT_UNDIRECTED
                                             : args->reverse    ? OT_REVERSED
                                                                : OT_DIRECTED,
                                .columns = has_own_columns ? args->edge_columns : args->columns,
                                .header = args->points ? OT_HEADER_GUESS : cli->table.header,
                                .comments = cli->table.comments,
                                .skip_missing = cli->table.skip_missing,
                                .notes = has_own_columns ? &notes : &cli->notes,
                                .threads = cli->run.threads};
    network->records =
        (ot_edge_records){.reader = &network->edge_rows.reader, .batch = &network->edge_rows.batch};
    ot_graph_extras extras = {.records = args->records ? &network->records : NULL,
                              .known = ids,
                              .may_be_empty = args->points};
    ot_status status =
        ot_graph_read_with(&network->graph, cli->files[0], &options, &extras, &cli->error);
    if (status != OT_OK && has_own_columns)
        advise_edge_columns(&cli->error);
    network->direction = args->mst || network->graph.symmetric ? OT_UNDIRECTED : options.direction;
    return status;
}

ot_status sssp_read_network(sssp_network *network)
{
    const sssp_arguments *args = network->args;
    ot_error *err = &network->cli->error;
    ot_names *ids = args->id ? ot_names_create() : NULL;
    if (args->id && !ids)
        return ot_fail_memory(err);
    ot_status status = args->points ? read_points(network) : OT_OK;
    if (status == OT_OK && ids)
        status = read_ids(ids, &network->points, args->id);
    if (status == OT_OK)
        status = read_graph(network, ids);
    if (status == OT_OK && args->points)
        status = number_by_points(network, ids);
    if (status == OT_OK && ids)
        network->graph.names = ids;
    else
        ot_names_free(ids);
    if (status == OT_OK && args->records && !ot_edge_records_index(&network->records))
        return ot_fail_memory(err);
    return status;
}

void sssp_free_network(sssp_network *network)
{
    ot_graph_free(&network->graph);
    ot_edge_records_free(&network->records);
    cli_table_close(&network->edge_rows);
    cli_table_close(&network->points);
}
