/* Decimal to binary by one or two wide multiplications (Lemire, "Number parsing at a gigabyte
 * per second"). The rare number that these leave in doubt goes to strtod. */
#include "text/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "base/unroll.h"
#include "text/powers_of_ten.h"
#include "text/text.h"

enum {
    EXACT_DIGITS = 19,     /* any such integer fits 64 bits */
    DECISIVE_DIGITS = 768, /* no midpoint between two doubles has more */
    EXPONENT_CAP = 100000000
};

/* The digits on both sides of the mark, and the exponent after them. */
typedef struct {
    ot_text whole, fraction;
    int exponent;
} decimal;

/* The value of eight digits, given one a byte with the first lowest. */
OT_INLINE uint64_t value_of_eight(uint64_t digits)
{
    digits = (digits * (10 * 0x100 + 1)) >> 8 & 0x00ff00ff00ff00ff;
    digits = (digits * (100 * 0x10000 + 1)) >> 16 & 0x0000ffff0000ffff;
    return (digits * (10000 * 0x100000000 + 1)) >> 32;
}

OT_INLINE const char *append_digits_singly(const char *at, const char *limit, uint64_t *value)
{
    for (; at < limit && ot_is_digit(*at); at++)
        *value = *value * 10 + (uint64_t)(*at - '0');
    return at;
}

/* Appends a run of digits to `value`, which may wrap round. */
OT_INLINE const char *append_digits(const char *at, const char *limit, uint64_t *value)
{
    for (; limit - at >= 8; at += 8) {
        uint64_t digits = ot_load_eight(at) ^ OT_EACH_BYTE('0');
        uint64_t others = ((digits + OT_EACH_BYTE(0x80 - 10)) | digits) & OT_EACH_BYTE(0x80);
        if (others) {
            int count = __builtin_ctzll(others) / 8;
            digits = digits << (56 - 8 * count) << 8;
            *value = *value * ot_integer_powers[count] + value_of_eight(digits);
            return at + count;
        }
        *value = *value * 100000000 + value_of_eight(digits);
    }
    return append_digits_singly(at, limit, value);
}

OT_INLINE const char *read_sign(const char *at, const char *limit, bool *negative)
{
    char sign = at < limit ? *at : '\0';
    *negative = sign == '-';
    return at + ((sign == '-') | (sign == '+'));
}

OT_INLINE const char *read_exponent(const char *at, const char *limit, int *exponent)
{
    *exponent = 0;
    if (at == limit || (ot_lower(*at) != 'e' && ot_lower(*at) != 'd'))
        return at;
    bool negative;
    const char *first = read_sign(at + 1, limit, &negative), *end = first;
    for (; end < limit && ot_is_digit(*end); end++)
        if (*exponent < EXPONENT_CAP)
            *exponent = *exponent * 10 + (*end - '0');
    *exponent = negative ? -*exponent : *exponent;
    return end == first ? at : end;
}

/* The double nearest to digits * 10^power, unless it is in doubt or not a normal number. */
OT_INLINE bool round_quickly(uint64_t digits, int power, double *value)
{
    if (digits == 0) {
        *value = 0;
        return true;
    }
    if (power < OT_LEAST_POWER || power > OT_GREATEST_POWER)
        return false;

    const ot_wide_power *scale = &ot_wide_powers[power - OT_LEAST_POWER];
    int leading_zeros = __builtin_clzll(digits);
    digits <<= leading_zeros;
    ot_uint128 product = (ot_uint128)digits * scale->high;
    product += (ot_uint128)digits * scale->low >> 64;

    /* The true product is less than 2 above this one. Below its 53 leading bits lies the rest,
     * which decides the rounding unless it is that close to one half. */
    uint64_t high = (uint64_t)(product >> 64), low = (uint64_t)product;
    int rest_bits = 10 + (int)(high >> 63);
    uint64_t half = UINT64_C(1) << (rest_bits - 1);
    if (low + 1 <= 1 && ((high + (low != 0)) & (2 * half - 1)) == half)
        return false;

    uint64_t mantissa = (high >> rest_bits) + ((high & half) != 0);
    int exponent = ot_binary_exponent_of_power(power) - leading_zeros + rest_bits + 1076;
    if (exponent < 1 || exponent > 2046)
        return false;
    uint64_t bits = ((uint64_t)(exponent - 1) << 52) + mantissa; /* the leading 1 carries */
    *value = ot_from_bits(bits);
    return true;
}

/* Copies the significant digits, without the mark, and finds the power of ten of the last. */
static size_t significant_digits(char *to, const decimal *number, int64_t *power)
{
    size_t count = 0;
    bool dropped_any = false;
    *power = number->exponent - (int64_t)ot_text_length(number->fraction);
    for (int part = 0; part < 2; part++) {
        ot_text digits = part ? number->fraction : number->whole;
        for (const char *c = digits.at; c < digits.end; c++) {
            if (count == DECISIVE_DIGITS) {
                dropped_any |= *c != '0';
                ++*power;
            } else if (count > 0 || *c != '0') {
                to[count++] = *c;
            }
        }
    }
    if (dropped_any) {
        to[count++] = '1';
        --*power;
    }
    return count;
}

static double round_carefully(const decimal *number)
{
    char text[DECISIVE_DIGITS + 2 + OT_NUMBER_ROOM];
    int64_t power;
    size_t count = significant_digits(text, number, &power);
    size_t kept = count < EXACT_DIGITS ? count : EXACT_DIGITS;
    uint64_t leading = 0;
    append_digits(text, text + kept, &leading);

    /* A longer number lies between its leading digits and the next such integer. */
    double below, above;
    int64_t leading_power = power + (int64_t)(count - kept);
    if (count == 0)
        return 0;
    if (llabs(leading_power) < EXPONENT_CAP && round_quickly(leading, (int)leading_power, &below) &&
        round_quickly(leading + (count > kept), (int)leading_power, &above) && below == above)
        return below;

    text[count] = 'e';
    *ot_format_integer(text + count + 1, power) = '\0';
    return strtod(text, NULL);
}

static const char *read_word(ot_text text, bool negative, double *value)
{
    static const char *const words[] = {"infinity", "inf", "nan"};
    for (int i = 0; i < 3; i++) {
        size_t length = strlen(words[i]);
        if (ot_text_length(text) >= length &&
            ot_text_is((ot_text){text.at, text.at + length}, words[i])) {
            *value = words[i][0] == 'n' ? NAN : negative ? -INFINITY : INFINITY;
            return text.at + length;
        }
    }
    return NULL;
}

const char *ot_parse_real(const char *text, const char *limit, char mark, double *value)
{
    bool negative;
    uint64_t digits = 0;
    const char *whole = read_sign(text, limit, &negative);
    const char *whole_end = append_digits_singly(whole, limit, &digits);
    const char *fraction = whole_end, *fraction_end = whole_end;
    if (whole_end < limit && *whole_end == mark)
        fraction_end = append_digits(++fraction, limit, &digits);
    ptrdiff_t places = fraction_end - fraction, count = whole_end - whole + places;
    if (count == 0)
        return read_word((ot_text){whole, limit}, negative, value);

    int exponent;
    const char *end = read_exponent(fraction_end, limit, &exponent);
    if (count > EXACT_DIGITS) /* zeros in front do not count */
        for (const char *c = whole; c < fraction_end && (*c == '0' || *c == mark); c++)
            count -= *c == '0';

    double magnitude;
    if (count > EXACT_DIGITS || places > EXPONENT_CAP ||
        !round_quickly(digits, exponent - (int)places, &magnitude))
        magnitude =
            round_carefully(&(decimal){{whole, whole_end}, {fraction, fraction_end}, exponent});

    /* Signs are as good as random, so there is no branch on them. */
    *value = ot_from_bits(ot_bits_of(magnitude) | (uint64_t)negative << 63);
    return end;
}

const char *ot_parse_integer(const char *text, const char *limit, int64_t *value)
{
    bool negative;
    uint64_t magnitude = 0;
    const char *first = read_sign(text, limit, &negative);
    const char *end = append_digits(first, limit, &magnitude);
    while (end - first > EXACT_DIGITS && *first == '0')
        first++;
    if (end == first || end - first > EXACT_DIGITS || magnitude > (uint64_t)INT64_MAX + negative)
        return NULL;
    *value = (int64_t)(negative ? 0 - magnitude : magnitude);
    return end;
}
