/* A bucket queue (Dial 1969): a queue of ids that hands out a whole bucket of near-equal keys at a
 * time (Mauch, sections 4.7.1 and 5.11). Keys past the queue wait in a heap, and empty buckets are
 * skipped by bitmap, so any spread of keys is safe. There is no decrease-key: push again, and skip
 * the stale id when it comes out. */
#ifndef OT_BASE_BUCKET_QUEUE_H
#define OT_BASE_BUCKET_QUEUE_H

#include "base/heap.h"

/* 64 words of 64 bits, so that a search for an occupied bucket reads at most 512 bytes. */
enum { OT_MOST_BUCKETS = 4096, OT_BUCKETS_PER_WORD = 64 };

typedef struct {
    double origin, buckets_per_key;
    double current, end; /* the queue holds these buckets, counted from `origin`; whole numbers */
    size_t mask;         /* a bucket's place is its number & mask */
    ot_ids *buckets;     /* an empty one has no memory, so its first push is noticed */
    ot_ids *spares;      /* memory for them, the most recently used last */
    size_t spare_count, occupied_count;
    uint64_t occupied[OT_MOST_BUCKETS / OT_BUCKETS_PER_WORD];
    ot_heap overflow;
} ot_bucket_queue;

/* Makes an empty queue of buckets `width` wide (above 0). The first starts at key `least`.
 * `reach` is how far past the current bucket keys usually fall; it may be infinite, and affects
 * only speed. False if memory runs out. Free the queue even then. */
bool ot_bucket_queue_create(ot_bucket_queue *queue, double least, double width, double reach);
void ot_bucket_queue_free(ot_bucket_queue *queue);

/* The steps of a push. A key past the queue has the place OT_MOST_BUCKETS. */
bool ot_bucket_queue_make_room(ot_bucket_queue *queue, size_t place);

static inline size_t ot_bucket_queue_place(const ot_bucket_queue *queue, double key)
{
    double position = (key - queue->origin) * queue->buckets_per_key;
    if (position >= queue->end)
        return OT_MOST_BUCKETS;
    return (size_t)(int64_t)(position > queue->current ? position : queue->current) & queue->mask;
}

static inline bool ot_bucket_queue_push_at(ot_bucket_queue *queue, size_t place, double key,
                                           uint32_t id)
{
    if (place == OT_MOST_BUCKETS)
        return ot_heap_push(&queue->overflow, key, id);
    ot_ids *bucket = &queue->buckets[place];
    if (bucket->count == bucket->capacity && !ot_bucket_queue_make_room(queue, place))
        return false;
    bucket->items[bucket->count++] = id;
    return true;
}

/* `key` must be finite. One that lies before the current bucket joins that bucket.
 * False if memory runs out. */
static inline bool ot_bucket_queue_push(ot_bucket_queue *queue, double key, uint32_t id)
{
    return ot_bucket_queue_push_at(queue, ot_bucket_queue_place(queue, key), key, id);
}

static inline bool ot_bucket_queue_is_empty(const ot_bucket_queue *queue)
{
    return queue->occupied_count == 0 && queue->overflow.count == 0;
}

/* Replaces `batch` with the ids of the first bucket that has any, which becomes the current bucket
 * and is left empty; with none if the queue is empty. Pushing while going through the batch is
 * fine. Start `batch` from zero, and release it with ot_free(batch.items). False if memory runs
 * out. */
bool ot_bucket_queue_take(ot_bucket_queue *queue, ot_ids *batch);

/* A bucket, by the key from which buckets are counted and its number. */
typedef struct {
    double origin, bucket;
} ot_bucket_mark;

/* The two halves of a take, by which several queues of one width and reach act as one: each takes
 * at the earliest of their next marks. An empty queue's mark is infinite; such a queue may sit out
 * some takes, but must join one before it is pushed to. */
ot_bucket_mark ot_bucket_queue_next(const ot_bucket_queue *queue);
bool ot_bucket_queue_take_at(ot_bucket_queue *queue, ot_bucket_mark mark, ot_ids *batch);

static inline ot_bucket_mark ot_bucket_queue_earlier(ot_bucket_mark a, ot_bucket_mark b)
{
    return a.origin < b.origin || (a.origin == b.origin && a.bucket < b.bucket) ? a : b;
}

/* Where the current bucket starts, up to rounding. */
static inline double ot_bucket_queue_floor(const ot_bucket_queue *queue)
{
    return queue->origin + queue->current / queue->buckets_per_key;
}

/* What the bucket after the current one holds so far, for those who fetch ahead. */
static inline const ot_ids *ot_bucket_queue_peek(const ot_bucket_queue *queue)
{
    return &queue->buckets[((size_t)queue->current + 1) & queue->mask];
}

/* Appends every id in the queue to `ids`, in no order. False if memory runs out. */
bool ot_bucket_queue_list(const ot_bucket_queue *queue, ot_ids *ids);

#endif
