/* Graphs: what is read must be valid, and its vertices found again by their ids or names. */
#include <orthant/io.h>

#include "data/graph.h"
#include "target.h"

enum { VERTICES_LOOKED_UP = 100 };

static void check(const ot_graph *graph)
{
    EXPECT(graph->first[0] == 0 && graph->first[graph->vertex_count] == graph->arc_count);
    for (size_t arc = 0; arc < graph->arc_count; arc++)
        EXPECT(graph->heads[arc] < graph->vertex_count && ot_weight_is_valid(graph->weights[arc]));
    for (uint32_t vertex = 0; vertex < graph->vertex_count && vertex < VERTICES_LOOKED_UP; vertex++)
        EXPECT(vertex == (graph->names ? ot_graph_find_name(graph, ot_graph_name(graph, vertex))
                                       : ot_graph_find_id(graph, ot_graph_id(graph, vertex))));
}

/* A header may rightly announce millions of vertices without an edge, which only takes time. */
static bool may_announce_millions(const uint8_t *data, size_t size)
{
    bool has_header = memchr(data, 'p', size) || memchr(data, '%', size);
    for (size_t i = 0, digits = 0; has_header && i <= size; i++) {
        bool is_digit = i < size && data[i] >= '0' && data[i] <= '9';
        if (!is_digit && digits > 5 && digits <= 10)
            return true;
        digits = is_digit ? digits + (digits > 0 || data[i] != '0') : 0;
    }
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (may_announce_millions(data, size))
        return 0;
    ot_error err = {""};
    ot_graph graph;
    ot_graph_options options = {.direction = (ot_direction)(size % 3)};
    if (fuzz_accepted(ot_graph_read(&graph, fuzz_file(data, size), &options, &err), &err))
        check(&graph);
    ot_graph_free(&graph);
    return 0;
}
