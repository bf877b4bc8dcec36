/* The commonest numbers in one vector: a sign, digits and perhaps a mark, 15 characters at most.
 * For *.simd.c files.
 *
 * Such digits are an integer below 2^53 and the power of ten is exact too, so one division rounds
 * correctly (Clinger 1990). */
#ifndef OT_TEXT_SHORT_DECIMAL_H
#define OT_TEXT_SHORT_DECIMAL_H

#include "base/bits.h"
#include "base/lanes.h"
#include "text/number.h"

#ifdef __AVX2__

/* The digits before `end`, without the one character at `gap`. */
OT_INLINE int64_t ot_value_of_digits(__m128i characters, int gap, int end)
{
    /* Moved to the right end; what comes from before the start is zero, and so is a minus. */
    __m128i from = _mm_add_epi8(
        _mm_setr_epi8(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1),
        _mm_set1_epi8((char)end));
    from = _mm_add_epi8(from, _mm_cmpgt_epi8(_mm_set1_epi8((char)(gap + 1)), from));
    __m128i digits = _mm_shuffle_epi8(_mm_subs_epu8(characters, _mm_set1_epi8('0')), from);

    __m128i twos = _mm_maddubs_epi16(digits, _mm_set1_epi16(1 << 8 | 10));
    __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
    __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
    int64_t both = _mm_cvtsi128_si64(eights);
    return (both & UINT32_MAX) * 100000000 + (both >> 32);
}

#endif

/* Returns the number's end; NULL if it is not of this kind, or there are no such vectors. Then ask
 * ot_parse_real(). It reads 16 bytes, or 17 if none of those ends the number. */
OT_INLINE const char *ot_parse_short_decimal(const char *at, char mark, double *value)
{
#ifdef __AVX2__
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    __m128i characters = _mm_loadu_si128((const __m128i *)at);
    __m128i shifted = _mm_add_epi8(characters, _mm_set1_epi8(INT8_MAX - '9'));
    unsigned digits =
        (unsigned)_mm_movemask_epi8(_mm_cmpgt_epi8(shifted, _mm_set1_epi8(INT8_MAX - 10)));
    int is_negative = *at == '-';
    unsigned others = ~(digits | (unsigned)is_negative);
    int end = __builtin_ctz(others), gap = -1, places = 0;
    if (at[end] == mark) {
        gap = end;
        end = __builtin_ctz(others & (others - 1));
        places = end - gap - 1;
    }
    bool has_digits = end > is_negative + (gap >= 0);
    if (end < 16 && has_digits && at[end] < 'D') { /* no exponent follows */
        double magnitude = (double)ot_value_of_digits(characters, gap, end) / powers[places];
        *value = ot_from_bits(ot_bits_of(magnitude) | (uint64_t)is_negative << 63);
        return at + end;
    }
#else
    (void)at, (void)mark, (void)value;
#endif
    return NULL;
}

#endif
