/* Pushing many ids into a ring of cells. */
#ifndef OT_BASE_BUCKET_QUEUE_BATCH_H
#define OT_BASE_BUCKET_QUEUE_BATCH_H

#include "base/bucket_queue.h"

/* As ot_ring_push() for each entry. All cells are found first: where a load may not pass a store
 * whose address is unknown, that arithmetic would otherwise lie between one push and the next.
 * So would a cache miss, once the cells in use are many. */
static inline bool ot_ring_push_all(ot_ring *ring, const ot_heap_entry *entries, size_t count)
{
    enum { BLOCK = 64, MANY_CELLS = 256 };
    ot_ids no_room = {0}, *cells[BLOCK];
    for (size_t first = 0; first < count; first += BLOCK, entries += BLOCK) {
        size_t size = ot_size_min(BLOCK, count - first);
        for (size_t i = 0; i < size; i++) {
            double position = (entries[i].key - ring->origin) * ring->cells_per_key;
            bool is_usual = position >= ring->current && position < ring->end;
            cells[i] = is_usual ? &ring->cells[(size_t)(int64_t)position & ring->mask] : &no_room;
        }
        for (size_t i = 0; ring->occupied_count > MANY_CELLS && i < size; i++)
            if (cells[i]->count > 0)
                __builtin_prefetch(cells[i]->items + cells[i]->count);
        ot_ids *cell = cells[0];
        for (size_t i = 0; i < size; i++) {
            ot_ids *next = cells[i + 1 < size ? i + 1 : i];
            if (cell->count < cell->capacity)
                cell->items[cell->count++] = (uint32_t)entries[i].id;
            else if (!ot_ring_push(ring, entries[i].key, (uint32_t)entries[i].id))
                return false;
            cell = next;
        }
    }
    return true;
}

#endif
