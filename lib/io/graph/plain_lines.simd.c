/* Lines that read `from to [weight]` and have nothing unusual about them. */
#include "io/graph/plain_lines.h"

#include "text/short_decimal.h"

enum { PLAIN_DIGITS = 9 };

/* NULL unless this is a short whole number without leading zeros. The zeros after the buffered
 * text stop every scan. */
static inline const char *parse_short(const char *start, uint32_t *value)
{
    const char *at = start;
    uint32_t sum = 0;
    for (; ot_is_digit(*at); at++)
        sum = sum * 10 + (uint32_t)(*at - '0');
    *value = sum;
    return (size_t)(at - start - 1) < (*start == '0' ? 1U : PLAIN_DIGITS) ? at : NULL;
}

static inline bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

/* After the second vertex. Returns where the next line starts, or NULL. */
OT_INLINE const char *parse_rest(const char *at, const char *limit, const ot_edge_syntax *syntax,
                                 double *weight)
{
    *weight = 1;
    if (syntax->weighted) {
        if (*at++ != syntax->dialect.separator)
            return NULL;
        uint32_t whole;
        char mark = syntax->dialect.mark;
        const char *end = parse_short(at, &whole);
        *weight = whole;
        if (!end || !ends_line(*end)) {
            ot_digit_map map = ot_digit_map_at(at);
            end = mark ? ot_parse_short_decimal(at, &map, mark, weight) : NULL;
            end = mark && !end ? ot_parse_real(at, limit, mark, weight) : end;
        }
        if (!end || !ot_weight_is_valid(*weight))
            return NULL;
        at = end;
    }
    at += *at == '\r';
    return *at == '\n' ? at + 1 : NULL;
}

OT_INLINE const char *parse_numbered(const char *at, const char *limit,
                                     const ot_edge_syntax *syntax, ot_edge *edge)
{
    char separator = syntax->dialect.separator;
    if (syntax->keyword && (*at++ != syntax->keyword || *at++ != separator))
        return NULL;
    if (!(at = parse_short(at, &edge->from)) || *at != separator ||
        !(at = parse_short(at + 1, &edge->to)))
        return NULL;
    edge->from -= syntax->first_id;
    edge->to -= syntax->first_id;
    if (edge->from >= syntax->id_count || edge->to >= syntax->id_count)
        return NULL;
    return parse_rest(at, limit, syntax, &edge->weight);
}

static inline bool is_letter_or_digit(char c)
{
    return ot_is_digit(c) || (unsigned char)(ot_lower(c) - 'a') < 26;
}

/* A plain name starts with a letter or a digit, ends in no kind of blank, and holds nothing that
 * could quote, comment or end it. */
static inline const char *parse_name(const char *at, char separator, ot_text *name)
{
    const unsigned char no_break_space = 0xa0;
    name->at = at;
    if (!is_letter_or_digit(*at))
        return NULL;
    while (*at != separator && ((unsigned char)*at > '#' || *at == ' '))
        at++;
    name->end = at;
    return at[-1] == ' ' || (unsigned char)at[-1] == no_break_space ? NULL : at;
}

OT_INLINE const char *parse_named(const char *at, const char *limit, const ot_edge_syntax *syntax,
                                  ot_named_edge *edge)
{
    char separator = syntax->dialect.separator;
    if (!(at = parse_name(at, separator, &edge->ends[0])) || *at != separator ||
        !(at = parse_name(at + 1, separator, &edge->ends[1])))
        return NULL;
    return parse_rest(at, limit, syntax, &edge->weight);
}

OT_INLINE bool parse_lines(bool are_named, ot_text_block *block, const ot_edge_syntax *shared)
{
    const ot_edge_syntax syntax = *shared; /* which the edges cannot alias */
    size_t size = are_named ? sizeof(ot_named_edge) : sizeof(ot_edge);
    ot_text text = block->text;
    const char *at = text.at;
    for (size_t room; at && at < text.end && (room = ot_text_block_room(block, size));) {
        size_t line = block->ends.count, end = line + room;
        char *edges = block->items.items;
        for (uint32_t *ends = block->ends.items; line < end && at < text.end; line++) {
            void *edge = edges + line * size;
            at = are_named ? parse_named(at, text.end, &syntax, edge)
                           : parse_numbered(at, text.end, &syntax, edge);
            if (!at)
                break;
            ends[line] = (uint32_t)(at - text.at);
        }
        block->ends.count = line;
    }
    return !block->lacks_memory;
}

bool OT_SIMD(ot_parse_numbered_edges)(ot_text_block *block, const void *syntax)
{
    return parse_lines(false, block, syntax);
}

bool OT_SIMD(ot_parse_named_edges)(ot_text_block *block, const void *syntax)
{
    return parse_lines(true, block, syntax);
}
