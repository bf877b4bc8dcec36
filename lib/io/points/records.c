/* Binary records of one size, as rows of numbers. Only the columns that are used are decoded. */
#include "io/binary.h"
#include "io/points/format.h"

enum { CHUNK_VALUES = 1 << 13 };

bool ot_records_add_field(ot_table_reader *reader, const char *name, ot_record_field field)
{
    if (ot_table_layout_add_name(&reader->layout, ot_text_of(name)) &&
        OT_PUSH(&reader->fields, field))
        return true;
    (void)ot_source_fail_memory(reader->source);
    return false;
}

static double stored_value(const char *bytes, const ot_record_field *field)
{
    if (field->bits)
        return (unsigned char)*bytes >> field->shift & ((1 << field->bits) - 1);
    if (field->type.size != 4 || OT_BIG_ENDIAN)
        return ot_scalar_at(bytes, field->type);
    union {
        int32_t whole;
        uint32_t natural;
        float real;
    } word;
    memcpy(&word, bytes, sizeof word);
    return field->type.kind == 'i'   ? (double)word.whole
           : field->type.kind == 'u' ? (double)word.natural
                                     : word.real;
}

static void decode_column(double *to, size_t width, const char *from, size_t size, size_t rows,
                          ot_record_field field)
{
    for (size_t row = 0; row < rows; row++) {
        double value = stored_value(from + row * size + field.at, &field);
        to[row * width] = field.divisor != 0 ? (value + field.offset) / field.divisor : value;
    }
}

static bool load_records(ot_table_reader *reader)
{
    ot_source *source = reader->source;
    size_t size = reader->record_size, width = reader->fields.count;
    if (reader->rows_left == 0) {
        ot_source_finish(source);
        return false;
    }
    if (!ot_source_need(source, size)) {
        (void)ot_source_fail_at(source, 0,
                                "the last %zu of its points are missing; the file is truncated",
                                reader->rows_left);
        return false;
    }
    size_t rows = ot_size_min(ot_text_length(source->unread) / size, reader->rows_left);
    rows = ot_size_min(rows, ot_pieces(CHUNK_VALUES, width));
    reader->loaded.count = reader->loaded_taken = 0;
    if (!OT_RESERVE(&reader->loaded, rows * width)) {
        (void)ot_source_fail_memory(source);
        return false;
    }
    for (size_t column = 0; column < width; column++)
        if (reader->layout.roles[column] >= 0 || reader->request.keep_records)
            decode_column(reader->loaded.items + column, width, source->unread.at, size, rows,
                          reader->fields.items[column]);
    source->unread.at += rows * size;
    reader->loaded.count = rows * width;
    reader->rows_left -= rows;
    return true;
}

/* A file that is too short is refused before any answer goes out; a pipe, when it ends. */
ot_status ot_records_start(ot_table_reader *reader, size_t count, size_t size, size_t *width)
{
    size_t left;
    if (ot_source_size_left(reader->source, &left) && left / size < count)
        return ot_source_fail_at(
            reader->source, 0,
            "the header announces %zu points, and %zu follow; the file is truncated", count,
            left / size);
    reader->load = load_records;
    reader->rows_left = count;
    reader->record_size = size;
    reader->type = (ot_scalar){'f', sizeof(double), false};
    *width = reader->fields.count;
    return reader->source->status;
}
