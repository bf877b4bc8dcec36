/* Unions, intersections and differences, in the order given. */
#include "tools/mortonize/actions.h"
#include "tools/mortonize/key_input.h"
#include "tools/mortonize/rows.h"

static ot_status apply(cli_context *cli, ot_morton_keys *set, mortonize_step step)
{
    ot_morton_keys other = {.dim = set->dim, .level = set->level}, result = {0};
    ot_status status = mortonize_read_set(cli, &other, step.path, false);
    if (status == OT_OK)
        status = ot_morton_combine(&result, set, step.operation, &other, &cli->error);
    ot_morton_keys_free(&other);
    ot_morton_keys_free(set);
    *set = result;
    return status;
}

ot_status mortonize_combine(cli_context *cli, const mortonize_arguments *args)
{
    ot_morton_keys set = {.dim = 1, .level = OT_MORTON_MAX_BITS}; /* which holds any key */
    ot_status status = OT_OK;
    if (cli->table.dim)
        status = mortonize_choose_level(cli, args, (size_t)cli->table.dim, &set);
    if (status == OT_OK)
        status = mortonize_read_set(cli, &set, cli->files[0], true);
    for (size_t i = 0; status == OT_OK && i < args->steps.count; i++)
        status = apply(cli, &set, args->steps.items[i]);
    if (status == OT_OK)
        status = mortonize_write_keys(cli, &set);
    ot_morton_keys_free(&set);
    return status;
}
