/* The bits of a word. */
#ifndef OT_BASE_BITS_H
#define OT_BASE_BITS_H

#include <string.h>

#include <orthant/base.h>

/* Runs a statement with `index` set to `first` plus the number of each set bit, lowest first. */
#define OT_FOR_BITS(index, first, mask)                                                            \
    for (uint64_t index##_bits = (mask), index;                                                    \
         index##_bits && ((index) = (first) + (unsigned)__builtin_ctzll(index##_bits), true);      \
         index##_bits &= index##_bits - 1)

/* A mask of the lowest `count` bits, from none to all 64. */
static inline uint64_t ot_low_bits(size_t count)
{
    return count < 64 ? (UINT64_C(1) << count) - 1 : UINT64_MAX;
}

static inline size_t ot_bit_length(uint64_t value)
{
    return value ? 64 - (size_t)__builtin_clzll(value) : 0;
}

/* Doubles that are not negative sort as their bits do, which are cheaper to compare. */
static inline uint64_t ot_bits_of(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double ot_from_bits(uint64_t bits)
{
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
