/* Predecessors over flat arcs, which add nothing to the distance: weights of zero, and those lost
 * to rounding. A breadth-first search along them, from the vertices that have a predecessor or
 * need none, cannot close a cycle. The layer that is being found is marked as pending. */
#include <stdlib.h>

#include "sssp/march.h"

static bool extend_layer(ot_sssp_march *march, ot_ids *layer, uint32_t tail)
{
    const ot_graph *graph = march->graph;
    double distance = march->distances[tail];
    for (size_t arc = graph->first[tail]; arc < graph->first[tail + 1]; arc++) {
        uint32_t head = graph->heads[arc], *predecessor = &march->predecessors[head];
        if (distance + graph->weights[arc] != distance ||
            ot_march_distance(march, head) != distance)
            continue;
        if (*predecessor == OT_NO_VERTEX) {
            if (!OT_PUSH(layer, head))
                return false;
            march->distances[head] = -distance;
        }
        if (ot_march_is_pending(march, head) && tail < *predecessor)
            *predecessor = tail;
    }
    return true;
}

static bool search_flat_arcs(ot_sssp_march *march, ot_ids *layer)
{
    ot_ids *tails = &march->flat_tails;
    for (size_t i = 0; i < tails->count; i++)
        if (march->predecessors[tails->items[i]] != OT_NO_VERTEX &&
            !OT_PUSH(layer, tails->items[i]))
            return false;
    while (layer->count > 0) {
        ot_ids *previous = layer;
        layer = tails, tails = previous;
        layer->count = 0;
        for (size_t i = 0; i < tails->count; i++)
            if (!extend_layer(march, layer, tails->items[i]))
                return false;
        for (size_t i = 0; i < layer->count; i++)
            march->distances[layer->items[i]] = ot_march_distance(march, layer->items[i]);
    }
    return true;
}

static int compare_vertices(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static bool drop_if_beyond(ot_sssp_march *march, size_t vertex)
{
    if (march->distances[vertex] <= march->limit)
        return false;
    march->distances[vertex] = INFINITY;
    march->predecessors[vertex] = OT_NO_VERTEX;
    return true;
}

/* What is left of the touched vertices is the reached ones, ascending. */
static void drop_beyond_limit(ot_sssp_march *march)
{
    ot_ids *touched = march->touched;
    ot_march_limit_to_targets(march);
    if (!touched) {
        for (size_t v = 0; march->target_count > 0 && v < march->graph->vertex_count; v++)
            drop_if_beyond(march, v);
        return;
    }
    qsort(touched->items, touched->count, sizeof *touched->items, compare_vertices);
    size_t kept = 0;
    for (size_t i = 0; i < touched->count; i++) {
        uint32_t vertex = touched->items[i];
        if ((kept == 0 || vertex != touched->items[kept - 1]) && !drop_if_beyond(march, vertex))
            touched->items[kept++] = vertex;
    }
    touched->count = kept;
}

bool ot_march_finish(ot_sssp_march *march, const uint32_t *sources, size_t count)
{
    ot_march_update_predecessors(march);
    drop_beyond_limit(march);
    for (size_t i = 0; i < count; i++)
        march->predecessors[sources[i]] = sources[i];
    ot_ids layer = {0};
    bool done = search_flat_arcs(march, &layer);
    ot_free(layer.items);
    for (size_t i = 0; i < count; i++)
        march->predecessors[sources[i]] = OT_NO_VERTEX;
    return done;
}
