#include "io/table/reader.h"

#include "data/mesh.h"
#include "data/world.h"
#include "io/convert/converter.h"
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
    source->threads = options ? options->threads : 0;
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

/* A format may put a text table in the source's place, and set `is_text`. */
/* The converter's first line states the coordinate system, if there is one. */
static ot_status take_crs(ot_source *source, ot_world *world)
{
    ot_text line;
    if (!ot_source_starts_with(source, OT_CRS_COMMENT) || !ot_source_line(source, &line))
        return source->status;
    source->line = 0;
    line.at += strlen(OT_CRS_COMMENT);
    ot_world stated = {0};
    ot_error why;
    if (world && ot_world_set_crs(&stated, line.at, ot_text_length(line)) &&
        ot_world_merge_crs(world, &stated, &why) != OT_OK)
        return ot_source_fail_at(source, 0, "%s", why.message);
    return OT_OK;
}

static ot_status open_format(ot_table_reader *reader, const ot_format *format)
{
    ot_source *source = reader->source;
    size_t width = 0;
    ot_status status;
    if (format->converter == &ot_gdal_vectors) {
        status = ot_convert_source(source, format, "csv", 0);
        status = status == OT_OK ? take_crs(source, reader->request.options.world) : status;
        reader->is_text = true;
    } else if (format->table && format->table->open) {
        status = format->table->open(reader, &width);
    } else {
        status = ot_format_reads(format, OT_MESHES) ? load_vertices(reader, &width)
                                                    : ot_fail_format(source, OT_TABLES);
    }
    if (status != OT_OK)
        return status;
    if (!reader->is_text)
        return ot_table_layout_of_binary(&reader->layout, source, &reader->request, width);
    reader->request.options.header = OT_HEADER_YES;
    reader->request.keep_records |= reader->request.kind == OT_ROWS_KEYS;
    reader->request.keep_lines |= reader->request.kind == OT_ROWS_KEYS;
    return ot_table_layout_of_text(&reader->layout, source, &reader->request);
}

/* Raw numbers are hardly ever all digits and punctuation. */
static bool looks_like_text(ot_source *source)
{
    enum { PROBED = 512 };
    ot_source_need(source, 1);
    ot_text head = ot_text_head(source->unread, PROBED);
    for (const char *c = head.at; c < head.end; c++)
        if ((*c < ' ' || *c > '~') && !ot_is_space(*c))
            return false;
    return ot_text_has(head, '\n');
}

ot_status ot_table_reader_open(ot_table_reader *reader, ot_source *source,
                               const ot_table_request *request)
{
    *reader = (ot_table_reader){.source = source, .request = *request};
    reader->records =
        (ot_records){.source = source, .request = &reader->request, .layout = &reader->layout};
    if (request->options.raw && request->may_be_text && looks_like_text(source))
        reader->request.options.raw = NULL;
    request = &reader->request;
    size_t dim = ot_table_request_dim(request);
    if (request->options.dim && (size_t)request->options.dim != dim)
        return ot_fail(source->err, OT_EOPTION, "`dim` is %d, but `columns` names %zu column%s",
                       request->options.dim, dim, ot_plural(dim));

    const ot_format *format = request->options.raw ? ot_format_named("raw") : ot_detect(source);
    reader->is_text = ot_format_is(format, "text") ||
                      (request->options.columns && ot_format_is_other_text(format));
    if (request->kind == OT_ROWS_KEYS && reader->is_text)
        reader->request.keep_records = reader->request.keep_lines = true;
    ot_status status = reader->is_text ? ot_table_layout_of_text(&reader->layout, source, request)
                                       : open_format(reader, format);
    if (status == OT_OK && request->kind == OT_ROWS_KEYS && reader->layout.used > 1)
        return ot_source_fail_at(source, reader->layout.first_line,
                                 "expected one key a row, found %zu numbers", reader->layout.used);
    return status;
}

void ot_table_reader_close(ot_table_reader *reader)
{
    ot_table_layout_free(&reader->layout);
    ot_free(reader->records.cells.items);
    ot_text_blocks_free(&reader->blocks);
    ot_free(reader->missing.items);
    ot_free(reader->loaded.items);
    ot_free(reader->columns.items);
    ot_free(reader->fields.items);
    *reader = (ot_table_reader){0};
}

static ot_status read_batch(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    batch->first_row = reader->rows_read;
    batch->rows = batch->values.count = batch->lines.count = batch->breaks.count = 0;
    batch->text.count = batch->text_ends.count = batch->whole_rows.count = batch->keys.count = 0;
    batch->missing.count = 0;
    ot_status status = reader->is_text ? ot_text_table_next(reader, batch, max_rows)
                                       : ot_binary_table_next(reader, batch, max_rows);
    if (status == OT_OK && reader->request.kind == OT_ROWS_KEYS && reader->is_text)
        status = ot_text_table_keys(reader, batch);
    size_t above = reader->rows_read + (reader->request.keep_missing ? 0 : reader->missing.count);
    for (size_t i = 0; i < batch->missing.count; i++)
        if (!OT_PUSH(&reader->missing, above + batch->missing.items[i]))
            return ot_source_fail_memory(reader->source);
    return status;
}

static ot_status note_end(ot_table_reader *reader)
{
    ot_row_kind kind = reader->request.kind;
    reader->has_ended = true;
    if (reader->rows_read == 0 && reader->missing.count == 0 && reader->request.may_be_empty)
        return ot_source_note(reader->source, 0, "there are no %s",
                              kind == OT_ROWS_KEYS    ? "keys"
                              : kind == OT_ROWS_BOXES ? "boxes"
                                                      : "points");
    return ot_note_missing(reader->source, reader->missing.count, reader->first_missing_line);
}

ot_status ot_table_reader_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    ot_status status;
    size_t records;
    do {
        status = read_batch(reader, batch, max_rows);
        records = batch->rows;
        if (status == OT_OK && batch->missing.count > 0 && !reader->request.keep_missing)
            ot_table_batch_drop_missing(batch, reader);
    } while (status == OT_OK && records > 0 && batch->rows == 0);
    reader->rows_read += batch->rows;
    bool is_end = records == 0 || max_rows == OT_ALL_ROWS;
    return status == OT_OK && is_end && !reader->has_ended ? note_end(reader) : status;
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
    request.kind =
        request.options.columns || request.options.dim ? OT_ROWS_POINTS : OT_ROWS_NUMBERS;
    ot_source source;
    ot_status status = ot_table_source_open(&source, path, options, err);
    if (status == OT_OK)
        status = ot_table_read_from(out, &source, &request);
    ot_source_close(&source);
    return status;
}
