#include "tools/cli/tables.h"

#include "base/parallel.h"

ot_table_request cli_points_request(const cli_context *cli, int expected_dim)
{
    return (ot_table_request){.options = cli->table,
                              .expected_dim = expected_dim,
                              .may_be_empty = true,
                              .keep_records = cli->append};
}

ot_table_request cli_request_for(const cli_context *cli, ot_row_kind kind)
{
    ot_table_request request = {.options = cli->table, .kind = kind};
    request.options.columns = request.options.raw = NULL;
    request.options.dim = 0;
    request.options.skip_missing &= kind == OT_ROWS_BOXES || kind == OT_ROWS_SOURCES;
    request.may_be_empty = kind == OT_ROWS_BOXES || kind == OT_ROWS_KEYS;
    return request;
}

ot_status cli_table_open(cli_context *cli, cli_table *table, const char *path,
                         const ot_table_request *request)
{
    *table = (cli_table){0};
    ot_status status = ot_table_source_open(&table->source, path, &request->options, &cli->error);
    return status == OT_OK ? ot_table_reader_open(&table->reader, &table->source, request) : status;
}

ot_status cli_table_load(cli_context *cli, cli_table *table, const char *path,
                         const ot_table_request *request)
{
    ot_status status = cli_table_open(cli, table, path, request);
    return status == OT_OK ? ot_table_reader_next(&table->reader, &table->batch, OT_ALL_ROWS)
                           : status;
}

void cli_table_close(cli_table *table)
{
    ot_table_batch_free(&table->batch);
    ot_table_reader_close(&table->reader);
    ot_source_close(&table->source);
}

size_t cli_rows_before(const cli_context *cli)
{
    return cli->first_id > cli->base ? (size_t)(cli->first_id - cli->base) : 0;
}

ot_status cli_expect_table_output(cli_context *cli)
{
    if (cli_given(cli, "first-id") && cli->first_id < cli->base)
        return cli_usage_error(cli, "under --base 1, the first piece has --first-id 1, not 0");
    const ot_format *format;
    return cli_output_format(cli, &format, OT_TABLES);
}

ot_table_style cli_table_style(const cli_context *cli, const ot_column *columns, size_t count)
{
    return (ot_table_style){.format = cli->write.format,
                            .digits = cli->write.digits,
                            .header = cli->header,
                            .is_continuation = cli_rows_before(cli) > 0,
                            .threads = cli->run.threads,
                            .world = &cli->world,
                            .notes = &cli->notes,
                            .columns = columns,
                            .column_count = count};
}

ot_status cli_write_table(cli_context *cli, ot_table_style style, const void *values, size_t rows,
                          const ot_echo *echo)
{
    cli_enter(cli, CLI_WRITE);
    return ot_table_write_to(&cli->output, style, values, rows, echo);
}

typedef struct {
    cli_context *cli;
    cli_table *queries;
    size_t batch_rows;
    cli_answerer *answer;
    void *context;
    ot_table_writer writer;
    ot_doubles answers;
} row_stream;

static ot_value no_answer(ot_column_type type)
{
    static const ot_bigint no_key = {{UINT64_MAX}};
    return type == OT_REAL       ? (ot_value){.real = NAN}
           : type == OT_WHOLE    ? (ot_value){.real = -1}
           : type == OT_WIDE_KEY ? (ot_value){.wide_key = &no_key}
                                 : (ot_value){.integer = -1};
}

/* A row that lacks a value is answered as a copy of a whole one, and that answer is struck out. */
static ot_status answer_around_gaps(row_stream *stream)
{
    ot_table_batch *batch = &stream->queries->batch;
    const ot_table_style *style = &stream->writer.style;
    ot_status status = ot_table_batch_fill_in(batch, &stream->queries->reader)
                           ? stream->answer(stream->context, stream->answers.items, stream->queries)
                           : OT_OK;
    for (size_t i = 0; i < batch->missing.count; i++) {
        for (size_t column = 0; column < style->column_count; column++) {
            ot_value value = no_answer(style->columns[column].type);
            memcpy(stream->answers.items + batch->missing.items[i] * style->column_count + column,
                   &value, sizeof value);
        }
    }
    stream->writer.gaps = batch->missing.count > 0 ? batch : NULL;
    return status;
}

static ot_status answer_batch(row_stream *stream, bool is_loaded)
{
    cli_context *cli = stream->cli;
    ot_table_batch *batch = &stream->queries->batch;
    cli_enter(cli, CLI_READ);
    ot_status status =
        is_loaded ? OT_OK
                  : ot_table_reader_next(&stream->queries->reader, batch, stream->batch_rows);
    if (status != OT_OK || batch->rows == 0)
        return status;

    cli_enter(cli, CLI_COMPUTE);
    if (!OT_RESERVE(&stream->answers, batch->rows * stream->writer.style.column_count))
        return ot_fail_memory(&cli->error);
    status = answer_around_gaps(stream);
    if (status != OT_OK)
        return status;
    ot_run_report(&cli->run, ot_source_progress(&stream->queries->source));

    cli_enter(cli, CLI_WRITE);
    status = ot_table_writer_rows(&stream->writer, stream->answers.items, batch->rows,
                                  cli->append ? &(ot_echo){.batch = batch} : NULL);
    return status == OT_OK ? ot_sink_flush(&cli->output) : status;
}

ot_status cli_answer_rows(cli_context *cli, cli_table *queries, size_t batch_rows,
                          const ot_column *columns, size_t column_count, cli_answerer *answer,
                          void *context)
{
    row_stream stream = {.cli = cli,
                         .queries = queries,
                         .batch_rows = batch_rows,
                         .answer = answer,
                         .context = context};
    ot_table_style style = cli_table_style(cli, columns, column_count);
    style.echo = cli->append ? &queries->reader : NULL;

    ot_status status = ot_table_writer_open(&stream.writer, &cli->output, &style);
    queries->reader.request.keep_missing = true;
    if (status == OT_OK && queries->batch.rows > 0)
        status = answer_batch(&stream, true);
    for (bool more = true; status == OT_OK && more; more = queries->batch.rows > 0)
        status = answer_batch(&stream, false);
    cli_enter(cli, CLI_WRITE);
    ot_free(stream.answers.items);
    return ot_table_writer_close(&stream.writer, status);
}
