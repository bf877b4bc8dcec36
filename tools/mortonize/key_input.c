#include "tools/mortonize/key_input.h"

#include "morton/keys.h"
#include "text/bigint_text.h"

ot_status mortonize_open_keys(cli_context *cli, cli_table *table, const char *path, bool is_operand)
{
    ot_table_request request = cli_request_for(cli, OT_ROWS_KEYS);
    if (is_operand) {
        request.options.columns = cli->table.columns;
        request.options.raw = cli->table.raw;
        request.keep_records = cli->append;
    }
    return cli_table_open(cli, table, path, &request);
}

static ot_status blame_large_key(const ot_morton_keys *keys, cli_table *table, size_t row)
{
    char digits[OT_BIGINT_ROOM];
    *ot_format_bigint(digits, table->batch.keys.items[row]) = '\0';
    return ot_table_reader_blame(
        &table->reader, &table->batch, row,
        "key %s is too large for level %d in %d-D, whose keys are below 2^%d; check -l and -d",
        digits, keys->level, keys->dim, keys->dim * keys->level);
}

ot_status mortonize_take_keys(mortonize_key_list *list, cli_table *table)
{
    ot_morton_keys *keys = &list->keys;
    size_t words = ot_morton_width(keys), rows = table->batch.rows;
    if (keys->count + rows > list->capacity &&
        !ot_grow(&keys->words, &list->capacity, keys->count, rows, words * sizeof *keys->words))
        return ot_source_fail_memory(&table->source);
    for (size_t row = 0; row < rows; row++) {
        const ot_bigint *key = &table->batch.keys.items[row];
        if (ot_bigint_bit_length(key) > keys->dim * keys->level)
            return blame_large_key(keys, table, row);
        ot_words_copy(keys->words + keys->count++ * words, key->word, words);
    }
    return OT_OK;
}

ot_status mortonize_read_set(cli_context *cli, ot_morton_keys *set, const char *path,
                             bool is_operand)
{
    mortonize_key_list list = {.keys = {.dim = set->dim, .level = set->level}};
    cli_table table;
    cli_enter(cli, CLI_READ);
    ot_status status = mortonize_open_keys(cli, &table, path, is_operand);
    for (bool more = true; status == OT_OK && more; more = table.batch.rows > 0) {
        status = ot_table_reader_next(&table.reader, &table.batch, MORTONIZE_BATCH_ROWS);
        if (status == OT_OK)
            status = mortonize_take_keys(&list, &table);
    }
    cli_table_close(&table);
    *set = list.keys;
    cli_enter(cli, CLI_COMPUTE);
    return status == OT_OK ? ot_morton_make_set(set, &cli->run, &cli->error) : status;
}
