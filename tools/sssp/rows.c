#include "tools/sssp/rows.h"

#include "io/detect.h"
#include "io/table/format.h"

/* Beside a distance, binary formats hold an id as a double. */
static bool fits_binary(const ot_graph *graph)
{
    return !graph->names &&
           (graph->vertex_count == 0 ||
            ot_graph_id(graph, (uint32_t)graph->vertex_count - 1) <= INT64_C(1) << 53);
}

ot_status sssp_rows_open(sssp_rows *out, const sssp_network *network, ot_table_style style)
{
    cli_context *cli = network->cli;
    const ot_graph *graph = &network->graph;
    const cli_table *echoed = network->args->records ? &network->edge_rows
                              : cli->append          ? &network->points
                                                     : NULL;
    *out = (sssp_rows){.network = network, .axes = echoed ? 0 : network->points.reader.layout.used};
    if (out->axes > CLI_MOST_AXES)
        return cli_usage_error(cli, "points of more than %d coordinates need --append",
                               CLI_MOST_AXES);
    const ot_format *format = NULL;
    ot_status status = cli_output_format(cli, &format, OT_TABLES);
    if (status != OT_OK)
        return status;

    if (network->args->records && format->table->is_spooled)
        return cli_usage_error(
            cli, "%s holds points, and --records prints edges; leave it out, or write csv",
            format->name);
    out->is_line = style.is_curves && ot_format_is(format, "geojson");
    out->is_swapped = format->table->is_spooled && network->points.reader.layout.is_y_first &&
                      !network->args->geographic;
    ot_column *own = cli_name_axes(out->columns, out->axes, "");
    bool is_array = ot_table_format_is_binary(format) && !format->table->is_spooled;
    for (size_t i = 0; i < style.column_count; i++) {
        own[i] = style.columns[i];
        if (own[i].type == OT_INTEGER && is_array && !fits_binary(graph))
            return ot_fail(&cli->error, OT_EINVAL, "a binary table cannot hold %s; use text or csv",
                           graph->names ? "the vertices' names" : "ids above 2^53 exactly");
        if (own[i].type == OT_INTEGER && graph->names)
            own[i].type = OT_NAME;
    }
    style.columns = out->columns;
    style.column_count += out->axes;
    return cli_rows_open(&out->rows, cli, style, echoed);
}

ot_status sssp_rows_add(sssp_rows *out, uint32_t record, const ot_value *values)
{
    const ot_graph *graph = &out->network->graph;
    ot_value *row = cli_rows_add(&out->rows, record);
    for (size_t axis = 0; axis < out->axes; axis++)
        row[axis].real = out->network->points.batch.values.items[record * out->axes + axis];
    if (out->is_swapped && out->axes > 1) {
        ot_value north = row[0];
        row[0] = row[1], row[1] = north;
    }
    for (size_t i = out->axes; i < out->rows.writer.style.column_count; i++) {
        row[i] = values[i - out->axes];
        uint32_t vertex = (uint32_t)row[i].integer;
        if (out->columns[i].type == OT_INTEGER)
            row[i].integer = vertex == OT_NO_VERTEX ? -1 : ot_graph_id(graph, vertex);
        else if (out->columns[i].type == OT_NAME)
            row[i].name = vertex == OT_NO_VERTEX ? "-" : ot_graph_name(graph, vertex);
    }
    return out->rows.cli->output.status;
}

ot_status sssp_rows_close(sssp_rows *out, ot_status status)
{
    return cli_rows_close(&out->rows, status);
}
