/* The inner loops of base/sort/argsort.c. A packed key is a key's leading bits followed by its id.
 */
#ifndef OT_BASE_SORT_PACKED_KEYS_H
#define OT_BASE_SORT_PACKED_KEYS_H

#include "base/sort/digits.h"

enum {
    OT_PACKED_BITS =
        62, /* so that packed keys compare as doubles, for which vectors have min and max */
    OT_PACKED_DIGIT_BITS = 14,
    /* Each digit keeps its counters while those below it are dealt. */
    OT_PACKED_COUNTERS = (OT_PACKED_BITS / OT_PACKED_DIGIT_BITS + 1) << OT_PACKED_DIGIT_BITS
};

/* `bits` is how many of the word's bits are yet to be sorted by; at least 1. */
static inline uint64_t ot_packed(uint64_t word, size_t bits, uint64_t id, uint64_t id_mask)
{
    return (word << (64 - bits) >> (64 - OT_PACKED_BITS) & ~id_mask) | id;
}

typedef struct {
    /* The bits in which some word differs from the first. */
    uint64_t (*compare)(const uint64_t *words, size_t count);

    /* Adds to the buckets' sizes. */
    void (*count)(uint32_t *sizes, const uint64_t *words, size_t count, ot_digit by);

    /* Deals the words as packed keys of the bits below the digit. `next` moves on through each
     * bucket. */
    void (*deal)(uint64_t *packed_keys, const uint64_t *words, const uint32_t *ids, size_t count,
                 ot_digit by, uint32_t *next, uint64_t id_mask);

    /* `spare` is as long as `packed_keys`, which all differ; there are OT_PACKED_COUNTERS counters.
     */
    void (*sort)(uint64_t *packed_keys, size_t count, uint64_t *spare, uint32_t *counters);

    /* Writes the ids of sorted packed keys, and lists the places of those that have the leading
     * bits of the one before. Returns their number. */
    size_t (*take_ids)(uint32_t *ids, uint64_t *ties, const uint64_t *packed_keys, size_t count,
                       uint64_t id_mask);
} ot_packed_kernels;

OT_SIMD_DECLARE(const ot_packed_kernels, ot_packed_keys);

#endif
