/* The commonest numbers in one vector: a sign, digits and perhaps a mark, 15 characters at most.
 * For *.simd.c files.
 *
 * Such digits are an integer below 2^53 and the power of ten is exact too, so one division rounds
 * correctly (Clinger 1990). */
#ifndef OT_TEXT_SHORT_DECIMAL_H
#define OT_TEXT_SHORT_DECIMAL_H

#include "base/lanes.h"
#include "text/number.h"

#ifdef __AVX2__

/* The digits before `end`, without the one character that stands before the last `after_gap`. */
OT_INLINE int64_t ot_value_of_digits(const char *at, size_t end, size_t after_gap)
{
    /* Windows into these move the digits to the right end, and those before the gap one further.
     * What comes from before the start is zero, and so is a minus. */
    static const signed char sources[32] = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
                                            -1, -1, -1, -1, -1, 0,  1,  2,  3,  4,  5,
                                            6,  7,  8,  9,  10, 11, 12, 13, 14, 15};
    static const signed char steps[32] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                          -1, -1, -1, -1, -1, -1, -1, -1};
    __m128i from = _mm_add_epi8(_mm_loadu_si128((const __m128i *)(sources + end)),
                                _mm_loadu_si128((const __m128i *)(steps + after_gap)));
    __m128i characters = _mm_loadu_si128((const __m128i *)at);
    __m128i digits = _mm_shuffle_epi8(_mm_subs_epu8(characters, _mm_set1_epi8('0')), from);

    __m128i twos = _mm_maddubs_epi16(digits, _mm_set1_epi16(1 << 8 | 10));
    __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
    __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
    int64_t both = _mm_cvtsi128_si64(eights);
    return (both & UINT32_MAX) * 100000000 + (both >> 32);
}

#endif

/* Which of 64 bytes can end a number. One map serves several numbers, so that the start of each is
 * found without waiting for the text of the last. */
typedef struct {
    const char *start;
    uint64_t ends; /* neither a digit nor a minus */
    uint64_t minuses;
} ot_digit_map;

/* Reads 64 bytes. */
OT_INLINE ot_digit_map ot_digit_map_at(const char *at)
{
    ot_digit_map map = {.start = at};
#ifdef __AVX2__
    uint64_t digits = 0;
    for (int half = 0; half < 64; half += 32) {
        __m256i characters = _mm256_loadu_si256((const __m256i *)(at + half));
        __m256i shifted = _mm256_add_epi8(characters, _mm256_set1_epi8(INT8_MAX - '9'));
        __m256i is_digit = _mm256_cmpgt_epi8(shifted, _mm256_set1_epi8(INT8_MAX - 10));
        __m256i is_minus = _mm256_cmpeq_epi8(characters, _mm256_set1_epi8('-'));
        digits |= (uint64_t)(uint32_t)_mm256_movemask_epi8(is_digit) << half;
        map.minuses |= (uint64_t)(uint32_t)_mm256_movemask_epi8(is_minus) << half;
    }
    map.ends = ~(digits | map.minuses);
#endif
    return map;
}

/* Returns the number's end; NULL if it is not of this kind, or there are no such vectors. Then ask
 * ot_parse_real(). `at` must not lie before the map, which moves up to it if need be. */
OT_INLINE const char *ot_parse_short_decimal(const char *at, ot_digit_map *map, char mark,
                                             double *value)
{
#ifdef __AVX2__
    static const double powers[2][16] = {
        {1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15},
        {-1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7, -1e8, -1e9, -1e10, -1e11, -1e12, -1e13,
         -1e14, -1e15}};
    if (at - map->start > 64 - 16)
        *map = ot_digit_map_at(at);
    uint64_t ends = map->ends >> (at - map->start), minuses = map->minuses >> (at - map->start);
    size_t end = _tzcnt_u64(ends), after_gap = 16, is_negative = minuses & 1, others = is_negative;
    if (end < 16 && at[end] == mark) {
        size_t gap = end;
        end = _tzcnt_u64(ends & (ends - 1));
        after_gap = end - gap - 1;
        others++;
    }
    if (end < 16 && end > others && _bzhi_u64(minuses, end) <= 1 &&
        at[end] < 'D') { /* no exponent */
        int64_t digits = ot_value_of_digits(at, end, after_gap);
        *value = (double)digits / powers[is_negative][after_gap % 16];
        return at + end;
    }
#else
    (void)at, (void)map, (void)mark, (void)value;
#endif
    return NULL;
}

#endif
