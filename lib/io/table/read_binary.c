/* The rows of npy arrays, of raw numbers, and of a mesh's vertices. */
#include "base/discard.h"
#include "io/table/format.h"

enum { CHUNK_VALUES = 1 << 14 };

#define UNTIL_THE_END SIZE_MAX

ot_status ot_raw_table_open(ot_table_reader *reader, size_t *width)
{
    ot_text columns = ot_text_of(reader->request.options.raw);
    ot_text type = ot_text_take_until(&columns, ':');
    if (!ot_scalar_from_name(&reader->type, type) || !ot_text_to_size(columns, width) || !*width)
        return ot_fail(reader->source->err, OT_EOPTION,
                       "`raw` takes a type and a number of columns, such as f64:3, not '%s'",
                       reader->request.options.raw);
    reader->rows_left = UNTIL_THE_END;
    return OT_OK;
}

static ot_scalar loaded_type(const ot_table_reader *reader)
{
    ot_scalar type = reader->type;
    if (ot_table_reader_loads_bits(reader))
        type.kind = 'f';
    return type;
}

/* Column by column is no order to stream in, so such an array is read whole, as it is. */
static ot_status read_columns(ot_table_reader *reader, size_t values)
{
    ot_source *source = reader->source;
    ot_bytes *columns = &reader->columns;
    size_t size = ot_size_product(values, reader->type.size);
    while (columns->count < size) {
        if (!ot_source_need(source, 1))
            return ot_source_fail_at(
                source, 0, "the data stops after %zu of %zu values; the file is truncated",
                columns->count / reader->type.size, values);
        size_t piece = ot_size_min(size - columns->count, ot_text_length(source->unread));
        if (!ot_bytes_append(columns, source->unread.at, piece))
            return ot_source_fail_memory(source);
        source->unread.at += piece;
    }
    return OT_OK;
}

/* Their memory is given back as it goes, since the caller may be keeping the rows. */
static bool load_from_columns(ot_table_reader *reader)
{
    size_t width = reader->layout.width, size = reader->type.size;
    size_t column_size = reader->columns.count / width;
    size_t used = column_size - reader->rows_left * size;
    size_t rows = ot_size_min(reader->rows_left, ot_pieces(CHUNK_VALUES, width));
    reader->loaded.count = reader->loaded_taken = 0;
    if (!OT_RESERVE(&reader->loaded, rows * width + rows)) {
        (void)ot_source_fail_memory(reader->source);
        return false;
    }
    double *values = reader->loaded.items, *part = values + rows * width;
    for (size_t column = 0; column < width; column++) {
        char *start = reader->columns.items + column * column_size;
        ot_scalars_decode(part, start + used, rows, loaded_type(reader));
        for (size_t row = 0; row < rows; row++)
            memcpy(&values[row * width + column], &part[row], sizeof *part);
        ot_discard_front(start, used, used + rows * size);
    }
    reader->loaded.count = rows * width;
    reader->rows_left -= rows;
    return true;
}

/* `*width` is 0 for the first array. */
ot_status ot_npy_table_open(ot_table_reader *reader, size_t *width)
{
    ot_npy_header header;
    ot_status status = ot_npy_read_header(&header, reader->source);
    if (status != OT_OK)
        return status;
    size_t columns = header.rank == 2 ? header.shape[1] : 1;
    if (header.rank < 1 || header.rank > 2 || columns == 0)
        return ot_source_fail_at(reader->source, 0,
                                 "expected an array of shape (rows, columns), found %d axes",
                                 header.rank);
    if (*width && columns != *width)
        return ot_source_fail_at(reader->source, 0, "an array of %zu columns follows one of %zu",
                                 columns, *width);
    *width = columns;
    reader->is_npy = true;
    reader->type = header.type;
    reader->rows_left = header.shape[0];
    if (header.fortran_order && columns > 1)
        return read_columns(reader, header.shape[0] * columns);
    return OT_OK;
}

/* Decodes more rows. False at the end, or on failure. */
static bool load_more(ot_table_reader *reader)
{
    ot_source *source = reader->source;
    size_t width = reader->layout.width, row_size = width * reader->type.size;
    if (reader->load)
        return reader->load(reader);
    if (reader->rows_left == 0) {
        ot_free(reader->loaded.items); /* which may be a whole mesh */
        ot_free(reader->columns.items);
        reader->loaded = (ot_doubles){0};
        reader->columns = (ot_bytes){0};
        reader->loaded_taken = 0;
        return reader->is_npy && ot_source_need(source, 1) &&
               ot_npy_table_open(reader, &width) == OT_OK;
    }
    if (reader->columns.count > 0)
        return load_from_columns(reader);

    if (!ot_source_need(source, row_size)) {
        if (reader->rows_left != UNTIL_THE_END)
            (void)ot_source_fail_at(source, 0,
                                    "the array lacks its last %zu row%s; the file is "
                                    "truncated",
                                    reader->rows_left, ot_plural(reader->rows_left));
        else if (!ot_text_is_empty(source->unread))
            (void)ot_source_fail_at(source, 0,
                                    "the data stops in the middle of a row; check `raw`");
        return false;
    }
    size_t rows = ot_size_min(ot_text_length(source->unread) / row_size, reader->rows_left);
    rows = ot_size_min(rows, ot_pieces(CHUNK_VALUES, width));
    if (reader->rows_left != UNTIL_THE_END)
        reader->rows_left -= rows;
    reader->loaded.count = reader->loaded_taken = 0;
    return ot_scalars_read(&reader->loaded, source, rows * width, loaded_type(reader)) == OT_OK;
}

static ot_status keep_whole_rows(ot_table_reader *reader, ot_table_batch *batch,
                                 const double *values, size_t count)
{
    if (!OT_RESERVE(&batch->whole_rows, count))
        return ot_source_fail_memory(reader->source);
    bool may_round = reader->type.size == 8 && reader->type.kind != 'f';
    for (size_t i = 0; i < count; i++) {
        if (may_round && fabs(values[i]) >= OT_EXACT_INTEGERS)
            return ot_table_reader_blame(reader, batch, batch->rows + i / reader->layout.width,
                                         "an integer is too large to be echoed exactly");
        batch->whole_rows.items[batch->whole_rows.count++] = values[i];
    }
    return OT_OK;
}

static ot_status take_rows(ot_table_reader *reader, ot_table_batch *batch, size_t rows)
{
    const ot_table_layout *layout = &reader->layout;
    double *from = reader->loaded.items + reader->loaded_taken;
    reader->loaded_taken += rows * layout->width;
    if (!OT_RESERVE(&batch->values, rows * layout->used))
        return ot_source_fail_memory(reader->source);
    if (reader->request.kind == OT_ROWS_KEYS &&
        ot_binary_table_keys(reader, batch, from, rows) != OT_OK)
        return reader->source->status;
    if (reader->request.keep_records &&
        keep_whole_rows(reader, batch, from, rows * layout->width) != OT_OK)
        return reader->source->status;

    double *to = batch->values.items + batch->values.count;
    for (size_t row = 0; row < rows; row++, from += layout->width, to += layout->used) {
        bool is_missing = false;
        for (size_t column = 0; column < layout->width; column++) {
            if (layout->roles[column] < 0)
                continue;
            if (isnan(from[column]) && reader->request.options.skip_missing)
                is_missing = true;
            else if (!ot_table_request_allows(&reader->request, from[column]))
                return ot_table_reader_blame(
                    reader, batch, batch->rows + row, "column %zu is not a finite number%s",
                    column + 1, isnan(from[column]) ? ot_missing_advice(&reader->request) : "");
            to[layout->roles[column]] = from[column];
        }
        if (is_missing && !OT_PUSH(&batch->missing, batch->rows + row))
            return ot_source_fail_memory(reader->source);
    }
    batch->rows += rows;
    batch->values.count += rows * layout->used;
    return OT_OK;
}

ot_status ot_binary_table_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows)
{
    while (batch->rows < max_rows && reader->source->status == OT_OK) {
        size_t ready = (reader->loaded.count - reader->loaded_taken) / reader->layout.width;
        if (ready > 0)
            take_rows(reader, batch, ot_size_min(ready, max_rows - batch->rows));
        else if (!load_more(reader))
            break;
    }
    return reader->source->status;
}
