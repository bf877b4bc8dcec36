/* The one allocator. Sizes are checked for overflow, and large arrays get huge pages, since
 * page faults and TLB misses would otherwise cost more than most of the algorithms. */
#ifndef OT_BASE_MEMORY_H
#define OT_BASE_MEMORY_H

#include "base/arithmetic.h"

#define OT_COUNT(array) (sizeof(array) / sizeof *(array))

enum { OT_CACHE_LINE = 64 };

/* Room for `count` items, aligned to a cache line; NULL only on failure. */
void *ot_alloc(size_t count, size_t size);
void *ot_alloc_zeroed(size_t count, size_t size);
void ot_free(void *memory);

/* The most that one could hope to allocate: physical memory, or a lower resource limit. */
size_t ot_memory_limit(void);

/* A growing array: `OT_ARRAY(double) values = {0}`. Release it with ot_free(values.items).
 * Its items have only malloc's alignment. */
#define OT_ARRAY(type)                                                                             \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Makes room for `extra` more items. False, with the array unchanged, if memory runs out. */
#define OT_RESERVE(array, extra)                                                                   \
    ((array)->capacity - (array)->count >= (extra) ||                                              \
     ot_grow(&(array)->items, &(array)->capacity, (array)->count, extra, sizeof *(array)->items))

/* Appends one item. False if memory runs out. */
#define OT_PUSH(array, ...)                                                                        \
    (OT_RESERVE(array, 1) && ((array)->items[(array)->count++] = (__VA_ARGS__), true))

/* Lengthens it to `length` items, the new ones zero. False if memory runs out. */
#define OT_LENGTHEN(array, length)                                                                 \
    (OT_RESERVE(array, (length) - (array)->count) &&                                               \
     ot_zero_tail((array)->items, &(array)->count, length, sizeof *(array)->items))

bool ot_grow(void *items_address, size_t *capacity, size_t count, size_t extra, size_t size);
bool ot_zero_tail(void *items, size_t *count, size_t length, size_t size);

typedef OT_ARRAY(char) ot_bytes;
typedef OT_ARRAY(double) ot_doubles;
typedef OT_ARRAY(uint32_t) ot_ids;
typedef OT_ARRAY(size_t) ot_sizes;

bool ot_bytes_append(ot_bytes *bytes, const void *data, size_t size);

#endif
