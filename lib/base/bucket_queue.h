/* A ring of cells: a queue of ids that hands out a whole cell of near-equal keys at a time
 * (Mauch, sections 4.7.1 and 5.11). Keys past the ring wait in a heap, and empty cells are skipped
 * by bitmap, so any spread of keys is safe. There is no decrease-key: push again, and skip the
 * stale id when it comes out. */
#ifndef OT_BASE_BUCKET_QUEUE_H
#define OT_BASE_BUCKET_QUEUE_H

#include "base/heap.h"

enum { OT_RING_MAX_CELLS = 4096, OT_RING_WORD = 64 };

typedef struct {
    double origin, cells_per_key;
    double current, end; /* the ring holds these cells, counted from `origin`; whole numbers */
    size_t mask;         /* a cell's place is its number & mask */
    ot_ids *cells;       /* an empty one has no memory, so its first push is noticed */
    ot_ids *spares;      /* memory for them, the most recently used last */
    size_t spare_count, occupied_count;
    uint64_t occupied[OT_RING_MAX_CELLS / OT_RING_WORD];
    ot_heap overflow;
} ot_ring;

/* Makes an empty ring of cells `width` wide (above 0), the first of which starts at key `least`.
 * `reach` is how far past the current cell keys usually fall; it may be infinite, and affects only
 * speed. False if memory runs out. Free the ring even then. */
bool ot_ring_create(ot_ring *ring, double least, double width, double reach);
void ot_ring_free(ot_ring *ring);

/* The steps of a push. A key past the ring has the place OT_RING_MAX_CELLS. */
bool ot_ring_make_room(ot_ring *ring, size_t place);

static inline size_t ot_ring_place(const ot_ring *ring, double key)
{
    double position = (key - ring->origin) * ring->cells_per_key;
    if (position >= ring->end)
        return OT_RING_MAX_CELLS;
    return (size_t)(int64_t)(position > ring->current ? position : ring->current) & ring->mask;
}

static inline bool ot_ring_push_at(ot_ring *ring, size_t place, double key, uint32_t id)
{
    if (place == OT_RING_MAX_CELLS)
        return ot_heap_push(&ring->overflow, key, id);
    ot_ids *cell = &ring->cells[place];
    if (cell->count == cell->capacity && !ot_ring_make_room(ring, place))
        return false;
    cell->items[cell->count++] = id;
    return true;
}

/* `key` must be finite. One that lies before the current cell joins that cell.
 * False if memory runs out. */
static inline bool ot_ring_push(ot_ring *ring, double key, uint32_t id)
{
    return ot_ring_push_at(ring, ot_ring_place(ring, key), key, id);
}

static inline bool ot_ring_is_empty(const ot_ring *ring)
{
    return ring->occupied_count == 0 && ring->overflow.count == 0;
}

/* Replaces `batch` with the ids of the first cell that has any, which becomes the current cell and
 * is left empty; with none if the ring is empty. Pushing while going through the batch is fine.
 * Start `batch` from zero, and release it with ot_free(batch.items). False if memory runs out. */
bool ot_ring_take(ot_ring *ring, ot_ids *batch);

/* A cell, by the key from which cells are counted and its number. */
typedef struct {
    double origin, cell;
} ot_ring_mark;

/* The two halves of a take, by which several rings of one width and reach act as one: each takes at
 * the earliest of their next marks. An empty ring's mark is infinite; such a ring may sit out some
 * takes, but must join one before it is pushed to. */
ot_ring_mark ot_ring_next(const ot_ring *ring);
bool ot_ring_take_at(ot_ring *ring, ot_ring_mark mark, ot_ids *batch);

static inline ot_ring_mark ot_ring_earlier(ot_ring_mark a, ot_ring_mark b)
{
    return a.origin < b.origin || (a.origin == b.origin && a.cell < b.cell) ? a : b;
}

/* Where the current cell starts, up to rounding. */
static inline double ot_ring_floor(const ot_ring *ring)
{
    return ring->origin + ring->current / ring->cells_per_key;
}

/* What the cell after the current one holds so far, for those who fetch ahead. */
static inline const ot_ids *ot_ring_peek(const ot_ring *ring)
{
    return &ring->cells[((size_t)ring->current + 1) & ring->mask];
}

/* Appends every id in the ring to `ids`, in no order. False if memory runs out. */
bool ot_ring_list(const ot_ring *ring, ot_ids *ids);

#endif
