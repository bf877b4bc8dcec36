#include "text/text.h"

#define NO_BREAK_SPACE "\xc2\xa0"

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
