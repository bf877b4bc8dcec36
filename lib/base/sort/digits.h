/* Dealing keys into buckets by a digit: what the radix sorts share. */
#ifndef OT_BASE_SORT_DIGITS_H
#define OT_BASE_SORT_DIGITS_H

#include "base/bits.h"
#include "base/memory.h"
#include "base/simd.h"

enum {
    OT_NEAR_RUN = 1 << 15, /* a longer run is far: beyond the cache */
    OT_NEAR_DIGIT_BITS = 15,
    OT_FAR_DIGIT_BITS = 9, /* few, since there every bucket is a stream of writes */
    OT_KEY_GROUP = 8
};

typedef struct {
    int shift;
    size_t buckets;
} ot_digit;

typedef uint32_t ot_far_counters[1 << OT_FAR_DIGIT_BITS];

/* The digit for a run of `count` keys that differ in these bits. */
static inline ot_digit ot_top_digit(uint64_t differences, size_t count)
{
    size_t width = count > OT_NEAR_RUN ? OT_FAR_DIGIT_BITS
                                       : ot_size_min(OT_NEAR_DIGIT_BITS, ot_bit_length(count));
    width = ot_size_min(width, ot_bit_length(differences));
    return (ot_digit){(int)(ot_bit_length(differences) - width), (size_t)1 << width};
}

/* Turns sizes into starts, for a run that is dealt in shares with counters of their own. */
static inline void ot_find_far_starts(ot_far_counters *next, size_t shares, size_t buckets)
{
    for (uint32_t bucket = 0, start = 0; bucket < buckets; bucket++) {
        for (size_t share = 0; share < shares; share++) {
            uint32_t size = next[share][bucket];
            next[share][bucket] = start;
            start += size;
        }
    }
}

/* Counters are of 32 bits if wide, and else of 16. */
OT_INLINE size_t ot_step_counter(void *counters, size_t bucket, bool are_wide)
{
    return are_wide ? ((uint32_t *)counters)[bucket]++ : ((uint16_t *)counters)[bucket]++;
}

/* Where a group of keys go. `next` moves from the start of each bucket to its end.
 *
 * The group's loads come before its stores: on a processor that does not let a load pass a store to
 * an unknown address, each key would else wait for the one before. */
OT_INLINE void ot_find_places(size_t *places, const uint64_t *keys, size_t count, ot_digit by,
                              void *next, bool are_wide)
{
    OT_UNROLL(16)
    for (size_t j = 0; j < count; j++)
        places[j] = keys[j] >> by.shift & (by.buckets - 1);
    OT_UNROLL(16)
    for (size_t j = 0; j < count; j++)
        places[j] = ot_step_counter(next, places[j], are_wide);
}

#endif
