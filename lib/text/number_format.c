/* Binary to the shortest decimal that reads back, by Giulietti's Schubfach method. */
#include "text/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "base/unroll.h"
#include "text/powers_of_ten.h"
#include "text/text.h"

/* digits * 10^power */
typedef struct {
    uint64_t digits;
    int power;
} decimal;

/* The top 64 bits of a 192-bit product, made odd if anything was cut off. */
OT_INLINE uint64_t scale_to_odd(ot_uint128 scale, uint64_t value)
{
    ot_uint128 product = (scale >> 64) * value + ((ot_uint128)(uint64_t)scale * value >> 64);
    return (uint64_t)(product >> 64) | ((uint64_t)product > 1);
}

/* For mantissa * 2^exponent. At a power of two the next number down is only half as far. */
OT_INLINE decimal shortest(uint64_t mantissa, int exponent, bool closer_below)
{
    /* Choose the power of ten at which the numbers that round to this one span from 1 to 10
     * units. They then hold an integer, and at most one multiple of ten. */
    int power = (exponent * 1262611 - (closer_below ? 524031 : 0)) >> 22;
    const ot_wide_power *wide = &ot_wide_powers[-power - OT_LEAST_POWER];
    ot_uint128 scale = ((ot_uint128)wide->high << 64 | wide->low) + 1;
    int shift = exponent + ot_binary_exponent_of_power(-power) + 1;

    /* In quarter units. The ends belong to an even mantissa. */
    uint64_t odd = mantissa & 1;
    uint64_t least = scale_to_odd(scale, (4 * mantissa - 2 + closer_below) << shift) + odd;
    uint64_t exact = scale_to_odd(scale, 4 * mantissa << shift);
    uint64_t greatest = scale_to_odd(scale, (4 * mantissa + 2) << shift) - odd;

    uint64_t units = exact / 4, tens = units / 10 * 10;
    bool ten_below = least <= 4 * tens, ten_above = 4 * tens + 40 <= greatest;
    bool unit_below = least <= 4 * units, unit_above = 4 * units + 4 <= greatest;
    bool nearer_above = exact + (units & 1) > 4 * units + 2;
    uint64_t by_unit = units + (unit_above & (!unit_below | nearer_above));
    uint64_t use_ten = 0 - (uint64_t)(ten_below | ten_above);
    return (decimal){(use_ten & (tens + 10 * ten_above)) | (~use_ten & by_unit), power};
}

/* For the bits of a positive, finite IEEE number. */
OT_INLINE decimal shortest_of_bits(uint64_t bits, int fraction_bits, int bias)
{
    uint64_t leading_one = UINT64_C(1) << fraction_bits, fraction = bits & (leading_one - 1);
    int exponent = (int)(bits >> fraction_bits);
    if (exponent == 0)
        return shortest(fraction, 1 - bias - fraction_bits, false);
    return shortest(leading_one | fraction, exponent - bias - fraction_bits,
                    fraction == 0 && exponent > 1);
}

OT_INLINE int count_digits(uint64_t value)
{
    int estimate = (64 - __builtin_clzll(value | 1)) * 1233 >> 12; /* 1233/4096 = log10(2) */
    return estimate + ((value | 1) >= ot_integer_powers[estimate]);
}

/* The eight digits of a number below 10^8, one a byte with the first lowest. Each step divides
 * all the fields of the word at once. */
OT_INLINE uint64_t eight_digits(uint64_t value)
{
    uint64_t fours = value / 10000 | value % 10000 << 32;
    uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
    return tens | (twos - 10 * tens) << 8;
}

OT_INLINE void store_digits(char *to, uint64_t digits)
{
    ot_store_eight(to, digits | OT_EACH_BYTE('0'));
}

/* A number's first digit, its next sixteen, and how many of all those precede the last zeros. */
typedef struct {
    char first;
    uint64_t next[2];
    int count;
    int exponent; /* of the first digit */
} digit_string;

OT_INLINE digit_string spell(decimal number)
{
    int length = count_digits(number.digits);
    uint64_t padded = number.digits * ot_integer_powers[OT_MAX_DIGITS - length];
    uint64_t nine = padded / 100000000;
    digit_string text = {(char)('0' + nine / 100000000),
                         {eight_digits(nine % 100000000), eight_digits(padded % 100000000)},
                         1,
                         number.power + length - 1};
    if (text.next[1])
        text.count = 17 - __builtin_clzll(text.next[1]) / 8;
    else if (text.next[0])
        text.count = 9 - __builtin_clzll(text.next[0]) / 8;
    return text;
}

OT_INLINE void store_all(char *to, const digit_string *text)
{
    to[0] = text->first;
    store_digits(to + 1, text->next[0]);
    store_digits(to + 9, text->next[1]);
}

OT_INLINE char *write_scientific(char *to, const digit_string *text)
{
    store_all(to + 1, text);
    to[0] = text->first;
    to[1] = '.';
    to += text->count + (text->count > 1);
    *to++ = 'e';
    *to++ = text->exponent < 0 ? '-' : '+';
    int magnitude = abs(text->exponent);
    *to = (char)('0' + magnitude / 100);
    to += magnitude >= 100;
    *to++ = (char)('0' + magnitude / 10 % 10);
    *to++ = (char)('0' + magnitude % 10);
    return to;
}

/* Like %g: with an exponent if that is below -4 or at least `precision`. */
OT_INLINE char *write_decimal(char *to, decimal number, int precision)
{
    digit_string text = spell(number);
    if (text.exponent < -4 || text.exponent >= precision)
        return write_scientific(to, &text);
    if (text.exponent < 0) {
        store_digits(to, 0);
        to[1] = '.';
        store_all(to + 1 - text.exponent, &text);
        return to + 1 - text.exponent + text.count;
    }

    int whole = text.exponent + 1;
    store_all(to, &text);
    if (text.count <= whole)
        return to + whole;
    ot_uint128 fraction = ((ot_uint128)text.next[1] << 64 | text.next[0]) >> 8 * text.exponent;
    to[whole] = '.';
    store_digits(to + whole + 1, (uint64_t)fraction);
    store_digits(to + whole + 9, (uint64_t)(fraction >> 64));
    return to + text.count + 1;
}

static decimal round_with_libc(double magnitude, int digits)
{
    char text[OT_NUMBER_ROOM];
    snprintf(text, sizeof text, "%.*e", digits - 1, magnitude);
    decimal number = {0};
    const char *c = text;
    for (; *c != 'e'; c++)
        if (ot_is_digit(*c))
            number.digits = number.digits * 10 + (uint64_t)(*c - '0');
    number.power = (int)strtol(c + 1, NULL, 10) - (digits - 1);
    return number;
}

/* Rounding the shortest decimal is rounding the number itself, unless that decimal is a tie,
 * or more digits are asked for than it pins down. */
static decimal round_to(decimal number, int digits, double magnitude)
{
    if (digits > DBL_DIG || magnitude < DBL_MIN)
        return round_with_libc(magnitude, digits);
    int surplus = count_digits(number.digits) - digits;
    if (surplus <= 0)
        return number;
    uint64_t unit = ot_integer_powers[surplus], rest = number.digits % unit;
    if (2 * rest == unit)
        return round_with_libc(magnitude, digits);
    return (decimal){number.digits / unit + (2 * rest > unit), number.power + surplus};
}

static char *write_special(char *to, double value)
{
    if (signbit(value) && !isnan(value))
        *to++ = '-';
    return stpcpy(to, isnan(value) ? "nan" : isinf(value) ? "inf" : "0");
}

char *ot_format_real(char *to, double value, int digits)
{
    if (!isfinite(value) || value == 0)
        return write_special(to, value);
    uint64_t bits = ot_bits_of(value);
    *to = '-';
    to += bits >> 63;
    decimal number = shortest_of_bits(bits & INT64_MAX, DBL_MANT_DIG - 1, DBL_MAX_EXP - 1);
    if (digits)
        number = round_to(number, digits, fabs(value));
    return write_decimal(to, number, digits ? digits : OT_MAX_DIGITS - 1);
}

char *ot_format_float(char *to, float value)
{
    if (!isfinite(value) || value == 0)
        return write_special(to, value);
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    *to = '-';
    to += bits >> 31;
    return write_decimal(to, shortest_of_bits(bits & INT32_MAX, FLT_MANT_DIG - 1, FLT_MAX_EXP - 1),
                         OT_MAX_DIGITS - 1);
}

/* Up to eight digits, without zeros in front. */
OT_INLINE char *write_leading(char *to, uint64_t value)
{
    int count = count_digits(value);
    store_digits(to, eight_digits(value) >> 8 * (8 - count));
    return to + count;
}

char *ot_format_unsigned(char *to, uint64_t value)
{
    const uint64_t eight = 100000000;
    if (value < eight)
        return write_leading(to, value);
    uint64_t last = eight_digits(value % eight);
    if (value < eight * eight) {
        to = write_leading(to, value / eight);
    } else {
        uint64_t middle = eight_digits(value / eight % eight);
        to = write_leading(to, value / (eight * eight));
        store_digits(to, middle);
        to += 8;
    }
    store_digits(to, last);
    return to + 8;
}

char *ot_format_integer(char *to, int64_t value)
{
    *to = '-';
    return ot_format_unsigned(to + (value < 0), value < 0 ? 0 - (uint64_t)value : (uint64_t)value);
}

ot_number_text ot_real_text(double value)
{
    ot_number_text number;
    *ot_format_real(number.text, value, 0) = '\0';
    return number;
}
