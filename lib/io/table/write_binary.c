/* Rows as one npy array, or as the same bytes without the header. */
#include "io/table/format.h"

static size_t echo_width(const ot_table_writer *writer)
{
    return writer->style.echo ? writer->style.echo->layout.width : 0;
}

/* float64 if any column is real, else uint64 if any is a key, else int64. */
static ot_column_type common_type(const ot_table_writer *writer)
{
    const ot_table_reader *echo = writer->style.echo;
    if (echo && (echo->is_text || (echo->type.kind != 'i' && echo->type.kind != 'u')))
        return OT_REAL;
    ot_column_type type = OT_INTEGER;
    for (size_t column = 0; column < writer->style.column_count; column++) {
        if (writer->style.columns[column].type == OT_REAL)
            return OT_REAL;
        if (writer->style.columns[column].type == OT_KEY ||
            writer->style.columns[column].type == OT_WIDE_KEY)
            type = OT_KEY;
    }
    return type;
}

static void format_header(char *to, const ot_table_writer *writer, size_t rows)
{
    char kind = writer->binary_type == OT_REAL ? 'f' : writer->binary_type == OT_KEY ? 'u' : 'i';
    ot_npy_header header = {.type = {kind, sizeof(ot_value), false},
                            .rank = 2,
                            .shape = {rows, echo_width(writer) + writer->style.column_count}};
    ot_npy_format_header(to, &header);
}

static void write_header(ot_table_writer *writer, size_t rows)
{
    char header[OT_NPY_HEADER_SIZE];
    format_header(header, writer, rows);
    ot_sink_write(writer->sink, header, sizeof header);
}

static void begin_raw(ot_table_writer *writer)
{
    writer->binary_type = common_type(writer);
    ot_sink_expect_binary(writer->sink, writer->format->name);
}

static void begin_npy(ot_table_writer *writer)
{
    begin_raw(writer);
    if (writer->sink->status != OT_OK)
        return;
    if (writer->style.has_rows || ot_sink_can_patch(writer->sink))
        write_header(writer, writer->style.rows);
    else
        writer->sink->status = ot_sink_open_spool(&writer->spool, writer->sink->err);
}

/* False if the value does not survive. */
static bool convert(ot_value *value, ot_column_type from, ot_column_type to)
{
    if (from == OT_WIDE_KEY) {
        if (ot_bigint_bit_length(value->wide_key) > 64)
            return false;
        value->key = value->wide_key->word[0];
        from = OT_KEY;
    }
    if (from == OT_WHOLE && to != OT_REAL) {
        /* Echoed arrays of integers may be followed or preceded by others. */
        if (!(value->real >= -0x1p63 && value->real < 0x1p63) || value->real != trunc(value->real))
            return false;
        value->integer = (int64_t)value->real;
        from = OT_INTEGER;
    }
    if (from == to || from == OT_WHOLE)
        return true;
    if (to == OT_KEY)
        return value->integer >= 0;
    bool negative = from == OT_INTEGER && value->integer < 0;
    uint64_t magnitude = negative ? 0 - value->key : value->key;
    value->real = negative ? -(double)magnitude : (double)magnitude;
    return magnitude == 0 || magnitude >> __builtin_ctzll(magnitude) < (uint64_t)OT_EXACT_INTEGERS;
}

static void put(ot_table_writer *writer, ot_sink *to, ot_value value, ot_column_type type)
{
    if (!convert(&value, type, writer->binary_type))
        ot_sink_fail(writer->sink, OT_EINVAL,
                     "one array cannot hold these columns exactly; write text instead");
    char *room = ot_sink_room(to, sizeof value);
    ot_store_eight(room, value.key);
    ot_sink_advance(to, room + sizeof value);
}

static void put_record(ot_table_writer *writer, ot_sink *to, ot_cells *cells, ot_text record)
{
    const ot_table_layout *layout = &writer->style.echo->layout;
    if (!ot_cells_split(cells, record, layout->dialect.separator))
        ot_sink_fail_memory(writer->sink);
    for (size_t column = 0; column < layout->width && writer->sink->status == OT_OK; column++) {
        ot_text cell = column < cells->count ? cells->items[column] : ot_text_of("");
        ot_value value;
        char mark;
        if (ot_text_to_integer(cell, &value.integer))
            put(writer, to, value, OT_INTEGER);
        else if (ot_cell_to_real(cell, layout->dialect.separator, &value.real, &mark))
            put(writer, to, value, OT_REAL);
        else
            ot_sink_fail(writer->sink, OT_EINVAL,
                         "an array cannot hold '%.*s' of column %zu; write text instead",
                         OT_QUOTE(cell), column + 1);
    }
}

static bool is_stored_as_given(const ot_table_writer *writer)
{
    for (size_t column = 0; column < writer->style.column_count; column++)
        if (writer->style.columns[column].type != writer->binary_type)
            return false;
    return !writer->style.echo;
}

static bool is_stored_as_echoed(const ot_table_writer *writer, const ot_echo *echo)
{
    return echo && !echo->picks && !writer->style.echo->is_text &&
           writer->style.column_count == 0 && writer->binary_type == OT_REAL;
}

static void put_converted(ot_table_writer *writer, ot_sink *to, const void *values, size_t rows,
                          const ot_echo *echo)
{
    size_t width = writer->style.column_count, echoed = echo_width(writer);
    ot_cells cells = {0};
    for (size_t row = 0; row < rows && writer->sink->status == OT_OK; row++) {
        size_t record = echo ? ot_echo_pick(echo, row) : 0;
        if (echo && writer->style.echo->is_text)
            put_record(writer, to, &cells, ot_table_batch_record(echo->batch, record));
        else
            for (size_t column = 0; echo && column < echoed; column++)
                put(writer, to,
                    ot_value_at(echo->batch->whole_rows.items, record * echoed + column), OT_WHOLE);
        for (size_t column = 0; column < width; column++)
            put(writer, to, ot_value_at(values, row * width + column),
                writer->style.columns[column].type);
    }
    ot_free(cells.items);
}

static void put_rows(ot_table_writer *writer, const void *values, size_t rows, const ot_echo *echo)
{
    ot_sink *to = writer->spool.name ? &writer->spool : writer->sink;
    if (is_stored_as_given(writer))
        ot_scalars_write(to, values, rows * writer->style.column_count, sizeof(ot_value));
    else if (is_stored_as_echoed(writer, echo))
        ot_scalars_write(to, echo->batch->whole_rows.items, rows * echo_width(writer),
                         sizeof(double));
    else
        put_converted(writer, to, values, rows, echo);
    if (writer->sink->status == OT_OK)
        writer->sink->status = to->status;
}

static void end_npy(ot_table_writer *writer)
{
    if (writer->spool.name) {
        write_header(writer, writer->rows_written);
        ot_sink_append_spool(writer->sink, &writer->spool);
    } else if (!writer->style.has_rows) {
        char header[OT_NPY_HEADER_SIZE];
        format_header(header, writer, writer->rows_written);
        ot_sink_patch_start(writer->sink, header, sizeof header);
    }
}

const ot_table_codec ot_npy_table = {
    .open = ot_npy_table_open, .begin = begin_npy, .put = put_rows, .end = end_npy};
const ot_table_codec ot_raw_table = {
    .open = ot_raw_table_open, .begin = begin_raw, .put = put_rows};
