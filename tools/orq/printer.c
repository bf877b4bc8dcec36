#include "orq/printer.h"

enum { MOST_COLUMNS = 3, WAITING_ROWS = 1 << 16, LOOKAHEAD = 8 };

static size_t name_columns(const orq_printer *printer, ot_column *columns)
{
    size_t count = 0;
    if (printer->form == ORQ_PAIRS) {
        columns[count++] = (ot_column){printer->is_contact ? "face" : "query", OT_INTEGER};
        columns[count++] = (ot_column){printer->is_contact ? "vertex" : "point", OT_INTEGER};
    } else if (printer->form == ORQ_COUNTS) {
        columns[count++] = (ot_column){"count", OT_INTEGER};
    } else if (printer->form == ORQ_LISTS) {
        while (count < printer->list_length)
            columns[count++] = (ot_column){NULL, OT_INTEGER};
    }
    if (printer->distances)
        columns[count++] = (ot_column){"distance", OT_REAL};
    return count;
}

ot_status orq_printer_open(orq_printer *printer)
{
    cli_context *cli = printer->cli;
    printer->list_length = ot_size_max(printer->list_length, 1);
    printer->columns = ot_alloc(printer->list_length + MOST_COLUMNS, sizeof *printer->columns);
    printer->values = ot_alloc(WAITING_ROWS, MOST_COLUMNS * sizeof *printer->values);
    printer->picks = ot_alloc(WAITING_ROWS, sizeof *printer->picks);
    if (!printer->columns || !printer->values || !printer->picks)
        return ot_fail_memory(&cli->error);

    cli_enter(cli, CLI_WRITE);
    ot_table_style style =
        cli_table_style(cli, printer->columns, name_columns(printer, printer->columns));
    style.echo = printer->echoed ? &printer->echoed->reader : NULL;
    return ot_table_writer_open(&printer->writer, &cli->output, &style);
}

/* A failure sticks to the output, where orq_print() finds it. */
static void write_rows(orq_printer *printer)
{
    ot_echo echo = {printer->echoed ? &printer->echoed->batch : NULL, printer->picks};
    ot_table_writer_rows(&printer->writer, printer->values, printer->rows,
                         printer->echoed ? &echo : NULL);
    printer->rows = 0;
}

static inline ot_value *add_row(orq_printer *printer, size_t record)
{
    if (printer->rows == WAITING_ROWS)
        write_rows(printer);
    printer->picks[printer->rows] = (uint32_t)record;
    return printer->values + printer->rows++ * printer->writer.style.column_count;
}

/* What one query found. */
typedef struct {
    size_t query; /* within its search */
    size_t count;
    const uint32_t *ids;
    const double *distances;
} answer;

static void print_pairs(orq_printer *printer, answer found)
{
    int64_t base = printer->cli->base, query = (int64_t)(printer->first_query + found.query) + base;
    bool is_pairs = printer->form == ORQ_PAIRS;
    for (size_t i = 0; i < found.count; i++) {
        ot_value *cell = add_row(printer, is_pairs ? found.query : found.ids[i]);
        if (is_pairs) {
            cell++->integer = query;
            cell++->integer = found.ids[i] + base;
        }
        if (found.distances)
            cell->real = found.distances[i];
    }
}

static bool print_list(orq_printer *printer, answer found)
{
    if (!OT_RESERVE(&printer->list, found.count))
        return false;
    for (size_t i = 0; i < found.count; i++)
        printer->list.items[i] = (int64_t)found.ids[i] + printer->cli->base;
    ot_table_writer_list(&printer->writer, printer->list.items, found.count, OT_INTEGER);
    return true;
}

/* The faces come in order, and so do their elements. */
static bool drop_own_vertices(orq_printer *printer, answer *found)
{
    const ot_mesh *mesh = printer->own_mesh;
    if (!OT_RESERVE(&printer->others, found->count))
        return false;
    size_t first = printer->element, end = first, corners = (size_t)mesh->corners;
    while (end < mesh->element_count && (mesh->faces ? mesh->faces[end] : end) == found->query)
        end++;
    printer->element = end;

    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++) {
        bool is_own = false;
        for (size_t corner = first * corners; corner < end * corners; corner++)
            is_own |= mesh->elements[corner] == found->ids[i];
        printer->others.items[kept] = found->ids[i];
        kept += !is_own;
    }
    found->ids = printer->others.items;
    found->count = kept;
    return true;
}

static bool print_answer(orq_printer *printer, answer found)
{
    if (printer->own_mesh && found.ids && !drop_own_vertices(printer, &found))
        return false;
    printer->pairs += found.count;
    if (printer->form == ORQ_COUNTS || !found.ids)
        add_row(printer, found.query)->integer = (int64_t)found.count;
    else if (printer->form == ORQ_LISTS)
        return print_list(printer, found);
    else
        print_pairs(printer, found);
    return true;
}

ot_status orq_print(void *context, const ot_orq_batch *batch)
{
    orq_printer *printer = context;
    cli_context *cli = printer->cli;
    cli_enter(cli, CLI_WRITE);
    for (size_t i = 0; i < batch->queries && cli->output.status == OT_OK; i++) {
        ot_orq_span span = batch->spans[i];
        if (batch->ids && i + LOOKAHEAD < batch->queries)
            __builtin_prefetch(batch->ids + batch->spans[i + LOOKAHEAD].first);
        answer found = {batch->first_query + i, span.count,
                        batch->ids ? batch->ids + span.first : NULL,
                        batch->distances ? batch->distances + span.first : NULL};
        if (!print_answer(printer, found))
            return ot_fail_memory(&cli->error);
    }
    write_rows(printer);
    ot_status status = ot_sink_flush(&cli->output);
    cli_enter(cli, CLI_COMPUTE);
    return status;
}

ot_status orq_printer_finish(orq_printer *printer)
{
    cli_enter(printer->cli, CLI_WRITE);
    return ot_table_writer_finish(&printer->writer);
}

void orq_printer_close(orq_printer *printer)
{
    ot_table_writer_close(&printer->writer);
    ot_free(printer->columns);
    ot_free(printer->values);
    ot_free(printer->picks);
    ot_free(printer->list.items);
    ot_free(printer->others.items);
}
