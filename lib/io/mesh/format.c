#include "io/mesh/format.h"

#include "text/number.h"

typedef ot_status mesh_parser(ot_mesh_builder *builder);

static mesh_parser *parser_for(ot_format format)
{
    switch (format) {
    case OT_FORMAT_OBJ:
        return ot_parse_obj;
    case OT_FORMAT_OFF:
        return ot_parse_off;
    case OT_FORMAT_PLY:
        return ot_parse_ply;
    case OT_FORMAT_STL_TEXT:
        return ot_parse_stl_text;
    case OT_FORMAT_STL_BINARY:
        return ot_parse_stl_binary;
    default:
        return NULL;
    }
}

bool ot_is_mesh(ot_source *source)
{
    return parser_for(ot_sniff(source)) != NULL;
}

ot_status ot_mesh_parse(ot_mesh *out, ot_source *source, bool prefer_lines)
{
    mesh_parser *parse = parser_for(ot_sniff(source));
    ot_mesh_builder builder = {.source = source};
    ot_status status = parse ? parse(&builder) : ot_fail_format(source, "OBJ, STL, PLY or OFF");
    if (status == OT_OK)
        status = ot_source_finish(source);
    return ot_builder_finish(out, &builder, status, prefer_lines);
}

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
