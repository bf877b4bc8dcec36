/* The one sort: stable, by 64-bit keys. Where only their order is wanted, see base/sort/argsort.h.
 */
#ifndef OT_BASE_SORT_SORT_H
#define OT_BASE_SORT_SORT_H

#include <string.h>

#include "base/bits.h"
#include "base/memory.h"

/* Puts `keys` in ascending order and moves `ids` with them. False, with both as they were,
 * if memory runs out or there are more than ids can tell apart. */
typedef bool ot_sorter(uint64_t *keys, uint32_t *ids, size_t count, int threads);
ot_sorter ot_sort;

/* The same, in the caller's scratch memory: a key and an id for each pair, aligned as keys are. */
bool ot_sort_in(void *scratch, uint64_t *keys, uint32_t *ids, size_t count, int threads);

/* The same, in linear time if the keys are nearly in order. On failure the pairs are whole, but
 * may have moved. */
ot_sorter ot_sort_again;

/* As ot_sort(), but moves records of `size` bytes with the keys. Inline, for a constant size. */
static inline bool ot_sort_records(uint64_t *keys, void *records, size_t count, size_t size,
                                   int threads)
{
    uint32_t *order = ot_alloc(count, sizeof *order);
    char *sorted = ot_alloc(count, size);
    for (size_t i = 0; order && i < count; i++)
        order[i] = (uint32_t)i;
    bool done = order && sorted && ot_sort(keys, order, count, threads);
    for (size_t i = 0; done && i < count; i++)
        memcpy(sorted + i * size, (char *)records + order[i] * size, size);
    if (done && count > 0)
        memcpy(records, sorted, count * size);
    ot_free(order);
    ot_free(sorted);
    return done;
}

/* A key that sorts as `value` does. Both zeros get the same one. */
static inline uint64_t ot_sort_key(double value)
{
    uint64_t bits = ot_bits_of(value + 0.0);
    return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

#endif
