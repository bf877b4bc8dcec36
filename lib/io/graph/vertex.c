/* The vertex that a name or an id stands for. */
#include <inttypes.h>

#include "io/graph/format.h"
#include "io/graph/read.h"
#include "text/number.h"

ot_status ot_graph_parse_vertex(uint32_t *vertex, const ot_graph *graph, const char *text,
                                ot_error *err)
{
    int64_t id;
    *vertex = !graph->names && ot_graph_parse_id(&id, ot_text_of(text))
                  ? ot_graph_find_id(graph, id)
                  : ot_graph_find_name(graph, text);
    if (*vertex == OT_NO_VERTEX && graph->names && ot_graph_parse_id(&id, ot_text_of(text))) {
        char key[OT_NUMBER_ROOM]; /* 7.0 is the id 7 of a table of points */
        *ot_format_integer(key, id) = '\0';
        *vertex = ot_graph_find_name(graph, key);
    }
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
