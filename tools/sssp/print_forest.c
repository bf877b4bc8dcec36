#include "text/number.h"
#include "tools/sssp/answers.h"
#include "tools/sssp/rows.h"

static const ot_column forest_columns[] = {
    {"from", OT_INTEGER}, {"to", OT_INTEGER}, {"weight", OT_REAL}};

static ot_status write_edges(cli_context *cli, const ot_graph *graph, const ot_mst_forest *forest)
{
    ot_table_style style = cli_table_style(cli, forest_columns, OT_COUNT(forest_columns));
    style.has_rows = true;
    style.rows = forest->edge_count;
    sssp_rows rows;
    ot_status status = sssp_rows_open(&rows, cli, graph, style);
    for (size_t i = 0; status == OT_OK && i < forest->edge_count; i++) {
        ot_edge edge = forest->edges[i];
        status = sssp_rows_add(
            &rows,
            (ot_value[]){{.integer = edge.from}, {.integer = edge.to}, {.real = edge.weight}});
    }
    return sssp_rows_close(&rows, status);
}

ot_status sssp_print_forest(cli_context *cli, const ot_graph *graph, sssp_places *places)
{
    cli_enter(cli, CLI_COMPUTE);
    ot_mst_forest forest;
    ot_status status =
        ot_mst_solve(&forest, graph, &(ot_mst_options){cli->method, cli->run}, &cli->error);
    if (status != OT_OK)
        return status;

    cli_enter(cli, CLI_WRITE);
    status = places ? sssp_places_add_edges(places, forest.edges, forest.edge_count)
                    : write_edges(cli, graph, &forest);
    double weight = 0;
    for (size_t i = 0; i < forest.edge_count; i++)
        weight += forest.edges[i].weight;
    cli_stat(cli, "method=%s", forest.method);
    cli_stat(cli, "trees=%zu", graph->vertex_count - forest.edge_count);
    cli_stat(cli, "weight=%s", ot_real_text(weight).text);
    ot_mst_forest_free(&forest);
    return status;
}
