#include "tools/sssp/rows.h"

#include "io/table/format.h"
#include "text/number.h"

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
    return cli_rows_open(&out->rows, cli, style, NULL);
}

/* The writer takes cells as the reader splits them, with their quotes doubled. */
static bool spell_name(ot_bytes *text, const char *name)
{
    for (; *name; name++)
        if (!OT_PUSH(text, *name) || (*name == '"' && !OT_PUSH(text, '"')))
            return false;
    return true;
}

static ot_status write_named(sssp_rows *out, const ot_value *values)
{
    const ot_table_style *style = &out->rows.writer.style;
    ot_text spelled[SSSP_MOST_COLUMNS];
    for (size_t i = 0; i < style->column_count; i++) {
        ot_bytes *text = &out->texts[i];
        text->count = 0;
        bool done = OT_RESERVE(text, OT_NUMBER_ROOM);
        if (done && style->columns[i].type == OT_REAL)
            text->count =
                (size_t)(ot_format_real(text->items, values[i].real, style->digits) - text->items);
        else if (done)
            done = spell_name(text, values[i].integer == OT_NO_VERTEX
                                        ? "-"
                                        : ot_graph_name(out->graph, (uint32_t)values[i].integer));
        if (!done)
            return ot_fail_memory(&out->rows.cli->error);
        spelled[i] = (ot_text){text->items, text->items + text->count};
    }
    return ot_table_writer_cells(&out->rows.writer, spelled, style->column_count);
}

ot_status sssp_rows_add(sssp_rows *out, const ot_value *values)
{
    if (out->graph->names)
        return write_named(out, values);
    const ot_table_style *style = &out->rows.writer.style;
    ot_value *row = cli_rows_add(&out->rows, 0);
    for (size_t i = 0; i < style->column_count; i++) {
        row[i] = values[i];
        if (style->columns[i].type == OT_INTEGER)
            row[i].integer = row[i].integer == OT_NO_VERTEX
                                 ? -1
                                 : ot_graph_id(out->graph, (uint32_t)row[i].integer);
    }
    return out->rows.cli->output.status;
}

ot_status sssp_rows_close(sssp_rows *out, ot_status status)
{
    for (size_t i = 0; i < SSSP_MOST_COLUMNS; i++)
        ot_free(out->texts[i].items);
    return cli_rows_close(&out->rows, status);
}
