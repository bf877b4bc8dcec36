#include "io/graph/read.h"

#include <inttypes.h>

#include "io/formats.h"
#include "io/graph/format.h"

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    ot_source *source = builder->source;
    ot_format format = ot_sniff(source);
    if (format == OT_FORMAT_TEXT && ot_sniff_dimacs(source))
        format = OT_FORMAT_DIMACS;
    /* A vertex may be called v, so the user can insist on a table. */
    if (format == OT_FORMAT_TEXT || (format == OT_FORMAT_OBJ && options->columns))
        return ot_graph_parse_table(builder, options);
    if (format == OT_FORMAT_NPY)
        return ot_graph_parse_npy(builder, options);
    if (format != OT_FORMAT_DIMACS && format != OT_FORMAT_MATRIX_MARKET)
        return ot_fail_format(source, "DIMACS, Matrix Market or a table of edges");
    if (options->columns)
        return ot_fail(source->err, OT_EOPTION, "--columns is for tables, and %s is none",
                       source->name);
    return format == OT_FORMAT_DIMACS ? ot_graph_parse_dimacs(builder)
                                      : ot_graph_parse_matrix_market(builder);
}

ot_status ot_graph_read(ot_graph *out, const char *path, const ot_graph_options *options,
                        ot_error *err)
{
    *out = (ot_graph){0};
    ot_graph_options chosen = options ? *options : (ot_graph_options){0};
    ot_source source;
    ot_graph_builder builder = {.source = &source};
    ot_status status = ot_source_open(&source, path, err);
    if (status == OT_OK)
        status = parse(&builder, &chosen);
    if (status == OT_OK)
        status = source.status;
    if (status == OT_OK)
        status = ot_graph_from_edges(out, builder.vertex_count, &builder.edges,
                                     builder.symmetric ? OT_UNDIRECTED : chosen.direction, err);
    out->first_id = builder.first_id;
    out->ids = builder.ids;
    out->names = builder.names;
    if (status != OT_OK)
        ot_graph_free(out);
    ot_free(builder.edges.items);
    ot_free(builder.name.items);
    ot_source_close(&source);
    return status;
}

ot_status ot_graph_parse_vertex(uint32_t *vertex, const ot_graph *graph, const char *text,
                                ot_error *err)
{
    int64_t id;
    *vertex = !graph->names && ot_graph_parse_id(&id, ot_text_of(text))
                  ? ot_graph_find_id(graph, id)
                  : ot_graph_find_name(graph, text);
    if (*vertex != OT_NO_VERTEX)
        return OT_OK;
    if (graph->names || graph->vertex_count == 0)
        return ot_fail(err, OT_EINVAL, "the graph has no vertex '%s'", text);
    return ot_fail(err, OT_EINVAL,
                   "the graph has no vertex '%s'; its ids lie from %" PRId64 " to %" PRId64, text,
                   ot_graph_id(graph, 0), ot_graph_id(graph, (uint32_t)graph->vertex_count - 1));
}

ot_status ot_graph_add_vertex(ot_ids *vertices, ot_source *source, const ot_graph *graph,
                              const char *name)
{
    uint32_t vertex;
    ot_error why;
    if (ot_graph_parse_vertex(&vertex, graph, name, &why) != OT_OK)
        return ot_source_fail(source, "%s", why.message);
    return OT_PUSH(vertices, vertex) ? OT_OK : ot_source_fail_memory(source);
}

static bool is_list_header(const ot_graph *graph, const char *name)
{
    return ot_text_is_among(ot_text_of(name), "source sources vertex node id name") &&
           ot_graph_find_name(graph, name) == OT_NO_VERTEX;
}

/* A whole line is one vertex, so a name may hold spaces and commas without quotes. */
static ot_status parse_text_vertices(ot_ids *vertices, ot_source *source, const ot_graph *graph)
{
    ot_cells cells = {0};
    ot_bytes scratch = {0};
    ot_text line;
    for (size_t row = 0; ot_next_data_line(source, &line);) {
        const char *name = ot_cells_split(&cells, line, '\n')
                               ? ot_graph_cell_to_name(&scratch, cells.items[0])
                               : NULL;
        if (!name)
            (void)ot_source_fail_memory(source);
        else if (row++ > 0 || !is_list_header(graph, name))
            ot_graph_add_vertex(vertices, source, graph, name);
    }
    ot_free(cells.items);
    ot_free(scratch.items);
    return source->status;
}

ot_status ot_graph_read_vertices(ot_ids *vertices, const char *path, const ot_graph *graph,
                                 ot_error *err)
{
    size_t before = vertices->count;
    ot_source source;
    ot_status status = ot_source_open(&source, path, err);
    bool is_npy = status == OT_OK && ot_sniff(&source) == OT_FORMAT_NPY;
    while (status == OT_OK && ot_source_need(&source, 1))
        status = is_npy ? ot_graph_parse_npy_vertices(vertices, &source, graph)
                        : parse_text_vertices(vertices, &source, graph);
    if (status == OT_OK && vertices->count == before)
        status = ot_source_fail_at(&source, 0, "there are no vertices");
    if (status == OT_OK)
        status = source.status;
    ot_source_close(&source);
    return status;
}
