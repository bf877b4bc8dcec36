/* The inner loops of base/sort/argsort.c. A tag is a key's leading bits followed by its id. */
#ifndef OT_BASE_SORT_PACKED_KEYS_H
#define OT_BASE_SORT_PACKED_KEYS_H

#include "base/sort/digits.h"

enum {
    OT_TAG_BITS = 62, /* so that tags compare as doubles, for which vectors have min and max */
    OT_TAG_DIGIT_BITS = 14,
    /* Each digit keeps its counters while those below it are dealt. */
    OT_TAG_COUNTERS = (OT_TAG_BITS / OT_TAG_DIGIT_BITS + 1) << OT_TAG_DIGIT_BITS
};

/* `bits` is how many of the word's bits are yet to be sorted by; at least 1. */
static inline uint64_t ot_tag(uint64_t word, size_t bits, uint64_t id, uint64_t id_mask)
{
    return (word << (64 - bits) >> (64 - OT_TAG_BITS) & ~id_mask) | id;
}

typedef struct {
    /* The bits in which some word differs from the first. */
    uint64_t (*compare)(const uint64_t *words, size_t count);

    /* Adds to the buckets' sizes. */
    void (*count)(uint32_t *sizes, const uint64_t *words, size_t count, ot_digit by);

    /* Deals the words as tags of the bits below the digit. `next` moves on through each bucket. */
    void (*deal)(uint64_t *tags, const uint64_t *words, const uint32_t *ids, size_t count,
                 ot_digit by, uint32_t *next, uint64_t id_mask);

    /* `spare` is as long as `tags`, which all differ; there are OT_TAG_COUNTERS counters. */
    void (*sort)(uint64_t *tags, size_t count, uint64_t *spare, uint32_t *counters);

    /* Writes the ids of sorted tags, and lists the places of those that have the leading bits of
     * the one before. Returns their number. */
    size_t (*take_ids)(uint32_t *ids, uint64_t *ties, const uint64_t *tags, size_t count,
                       uint64_t id_mask);
} ot_tag_kernels;

OT_SIMD_DECLARE(const ot_tag_kernels, ot_tags);

#endif
