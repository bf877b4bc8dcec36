#include "eikonal/march/ordering.h"

#include <math.h>

#include "base/arithmetic.h"
#include "base/bucket_queue_batch.h"

static bool open_list(ot_agenda *agenda, double first_key)
{
    (void)first_key;
    agenda->least = INFINITY;
    return true;
}

/* Fast marching (Mauch, section 5.3): the earliest event alone. */

static bool add_to_heap(ot_agenda *agenda, const ot_heap_entry *events, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!ot_heap_push(&agenda->entries, events[i].key, events[i].id))
            return false;
    return true;
}

static ot_step_mark next_in_heap(const ot_agenda *agenda)
{
    return (ot_step_mark){agenda->entries.count > 0 ? agenda->entries.items[0].key : INFINITY, 0};
}

static bool take_earliest(ot_agenda *agenda, ot_step_mark mark)
{
    ot_heap *heap = &agenda->entries;
    agenda->due.count = 0;
    agenda->clock = agenda->horizon = mark.origin;
    while (heap->count > 0 && heap->items[0].key == agenda->clock)
        if (!OT_PUSH(&agenda->due, (uint32_t)ot_heap_pop(heap).id))
            return false;
    return true;
}

/* Marching with a correctness criterion (5.6): a pass over all events takes those close enough to
 * the earliest. */

static bool add_to_list(ot_agenda *agenda, const ot_heap_entry *events, size_t count)
{
    if (!OT_RESERVE(&agenda->entries, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        agenda->entries.items[agenda->entries.count++] = events[i];
        agenda->least = ot_min(agenda->least, events[i].key);
    }
    return true;
}

static ot_step_mark next_in_list(const ot_agenda *agenda)
{
    return (ot_step_mark){agenda->least, 0};
}

static bool take_correct(ot_agenda *agenda, ot_step_mark mark)
{
    ot_heap_entry *entries = agenda->entries.items;
    size_t count = agenda->entries.count, kept = 0, taken = 0;
    agenda->due.count = 0;
    if (!OT_RESERVE(&agenda->due, count))
        return false;
    double horizon = mark.origin + agenda->width, least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        ot_heap_entry entry = entries[i];
        if (entry.key <= horizon) {
            agenda->due.items[taken++] = (uint32_t)entry.id;
        } else {
            entries[kept++] = entry;
            least = ot_min(least, entry.key);
        }
    }
    agenda->due.count = taken;
    agenda->entries.count = kept;
    agenda->clock = mark.origin;
    agenda->horizon = horizon;
    agenda->least = least;
    return true;
}

/* The bucket queue, or cell array (5.11): those events lie together already. */

static bool open_buckets(ot_agenda *agenda, double first_key)
{
    return ot_bucket_queue_create(&agenda->queue, first_key, agenda->width, INFINITY);
}

static bool add_to_buckets(ot_agenda *agenda, const ot_heap_entry *events, size_t count)
{
    return ot_bucket_queue_push_all(&agenda->queue, events, count);
}

static ot_step_mark next_in_buckets(const ot_agenda *agenda)
{
    return ot_bucket_queue_next(&agenda->queue);
}

static bool take_bucket(ot_agenda *agenda, ot_step_mark mark)
{
    bool has_memory = ot_bucket_queue_take_at(&agenda->queue, mark, &agenda->due);
    agenda->clock = ot_bucket_queue_floor(&agenda->queue);
    agenda->horizon = agenda->clock + agenda->width;
    return has_memory;
}

const ot_ordering ot_orderings[OT_ORDERINGS] = {
    {{"fmm", "fast marching: one node at a time, from a heap"},
     open_list,
     add_to_heap,
     next_in_heap,
     take_earliest},
    {{"mcc", "marching with a correctness criterion"},
     open_list,
     add_to_list,
     next_in_list,
     take_correct},
    {{"cells", "the same from a bucket queue (Dial's)"},
     open_buckets,
     add_to_buckets,
     next_in_buckets,
     take_bucket},
};

void ot_agenda_free(ot_agenda *agenda)
{
    ot_free(agenda->entries.items);
    ot_free(agenda->due.items);
    ot_bucket_queue_free(&agenda->queue);
}
