/* Netpbm's grey map, plain (P2) and raw (P5). */
#include "io/grid/format.h"

enum { END = -1, LARGEST_GREY = 65535 };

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

ot_status ot_read_pgm(ot_stored_grid *stored, ot_source *source)
{
    bool is_plain = ot_source_starts_with(source, "P2");
    size_t width, height, white;
    if (!ot_source_drop(source, 2) || !take_number(source, &width) ||
        !take_number(source, &height) || !take_number(source, &white) || white > LARGEST_GREY)
        return ot_source_fail_at(source, 0, "the PGM header needs a width, a height and a maximum");
    ot_stored_grid_as_image(stored, width, height);
    ot_scalar type = {'u', white > UINT8_MAX ? 2 : 1, true};
    return ot_stored_grid_read(stored, source, is_plain ? NULL : &type);
}
