/* Netpbm's grey map, plain (P2) and raw (P5). */
#include "io/grid/format.h"

enum { END = -1, LARGEST_GREY = 65535 };

ot_verdict ot_probe_pgm(ot_text line, bool is_first)
{
    ot_text magic = ot_text_take_word(&line), next = ot_text_take_word(&line);
    bool may_follow = ot_text_is_empty(next) || *next.at == '#' || ot_is_digit(*next.at);
    return is_first && ot_text_is_among(magic, "P2 P5") && may_follow ? OT_PROBE_YES : OT_PROBE_NO;
}

static int take_byte(ot_source *source)
{
    const char *byte = ot_source_take(source, 1);
    return byte ? (unsigned char)*byte : END;
}

/* A comment counts as the line end that closes it. */
static int take_header_byte(ot_source *source)
{
    int byte = take_byte(source);
    if (byte == '#')
        while (byte != END && byte != '\n' && byte != '\r')
            byte = take_byte(source);
    source->line += byte == '\n';
    return byte;
}

/* Takes exactly one space after the number, since the raster follows the last. */
static bool take_number(ot_source *source, size_t *value)
{
    int byte = take_header_byte(source);
    while (byte != END && ot_is_space((char)byte))
        byte = take_header_byte(source);
    for (*value = 0; ot_is_digit((char)byte) && *value < UINT32_MAX;
         byte = take_header_byte(source))
        *value = *value * 10 + (size_t)(byte - '0');
    return *value > 0 && ot_is_space((char)byte);
}

static ot_status read_pgm(ot_stored_grid *stored, ot_source *source)
{
    bool is_plain = ot_source_starts_with(source, "P2");
    size_t width, height, white;
    if (!ot_source_drop(source, 2) || !take_number(source, &width) ||
        !take_number(source, &height) || !take_number(source, &white) || white > LARGEST_GREY)
        return ot_source_fail_at(source, 0, "the PGM header needs a width, a height and a maximum");
    ot_stored_grid_as_image(stored, width, height);
    for (ot_text comment; is_plain && ot_source_need(source, 1);) {
        if (*source->unread.at == '#')
            ot_source_line(source, &comment);
        else if (ot_is_space(*source->unread.at))
            take_header_byte(source);
        else
            break;
    }
    ot_scalar type = {'u', white > UINT8_MAX ? 2 : 1, true};
    return ot_stored_grid_read(stored, source, is_plain ? NULL : &type);
}

const ot_grid_codec ot_pgm_grid = {.read = read_pgm, .may_be_located = true};
