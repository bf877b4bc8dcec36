#include "graphs.h"

static double random_weight(uint64_t *seed, weight_kind kind)
{
    switch (kind) {
    case RATIO_2:
        return random_between(seed, 0.5, 1);
    case UNBOUNDED:
        return random_between(seed, 0, 1);
    case SMALL_WHOLE:
        return (double)random_below(seed, 4);
    case ALL_ZERO:
        return random_below(seed, 2) ? 0.0 : -0.0;
    case ALL_ONE:
        return 1;
    case NINE_DECADES:
        return pow(10, random_between(seed, 0, 9));
    case TINY:
        return pow(10, random_between(seed, -320, -8));
    case LOST_TO_ROUNDING:
        return (double)(1 + random_below(seed, 3)) * (random_below(seed, 2) ? 0x1p53 : 1);
    default:
        return 4e9 + (double)random_below(seed, 10);
    }
}

void add_edge(ot_edges *edges, size_t from, size_t to, double weight)
{
    check_that(OT_PUSH(edges, (ot_edge){(uint32_t)from, (uint32_t)to, weight}), "out of memory");
}

ot_edges random_edges(uint64_t *seed, size_t vertex_count, size_t edge_count, weight_kind kind)
{
    ot_edges edges = {0};
    while (edges.count < edge_count) {
        size_t from = random_below(seed, vertex_count), to = random_below(seed, vertex_count);
        add_edge(&edges, from, to, random_weight(seed, kind));
    }
    return edges;
}

ot_edges grid_edges(uint64_t *seed, uint32_t side, weight_kind kind)
{
    ot_edges edges = {0};
    for (uint32_t v = 0; v < side * side; v++) {
        uint32_t right = v - v % side + (v + 1) % side, above = (v + side) % (side * side);
        add_edge(&edges, v, right, random_weight(seed, kind));
        add_edge(&edges, right, v, random_weight(seed, kind));
        add_edge(&edges, v, above, random_weight(seed, kind));
        add_edge(&edges, above, v, random_weight(seed, kind));
    }
    return edges;
}

ot_edges regular_edges(uint64_t *seed, size_t vertex_count, size_t degree, weight_kind kind)
{
    ot_edges edges = {0};
    for (size_t i = 0; i < vertex_count * degree; i++) {
        add_edge(&edges, i / degree, i / degree, random_weight(seed, kind));
        ot_edge *other = &edges.items[random_below(seed, i + 1)];
        edges.items[i].to = other->to;
        other->to = (uint32_t)(i / degree);
    }
    return edges;
}

ot_edges complete_edges(uint64_t *seed, uint32_t vertex_count, weight_kind kind)
{
    ot_edges edges = {0};
    for (uint32_t from = 0; from < vertex_count; from++)
        for (uint32_t to = 0; to < vertex_count; to++)
            if (from != to)
                add_edge(&edges, from, to, random_weight(seed, kind));
    return edges;
}

ot_graph graph_of(const ot_edges *edges, size_t vertex_count, ot_direction direction)
{
    ot_graph graph;
    ot_error err;
    assert_ok(ot_graph_create(&graph, vertex_count, edges->items, edges->count, direction, &err),
              err);
    return graph;
}
