#include "tools/orq/groups.h"

static void print_labels(cli_rows *rows, const ot_table_batch *points, const uint32_t *labels)
{
    for (size_t record = 0; record < points->rows && rows->cli->output.status == OT_OK; record++)
        cli_rows_add(rows, record)->integer =
            ot_table_batch_lacks(points, record) ? -1 : (int64_t)*labels++ + rows->cli->base;
}

static void print_kept(cli_rows *rows, const ot_table_batch *points, const uint32_t *kept,
                       size_t count)
{
    for (size_t i = 0; i < count && rows->cli->output.status == OT_OK; i++)
        cli_rows_add(rows, ot_record_of_row(&points->missing, kept[i]));
}

ot_status orq_print_groups(cli_context *cli, const orq_arguments *args, const ot_orq_index *index,
                           const cli_table *points)
{
    static const ot_column column = {"cluster", OT_INTEGER};
    uint32_t *results = ot_alloc(points->batch.rows, sizeof *results);
    if (!results)
        return ot_fail_memory(&cli->error);
    size_t count;
    ot_status status = (args->thin ? ot_orq_thin : ot_orq_clusters)(
        results, &count, index, args->radius.value, &cli->error);
    cli_stat(cli, "%s=%zu", args->thin ? "kept" : "clusters", count);

    cli_rows rows = {0};
    cli_enter(cli, CLI_WRITE);
    if (status == OT_OK)
        status = cli_rows_open(&rows, cli, cli_table_style(cli, &column, args->clusters),
                               args->thin || cli->append ? points : NULL);
    if (status == OT_OK && args->thin)
        print_kept(&rows, &points->batch, results, count);
    else if (status == OT_OK)
        print_labels(&rows, &points->batch, results);
    ot_free(results);
    return cli_rows_close(&rows, status);
}
