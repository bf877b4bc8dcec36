#include "io/table/reader.h"

#include "data/mesh.h"
#include "io/detect.h"
#include "io/mesh/parse.h"
#include "io/table/format.h"
#include "stream/decoders.h"

ot_status ot_table_source_open(ot_source *source, const char *path, const ot_table_options *options,
                               ot_error *err)
{
    if (options && options->raw) {
        ot_source_open_plain(source, path, err);
        ot_decode_if_gzip(source);
    } else {
        ot_source_open(source, path, err);
    }
    source->notes = options ? options->notes : NULL;
    return source->status;
}

static ot_status load_vertices(ot_table_reader *reader, size_t *width)
{
    ot_mesh mesh;
    ot_status status = ot_mesh_parse(&mesh, reader->source, false);
    if (status != OT_OK)
        return status;
    ot_table points = ot_mesh_take_points(&mesh);
    size_t count = points.rows * points.columns;
    reader->loaded = (ot_doubles){points.values, count, count};
    *width = points.columns;
    ot_mesh_free(&mesh);
    return OT_OK;
}

static ot_status open_binary(ot_table_reader *reader, const ot_format *format)
{
    size_t width = 0;
    ot_status status = format->table  ? format->table->open(reader, &width)
                       : format->mesh ? load_vertices(reader, &width)
                                      : ot_fail_format(reader->source, OT_TABLES);
    if (status != OT_OK)
        return status;
    return ot_table_layout_of_binary(&reader->layout, reader->source, &reader->request, width);
}

ot_status ot_table_reader_open(ot_table_reader *reader, ot_source *source,
                               const ot_table_request *request)
{
    *reader = (ot_table_reader){.source = source, .request = *request};
    size_t dim = ot_table_request_dim(request);
    if (request->options.dim && (size_t)request->options.dim != dim)
        return ot_fail(source->err, OT_EOPTION, "`dim` is %d, but `columns` names %zu column%s",
                       request->options.dim, dim, ot_plural(dim));

    const ot_format *format = request->options.raw ? ot_format_named("raw") : ot_detect(source);
    reader->is_text = ot_format_is(format, "text") ||
                      (request->options.columns && ot_format_is_other_text(format));
    if (request->as_keys && reader->is_text)
        reader->request.keep_records = reader->request.keep_lines = true;
    ot_status status = reader->is_text ? ot_table_layout_of_text(&reader->layout, source, request)
                                       : open_binary(reader, format);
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
