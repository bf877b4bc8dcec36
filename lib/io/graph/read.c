#include "io/graph/read.h"

#include <math.h>

#include "io/detect.h"
#include "io/graph/format.h"
#include "io/table/layout/column_names.h"

/* A vertex may be called v. Its edge has three words at most, and a mesh's vertex has more. */
static bool has_mesh_vertex(ot_source *source)
{
    ot_text line;
    for (size_t offset = 0;
         offset < OT_SEARCH_LIMIT && ot_source_peek_line(source, &offset, &line);) {
        if (!ot_text_is_among(ot_text_take_word(&line), "v vn"))
            continue;
        ot_text_take_word(&line);
        ot_text_take_word(&line);
        return ot_text_is_real(ot_text_take_word(&line));
    }
    return false;
}

static void drop_closed_edges(ot_edges *edges)
{
    size_t kept = 0;
    for (size_t i = 0; i < edges->count; i++)
        if (!isinf(edges->items[i].weight))
            edges->items[kept++] = edges->items[i];
    edges->count = kept;
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    ot_source *source = builder->source;
    const ot_format *format = ot_detect(source);
    if (ot_format_is(format, "text") && ot_is_dimacs(source))
        format = ot_format_named("dimacs");
    bool is_obj = ot_format_is(format, "obj");
    if (options->columns ? is_obj || ot_format_is_other_text(format)
                         : is_obj && !ot_text_is(ot_path_extension(source->name), "obj") &&
                               !has_mesh_vertex(source))
        format = ot_format_named("text");
    if (!format->graph)
        return ot_fail_format(source, OT_GRAPHS);
    if (options->columns && !format->graph->has_columns)
        return ot_fail(source->err, OT_EOPTION, "`columns` is for tables, and %s is none",
                       source->name);
    ot_edge_records *records = builder->extras.records;
    if (records && format->graph != &ot_text_graph && format->graph != &ot_tntp_graph)
        return ot_fail(source->err, OT_EOPTION, "`records` is for text tables, and %s is none",
                       source->name);
    ot_status status = format->graph->parse(builder, options);
    if (status != OT_OK || !records)
        return status;
    if (!OT_RESERVE(&records->edges, builder->edges.count))
        return ot_source_fail_memory(source);
    for (size_t i = 0; i < builder->edges.count; i++)
        records->edges.items[records->edges.count++] = builder->edges.items[i];
    return OT_OK;
}

ot_status ot_graph_read_with(ot_graph *out, const char *path, const ot_graph_options *options,
                             const ot_graph_extras *extras, ot_error *err)
{
    *out = (ot_graph){0};
    ot_graph_options chosen = options ? *options : (ot_graph_options){0};
    ot_source source;
    ot_graph_builder builder = {.source = &source, .extras = *extras};
    ot_status status = ot_source_open(&source, path, err);
    source.notes = chosen.notes;
    source.threads = chosen.threads;
    if (status == OT_OK)
        status = parse(&builder, &chosen);
    if (status == OT_OK)
        status = source.status;
    if (builder.has_closed_edges)
        drop_closed_edges(&builder.edges);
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
    ot_text_blocks_free(&builder.blocks);
    ot_source_close(&source);
    return status;
}

ot_status ot_graph_read(ot_graph *out, const char *path, const ot_graph_options *options,
                        ot_error *err)
{
    return ot_graph_read_with(out, path, options, &(ot_graph_extras){0}, err);
}

/* The ids of a table of points are kept as names, even if they are all numbers. */
static bool has_words(const ot_graph *graph)
{
    for (uint32_t v = 0; graph->names && v < graph->vertex_count; v++)
        if (!ot_text_is_real(ot_text_of(ot_graph_name(graph, v))))
            return true;
    return false;
}

/* A first word that is no vertex heads the list. Among names, it may as well be a slip. */
static bool is_list_header(ot_source *source, const ot_graph *graph, const char *name)
{
    ot_text text = ot_text_of(name);
    if (ot_graph_find_name(graph, name) != OT_NO_VERTEX ||
        (ot_text_is_real(text) && !has_words(graph)))
        return false;
    if (ot_text_is_among(text, "sources targets vertex node") ||
        ot_name_means(text, OT_NAME_TO, NULL) || ot_name_means(text, OT_NAME_FROM, NULL) ||
        ot_name_means(text, OT_NAME_ID, NULL) || ot_name_means(text, OT_NAME_LABEL, NULL))
        return true;
    if (!ot_source_need(source, 1))
        return false;
    if (has_words(graph))
        ot_source_note(source, source->line, "'%.*s' is no vertex, and is taken for a header",
                       OT_QUOTE(text));
    return true;
}

/* A whole line is one vertex, so a name may hold spaces and commas without quotes. Under a header
 * whose first name is empty, it follows a row index. */
static ot_status parse_text_vertices(ot_ids *vertices, ot_source *source, const ot_graph *graph,
                                     ot_comments comments)
{
    ot_cells cells = {0};
    ot_bytes scratch = {0};
    ot_text line;
    bool has_index = false;
    for (size_t row = 0; ot_source_line(source, &line);) {
        line = ot_text_trimmed(line);
        ot_line_kind kind = ot_line_kind_of(line);
        if (kind == OT_LINE_BLANK || (kind == OT_LINE_COMMENT && comments == OT_COMMENTS_YES))
            continue;
        has_index |= row == 0 && (*line.at == ',' || ot_text_starts_with(line, "\"\","));
        if (has_index)
            ot_text_take_until(&line, ',');
        const char *name =
            ot_record_split(&cells, line, &(ot_dialect){.separator = '\n', .comments = comments})
                ? ot_graph_cell_to_name(&scratch, cells.items[0])
                : NULL;
        if (!name)
            (void)ot_source_fail_memory(source);
        else if (kind == OT_LINE_COMMENT && comments != OT_COMMENTS_NO &&
                 ot_graph_find_name(graph, name) == OT_NO_VERTEX)
            continue;
        else if (row++ > 0 || !(has_index || is_list_header(source, graph, name)))
            ot_graph_add_vertex(vertices, source, graph, name);
    }
    ot_free(cells.items);
    ot_free(scratch.items);
    return source->status;
}

ot_status ot_graph_read_vertices(ot_ids *vertices, const char *path, const ot_graph *graph,
                                 const ot_table_options *options, ot_error *err)
{
    size_t before = vertices->count;
    ot_source source;
    ot_status status = ot_source_open(&source, path, err);
    source.notes = options->notes;
    bool is_npy = status == OT_OK && ot_format_is(ot_detect(&source), "npy");
    while (status == OT_OK && ot_source_need(&source, 1))
        status = is_npy ? ot_graph_parse_npy_vertices(vertices, &source, graph)
                        : parse_text_vertices(vertices, &source, graph, options->comments);
    if (status == OT_OK && vertices->count == before)
        status = ot_source_fail_at(&source, 0, "there are no vertices");
    if (status == OT_OK)
        status = source.status;
    ot_source_close(&source);
    return status;
}
