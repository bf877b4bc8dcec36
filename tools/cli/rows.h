/* Output that is made a row at a time, and written when there are enough. A failure sticks to the
 * output, so a long loop should watch its status. */
#ifndef CLI_ROWS_H
#define CLI_ROWS_H

#include "tools/cli/tables.h"

enum { CLI_WAITING_ROWS = 1 << 15 };

typedef struct {
    cli_context *cli;
    ot_table_writer writer;
    ot_value *values;
    const ot_table_batch *records;
    uint32_t *picks;
    size_t count;
} cli_rows;

/* The rows start with records of `echoed`, unless that is NULL. Close them even if this fails. */
ot_status cli_rows_open(cli_rows *rows, cli_context *cli, ot_table_style style,
                        const cli_table *echoed);

/* Hands the rows so far to the writer. */
ot_status cli_rows_flush(cli_rows *rows);

/* Adds a row that echoes this record, and gives the values to fill in. */
static inline ot_value *cli_rows_add(cli_rows *rows, size_t record)
{
    if (rows->count == CLI_WAITING_ROWS)
        cli_rows_flush(rows);
    rows->picks[rows->count] = (uint32_t)record;
    return rows->values + rows->count++ * rows->writer.style.column_count;
}

/* Completes the table if `status` is OT_OK, and gives the status after that. */
ot_status cli_rows_close(cli_rows *rows, ot_status status);

#endif
