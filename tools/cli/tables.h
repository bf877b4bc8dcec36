/* Tables in and out, as the shared options ask. */
#ifndef CLI_TABLES_H
#define CLI_TABLES_H

#include "tools/cli/cli.h"
#include "tools/cli/columns.h"

/* An open table. It points into itself, so it must not be moved. */
typedef struct {
    ot_source source;
    ot_table_reader reader;
    ot_table_batch batch;
} cli_table;

/* The request for a table of points: -c, -d, --raw, --input-header and --append apply. */
ot_table_request cli_points_request(const cli_context *cli, int expected_dim);

/* The request for any other table, to which -c, -d and --raw do not apply. */
ot_table_request cli_request_for(const cli_context *cli, ot_row_kind kind);

static inline ot_table_request cli_numbers_request(const cli_context *cli)
{
    return cli_request_for(cli, OT_ROWS_NUMBERS);
}

/* Close the table even if these fail. The second also reads every row into its batch. */
ot_status cli_table_open(cli_context *cli, cli_table *table, const char *path,
                         const ot_table_request *request);
ot_status cli_table_load(cli_context *cli, cli_table *table, const char *path,
                         const ot_table_request *request);
void cli_table_close(cli_table *table);

static inline ot_table cli_table_values(const cli_table *table)
{
    return ot_table_batch_values(&table->batch, &table->reader);
}

/* How many records of the whole table precede the piece that --first-id describes. */
size_t cli_rows_before(const cli_context *cli);

/* Fails early if the output format does not suit a table, or --first-id lies below --base. */
ot_status cli_expect_table_output(cli_context *cli);

/* The output style that the options ask for; add `echo` or `rows` as needed. */
ot_table_style cli_table_style(const cli_context *cli, const ot_column *columns, size_t count);

/* Writes a whole table. `echo` is NULL unless the style has one. */
ot_status cli_write_table(cli_context *cli, ot_table_style style, const void *values, size_t rows,
                          const ot_echo *echo);

/* Answers the rows of `queries->batch`, with one row of 8-byte values for each. */
typedef ot_status cli_answerer(void *context, void *answers, cli_table *queries);

/* Streams an open table through `answer`, in batches of at most `batch_rows`, to the output,
 * echoing it with --append. It shows the progress, so `answer` should not. Rows that lack a value
 * get nan or -1. It starts with the table's batch, if that has been loaded. */
ot_status cli_answer_rows(cli_context *cli, cli_table *queries, size_t batch_rows,
                          const ot_column *columns, size_t column_count, cli_answerer *answer,
                          void *context);

#endif
