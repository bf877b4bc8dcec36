/* Putting the nodes beside those that have settled into the bucket queue. */
#include "base/bucket_queue_batch.h"
#include "eikonal/march/adjacent.h"

bool ot_file_changed(ot_bucket_queue *queue, size_t *filed, ot_ids *changed, ot_update_batch *batch,
                     const ot_scheme *scheme)
{
    size_t count = ot_sieve(scheme->bricks->states, changed->items, changed->count, OT_FAR);
    changed->count = 0;
    for (size_t first = 0; first < count; first += OT_UPDATE_SIZE) {
        batch->count = ot_size_min(OT_UPDATE_SIZE, count - first);
        memcpy(batch->place, changed->items + first, batch->count * sizeof *batch->place);
        ot_update_estimate(batch, scheme);
        ot_heap_entry entries[OT_UPDATE_SIZE];
        size_t finite = 0;
        for (size_t i = 0; i < batch->count; i++)
            if (batch->estimate[i] < INFINITY)
                entries[finite++] = (ot_heap_entry){batch->estimate[i], batch->place[i]};
        if (!ot_bucket_queue_push_all(queue, entries, finite))
            return false;
        *filed += finite;
    }
    return true;
}
