/* What the table formats share. A writer's failures stick to its sink. */
#ifndef OT_IO_TABLE_FORMAT_H
#define OT_IO_TABLE_FORMAT_H

#include "io/formats.h"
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

typedef struct ot_table_codec {
    /* For a binary format: starts on its rows, and gives their width. It may name the columns,
     * with ot_table_layout_add_name(). Or it rewrites the source as text, and sets `is_text`. */
    ot_status (*open)(ot_table_reader *reader, size_t *width);

    char separator; /* of text; 0 for a binary format */
    void (*begin)(ot_table_writer *writer);
    void (*put)(ot_table_writer *writer, const void *values, size_t rows, const ot_echo *echo);
    void (*end)(ot_table_writer *writer); /* may be NULL */
    bool is_spooled; /* it has no `put`: at its `end` the rows are in `points.spool`, as CSV */
} ot_table_codec;

extern const ot_table_codec ot_text_table, ot_csv_table, ot_tsv_table, ot_npy_table, ot_raw_table;

static inline bool ot_table_format_is_binary(const ot_format *format)
{
    return !format->table->separator;
}

ot_status ot_npy_table_open(ot_table_reader *reader, size_t *width);
ot_status ot_raw_table_open(ot_table_reader *reader, size_t *width);

/* Only text holds rows of differing lengths. */
void ot_text_output_list(ot_table_writer *writer, const void *values, size_t count,
                         ot_column_type type);
void ot_text_output_free(ot_table_writer *writer);

#endif
