/* Output rows with keys of any width in them. */
#ifndef MORTONIZE_ROWS_H
#define MORTONIZE_ROWS_H

#include "io/table_output.h"
#include "morton/keys.h"
#include "mortonize/arguments.h"

typedef OT_ARRAY(ot_wide) mortonize_wide_keys;

static inline ot_column_type mortonize_key_type(size_t words)
{
    return words > 1 ? OT_WIDE_KEY : OT_KEY;
}

/* Turns keys into values for a writer; wide ones point into `held`. False if memory runs out. */
bool mortonize_key_values(ot_value *values, mortonize_wide_keys *held, const uint64_t *keys,
                          size_t words, size_t count);

/* Rows that are put cell by cell, and written when there are enough. Start from zero. */
typedef struct {
    cli_context *cli;
    ot_table_writer writer;
    bool is_wide;
    ot_value *values;
    ot_wide *held; /* one beside each value */
    size_t count, room;
} mortonize_rows;

/* Close the rows even if this fails. */
ot_status mortonize_rows_open(mortonize_rows *rows, cli_context *cli, const ot_table_style *style);

/* Writes the rows that were put. A failure sticks to the output. */
ot_status mortonize_rows_flush(mortonize_rows *rows);

/* Completes the table if `status` is OT_OK, and gives the status after that. */
ot_status mortonize_rows_close(mortonize_rows *rows, ot_status status);

static inline void mortonize_put(mortonize_rows *rows, ot_value value)
{
    rows->values[rows->count++] = value;
    if (rows->count == rows->room)
        mortonize_rows_flush(rows);
}

static inline void mortonize_put_integer(mortonize_rows *rows, int64_t integer)
{
    mortonize_put(rows, (ot_value){.integer = integer});
}

static inline void mortonize_put_key(mortonize_rows *rows, const ot_morton_keys *keys, size_t index)
{
    if (!rows->is_wide) {
        mortonize_put(rows, (ot_value){.key = keys->words[index]});
        return;
    }
    rows->held[rows->count] = ot_wide_of(ot_morton_key_at(keys, index), ot_morton_width(keys));
    mortonize_put(rows, (ot_value){.wide_key = &rows->held[rows->count]});
}

/* Writes a whole table of one column. */
ot_status mortonize_write_keys(cli_context *cli, const ot_morton_keys *keys);

#endif
