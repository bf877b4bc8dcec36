#include "data/graph.h"

#include <string.h>

#include "base/error.h"
#include "data/graph_names.h"

/* What a graph and a search of it need at least. */
enum { BYTES_PER_VERTEX = 16 };

static bool allocate(ot_graph *out, size_t vertex_count, size_t arc_room)
{
    *out = (ot_graph){.vertex_count = vertex_count,
                      .first = ot_alloc_zeroed(vertex_count + 2, sizeof *out->first),
                      .heads = ot_alloc(arc_room + OT_GRAPH_PADDING, sizeof *out->heads),
                      .weights = ot_alloc(arc_room + OT_GRAPH_PADDING, sizeof *out->weights)};
    if (!out->first || !out->heads || !out->weights) {
        ot_graph_free(out);
        return false;
    }
    memset(out->heads + arc_room, 0, OT_GRAPH_PADDING * sizeof *out->heads);
    memset(out->weights + arc_room, 0, OT_GRAPH_PADDING * sizeof *out->weights);
    return true;
}

/* A counting sort in three steps. Vertex v's count is kept in first[v + 2] and its next free place
 * in first[v + 1], which so ends up where the arcs of v + 1 start. */
static void count_arc(ot_graph *graph, size_t tail)
{
    graph->first[tail + 2]++;
}

static void lay_out_arcs(ot_graph *graph)
{
    for (size_t i = 2; i < graph->vertex_count + 2; i++)
        graph->first[i] += graph->first[i - 1];
    graph->arc_count = graph->first[graph->vertex_count + 1];
}

static void place_arc(ot_graph *graph, size_t tail, uint32_t head, double weight)
{
    uint32_t arc = graph->first[tail + 1]++;
    graph->heads[arc] = head;
    graph->weights[arc] = weight;
}

/* One arc an edge, with room for the other if the edges are undirected. */
static ot_status sort_edges(ot_graph *out, size_t vertex_count, const ot_edge *edges, size_t count,
                            ot_direction direction, ot_error *err)
{
    size_t room = ot_size_product(count, direction == OT_UNDIRECTED ? 2 : 1);
    if (vertex_count >= OT_NO_VERTEX || room >= OT_NO_VERTEX)
        return ot_fail(err, OT_EINVAL, "a graph may have at most %u vertices and as many arcs",
                       OT_NO_VERTEX - 1);
    if (vertex_count > ot_memory_limit() / BYTES_PER_VERTEX || !allocate(out, vertex_count, room))
        return ot_fail(err, OT_ENOMEM, "out of memory for %zu vertices and %zu arcs", vertex_count,
                       room);
    bool turn = direction == OT_REVERSED;
    for (size_t i = 0; i < count; i++)
        count_arc(out, turn ? edges[i].to : edges[i].from);
    lay_out_arcs(out);
    for (size_t i = 0; i < count; i++)
        place_arc(out, turn ? edges[i].to : edges[i].from, turn ? edges[i].from : edges[i].to,
                  edges[i].weight);
    return OT_OK;
}

/* Spreads the rows out, last first, leaving a gap before each for the arcs that come in. */
static ot_status add_reverse_arcs(ot_graph *graph, ot_error *err)
{
    uint32_t *gaps = ot_alloc_zeroed(graph->vertex_count, sizeof *gaps);
    uint32_t *own = ot_alloc(graph->vertex_count, sizeof *own), *first = graph->first;
    if (!gaps || !own) {
        ot_free(gaps), ot_free(own), ot_graph_free(graph);
        return ot_fail_memory(err);
    }
    for (size_t arc = 0; arc < graph->arc_count; arc++)
        gaps[graph->heads[arc]]++;
    graph->arc_count *= 2;
    for (size_t v = graph->vertex_count, end = graph->arc_count; v-- > 0;) {
        size_t count = first[v + 1] - first[v];
        first[v + 1] = (uint32_t)end;
        own[v] = (uint32_t)(end - count);
        memmove(graph->heads + own[v], graph->heads + first[v], count * sizeof *graph->heads);
        memmove(graph->weights + own[v], graph->weights + first[v], count * sizeof *graph->weights);
        end = gaps[v] = own[v] - gaps[v];
    }
    for (uint32_t v = 0; v < graph->vertex_count; v++) {
        for (size_t arc = own[v]; arc < first[v + 1]; arc++) {
            uint32_t reverse = gaps[graph->heads[arc]]++;
            graph->heads[reverse] = v;
            graph->weights[reverse] = graph->weights[arc];
        }
    }
    graph->symmetric = true;
    ot_free(gaps), ot_free(own);
    return OT_OK;
}

ot_status ot_graph_from_edges(ot_graph *out, size_t vertex_count, ot_edges *edges,
                              ot_direction direction, ot_error *err)
{
    *out = (ot_graph){0};
    ot_status status = sort_edges(out, vertex_count, edges->items, edges->count, direction, err);
    ot_free(edges->items);
    *edges = (ot_edges){0};
    return status == OT_OK && direction == OT_UNDIRECTED ? add_reverse_arcs(out, err) : status;
}

ot_status ot_graph_create(ot_graph *out, size_t vertex_count, const ot_edge *edges,
                          size_t edge_count, ot_direction direction, ot_error *err)
{
    *out = (ot_graph){0};
    for (size_t i = 0; i < edge_count; i++) {
        if (edges[i].from >= vertex_count || edges[i].to >= vertex_count)
            return ot_fail(err, OT_EINVAL, "edge %zu has an end past the last vertex", i);
        if (!ot_weight_is_valid(edges[i].weight))
            return ot_fail(err, OT_EINVAL, "edge %zu has a negative or non-finite weight", i);
    }
    ot_status status = sort_edges(out, vertex_count, edges, edge_count, direction, err);
    return status == OT_OK && direction == OT_UNDIRECTED ? add_reverse_arcs(out, err) : status;
}

bool ot_graph_reverse(ot_graph *out, const ot_graph *graph)
{
    if (!allocate(out, graph->vertex_count, graph->arc_count))
        return false;
    for (size_t arc = 0; arc < graph->arc_count; arc++)
        count_arc(out, graph->heads[arc]);
    lay_out_arcs(out);
    for (uint32_t v = 0; v < graph->vertex_count; v++)
        for (size_t arc = graph->first[v]; arc < graph->first[v + 1]; arc++)
            place_arc(out, graph->heads[arc], v, graph->weights[arc]);
    return true;
}

ot_status ot_graph_renumber(ot_graph *graph, const uint32_t *numbers, size_t vertex_count,
                            ot_error *err)
{
    bool is_same = vertex_count == graph->vertex_count;
    for (size_t v = 0; is_same && v < vertex_count; v++)
        is_same = numbers[v] == v;
    ot_free(graph->ids);
    ot_names_free(graph->names);
    graph->first_id = 0, graph->ids = NULL, graph->names = NULL;
    if (is_same)
        return OT_OK;

    ot_graph out;
    if (vertex_count >= OT_NO_VERTEX)
        return ot_fail(err, OT_EINVAL, "a graph may have at most %u vertices", OT_NO_VERTEX - 1);
    if (!allocate(&out, vertex_count, graph->arc_count))
        return ot_fail_memory(err);
    for (size_t v = 0; v < graph->vertex_count; v++)
        out.first[numbers[v] + (size_t)2] += graph->first[v + 1] - graph->first[v];
    lay_out_arcs(&out);
    for (size_t v = 0; v < graph->vertex_count; v++)
        for (size_t arc = graph->first[v]; arc < graph->first[v + 1]; arc++)
            place_arc(&out, numbers[v], numbers[graph->heads[arc]], graph->weights[arc]);
    out.symmetric = graph->symmetric;
    ot_graph_free(graph);
    *graph = out;
    return OT_OK;
}

void ot_edges_renumber(ot_edges *edges, const uint32_t *numbers)
{
    for (size_t i = 0; i < edges->count; i++) {
        edges->items[i].from = numbers[edges->items[i].from];
        edges->items[i].to = numbers[edges->items[i].to];
    }
}

void ot_graph_free(ot_graph *graph)
{
    ot_free(graph->first);
    ot_free(graph->heads);
    ot_free(graph->weights);
    ot_free(graph->ids);
    ot_names_free(graph->names);
    *graph = (ot_graph){0};
}

int64_t ot_graph_id(const ot_graph *graph, uint32_t vertex)
{
    return graph->ids ? graph->ids[vertex] : graph->first_id + vertex;
}

const char *ot_graph_name(const ot_graph *graph, uint32_t vertex)
{
    return graph->names ? ot_names_at(graph->names, vertex) : NULL;
}

uint32_t ot_graph_find_id(const ot_graph *graph, int64_t id)
{
    uint32_t low = 0, high = (uint32_t)graph->vertex_count;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (ot_graph_id(graph, middle) < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low < graph->vertex_count && ot_graph_id(graph, low) == id ? low : OT_NO_VERTEX;
}

uint32_t ot_graph_find_name(const ot_graph *graph, const char *name)
{
    return graph->names ? ot_names_find(graph->names, name) : OT_NO_VERTEX;
}
