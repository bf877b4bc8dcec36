#include "text/text.h"

#include "text/number.h"

#define NO_BREAK_SPACE "\xc2\xa0"
#define MINUS_SIGN "\xe2\x88\x92"

ot_text ot_text_take_until(ot_text *text, char delimiter)
{
    ot_text taken = {text->at, text->at};
    while (taken.end < text->end && *taken.end != delimiter)
        taken.end++;
    text->at = taken.end + (taken.end < text->end);
    return taken;
}

ot_text ot_text_trimmed(ot_text text)
{
    for (;;) {
        ot_text_skip_spaces(&text);
        while (text.end > text.at && ot_is_space(text.end[-1]))
            text.end--;
        if (ot_text_starts_with(text, NO_BREAK_SPACE))
            text.at += strlen(NO_BREAK_SPACE);
        else if (ot_text_ends_with(text, NO_BREAK_SPACE))
            text.end -= strlen(NO_BREAK_SPACE);
        else
            return text;
    }
}

bool ot_text_equal(ot_text a, ot_text b)
{
    if (ot_text_length(a) != ot_text_length(b))
        return false;
    for (size_t i = 0; i < ot_text_length(a); i++)
        if (ot_lower(a.at[i]) != ot_lower(b.at[i]))
            return false;
    return true;
}

bool ot_text_is(ot_text text, const char *word)
{
    return ot_text_equal(text, ot_text_of(word));
}

bool ot_text_is_among(ot_text text, const char *words)
{
    for (ot_text rest = ot_text_of(words); !ot_text_is_empty(rest);)
        if (ot_text_equal(text, ot_text_take_word(&rest)))
            return true;
    return false;
}

bool ot_text_ends_with(ot_text text, const char *ending)
{
    size_t length = strlen(ending);
    return ot_text_length(text) >= length &&
           ot_text_is((ot_text){text.end - length, text.end}, ending);
}

bool ot_text_starts_with(ot_text text, const char *start)
{
    size_t length = strlen(start);
    return ot_text_length(text) >= length && memcmp(text.at, start, length) == 0;
}

bool ot_text_to_real(ot_text text, char mark, double *value)
{
    bool typeset_minus = ot_text_starts_with(text, MINUS_SIGN);
    if (typeset_minus)
        text.at += strlen(MINUS_SIGN);
    if (ot_text_is_empty(text) || ot_parse_real(text.at, text.end, mark, value) != text.end)
        return false;
    if (typeset_minus)
        *value = -*value;
    return true;
}

bool ot_text_is_real(ot_text text)
{
    return ot_text_to_real(text, '.', &(double){0});
}

bool ot_text_to_integer(ot_text text, int64_t *value)
{
    return !ot_text_is_empty(text) && ot_parse_integer(text.at, text.end, value) == text.end;
}

bool ot_text_to_size(ot_text text, size_t *value)
{
    int64_t integer;
    if (!ot_text_to_integer(text, &integer) || integer < 0)
        return false;
    *value = (size_t)integer;
    return true;
}
