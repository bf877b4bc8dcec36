#include "io/graph/read.h"
#include "tools/sssp/answers.h"

static ot_status answer(const sssp_network *network, const ot_ids *pairs, const ot_sizes *missing,
                        const cli_table *echoed)
{
    static const ot_column column = {"distance", OT_REAL};
    cli_context *cli = network->cli;
    size_t count = pairs->count / 2, scans = 0;
    double *distances = ot_alloc(count, sizeof *distances);
    if (!distances)
        return ot_fail_memory(&cli->error);
    cli_enter(cli, CLI_COMPUTE);
    ot_status status = ot_sssp_pairs(distances, &scans, &network->graph, pairs->items, count,
                                     &network->args->sssp, &cli->error);
    for (size_t i = 0; i < missing->count; i++)
        distances[missing->items[i]] = NAN;
    cli_stat(cli, "scans=%zu", scans);
    ot_table_style style = cli_table_style(cli, &column, 1);
    style.echo = echoed ? &echoed->reader : NULL;
    if (status == OT_OK)
        status = cli_write_table(cli, style, distances, count,
                                 echoed ? &(ot_echo){.batch = &echoed->batch} : NULL);
    ot_free(distances);
    return status;
}

ot_status sssp_print_pairs(const sssp_network *network)
{
    cli_context *cli = network->cli;
    ot_ids pairs = {0};
    ot_sizes missing = {0};
    cli_table rows = {0};
    ot_edge_records kept = {.reader = &rows.reader, .batch = &rows.batch};
    ot_status status =
        ot_graph_read_pairs(&pairs, &missing, cli->append ? &kept : NULL, network->args->pairs,
                            &network->graph, &cli->table, &cli->error);
    if (status == OT_OK)
        status = answer(network, &pairs, &missing, rows.reader.is_text ? &rows : NULL);
    cli_table_close(&rows);
    ot_free(pairs.items);
    ot_free(missing.items);
    return status;
}
