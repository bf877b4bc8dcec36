/* Pushing many ids into a bucket queue. */
#ifndef OT_BASE_BUCKET_QUEUE_BATCH_H
#define OT_BASE_BUCKET_QUEUE_BATCH_H

#include "base/bucket_queue.h"

/* As ot_bucket_queue_push() for each entry. All buckets are found first: where a load may not pass
 * a store whose address is unknown, that arithmetic would otherwise lie between one push and the
 * next. So would a cache miss, once the buckets in use are many. */
static inline bool ot_bucket_queue_push_all(ot_bucket_queue *queue, const ot_heap_entry *entries,
                                            size_t count)
{
    enum { BLOCK = 64, MANY_BUCKETS = 256 };
    ot_ids no_room = {0}, *buckets[BLOCK];
    for (size_t first = 0; first < count; first += BLOCK, entries += BLOCK) {
        size_t size = ot_size_min(BLOCK, count - first);
        for (size_t i = 0; i < size; i++) {
            double position = (entries[i].key - queue->origin) * queue->buckets_per_key;
            bool is_usual = position >= queue->current && position < queue->end;
            buckets[i] =
                is_usual ? &queue->buckets[(size_t)(int64_t)position & queue->mask] : &no_room;
        }
        for (size_t i = 0; queue->occupied_count > MANY_BUCKETS && i < size; i++)
            if (buckets[i]->count > 0)
                __builtin_prefetch(buckets[i]->items + buckets[i]->count);
        ot_ids *bucket = buckets[0];
        for (size_t i = 0; i < size; i++) {
            ot_ids *next = buckets[i + 1 < size ? i + 1 : i];
            if (bucket->count < bucket->capacity)
                bucket->items[bucket->count++] = (uint32_t)entries[i].id;
            else if (!ot_bucket_queue_push(queue, entries[i].key, (uint32_t)entries[i].id))
                return false;
            bucket = next;
        }
    }
    return true;
}

#endif
