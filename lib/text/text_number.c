/* A whole text as one number. */
#include "text/number.h"
#include "text/text.h"

#define MINUS_SIGN "\xe2\x88\x92"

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
