/* Unsigned numbers of several 64-bit words, the least significant first. */
#ifndef OT_BASE_BIGINT_H
#define OT_BASE_BIGINT_H

#include "base/bits.h"

enum { OT_BIGINT_WORDS = 4 };

typedef struct {
    uint64_t word[OT_BIGINT_WORDS];
} ot_bigint;

static inline void ot_words_copy(uint64_t *to, const uint64_t *from, size_t words)
{
    to[0] = from[0];
    for (size_t i = 1; i < words; i++)
        to[i] = from[i];
}

static inline ot_bigint ot_bigint_of(const uint64_t *number, size_t words)
{
    ot_bigint wide = {{0}};
    ot_words_copy(wide.word, number, words);
    return wide;
}

static inline int ot_words_compare(const uint64_t *a, const uint64_t *b, size_t words)
{
    size_t i = words - 1;
    while (i > 0 && a[i] == b[i])
        i--;
    return (a[i] > b[i]) - (a[i] < b[i]);
}

/* The highest bit in which they differ, or -1. */
static inline int ot_words_top_difference(const uint64_t *a, const uint64_t *b, size_t words)
{
    for (size_t i = words; i-- > 0;)
        if (a[i] != b[i])
            return 64 * (int)i + 63 - __builtin_clzll(a[i] ^ b[i]);
    return -1;
}

static inline int ot_bigint_bit_length(const ot_bigint *number)
{
    return ot_words_top_difference(number->word, (ot_bigint){{0}}.word, OT_BIGINT_WORDS) + 1;
}

/* The 64 bits from `position` up; those past the last word are zero. */
static inline uint64_t ot_words_bits(const uint64_t *number, size_t words, int position)
{
    size_t i = (size_t)position / 64, shift = (size_t)position % 64;
    uint64_t bits = i < words ? number[i] >> shift : 0;
    return shift && i + 1 < words ? bits | number[i + 1] << (64 - shift) : bits;
}

/* Sets `bits` from `position` up; those past the last word are dropped. */
static inline void ot_words_set_bits(uint64_t *number, size_t words, int position, uint64_t bits)
{
    size_t i = (size_t)position / 64, shift = (size_t)position % 64;
    if (i < words)
        number[i] |= bits << shift;
    if (shift && i + 1 < words)
        number[i + 1] |= bits >> (64 - shift);
}

#endif
