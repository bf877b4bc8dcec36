#include "base/bucket_queue.h"

#include <float.h>
#include <math.h>
#include <string.h>

bool ot_bucket_queue_create(ot_bucket_queue *queue, double least, double width, double reach)
{
    size_t count = OT_BUCKETS_PER_WORD;
    while (count < OT_MOST_BUCKETS && (double)(count - 2) * width < reach)
        count *= 2;
    *queue = (ot_bucket_queue){.origin = least,
                               .buckets_per_key = fmin(fmax(1 / width, DBL_MIN), DBL_MAX),
                               .end = (double)count,
                               .mask = count - 1,
                               .buckets = ot_alloc_zeroed(count, sizeof *queue->buckets),
                               .spares = ot_alloc(count + 1, sizeof *queue->spares)};
    return queue->buckets && queue->spares;
}

void ot_bucket_queue_free(ot_bucket_queue *queue)
{
    for (size_t place = 0; queue->buckets && place <= queue->mask; place++)
        ot_free(queue->buckets[place].items);
    for (size_t i = 0; i < queue->spare_count; i++)
        ot_free(queue->spares[i].items);
    ot_free(queue->buckets);
    ot_free(queue->spares);
    ot_free(queue->overflow.items);
    *queue = (ot_bucket_queue){0};
}

bool ot_bucket_queue_make_room(ot_bucket_queue *queue, size_t place)
{
    ot_ids *bucket = &queue->buckets[place];
    if (bucket->count == 0 && queue->spare_count > 0)
        *bucket = queue->spares[--queue->spare_count];
    if (!OT_RESERVE(bucket, 1))
        return false;
    queue->occupied[place / OT_BUCKETS_PER_WORD] |= UINT64_C(1) << place % OT_BUCKETS_PER_WORD;
    queue->occupied_count += bucket->count == 0;
    return true;
}

/* Some bucket must be occupied. */
static size_t buckets_to_skip(const ot_bucket_queue *queue)
{
    for (size_t skipped = 0;;) {
        size_t place = ((size_t)queue->current + skipped) & queue->mask;
        uint64_t ahead =
            queue->occupied[place / OT_BUCKETS_PER_WORD] >> place % OT_BUCKETS_PER_WORD;
        if (ahead)
            return skipped + (size_t)__builtin_ctzll(ahead);
        skipped += OT_BUCKETS_PER_WORD - place % OT_BUCKETS_PER_WORD;
    }
}

/* With every bucket empty the count starts afresh, so bucket numbers stay small whatever the keys.
 */
ot_bucket_mark ot_bucket_queue_next(const ot_bucket_queue *queue)
{
    if (queue->occupied_count > 0)
        return (ot_bucket_mark){queue->origin, queue->current + (double)buckets_to_skip(queue)};
    return (ot_bucket_mark){queue->overflow.count > 0 ? queue->overflow.items[0].key : INFINITY, 0};
}

static bool advance(ot_bucket_queue *queue, ot_bucket_mark mark)
{
    ot_heap *overflow = &queue->overflow;
    queue->origin = mark.origin;
    queue->current = mark.bucket;
    queue->end = queue->current + (double)(queue->mask + 1);
    while (overflow->count > 0 &&
           (overflow->items[0].key - queue->origin) * queue->buckets_per_key < queue->end) {
        ot_heap_entry entry = ot_heap_pop(overflow);
        if (!ot_bucket_queue_push(queue, entry.key, (uint32_t)entry.id))
            return false;
    }
    return true;
}

bool ot_bucket_queue_take_at(ot_bucket_queue *queue, ot_bucket_mark mark, ot_ids *batch)
{
    batch->count = 0;
    if (!advance(queue, mark))
        return false;
    size_t place = (size_t)queue->current & queue->mask;
    if (queue->buckets[place].count == 0)
        return true;

    if (batch->capacity > 0 && queue->spare_count <= queue->mask)
        queue->spares[queue->spare_count++] = *batch;
    else
        ot_free(batch->items);
    *batch = queue->buckets[place];
    queue->buckets[place] = (ot_ids){0};
    queue->occupied[place / OT_BUCKETS_PER_WORD] &= ~(UINT64_C(1) << place % OT_BUCKETS_PER_WORD);
    queue->occupied_count--;
    return true;
}

bool ot_bucket_queue_take(ot_bucket_queue *queue, ot_ids *batch)
{
    batch->count = 0;
    return ot_bucket_queue_is_empty(queue) ||
           ot_bucket_queue_take_at(queue, ot_bucket_queue_next(queue), batch);
}

bool ot_bucket_queue_list(const ot_bucket_queue *queue, ot_ids *ids)
{
    for (size_t place = 0; place <= queue->mask; place++) {
        const ot_ids *bucket = &queue->buckets[place];
        if (bucket->count == 0)
            continue;
        if (!OT_RESERVE(ids, bucket->count))
            return false;
        memcpy(ids->items + ids->count, bucket->items, bucket->count * sizeof *bucket->items);
        ids->count += bucket->count;
    }
    for (size_t i = 0; i < queue->overflow.count; i++)
        if (!OT_PUSH(ids, (uint32_t)queue->overflow.items[i].id))
            return false;
    return true;
}
