#include "io/table/reader.h"

#include "io/formats.h"
#include "stream/decoders.h"

ot_status ot_table_source_open(ot_source *source, const char *path, const ot_table_options *options,
                               ot_error *err)
{
    if (!options || !options->raw)
        return ot_source_open(source, path, err);
    ot_source_open_plain(source, path, err);
    ot_decode_if_gzip(source);
    return source->status;
}

ot_status ot_table_reader_open(ot_table_reader *reader, ot_source *source,
                               const ot_table_request *request)
{
    *reader = (ot_table_reader){.source = source, .request = *request};
    size_t dim = ot_table_request_dim(request);
    if (request->options.dim && (size_t)request->options.dim != dim)
        return ot_fail(source->err, OT_EOPTION, "-d is %d, but -c names %zu column%s",
                       request->options.dim, dim, ot_plural(dim));

    reader->is_text = !request->options.raw && ot_sniff(source) == OT_FORMAT_TEXT;
    if (request->as_keys && reader->is_text)
        reader->request.keep_records = reader->request.keep_lines = true;
    ot_status status = reader->is_text ? ot_table_layout_of_text(&reader->layout, source, request)
                                       : ot_binary_table_open(reader);
    if (status == OT_OK && request->as_keys && reader->layout.used > 1)
        return ot_source_fail_at(source, reader->layout.first_line,
                                 "expected one key a row, found %zu numbers", reader->layout.used);
    return status;
}

void ot_table_reader_close(ot_table_reader *reader)
{
    ot_table_layout_free(&reader->layout);
    ot_free(reader->cells.items);
    ot_free(reader->loaded.items);
    ot_free(reader->columns.items);
    *reader = (ot_table_reader){0};
}

ot_status ot_table_reader_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    batch->first_row = reader->rows_read;
    batch->rows = batch->values.count = batch->lines.count = batch->breaks.count = 0;
    batch->text.count = batch->text_ends.count = batch->whole_rows.count = batch->keys.count = 0;
    ot_status status = reader->is_text ? ot_text_table_next(reader, batch, max_rows)
                                       : ot_binary_table_next(reader, batch, max_rows);
    if (status == OT_OK && reader->request.as_keys && reader->is_text)
        status = ot_text_table_keys(reader, batch);
    reader->rows_read += batch->rows;
    return status;
}

ot_status ot_table_reader_blame(ot_table_reader *reader, const ot_table_batch *batch, size_t row,
                                const char *format, ...)
{
    ot_error what;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(&what, format, arguments);
    va_end(arguments);
    if (row < batch->lines.count)
        return ot_source_fail_at(reader->source, batch->lines.items[row], "%s", what.message);
    return ot_source_fail_at(reader->source, 0, "record %zu: %s", batch->first_row + row,
                             what.message);
}

void ot_table_batch_free(ot_table_batch *batch)
{
    ot_free(batch->values.items);
    ot_free(batch->lines.items);
    ot_free(batch->breaks.items);
    ot_free(batch->text.items);
    ot_free(batch->text_ends.items);
    ot_free(batch->whole_rows.items);
    ot_free(batch->keys.items);
    *batch = (ot_table_batch){0};
}

ot_status ot_table_read_from(ot_table *out, ot_source *source, const ot_table_request *request)
{
    *out = (ot_table){0};
    ot_table_reader reader;
    ot_table_batch batch = {0};
    ot_status status = ot_table_reader_open(&reader, source, request);
    if (status == OT_OK)
        status = ot_table_reader_next(&reader, &batch, OT_ALL_ROWS);
    if (status == OT_OK) {
        *out = ot_table_batch_values(&batch, &reader);
        batch.values.items = NULL;
    }
    ot_table_batch_free(&batch);
    ot_table_reader_close(&reader);
    return status;
}

ot_status ot_table_read(ot_table *out, const char *path, const ot_table_options *options,
                        ot_error *err)
{
    *out = (ot_table){0};
    ot_table_request request = {.options = options ? *options : (ot_table_options){0}};
    request.all_numeric = !request.options.columns && !request.options.dim;
    ot_source source;
    ot_status status = ot_table_source_open(&source, path, options, err);
    if (status == OT_OK)
        status = ot_table_read_from(out, &source, &request);
    ot_source_close(&source);
    return status;
}
