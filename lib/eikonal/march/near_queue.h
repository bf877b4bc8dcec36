/* The queue of the nodes that are about to settle. Their keys lie close together and evenly, so
 * a counting sort makes a run of nearly all; the rest, and latecomers, go through a heap. */
#ifndef OT_EIKONAL_MARCH_NEAR_QUEUE_H
#define OT_EIKONAL_MARCH_NEAR_QUEUE_H

#include "base/heap.h"

typedef struct {
    double key, time;
    uint32_t place;
    int32_t label;
} ot_near_node;

typedef OT_ARRAY(ot_near_node) ot_near_nodes;

/* Start from zero. */
typedef struct {
    ot_near_nodes arriving; /* to be filled by the caller before sorting */
    ot_near_nodes all;      /* what the entries of the run and the heap stand for */
    ot_heap run, heap;      /* the run is in descending order */
    ot_ids scratch;
} ot_near_queue;

/* Takes in the arriving candidates; most keys should lie from `lo` to `hi`. False if memory runs
 * out, here and below. */
bool ot_near_queue_sort(ot_near_queue *list, double lo, double hi);

/* Moves all candidates back to `arriving`. */
bool ot_near_queue_recall(ot_near_queue *list);
void ot_near_queue_free(ot_near_queue *list);

static inline bool ot_near_queue_push(ot_near_queue *list, ot_near_node candidate)
{
    return ot_heap_push(&list->heap, candidate.key, list->all.count) &&
           OT_PUSH(&list->all, candidate);
}

static inline bool ot_near_queue_is_empty(const ot_near_queue *list)
{
    return list->run.count + list->heap.count == 0;
}

/* Takes out the candidate with the least key, unless there is none up to `limit`. */
static inline bool ot_near_queue_pop(ot_near_queue *list, ot_near_node *out, double limit)
{
    const ot_heap_entry *least = list->run.count ? &list->run.items[list->run.count - 1] : NULL;
    if (list->heap.count && (!least || list->heap.items[0].key < least->key)) {
        if (list->heap.items[0].key > limit)
            return false;
        *out = list->all.items[ot_heap_pop(&list->heap).id];
        return true;
    }
    if (!least || least->key > limit)
        return false;
    *out = list->all.items[least->id];
    list->run.count--;
    return true;
}

#endif
