/* A batch of rows that has been read. */
#include "io/table/reader.h"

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
    ot_free(batch->missing.items);
    *batch = (ot_table_batch){0};
}
