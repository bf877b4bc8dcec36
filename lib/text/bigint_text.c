/* Nine digits and half a word at a time, so that every step fits 64 bits. */
#include "text/bigint_text.h"

#include "text/number.h"

enum { GROUP_DIGITS = 9, GROUP = 1000000000, ONE_WORD_DIGITS = 19 };

/* False on overflow. */
static bool multiply_add(ot_bigint *value, uint64_t factor, uint64_t carry)
{
    for (size_t i = 0; i < OT_BIGINT_WORDS; i++) {
        uint64_t low = (value->word[i] & UINT32_MAX) * factor + carry;
        uint64_t high = (value->word[i] >> 32) * factor + (low >> 32);
        value->word[i] = high << 32 | (low & UINT32_MAX);
        carry = high >> 32;
    }
    return carry == 0;
}

bool ot_text_to_bigint(ot_text text, ot_bigint *value)
{
    *value = (ot_bigint){{0}};
    uint64_t head = 0;
    const char *at = text.at;
    for (; at < text.end && at - text.at < ONE_WORD_DIGITS && ot_is_digit(*at); at++)
        head = 10 * head + (uint64_t)(*at - '0');
    value->word[0] = head;
    while (at < text.end) {
        uint64_t group = 0, factor = 1;
        for (; at < text.end && factor < GROUP; at++, factor *= 10) {
            if (!ot_is_digit(*at))
                return false;
            group = 10 * group + (uint64_t)(*at - '0');
        }
        if (!multiply_add(value, factor, group))
            return false;
    }
    return !ot_text_is_empty(text);
}

static uint64_t take_last_group(ot_bigint *value)
{
    uint64_t rest = 0;
    for (size_t i = OT_BIGINT_WORDS; i-- > 0;) {
        uint64_t high = rest << 32 | value->word[i] >> 32;
        uint64_t low = high % GROUP << 32 | (value->word[i] & UINT32_MAX);
        value->word[i] = high / GROUP << 32 | low / GROUP;
        rest = low % GROUP;
    }
    return rest;
}

char *ot_format_bigint(char *to, ot_bigint value)
{
    if (ot_bigint_bit_length(&value) <= 64)
        return ot_format_unsigned(to, value.word[0]);
    uint64_t group = take_last_group(&value);
    to = ot_format_bigint(to, value);
    for (int i = GROUP_DIGITS; i-- > 0; group /= 10)
        to[i] = (char)('0' + group % 10);
    return to + GROUP_DIGITS;
}
