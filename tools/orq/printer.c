#include "tools/orq/printer.h"

enum { MOST_COLUMNS = 3, LOOKAHEAD = 8 };

static size_t name_columns(const orq_printer *printer, ot_column *columns)
{
    size_t count = 0;
    if (printer->form == ORQ_PAIRS && printer->is_contact) {
        columns[count++] = (ot_column){"face", OT_INTEGER};
        columns[count++] = (ot_column){"vertex", OT_INTEGER};
    } else if (printer->form == ORQ_PAIRS) {
        columns[count++] = (ot_column){"query", OT_INTEGER};
        columns[count++] = (ot_column){"point", OT_INTEGER};
    } else if (printer->form == ORQ_COUNTS) {
        columns[count++] = (ot_column){"count", OT_INTEGER};
    } else if (printer->form == ORQ_LISTS) {
        while (count < printer->list_length)
            columns[count++] = (ot_column){.type = OT_INTEGER};
    }
    if (printer->distances)
        columns[count++] = (ot_column){"distance", OT_REAL};
    if (printer->form == ORQ_PAIRS && printer->moved_mesh)
        columns[count++] = (ot_column){"time", OT_REAL};
    return count;
}

ot_status orq_printer_open(orq_printer *printer)
{
    cli_context *cli = printer->cli;
    printer->list_length = ot_size_max(printer->list_length, 1);
    printer->columns = ot_alloc(printer->list_length + MOST_COLUMNS, sizeof *printer->columns);
    if (!printer->columns)
        return ot_fail_memory(&cli->error);

    cli_enter(cli, CLI_WRITE);
    ot_table_style style =
        cli_table_style(cli, printer->columns, name_columns(printer, printer->columns));
    if (printer->form == ORQ_LISTS) { /* they go straight to the writer, and may be very long */
        printer->rows.cli = cli;
        return ot_table_writer_open(&printer->rows.writer, &cli->output, &style);
    }
    if (!printer->joined)
        return cli_rows_open(&printer->rows, cli, style, printer->echoed);

    printer->join = (ot_table_join){.left = &printer->joined->reader,
                                    .right = &printer->echoed->reader,
                                    .joined = &printer->joined_rows.reader};
    if (!ot_table_join_open(&printer->join))
        return ot_fail_memory(&cli->error);
    if (printer->distances)
        ot_table_join_rename(&printer->join, printer->columns->name, sizeof printer->columns->name);
    return cli_rows_open(&printer->rows, cli, style, &printer->joined_rows);
}

/* What one query found. */
typedef struct {
    size_t query; /* within its search */
    size_t count;
    const uint32_t *ids;
    const double *distances; /* or the times of penetration */
} answer;

static void print_pairs(orq_printer *printer, answer found)
{
    int64_t base = printer->cli->base, query = (int64_t)(printer->first_query + found.query) + base;
    bool is_pairs = printer->form == ORQ_PAIRS;
    for (size_t i = 0; i < found.count; i++) {
        ot_value *cell = cli_rows_add(&printer->rows, is_pairs ? found.query : found.ids[i]);
        if (is_pairs) {
            cell++->integer = query;
            cell++->integer = found.ids[i] + base;
        }
        if (found.distances)
            cell->real = found.distances[i];
    }
}

static bool print_joined(orq_printer *printer, answer found)
{
    ot_table_batch *waiting = &printer->joined_rows.batch;
    for (size_t i = 0; i < found.count; i++) {
        if (printer->rows.count == CLI_WAITING_ROWS)
            cli_rows_flush(&printer->rows);
        if (printer->rows.count == 0)
            waiting->rows = waiting->text.count = waiting->text_ends.count = 0;
        if (!ot_table_join_add(&printer->join, waiting, &printer->joined->batch, found.query,
                               &printer->echoed->batch, found.ids[i]))
            return false;
        ot_value *cell = cli_rows_add(&printer->rows, waiting->rows - 1);
        if (found.distances)
            cell->real = found.distances[i];
    }
    return true;
}

static bool print_list(orq_printer *printer, answer found)
{
    if (!OT_RESERVE(&printer->list, found.count))
        return false;
    for (size_t i = 0; i < found.count; i++)
        printer->list.items[i] = (int64_t)found.ids[i] + printer->cli->base;
    ot_table_writer_list(&printer->rows.writer, printer->list.items, found.count, OT_INTEGER);
    return true;
}

static bool sift_vertices(orq_printer *printer, answer *found)
{
    const ot_mesh *mesh = printer->own_mesh, *moved = printer->moved_mesh;
    if (!OT_RESERVE(&printer->others, found->count + 1) ||
        !OT_RESERVE(&printer->times, found->count + 1))
        return false;
    printer->face = ot_orq_next_face(mesh, found->query, printer->face);
    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++) {
        uint32_t vertex = printer->others.items[kept] = found->ids[i];
        if (ot_orq_face_has(mesh, printer->face, vertex))
            continue;
        printer->times.items[kept] =
            moved ? ot_orq_face_time(mesh, moved, printer->face, vertex) : 0;
        kept += printer->times.items[kept] <= 1;
    }
    *found =
        (answer){found->query, kept, printer->others.items, moved ? printer->times.items : NULL};
    return true;
}

/* Prints -1, or an empty list, for each query above `end` that lacks a value. */
static void print_gaps(orq_printer *printer, size_t end)
{
    for (; printer->next_query < end; printer->next_query++)
        if (printer->form == ORQ_COUNTS)
            cli_rows_add(&printer->rows, printer->next_query)->integer = -1;
        else if (printer->form == ORQ_LISTS)
            ot_table_writer_list(&printer->rows.writer, NULL, 0, OT_INTEGER);
}

/* From rows of the search to the records that they were. */
static bool renumber(orq_printer *printer, answer *found)
{
    if (printer->queries->missing.count > 0) {
        found->query = ot_record_of_row(&printer->queries->missing, found->query);
        print_gaps(printer, found->query);
        printer->next_query++;
    }
    if (printer->points->missing.count == 0 || !found->ids)
        return true;
    if (!OT_RESERVE(&printer->others, found->count + 1))
        return false;
    for (size_t i = 0; i < found->count; i++)
        printer->others.items[i] =
            (uint32_t)ot_record_of_row(&printer->points->missing, found->ids[i]);
    found->ids = printer->others.items;
    return true;
}

static bool print_answer(orq_printer *printer, answer found)
{
    if (printer->points && !renumber(printer, &found))
        return false;
    if (printer->own_mesh && found.ids && !sift_vertices(printer, &found))
        return false;
    printer->pairs += found.count;
    if (printer->form == ORQ_COUNTS || !found.ids)
        cli_rows_add(&printer->rows, found.query)->integer = (int64_t)found.count;
    else if (printer->form == ORQ_LISTS)
        return print_list(printer, found);
    else if (printer->joined)
        return print_joined(printer, found);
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
    cli_rows_flush(&printer->rows);
    ot_status status = ot_sink_flush(&cli->output);
    cli_enter(cli, CLI_COMPUTE);
    return status;
}

ot_status orq_print_last_gaps(orq_printer *printer)
{
    if (!printer->queries || printer->queries->missing.count == 0)
        return OT_OK;
    print_gaps(printer, printer->queries->rows);
    printer->next_query = 0;
    cli_rows_flush(&printer->rows);
    return ot_sink_flush(&printer->cli->output);
}

ot_status orq_printer_close(orq_printer *printer, ot_status status)
{
    status = cli_rows_close(&printer->rows, status);
    ot_split_record_free(&printer->join.scratch);
    cli_table_close(&printer->joined_rows);
    ot_free(printer->times.items);
    ot_free(printer->columns);
    ot_free(printer->list.items);
    ot_free(printer->others.items);
    return status;
}
