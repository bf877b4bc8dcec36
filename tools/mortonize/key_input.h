/* Reading tables of keys. */
#ifndef MORTONIZE_KEY_INPUT_H
#define MORTONIZE_KEY_INPUT_H

#include "tools/mortonize/arguments.h"

/* Growing keys. Start from zero, with their dimension and level set. */
typedef struct {
    ot_morton_keys keys;
    size_t capacity;
} mortonize_key_list;

/* -c, --raw and --append apply only to the operand, not to the file of an option. */
ot_status mortonize_open_keys(cli_context *cli, cli_table *table, const char *path,
                              bool is_operand);

/* Appends the keys of the table's batch, and blames one that is too large for their level. */
ot_status mortonize_take_keys(mortonize_key_list *list, cli_table *table);

/* Reads a table as a set of the dimension and level that `set` has. Free it even if this fails. */
ot_status mortonize_read_set(cli_context *cli, ot_morton_keys *set, const char *path,
                             bool is_operand);

#endif
