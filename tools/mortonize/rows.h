/* Output rows with keys of any width in them. */
#ifndef MORTONIZE_ROWS_H
#define MORTONIZE_ROWS_H

#include "morton/keys.h"
#include "tools/cli/rows.h"
#include "tools/mortonize/arguments.h"

typedef OT_ARRAY(ot_bigint) mortonize_wide_keys;

static inline ot_column_type mortonize_key_type(size_t words)
{
    return words > 1 ? OT_WIDE_KEY : OT_KEY;
}

/* Turns keys into values for a writer; wide ones point into `held`. False if memory runs out. */
bool mortonize_key_values(ot_value *values, mortonize_wide_keys *held, const uint64_t *keys,
                          size_t words, size_t count);

typedef struct {
    cli_rows rows;
    ot_bigint *held; /* one beside each of their values, if keys are wide */
} mortonize_rows;

/* As for cli_rows. */
ot_status mortonize_rows_open(mortonize_rows *out, cli_context *cli, ot_table_style style);
ot_status mortonize_rows_close(mortonize_rows *out, ot_status status);

/* Sets a value of the row last added. */
static inline void mortonize_put_key(mortonize_rows *out, ot_value *value,
                                     const ot_morton_keys *keys, size_t index)
{
    if (!out->held) {
        value->key = keys->words[index];
        return;
    }
    ot_bigint *held = out->held + (value - out->rows.values);
    *held = ot_bigint_of(ot_morton_key_at(keys, index), ot_morton_width(keys));
    value->wide_key = held;
}

/* Writes a whole table of one column. */
ot_status mortonize_write_keys(cli_context *cli, const ot_morton_keys *keys);

#endif
