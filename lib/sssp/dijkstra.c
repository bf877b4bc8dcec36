/* Dijkstra's algorithm (section 4.2): always scan the nearest pending vertex. */
#include "base/heap.h"
#include "sssp/march.h"

static bool queue_improved(ot_sssp_march *march, ot_heap *heap)
{
    for (size_t i = 0; i < march->improved.count; i++) {
        ot_heap_entry entry = march->improved.items[i];
        __builtin_prefetch(&march->graph->first[entry.id]);
        if (!ot_heap_push(heap, entry.key, entry.id))
            return false;
    }
    march->improved.count = 0;
    return true;
}

bool ot_march_dijkstra(ot_sssp_march *march)
{
    ot_heap heap = {0};
    bool done = queue_improved(march, &heap);
    while (done && heap.count > 0) {
        uint32_t vertex = (uint32_t)ot_heap_pop(&heap).id;
        if (ot_march_is_pending(march, vertex))
            done = ot_march_scan(march, &vertex, 1) && queue_improved(march, &heap);
    }
    ot_free(heap.items);
    return done;
}
