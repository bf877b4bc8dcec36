/* A whole text as one number. */
#include "text/number.h"
#include "text/text.h"

#define MINUS_SIGN "\xe2\x88\x92"

/* Fortran drops the E before an exponent of three digits: 0.1234567-100. */
static bool parse_bare_exponent(ot_text text, const char *sign, char mark, double *value)
{
    char spelt[OT_NUMBER_ROOM];
    size_t length = (size_t)(sign - text.at);
    if (text.end - sign != 4 || (*sign != '-' && *sign != '+') || sign[1] < '1' || sign[1] > '3' ||
        length + 5 > sizeof spelt || !ot_text_has((ot_text){text.at, sign}, mark))
        return false;
    memcpy(spelt, text.at, length);
    spelt[length] = 'e';
    memcpy(spelt + length + 1, sign, 4);
    return ot_parse_real(spelt, spelt + length + 5, mark, value) == spelt + length + 5;
}

bool ot_text_to_real(ot_text text, char mark, double *value)
{
    bool typeset_minus = ot_text_starts_with(text, MINUS_SIGN);
    if (typeset_minus)
        text.at += strlen(MINUS_SIGN);
    const char *end = ot_text_is_empty(text) ? NULL : ot_parse_real(text.at, text.end, mark, value);
    if (!end || (end != text.end && !parse_bare_exponent(text, end, mark, value)))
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
