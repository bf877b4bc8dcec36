/* The nearest points seen so far. Unlike base/heap.h it has a fixed size, and breaks ties by id. */
#ifndef OT_ORQ_KNN_HEAP_H
#define OT_ORQ_KNN_HEAP_H

#include "orq/index.h"

typedef struct {
    double square;
    uint32_t id;
} ot_orq_neighbour;

/* A heap with the worst first, always full: it starts with entries of no point. A short
 * one is kept wholly sorted, which is a heap too, and cheaper. */
struct ot_orq_ranking {
    ot_orq_neighbour *entries;
    size_t size;
    uint32_t excluded; /* an id that is passed over */
};

enum { OT_ORQ_SORTED_RANKING = 48 };

OT_INLINE bool ot_orq_is_nearer(ot_orq_neighbour a, ot_orq_neighbour b)
{
    return a.square < b.square || (a.square == b.square && a.id < b.id);
}

/* Only points within `limit`, a squared distance, can enter it afterwards. */
static inline void ot_orq_ranking_clear(ot_orq_ranking *ranking, double limit)
{
    for (size_t i = 0; i < ranking->size; i++)
        ranking->entries[i] = (ot_orq_neighbour){limit, UINT32_MAX};
}

static inline void ot_orq_replace_worst(ot_orq_neighbour *heap, size_t size, ot_orq_neighbour entry)
{
    size_t hole = 0;
    for (size_t child = 1; child < size; child = 2 * hole + 1) {
        child += child + 1 < size && ot_orq_is_nearer(heap[child], heap[child + 1]);
        if (!ot_orq_is_nearer(entry, heap[child]))
            break;
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = entry;
}

OT_INLINE void ot_orq_offer(ot_orq_ranking *ranking, ot_orq_neighbour entry)
{
    ot_orq_neighbour *hole = ranking->entries, *last = hole + ranking->size - 1;
    if (!ot_orq_is_nearer(entry, *hole) || entry.id == ranking->excluded)
        return;
    if (ranking->size > OT_ORQ_SORTED_RANKING) {
        ot_orq_replace_worst(hole, ranking->size, entry);
        return;
    }
    for (; hole < last && ot_orq_is_nearer(entry, hole[1]); hole++)
        hole[0] = hole[1];
    *hole = entry;
}

/* Writes the ids, nearest first, and uses the ranking up. */
static inline void ot_orq_ranking_drain(ot_orq_ranking *ranking, uint32_t *ids)
{
    ot_orq_neighbour *entries = ranking->entries;
    bool is_sorted = ranking->size <= OT_ORQ_SORTED_RANKING;
    for (size_t left = ranking->size; left-- > 0;) {
        ids[left] = entries->id;
        if (is_sorted)
            entries++;
        else
            ot_orq_replace_worst(entries, left, entries[left]);
    }
}

#endif
