/* A column of keys, read exactly where a double would round them. */
#include "io/table/reader.h"
#include "text/bigint_text.h"

static size_t key_column(const ot_table_layout *layout)
{
    size_t column = 0;
    while (layout->roles[column] != 0)
        column++;
    return column;
}

/* A key that came as a real number, such as 1e3, is taken if it cannot have been rounded. */
static ot_status push_real(ot_table_reader *reader, ot_table_batch *batch, double value,
                           double limit)
{
    size_t row = batch->keys.count;
    if (!(value >= 0 && value == floor(value)))
        return ot_table_reader_blame(reader, batch, row,
                                     "%g is no key; keys are whole numbers from 0", value);
    if (value >= limit)
        return ot_table_reader_blame(reader, batch, row, "%g is too large %s", value,
                                     value >= 0x1p256 ? "for a key, which has at most 256 bits"
                                                      : "to be exact; give keys as integers");
    batch->keys.items[batch->keys.count++] = (ot_bigint){{(uint64_t)value}};
    return OT_OK;
}

ot_status ot_text_table_keys(ot_table_reader *reader, ot_table_batch *batch)
{
    const ot_table_layout *layout = &reader->layout;
    ot_cells *cells = &reader->records.cells;
    if (!OT_RESERVE(&batch->keys, batch->rows))
        return ot_source_fail_memory(reader->source);
    for (size_t row = 0; row < batch->rows && reader->source->status == OT_OK; row++) {
        ot_text record = ot_table_batch_record(batch, row);
        ot_bigint *key = &batch->keys.items[row];
        bool is_digits = layout->width == 1 && ot_text_to_bigint(record, key);
        if (!is_digits) {
            size_t column = key_column(layout);
            if (!ot_record_split(cells, record, &layout->dialect))
                return ot_source_fail_memory(reader->source);
            is_digits = column < cells->count &&
                        ot_text_to_bigint(ot_text_trimmed(cells->items[column]), key);
        }
        if (is_digits)
            batch->keys.count++;
        else
            push_real(reader, batch, batch->values.items[row], OT_EXACT_INTEGERS);
    }
    return reader->source->status;
}

ot_status ot_binary_table_keys(ot_table_reader *reader, ot_table_batch *batch, double *values,
                               size_t rows)
{
    ot_scalar type = reader->type;
    size_t width = reader->layout.width, column = key_column(&reader->layout);
    bool are_bits = ot_table_reader_loads_bits(reader);
    double limit = type.kind != 'f' || type.size == 8 ? OT_EXACT_INTEGERS
                   : type.size == 4                   ? 0x1p24
                                                      : 0x1p11;
    if (!OT_RESERVE(&batch->keys, rows))
        return ot_source_fail_memory(reader->source);
    for (; rows > 0 && reader->source->status == OT_OK; rows--, values += width) {
        uint64_t key, bits;
        memcpy(&key, values + column, sizeof key);
        for (size_t i = 0; are_bits && i < width; i++) {
            memcpy(&bits, values + i, sizeof bits);
            values[i] = type.kind == 'u' ? (double)bits : (double)(int64_t)bits;
        }
        if (are_bits && values[column] >= 0)
            batch->keys.items[batch->keys.count++] = (ot_bigint){{key}};
        else
            push_real(reader, batch, values[column], limit);
    }
    return reader->source->status;
}
