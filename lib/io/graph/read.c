#include "io/graph/read.h"

#include "io/detect.h"
#include "io/graph/format.h"

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    ot_source *source = builder->source;
    const ot_format *format = ot_detect(source);
    if (ot_format_is(format, "text") && ot_is_dimacs(source))
        format = ot_format_named("dimacs");
    /* A vertex may be called v, so the user can insist on a table. */
    if (options->columns && (ot_format_is(format, "obj") || ot_format_is_other_text(format)))
        format = ot_format_named("text");
    if (!format->graph)
        return ot_fail_format(source, OT_GRAPHS);
    if (options->columns && !format->graph->has_columns)
        return ot_fail(source->err, OT_EOPTION, "`columns` is for tables, and %s is none",
                       source->name);
    return format->graph->parse(builder, options);
}

ot_status ot_graph_read(ot_graph *out, const char *path, const ot_graph_options *options,
                        ot_error *err)
{
    *out = (ot_graph){0};
    ot_graph_options chosen = options ? *options : (ot_graph_options){0};
    ot_source source;
    ot_graph_builder builder = {.source = &source};
    ot_status status = ot_source_open(&source, path, err);
    source.notes = chosen.notes;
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
    bool is_npy = status == OT_OK && ot_format_is(ot_detect(&source), "npy");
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
