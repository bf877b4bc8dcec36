#include "io/table/writer.h"

#include "base/parallel.h"
#include "io/table/format.h"

/* Echoed records keep their dialect, unless another format was asked for. */
static void choose_dialect(ot_table_writer *writer)
{
    const ot_table_reader *echo = writer->style.echo;
    writer->dialect = (ot_dialect){.separator = writer->format->table->separator, .mark = '.'};
    if (!echo || !echo->is_text || writer->style.format)
        return;
    char separator = echo->layout.dialect.separator;
    writer->echoes_verbatim = writer->dialect.separator == ' ' ||
                              separator == writer->dialect.separator ||
                              (writer->dialect.separator == ',' && separator == ';');
    if (writer->echoes_verbatim)
        writer->dialect = (ot_dialect){.separator = separator, .mark = echo->layout.first_mark};
}

/* The first record may hold only whole numbers; those read since then know better. Once a result
 * is out, its mark stays. */
static void settle_mark(ot_table_writer *writer)
{
    if (writer->echoes_verbatim && writer->rows_written == 0 &&
        writer->style.echo->layout.dialect.mark)
        writer->dialect.mark = writer->style.echo->layout.dialect.mark;
}

static ot_status start_spool(ot_table_writer *writer)
{
    ot_sink *sink = writer->points.sink = writer->sink;
    writer->points.format = writer->format;
    writer->format->table->begin(writer);
    if (sink->status == OT_OK)
        sink->status = ot_sink_open_spool(&writer->points.spool, sink->err);
    writer->sink = &writer->points.spool;
    writer->format = ot_format_named(writer->style.format = "csv");
    writer->style.is_continuation = false;
    return sink->status;
}

ot_status ot_table_writer_open(ot_table_writer *writer, ot_sink *sink, const ot_table_style *style)
{
    *writer = (ot_table_writer){.sink = sink, .style = *style};
    writer->style.threads = ot_run_threads(&(ot_run){.threads = style->threads});
    ot_status status =
        ot_format_for_output(&writer->format, OT_TABLES, style->format, sink->name, sink->err);
    if (status != OT_OK)
        return status;
    if (writer->format->table->is_spooled && start_spool(writer) != OT_OK)
        return sink->status;
    choose_dialect(writer);
    writer->format->table->begin(writer);
    return writer->sink->status;
}

ot_status ot_table_writer_rows(ot_table_writer *writer, const void *values, size_t rows,
                               const ot_echo *echo)
{
    settle_mark(writer);
    writer->format->table->put(writer, values, rows, echo);
    writer->rows_written += rows;
    return writer->sink->status;
}

ot_status ot_table_writer_list(ot_table_writer *writer, const void *values, size_t count,
                               ot_column_type type)
{
    if (!ot_table_format_is_binary(writer->format))
        ot_text_output_list(writer, values, count, type);
    else if (count == writer->style.column_count)
        ot_table_writer_rows(writer, values, 1, NULL);
    else
        ot_sink_fail(writer->sink, OT_EINVAL, "%s cannot hold rows of differing lengths; use text",
                     writer->format->name);
    return writer->sink->status;
}

ot_status ot_table_writer_close(ot_table_writer *writer, ot_status status)
{
    if (writer->points.format) {
        writer->sink = writer->points.sink;
        writer->format = writer->points.format;
    }
    if (status == OT_OK && writer->format->table->end)
        writer->format->table->end(writer);
    if (status == OT_OK)
        status = writer->sink->status;
    ot_text_output_free(writer);
    ot_sink_close(&writer->spool);
    ot_sink_close(&writer->points.spool);
    *writer = (ot_table_writer){0};
    return status;
}

ot_status ot_table_write_to(ot_sink *sink, ot_table_style style, const void *values, size_t rows,
                            const ot_echo *echo)
{
    style.has_rows = true;
    style.rows = rows;
    ot_table_writer writer;
    ot_status status = ot_table_writer_open(&writer, sink, &style);
    if (status == OT_OK)
        status = ot_table_writer_rows(&writer, values, rows, echo);
    return ot_table_writer_close(&writer, status);
}

static ot_status write_reals(ot_sink *sink, const ot_table *table, const ot_write_options *options)
{
    ot_column *columns = ot_alloc_zeroed(table->columns, sizeof *columns);
    if (!columns)
        return ot_fail_memory(sink->err);
    ot_table_style style = {.format = options->format,
                            .digits = options->digits,
                            .world = options->world,
                            .notes = options->notes,
                            .columns = columns,
                            .column_count = table->columns};
    ot_status status = ot_table_write_to(sink, style, table->values, table->rows, NULL);
    ot_free(columns);
    return status;
}

ot_status ot_table_write(const ot_table *table, const char *path, const ot_write_options *options,
                         ot_error *err)
{
    ot_sink sink;
    ot_status status = ot_sink_open(&sink, path, err);
    if (status == OT_OK)
        status = write_reals(&sink, table, options ? options : &(ot_write_options){0});
    return ot_sink_finish(&sink, status);
}
