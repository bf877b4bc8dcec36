/* The k-NN heap: the nearest points so far. Unlike base/heap.h it has a fixed size, and breaks ties
 * by id. */
#ifndef OT_ORQ_KNN_HEAP_H
#define OT_ORQ_KNN_HEAP_H

#include "orq/index.h"

typedef struct {
    double square;
    uint32_t id;
} ot_orq_neighbour;

/* A heap with the worst first, always full: it starts with entries of no point. A short
 * one is kept wholly sorted, which is a heap too, and cheaper. */
struct ot_orq_knn_heap {
    ot_orq_neighbour *entries;
    size_t size;
    uint32_t excluded; /* an id that is passed over */
};

/* Up to this k the candidates are kept sorted: shifting a few costs less than a heap's branches. */
enum { OT_ORQ_SORTED_HEAP = 48 };

OT_INLINE bool ot_orq_is_nearer(ot_orq_neighbour a, ot_orq_neighbour b)
{
    return a.square < b.square || (a.square == b.square && a.id < b.id);
}

/* Only points within `limit`, a squared distance, can enter it afterwards. */
static inline void ot_orq_knn_heap_clear(ot_orq_knn_heap *best, double limit)
{
    for (size_t i = 0; i < best->size; i++)
        best->entries[i] = (ot_orq_neighbour){limit, UINT32_MAX};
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

OT_INLINE void ot_orq_offer(ot_orq_knn_heap *best, ot_orq_neighbour entry)
{
    ot_orq_neighbour *hole = best->entries, *last = hole + best->size - 1;
    if (!ot_orq_is_nearer(entry, *hole) || entry.id == best->excluded)
        return;
    if (best->size > OT_ORQ_SORTED_HEAP) {
        ot_orq_replace_worst(hole, best->size, entry);
        return;
    }
    for (; hole < last && ot_orq_is_nearer(entry, hole[1]); hole++)
        hole[0] = hole[1];
    *hole = entry;
}

static inline size_t ot_orq_knn_heap_count(const ot_orq_knn_heap *best)
{
    size_t count = 0;
    for (size_t i = 0; i < best->size; i++)
        count += best->entries[i].id != UINT32_MAX;
    return count;
}

/* Writes the ids, nearest first, and their squares unless that is NULL. Tells how many of them are
 * points, and uses the k-NN heap up. */
static inline size_t ot_orq_knn_heap_drain(ot_orq_knn_heap *best, uint32_t *ids, double *squares)
{
    ot_orq_neighbour *entries = best->entries;
    size_t count = entries->id == UINT32_MAX ? ot_orq_knn_heap_count(best) : best->size;
    bool is_sorted = best->size <= OT_ORQ_SORTED_HEAP;
    for (size_t left = best->size; left-- > 0;) {
        ids[left] = entries->id;
        if (squares)
            squares[left] = entries->square;
        if (is_sorted)
            entries++;
        else
            ot_orq_replace_worst(entries, left, entries[left]);
    }
    return count;
}

#endif
