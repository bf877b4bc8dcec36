#include "sssp/rows.h"

#include "io/number.h"

enum { BATCH_ROWS = 1 << 15 };

/* Beside a distance, binary formats hold an id as a double. */
static bool fits_binary(const ot_graph *graph)
{
    return !graph->names &&
           (graph->vertex_count == 0 ||
            ot_graph_id(graph, (uint32_t)graph->vertex_count - 1) <= INT64_C(1) << 53);
}

ot_status sssp_rows_open(sssp_rows *rows, cli_context *cli, const ot_graph *graph,
                         const ot_table_style *style)
{
    *rows = (sssp_rows){.graph = graph};
    ot_table_format format;
    ot_status status = ot_table_format_find(&format, style->format, cli->output_path, &cli->error);
    if (status != OT_OK)
        return status;
    if (ot_table_format_is_binary(format) && !fits_binary(graph))
        return ot_fail(&cli->error, OT_EINVAL, "a binary table cannot hold %s; use text or csv",
                       graph->names ? "the vertices' names" : "ids above 2^53 exactly");
    if (!OT_RESERVE(&rows->cells, BATCH_ROWS * SSSP_MOST_COLUMNS))
        return ot_fail_memory(&cli->error);
    return ot_table_writer_open(&rows->writer, &cli->output, style);
}

/* The writer takes cells as the reader splits them, with their quotes doubled. */
static bool spell_name(ot_bytes *text, const char *name)
{
    for (; *name; name++)
        if (!OT_PUSH(text, *name) || (*name == '"' && !OT_PUSH(text, '"')))
            return false;
    return true;
}

static ot_status write_named(sssp_rows *rows, const sssp_cell *cells)
{
    const ot_table_style *style = &rows->writer.style;
    ot_text spelled[SSSP_MOST_COLUMNS];
    for (size_t i = 0; i < style->column_count; i++) {
        ot_bytes *text = &rows->texts[i];
        text->count = 0;
        bool done = OT_RESERVE(text, OT_NUMBER_ROOM);
        if (done && style->columns[i].type == OT_REAL)
            text->count =
                (size_t)(ot_format_real(text->items, cells[i].real, style->digits) - text->items);
        else if (done)
            done = spell_name(text, cells[i].vertex == OT_NO_VERTEX
                                        ? "-"
                                        : ot_graph_name(rows->graph, (uint32_t)cells[i].vertex));
        if (!done)
            return ot_fail_memory(rows->writer.sink->err);
        spelled[i] = (ot_text){text->items, text->items + text->count};
    }
    return ot_table_writer_cells(&rows->writer, spelled, style->column_count);
}

static ot_status flush(sssp_rows *rows)
{
    size_t count = rows->waiting;
    rows->waiting = rows->cells.count = 0;
    return count ? ot_table_writer_rows(&rows->writer, rows->cells.items, count, NULL) : OT_OK;
}

ot_status sssp_rows_add(sssp_rows *rows, const sssp_cell *cells)
{
    if (rows->graph->names)
        return write_named(rows, cells);
    const ot_table_style *style = &rows->writer.style;
    for (size_t i = 0; i < style->column_count; i++) {
        sssp_cell cell = cells[i];
        if (style->columns[i].type == OT_INTEGER)
            cell.vertex =
                cell.vertex == OT_NO_VERTEX ? -1 : ot_graph_id(rows->graph, (uint32_t)cell.vertex);
        rows->cells.items[rows->cells.count++] = cell;
    }
    return ++rows->waiting < BATCH_ROWS ? OT_OK : flush(rows);
}

ot_status sssp_rows_close(sssp_rows *rows, ot_status status)
{
    if (status == OT_OK)
        status = flush(rows);
    if (status == OT_OK)
        status = ot_table_writer_finish(&rows->writer);
    ot_table_writer_close(&rows->writer);
    ot_free(rows->cells.items);
    for (size_t i = 0; i < SSSP_MOST_COLUMNS; i++)
        ot_free(rows->texts[i].items);
    return status;
}
