#include "mortonize/rows.h"

bool mortonize_key_values(ot_value *values, mortonize_wide_keys *held, const uint64_t *keys,
                          size_t words, size_t count)
{
    if (words > 1 && !OT_RESERVE(held, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (words > 1) {
            held->items[i] = ot_wide_of(keys + i * words, words);
            values[i].wide_key = &held->items[i];
        } else {
            values[i].key = keys[i];
        }
    }
    return true;
}

ot_status mortonize_rows_open(mortonize_rows *rows, cli_context *cli, const ot_table_style *style)
{
    *rows = (mortonize_rows){.cli = cli, .room = 2 * MORTONIZE_BATCH_ROWS * style->column_count};
    for (size_t column = 0; column < style->column_count; column++)
        rows->is_wide |= style->columns[column].type == OT_WIDE_KEY;
    rows->values = ot_alloc(rows->room, sizeof *rows->values);
    rows->held = ot_alloc(rows->is_wide ? rows->room : 0, sizeof *rows->held);
    if (!rows->values || !rows->held)
        return ot_fail_memory(&cli->error);
    return ot_table_writer_open(&rows->writer, &cli->output, style);
}

ot_status mortonize_rows_flush(mortonize_rows *rows)
{
    cli_phase phase = rows->cli->report.phase;
    cli_enter(rows->cli, CLI_WRITE);
    ot_status status = ot_table_writer_rows(&rows->writer, rows->values,
                                            rows->count / rows->writer.style.column_count, NULL);
    rows->count = 0;
    cli_enter(rows->cli, phase);
    return status;
}

ot_status mortonize_rows_close(mortonize_rows *rows, ot_status status)
{
    if (status == OT_OK)
        status = mortonize_rows_flush(rows);
    if (status == OT_OK)
        status = ot_table_writer_finish(&rows->writer);
    ot_table_writer_close(&rows->writer);
    ot_free(rows->values);
    ot_free(rows->held);
    return status;
}

ot_status mortonize_write_keys(cli_context *cli, const ot_morton_keys *keys)
{
    ot_column column = {"key", mortonize_key_type(ot_morton_width(keys))};
    ot_table_style style = cli_table_style(cli, &column, 1);
    style.has_rows = true;
    style.rows = keys->count;
    mortonize_rows rows;
    cli_enter(cli, CLI_WRITE);
    ot_status status = mortonize_rows_open(&rows, cli, &style);
    for (size_t i = 0; status == OT_OK && i < keys->count; i++) {
        mortonize_put_key(&rows, keys, i);
        status = cli->output.status;
    }
    return mortonize_rows_close(&rows, status);
}
