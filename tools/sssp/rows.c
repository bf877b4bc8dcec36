#include "tools/sssp/rows.h"

#include "io/table/format.h"

/* Beside a distance, binary formats hold an id as a double. */
static bool fits_binary(const ot_graph *graph)
{
    return !graph->names &&
           (graph->vertex_count == 0 ||
            ot_graph_id(graph, (uint32_t)graph->vertex_count - 1) <= INT64_C(1) << 53);
}

ot_status sssp_rows_open(sssp_rows *out, cli_context *cli, const ot_graph *graph,
                         ot_table_style style)
{
    *out = (sssp_rows){.graph = graph};
    const ot_format *format = NULL;
    ot_status status = cli_output_format(cli, &format, OT_TABLES);
    if (status != OT_OK)
        return status;
    if (ot_table_format_is_binary(format) && !fits_binary(graph))
        return ot_fail(&cli->error, OT_EINVAL, "a binary table cannot hold %s; use text or csv",
                       graph->names ? "the vertices' names" : "ids above 2^53 exactly");
    for (size_t i = 0; i < style.column_count; i++) {
        out->columns[i] = style.columns[i];
        if (graph->names && style.columns[i].type == OT_INTEGER)
            out->columns[i].type = OT_NAME;
    }
    style.columns = out->columns;
    return cli_rows_open(&out->rows, cli, style, NULL);
}

ot_status sssp_rows_add(sssp_rows *out, const ot_value *values)
{
    ot_value *row = cli_rows_add(&out->rows, 0);
    for (size_t i = 0; i < out->rows.writer.style.column_count; i++) {
        row[i] = values[i];
        uint32_t vertex = (uint32_t)values[i].integer;
        if (out->columns[i].type == OT_INTEGER)
            row[i].integer = vertex == OT_NO_VERTEX ? -1 : ot_graph_id(out->graph, vertex);
        else if (out->columns[i].type == OT_NAME)
            row[i].name = vertex == OT_NO_VERTEX ? "-" : ot_graph_name(out->graph, vertex);
    }
    return out->rows.cli->output.status;
}

ot_status sssp_rows_close(sssp_rows *out, ot_status status)
{
    return cli_rows_close(&out->rows, status);
}
