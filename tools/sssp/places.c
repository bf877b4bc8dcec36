#include "tools/sssp/places.h"

#include <inttypes.h>

static ot_status check_ids(sssp_places *places)
{
    const ot_graph *graph = places->graph;
    ot_source *source = &places->points.source;
    if (graph->names)
        return ot_source_fail_at(source, 0,
                                 "the graph's vertices are names, not numbers of these points");
    if (graph->vertex_count == 0)
        return OT_OK;
    int64_t base = places->cli->base, rows = (int64_t)places->points.batch.rows;
    int64_t first = ot_graph_id(graph, 0),
            last = ot_graph_id(graph, (uint32_t)graph->vertex_count - 1);
    if (first >= base && last - base < rows && rows <= UINT32_MAX)
        return OT_OK;
    return ot_source_fail_at(source, 0,
                             "these are points %" PRId64 " to %" PRId64
                             ", but the graph has vertices %" PRId64 " to %" PRId64 "; see --base",
                             base, base + rows - 1, first, last);
}

ot_status sssp_places_open(sssp_places *places, const char *path, const ot_table_request *request,
                           const char *quantity)
{

    cli_context *cli = places->cli;
    ot_status status = cli_table_load(cli, &places->points, path, request);
    if (status == OT_OK)
        status = check_ids(places);
    if (status != OT_OK)
        return status;

    size_t axes = cli->append ? 0 : places->points.reader.layout.used;
    if (axes > CLI_MOST_AXES)
        return cli_usage_error(cli, "points of more than %d coordinates need --append",
                               CLI_MOST_AXES);
    cli_name_components(cli_name_axes(places->columns, axes, ""), 1, quantity);
    places->axes = axes;
    return cli_rows_open(&places->rows, cli, cli_table_style(cli, places->columns, axes + 1),
                         cli->append ? &places->points : NULL);
}

static ot_status add_point(sssp_places *places, uint32_t point, double value)
{
    ot_value *row = cli_rows_add(&places->rows, point);
    for (size_t axis = 0; axis < places->axes; axis++)
        row[axis].real = places->points.batch.values.items[point * places->axes + axis];
    row[places->axes].real = value;
    return places->cli->output.status;
}

ot_status sssp_places_add(sssp_places *places, uint32_t vertex, double value)
{
    return add_point(places, (uint32_t)(ot_graph_id(places->graph, vertex) - places->cli->base),
                     value);
}

ot_status sssp_places_add_all(sssp_places *places, const double *distances)
{
    ot_status status = OT_OK;
    for (uint32_t point = 0; status == OT_OK && point < places->points.batch.rows; point++) {
        uint32_t vertex = ot_graph_find_id(places->graph, (int64_t)point + places->cli->base);
        status = add_point(places, point, vertex == OT_NO_VERTEX ? INFINITY : distances[vertex]);
    }
    return status;
}

ot_status sssp_places_add_edges(sssp_places *places, const ot_edge *edges, size_t count)
{
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < count; i++) {
        if (i > 0 && cli_rows_flush(&places->rows) == OT_OK)
            status = ot_table_writer_list(&places->rows.writer, NULL, 0, OT_REAL);
        if (status == OT_OK)
            status = sssp_places_add(places, edges[i].from, edges[i].weight);
        if (status == OT_OK)
            status = sssp_places_add(places, edges[i].to, edges[i].weight);
    }
    return status;
}

ot_status sssp_places_close(sssp_places *places, ot_status status)
{
    status = cli_rows_close(&places->rows, status);
    cli_table_close(&places->points);
    return status;
}
