/* The two kinds of output behind a table writer. Failures stick to its sink. */
#ifndef OT_IO_TABLE_OUTPUT_H
#define OT_IO_TABLE_OUTPUT_H

#include "io/table/writer.h"

static inline ot_value ot_value_at(const void *values, size_t index)
{
    ot_value value;
    memcpy(&value, (const char *)values + index * sizeof value, sizeof value);
    return value;
}

static inline size_t ot_echo_pick(const ot_echo *echo, size_t row)
{
    return echo->picks ? echo->picks[row] : row;
}

void ot_text_output_begin(ot_table_writer *writer);
void ot_text_output_rows(ot_table_writer *writer, const void *values, size_t rows,
                         const ot_echo *echo);
void ot_text_output_list(ot_table_writer *writer, const void *values, size_t count,
                         ot_column_type type);
void ot_text_output_cells(ot_table_writer *writer, const ot_text *cells, size_t count);
void ot_text_output_free(ot_table_writer *writer);

void ot_binary_output_begin(ot_table_writer *writer);
void ot_binary_output_rows(ot_table_writer *writer, const void *values, size_t rows,
                           const ot_echo *echo);
void ot_binary_output_end(ot_table_writer *writer);

#endif
