#include "eikonal/march/near_queue.h"

#include <string.h>

#include "base/arithmetic.h"

/* How far an entry is moved to its place in the run before it is given to the heap instead. */
enum { LONGEST_MOVE = 8, BUCKETS_PER_CANDIDATE = 2 };

static void recall_from(ot_near_queue *list, ot_heap *entries)
{
    ot_near_node *to = list->arriving.items + list->arriving.count;
    for (size_t i = 0; i < entries->count; i++)
        to[i] = list->all.items[entries->items[i].id];
    list->arriving.count += entries->count;
    entries->count = 0;
}

bool ot_near_queue_recall(ot_near_queue *list)
{
    if (ot_near_queue_is_empty(list))
        return true;
    if (!OT_RESERVE(&list->arriving, list->run.count + list->heap.count))
        return false;
    recall_from(list, &list->run);
    recall_from(list, &list->heap);
    return true;
}

/* A counting sort into buckets, which count down from `hi`. */
static void distribute(ot_near_queue *list, size_t buckets, double lo, double hi)
{
    const ot_near_node *all = list->all.items;
    size_t count = list->all.count;
    uint32_t *starts = list->scratch.items, *homes = starts + buckets, *ranks = homes + count;
    double last = (double)buckets - 1, buckets_per_key = last / (hi - lo);
    memset(starts, 0, buckets * sizeof *starts);
    for (size_t id = 0; id < count; id++)
        homes[id] = (uint32_t)ot_clamp((hi - all[id].key) * buckets_per_key, 0, last);
    for (size_t id = 0; id < count; id++)
        ranks[id] = starts[homes[id]]++;
    for (uint32_t bucket = 0, start = 0; bucket < buckets; bucket++) {
        uint32_t size = starts[bucket];
        starts[bucket] = start;
        start += size;
    }
    for (size_t id = 0; id < count; id++)
        ranks[id] += starts[homes[id]];
    ot_heap_entry *run = list->run.items;
    for (size_t id = 0; id < count; id++)
        run[ranks[id]] = (ot_heap_entry){all[id].key, id};
}

static void order_buckets(ot_near_queue *list)
{
    ot_heap_entry *run = list->run.items;
    size_t kept = 0;
    for (size_t i = 0, count = list->all.count; i < count; i++) {
        ot_heap_entry entry = run[i];
        if (kept >= LONGEST_MOVE && run[kept - LONGEST_MOVE].key < entry.key) {
            ot_heap_sift_up(list->heap.items, list->heap.count++, entry);
            continue;
        }
        size_t hole = kept++;
        for (; hole > 0 && run[hole - 1].key < entry.key; hole--)
            run[hole] = run[hole - 1];
        run[hole] = entry;
    }
    list->run.count = kept;
}

bool ot_near_queue_sort(ot_near_queue *list, double lo, double hi)
{
    if (list->arriving.count == 0)
        return true;
    if (!ot_near_queue_recall(list))
        return false;
    ot_near_nodes all = list->arriving;
    list->arriving = (ot_near_nodes){list->all.items, 0, list->all.capacity};
    list->all = all;
    size_t buckets = BUCKETS_PER_CANDIDATE * all.count;
    if (!OT_RESERVE(&list->run, all.count) || !OT_RESERVE(&list->heap, all.count) ||
        !OT_RESERVE(&list->scratch, buckets + 2 * all.count))
        return false;
    distribute(list, buckets, lo, hi);
    order_buckets(list);
    return true;
}

void ot_near_queue_free(ot_near_queue *list)
{
    ot_free(list->arriving.items);
    ot_free(list->all.items);
    ot_free(list->run.items);
    ot_free(list->heap.items);
    ot_free(list->scratch.items);
}
