#include "tools/cli/rows.h"

ot_status cli_rows_open(cli_rows *rows, cli_context *cli, ot_table_style style,
                        const cli_table *echoed)
{
    *rows = (cli_rows){.cli = cli, .records = echoed ? &echoed->batch : NULL};
    style.echo = echoed ? &echoed->reader : NULL;
    rows->values = ot_alloc(CLI_WAITING_ROWS, style.column_count * sizeof *rows->values);
    rows->picks = ot_alloc(CLI_WAITING_ROWS, sizeof *rows->picks);
    if (!rows->values || !rows->picks)
        return ot_fail_memory(&cli->error);
    return ot_table_writer_open(&rows->writer, &cli->output, &style);
}

ot_status cli_rows_flush(cli_rows *rows)
{
    cli_phase phase = rows->cli->report.phase;
    cli_enter(rows->cli, CLI_WRITE);
    ot_status status =
        ot_table_writer_rows(&rows->writer, rows->values, rows->count,
                             rows->records ? &(ot_echo){rows->records, rows->picks} : NULL);
    rows->count = 0;
    cli_enter(rows->cli, phase);
    return status;
}

ot_status cli_rows_close(cli_rows *rows, ot_status status)
{
    if (status == OT_OK) {
        cli_enter(rows->cli, CLI_WRITE);
        status = cli_rows_flush(rows);
    }
    ot_free(rows->values);
    ot_free(rows->picks);
    return ot_table_writer_close(&rows->writer, status);
}
