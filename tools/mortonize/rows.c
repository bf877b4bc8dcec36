#include "tools/mortonize/rows.h"

bool mortonize_key_values(ot_value *values, mortonize_wide_keys *held, const uint64_t *keys,
                          size_t words, size_t count)
{
    if (words > 1 && !OT_RESERVE(held, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (words > 1) {
            held->items[i] = ot_bigint_of(keys + i * words, words);
            values[i].wide_key = &held->items[i];
        } else {
            values[i].key = keys[i];
        }
    }
    return true;
}

ot_status mortonize_rows_open(mortonize_rows *out, cli_context *cli, ot_table_style style)
{
    bool is_wide = false;
    for (size_t column = 0; column < style.column_count; column++)
        is_wide |= style.columns[column].type == OT_WIDE_KEY;
    out->held = is_wide ? ot_alloc(CLI_WAITING_ROWS, style.column_count * sizeof *out->held) : NULL;
    ot_status status = cli_rows_open(&out->rows, cli, style, NULL);
    return status == OT_OK && is_wide && !out->held ? ot_fail_memory(&cli->error) : status;
}

ot_status mortonize_rows_close(mortonize_rows *out, ot_status status)
{
    status = cli_rows_close(&out->rows, status);
    ot_free(out->held);
    return status;
}

ot_status mortonize_write_keys(cli_context *cli, const ot_morton_keys *keys)
{
    ot_column column = {"key", mortonize_key_type(ot_morton_width(keys))};
    ot_table_style style = cli_table_style(cli, &column, 1);
    style.has_rows = true;
    style.rows = keys->count;
    mortonize_rows out;
    cli_enter(cli, CLI_WRITE);
    ot_status status = mortonize_rows_open(&out, cli, style);
    for (size_t i = 0; status == OT_OK && i < keys->count; i++) {
        mortonize_put_key(&out, cli_rows_add(&out.rows, 0), keys, i);
        status = cli->output.status;
    }
    return mortonize_rows_close(&out, status);
}
