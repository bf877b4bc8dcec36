/* The numbers on a line of a mesh file. */
#include "io/mesh/format.h"
#include "text/number.h"

ot_status ot_take_numbers(ot_source *source, ot_text *line, double *values, size_t room,
                          size_t *count)
{
    for (*count = 0; *count < room; ++*count) {
        ot_text_skip_spaces(line);
        if (ot_text_is_empty(*line) || *line->at == '#')
            break;
        const char *end =
            ot_parse_real(line->at, line->end + OT_SOURCE_PADDING, '.', &values[*count]);
        if (!end || (end < line->end && !ot_is_space(*end) && *end != '#')) {
            ot_text word = ot_text_take_word(line);
            return ot_source_fail(source, "'%.*s' is not a number", OT_QUOTE(word));
        }
        line->at = end;
    }
    return OT_OK;
}

void ot_colors_normalize(ot_doubles *colors)
{
    bool are_bytes = false;
    for (size_t i = 0; i < colors->count; i++)
        are_bytes |= colors->items[i] > 1.5;
    for (size_t i = 0; are_bytes && i < colors->count; i++)
        colors->items[i] /= 255;
}
