#include "base/bucket_queue.h"

#include <float.h>
#include <math.h>
#include <string.h>

bool ot_ring_create(ot_ring *ring, double least, double width, double reach)
{
    size_t count = OT_RING_WORD;
    while (count < OT_RING_MAX_CELLS && (double)(count - 2) * width < reach)
        count *= 2;
    *ring = (ot_ring){.origin = least,
                      .cells_per_key = fmin(fmax(1 / width, DBL_MIN), DBL_MAX),
                      .end = (double)count,
                      .mask = count - 1,
                      .cells = ot_alloc_zeroed(count, sizeof *ring->cells),
                      .spares = ot_alloc(count + 1, sizeof *ring->spares)};
    return ring->cells && ring->spares;
}

void ot_ring_free(ot_ring *ring)
{
    for (size_t place = 0; ring->cells && place <= ring->mask; place++)
        ot_free(ring->cells[place].items);
    for (size_t i = 0; i < ring->spare_count; i++)
        ot_free(ring->spares[i].items);
    ot_free(ring->cells);
    ot_free(ring->spares);
    ot_free(ring->overflow.items);
    *ring = (ot_ring){0};
}

bool ot_ring_make_room(ot_ring *ring, size_t place)
{
    ot_ids *cell = &ring->cells[place];
    if (cell->count == 0 && ring->spare_count > 0)
        *cell = ring->spares[--ring->spare_count];
    if (!OT_RESERVE(cell, 1))
        return false;
    ring->occupied[place / OT_RING_WORD] |= UINT64_C(1) << place % OT_RING_WORD;
    ring->occupied_count += cell->count == 0;
    return true;
}

/* Some cell must be occupied. */
static size_t cells_to_skip(const ot_ring *ring)
{
    for (size_t skipped = 0;;) {
        size_t place = ((size_t)ring->current + skipped) & ring->mask;
        uint64_t ahead = ring->occupied[place / OT_RING_WORD] >> place % OT_RING_WORD;
        if (ahead)
            return skipped + (size_t)__builtin_ctzll(ahead);
        skipped += OT_RING_WORD - place % OT_RING_WORD;
    }
}

/* With every cell empty the count starts afresh, so cell numbers stay small whatever the keys. */
ot_ring_mark ot_ring_next(const ot_ring *ring)
{
    if (ring->occupied_count > 0)
        return (ot_ring_mark){ring->origin, ring->current + (double)cells_to_skip(ring)};
    return (ot_ring_mark){ring->overflow.count > 0 ? ring->overflow.items[0].key : INFINITY, 0};
}

static bool advance(ot_ring *ring, ot_ring_mark mark)
{
    ot_heap *overflow = &ring->overflow;
    ring->origin = mark.origin;
    ring->current = mark.cell;
    ring->end = ring->current + (double)(ring->mask + 1);
    while (overflow->count > 0 &&
           (overflow->items[0].key - ring->origin) * ring->cells_per_key < ring->end) {
        ot_heap_entry entry = ot_heap_pop(overflow);
        if (!ot_ring_push(ring, entry.key, (uint32_t)entry.id))
            return false;
    }
    return true;
}

bool ot_ring_take_at(ot_ring *ring, ot_ring_mark mark, ot_ids *batch)
{
    batch->count = 0;
    if (!advance(ring, mark))
        return false;
    size_t place = (size_t)ring->current & ring->mask;
    if (ring->cells[place].count == 0)
        return true;

    if (batch->capacity > 0 && ring->spare_count <= ring->mask)
        ring->spares[ring->spare_count++] = *batch;
    else
        ot_free(batch->items);
    *batch = ring->cells[place];
    ring->cells[place] = (ot_ids){0};
    ring->occupied[place / OT_RING_WORD] &= ~(UINT64_C(1) << place % OT_RING_WORD);
    ring->occupied_count--;
    return true;
}

bool ot_ring_take(ot_ring *ring, ot_ids *batch)
{
    batch->count = 0;
    return ot_ring_is_empty(ring) || ot_ring_take_at(ring, ot_ring_next(ring), batch);
}

bool ot_ring_list(const ot_ring *ring, ot_ids *ids)
{
    for (size_t place = 0; place <= ring->mask; place++) {
        const ot_ids *cell = &ring->cells[place];
        if (cell->count == 0)
            continue;
        if (!OT_RESERVE(ids, cell->count))
            return false;
        memcpy(ids->items + ids->count, cell->items, cell->count * sizeof *cell->items);
        ids->count += cell->count;
    }
    for (size_t i = 0; i < ring->overflow.count; i++)
        if (!OT_PUSH(ids, (uint32_t)ring->overflow.items[i].id))
            return false;
    return true;
}
