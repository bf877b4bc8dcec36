/* Predecessors over flat arcs, which add nothing to the distance: weights of zero, and those lost
 * to rounding. A breadth-first search along them, from the vertices that have a predecessor or
 * need none, cannot close a cycle. The layer that is being found is marked as pending. */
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

bool ot_march_finish(ot_sssp_march *march, const uint32_t *sources, size_t count)
{
    ot_march_update_predecessors(march);
    for (size_t v = 0; march->target != OT_NO_VERTEX && v < march->graph->vertex_count; v++) {
        if (march->distances[v] > march->limit) {
            march->distances[v] = INFINITY;
            march->predecessors[v] = OT_NO_VERTEX;
        }
    }
    for (size_t i = 0; i < count; i++)
        march->predecessors[sources[i]] = sources[i];
    ot_ids layer = {0};
    bool done = search_flat_arcs(march, &layer);
    ot_free(layer.items);
    for (size_t i = 0; i < count; i++)
        march->predecessors[sources[i]] = OT_NO_VERTEX;
    return done;
}
