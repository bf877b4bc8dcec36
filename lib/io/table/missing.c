/* Rows that lack a value, under `skip_missing`. */
#include "io/table/reader.h"

size_t ot_record_of_row(const ot_sizes *missing, size_t row)
{
    size_t low = 0, high = missing->count; /* missing[i] - i rows lie above the i-th gap */
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (missing->items[middle] - middle <= row)
            low = middle + 1;
        else
            high = middle;
    }
    return row + low;
}

bool ot_table_batch_lacks(const ot_table_batch *batch, size_t row)
{
    size_t low = 0, high = batch->missing.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (batch->missing.items[middle] < row)
            low = middle + 1;
        else
            high = middle;
    }
    return low < batch->missing.count && batch->missing.items[low] == row;
}

/* Removes the missing rows from an array that has `size` bytes a row, and gives their number. */
static size_t close_up(void *array, size_t size, const ot_table_batch *batch)
{
    const ot_sizes *missing = &batch->missing;
    for (size_t i = 0; i < missing->count; i++) {
        size_t first = missing->items[i] + 1;
        size_t end = i + 1 < missing->count ? missing->items[i + 1] : batch->rows;
        memmove((char *)array + (first - i - 1) * size, (char *)array + first * size,
                (end - first) * size);
    }
    return missing->count;
}

ot_table ot_table_batch_close_up(ot_table_batch *batch, const ot_table_reader *reader)
{
    ot_table values = ot_table_batch_values(batch, reader);
    values.rows -= close_up(values.values, values.columns * sizeof *values.values, batch);
    return values;
}

bool ot_table_batch_fill_in(ot_table_batch *batch, const ot_table_reader *reader)
{
    size_t used = reader->layout.used, whole = ot_record_of_row(&batch->missing, 0);
    for (size_t i = 0; whole < batch->rows && i < batch->missing.count; i++)
        memcpy(batch->values.items + batch->missing.items[i] * used,
               batch->values.items + whole * used, used * sizeof *batch->values.items);
    return whole < batch->rows;
}

static void drop_records(ot_table_batch *batch)
{
    size_t kept = 0, size = 0;
    for (size_t row = 0, start = 0; row < batch->rows; row++) {
        size_t end = batch->text_ends.items[row];
        if (!ot_table_batch_lacks(batch, row)) {
            memmove(batch->text.items + size, batch->text.items + start, end - start);
            batch->text_ends.items[kept++] = size += end - start;
        }
        start = end;
    }
    batch->text.count = size;
    batch->text_ends.count = kept;
}

void ot_table_batch_drop_missing(ot_table_batch *batch, const ot_table_reader *reader)
{
    size_t width = reader->layout.width;
    if (batch->lines.count > 0)
        batch->lines.count -= close_up(batch->lines.items, sizeof *batch->lines.items, batch);
    if (batch->whole_rows.count > 0)
        batch->whole_rows.count -=
            width * close_up(batch->whole_rows.items, width * sizeof(double), batch);
    if (batch->text_ends.count > 0)
        drop_records(batch);
    for (size_t i = 0, above = 0; i < batch->breaks.count; i++) {
        while (above < batch->missing.count && batch->missing.items[above] < batch->breaks.items[i])
            above++;
        batch->breaks.items[i] -= above;
    }
    batch->rows = ot_table_batch_close_up(batch, reader).rows;
    batch->values.count = batch->rows * reader->layout.used;
    batch->missing.count = 0;
}
