/* The cells of kept records, and records of two tables side by side. */
#ifndef OT_IO_TABLE_JOIN_H
#define OT_IO_TABLE_JOIN_H

#include "io/table/reader.h"

/* One record's cells, as wide as its table. Start from zero, and reuse it. */
typedef struct {
    ot_cells cells;
    ot_bytes digits; /* what the cells of a binary table point into */
} ot_split_record;

/* The batch must have kept its records. False if memory runs out. */
bool ot_table_batch_split(ot_split_record *out, const ot_table_reader *reader,
                          const ot_table_batch *batch, size_t row);
void ot_split_record_free(ot_split_record *record);

/* A text table whose records are one of `left` and then one of `right`, for a writer to echo. It is
 * in the dialect of the first that has a header, and its coordinates are those of `left`. */
typedef struct {
    const ot_table_reader *left, *right;
    ot_table_reader *joined;
    ot_split_record scratch;
} ot_table_join;

/* Lays out `joined`, which starts from zero and is closed as any reader is. False if memory runs
 * out. Release the join's scratch even then. */
bool ot_table_join_open(ot_table_join *join);

/* Changes a column's name to name_2, or name_3 and so on, if the joined table has it already. */
void ot_table_join_rename(const ot_table_join *join, char *name, size_t room);

/* Appends a record to a batch of the joined table. False if memory runs out. */
bool ot_table_join_add(ot_table_join *join, ot_table_batch *out, const ot_table_batch *left,
                       size_t left_row, const ot_table_batch *right, size_t right_row);

#endif
