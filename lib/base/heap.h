/* The heap for queues: binary, least key first. There is no decrease-key: push again, and skip the
 * stale entry when it comes out. Start from zero; release it with ot_free(heap.items). */
#ifndef OT_BASE_HEAP_H
#define OT_BASE_HEAP_H

#include "base/memory.h"

typedef struct {
    double key;
    size_t id;
} ot_heap_entry;

typedef OT_ARRAY(ot_heap_entry) ot_heap;

static inline void ot_heap_sift_up(ot_heap_entry *items, size_t hole, ot_heap_entry entry)
{
    for (; hole > 0 && entry.key < items[(hole - 1) / 2].key; hole = (hole - 1) / 2)
        items[hole] = items[(hole - 1) / 2];
    items[hole] = entry;
}

/* False if memory runs out. */
static inline bool ot_heap_push(ot_heap *heap, double key, size_t id)
{
    if (!OT_RESERVE(heap, 1))
        return false;
    ot_heap_sift_up(heap->items, heap->count++, (ot_heap_entry){key, id});
    return true;
}

/* The heap must not be empty. The hole sinks to a leaf without a branch on the keys, and the last
 * entry, which belongs near the bottom anyway, rises from there. */
static inline ot_heap_entry ot_heap_pop(ot_heap *heap)
{
    ot_heap_entry *items = heap->items, least = items[0];
    size_t count = --heap->count, hole = 0;
    for (size_t child = 1; child < count; child = 2 * hole + 1) {
        child += items[child + 1].key < items[child].key;
        items[hole] = items[child];
        hole = child;
    }
    ot_heap_sift_up(items, hole, items[count]);
    return least;
}

#endif
