#include "text/number.h"
#include "tools/sssp/rows.h"

static const ot_column forest_columns[] = {
    {"from", OT_INTEGER}, {"to", OT_INTEGER}, {"weight", OT_REAL}};

/* Among points, an edge is a curve of two rows. */
static ot_status write_curve(sssp_rows *out, ot_edge edge, bool is_first)
{
    if (!is_first && cli_rows_flush(&out->rows) == OT_OK)
        ot_table_writer_list(&out->rows.writer, NULL, 0, OT_REAL);
    sssp_rows_add(out, edge.from, &(ot_value){.real = edge.weight});
    return sssp_rows_add(out, edge.to, &(ot_value){.real = edge.weight});
}

static ot_status write_edges(const sssp_network *network, const ot_mst_forest *forest)
{
    bool has_records = network->args->records, is_curves = network->args->points && !has_records;
    size_t width = has_records ? 0 : is_curves ? 1 : OT_COUNT(forest_columns);
    ot_table_style style =
        cli_table_style(network->cli, forest_columns + OT_COUNT(forest_columns) - width, width);
    style.is_curves = is_curves && !network->cli->append;
    style.has_rows = !is_curves;
    style.rows = forest->edge_count;
    sssp_rows rows;
    ot_status status = sssp_rows_open(&rows, network, style);
    for (size_t i = 0; status == OT_OK && i < forest->edge_count; i++) {
        ot_edge edge = forest->edges[i];
        ot_value values[] = {{.integer = edge.from}, {.integer = edge.to}, {.real = edge.weight}};
        uint32_t record =
            has_records ? ot_edge_records_find(&network->records, edge.from, edge.to, OT_UNDIRECTED)
                        : 0;
        status =
            is_curves ? write_curve(&rows, edge, i == 0) : sssp_rows_add(&rows, record, values);
    }
    return sssp_rows_close(&rows, status);
}

ot_status sssp_print_forest(const sssp_network *network)
{
    cli_context *cli = network->cli;
    const ot_graph *graph = &network->graph;
    cli_enter(cli, CLI_COMPUTE);
    ot_mst_forest forest;
    ot_status status =
        ot_mst_solve(&forest, graph, &(ot_mst_options){cli->method, cli->run}, &cli->error);
    if (status != OT_OK)
        return status;

    cli_enter(cli, CLI_WRITE);
    status = write_edges(network, &forest);
    double weight = 0;
    for (size_t i = 0; i < forest.edge_count; i++)
        weight += forest.edges[i].weight;
    cli_stat(cli, "method=%s", forest.method);
    cli_stat(cli, "trees=%zu", graph->vertex_count - forest.edge_count);
    cli_stat(cli, "weight=%s", ot_real_text(weight).text);
    ot_mst_forest_free(&forest);
    return status;
}
