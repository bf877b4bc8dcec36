/* Lines that read `from to [weight]`. A plain one is parsed where it lies; anything unusual sends
 * it the careful way, which also words the errors. */
#include <math.h>

#include "io/graph/format.h"
#include "text/number.h"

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

static inline const char *parse_plain_weight(const char *at, const char *limit, char mark,
                                             double *weight)
{
    uint32_t whole;
    const char *end = parse_short(at, &whole);
    *weight = whole;
    if (end && ends_line(*end))
        return end;
    end = mark ? ot_parse_real(at, limit, mark, weight) : NULL;
    return ot_weight_is_valid(*weight) ? end : NULL;
}

/* Returns where the next line starts, or NULL. */
static inline const char *parse_plain_line(const char *at, const char *limit,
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
    edge->weight = 1;
    if (syntax->weighted)
        at = *at == separator
                 ? parse_plain_weight(at + 1, limit, syntax->dialect.mark, &edge->weight)
                 : NULL;
    if (!at || edge->from >= syntax->id_count || edge->to >= syntax->id_count)
        return NULL;
    at += *at == '\r';
    return *at == '\n' ? at + 1 : NULL;
}

ot_status ot_graph_take_plain_lines(ot_graph_builder *builder, const ot_edge_syntax *syntax)
{
    ot_source *source = builder->source;
    ot_edges *edges = &builder->edges;
    if (!OT_RESERVE(edges, 1))
        return ot_source_fail_memory(source);
    const ot_edge_syntax local = *syntax; /* which the edges cannot alias */
    ot_text text = source->unread;
    size_t count = edges->count, most = ot_size_min(edges->capacity, local.most_edges);
    for (const char *next;
         count < most && (next = parse_plain_line(text.at, text.end, &local, edges->items + count));
         count++)
        text.at = next;
    ot_source_skip_lines(source, (size_t)(text.at - source->unread.at), count - edges->count);
    edges->count = count;
    return source->status;
}

ot_status ot_graph_parse_weight(double *weight, ot_source *source, ot_text cell, char separator)
{
    if (ot_text_is_empty(cell))
        return ot_source_fail(source,
                              "the weight is missing; `skip_missing` passes over such rows");
    bool is_number = ot_cell_to_real(cell, separator, weight, &(char){0});
    if (!is_number || !(isfinite(*weight) || ot_text_is_among(cell, "inf +inf infinity")))
        return ot_source_fail(source, "the weight '%.*s' is not a finite number", OT_QUOTE(cell));
    if (*weight < 0)
        return ot_source_fail(source, "the weight %.*s is negative; weights must be 0 or more",
                              OT_QUOTE(cell));
    return OT_OK;
}

bool ot_graph_parse_counts(size_t *counts, size_t count, ot_text words)
{
    for (size_t i = 0; i < count; i++)
        if (!ot_text_to_size(ot_text_take_word(&words), &counts[i]))
            return false;
    return ot_text_is_empty(ot_text_trimmed(words));
}

static ot_status take_vertex(uint32_t *vertex, ot_source *source, ot_text *rest, size_t count)
{
    ot_text word = ot_text_take_word(rest);
    size_t id;
    if (ot_text_is_empty(word))
        return ot_source_fail(source, "an edge needs two vertices");
    if (!ot_text_to_size(word, &id) || id < 1 || id > count)
        return ot_source_fail(source,
                              "there is no vertex %.*s; by the header they run from 1 to %zu",
                              OT_QUOTE(word), count);
    *vertex = (uint32_t)(id - 1);
    return OT_OK;
}

static ot_status take_counted_line(ot_graph_builder *builder, const ot_edge_syntax *syntax,
                                   ot_text line)
{
    ot_source *source = builder->source;
    ot_text rest = line;
    if (syntax->keyword && !ot_text_is(ot_text_take_word(&rest), (char[]){syntax->keyword, '\0'}))
        return ot_source_fail(source, "expected a line that starts with '%c', found '%.*s'",
                              syntax->keyword, OT_QUOTE(line));
    if (builder->edges.count == syntax->most_edges)
        return ot_source_fail(source, "there are more edges than the header's %zu",
                              syntax->most_edges);
    ot_edge edge = {.weight = 1};
    if (take_vertex(&edge.from, source, &rest, syntax->id_count) != OT_OK ||
        take_vertex(&edge.to, source, &rest, syntax->id_count) != OT_OK ||
        (syntax->weighted &&
         ot_graph_parse_weight(&edge.weight, source, ot_text_take_word(&rest), ' ') != OT_OK))
        return ot_source_failure(source);
    rest = ot_text_trimmed(rest);
    if (!ot_text_is_empty(rest))
        return ot_source_fail(source, "unexpected '%.*s' after the edge", OT_QUOTE(rest));
    builder->has_closed_edges |= isinf(edge.weight) != 0;
    return OT_PUSH(&builder->edges, edge) ? OT_OK : ot_source_fail_memory(source);
}

ot_status ot_graph_take_counted_lines(ot_graph_builder *builder, const ot_edge_syntax *syntax,
                                      char comment)
{
    ot_source *source = builder->source;
    if (syntax->id_count >= OT_NO_VERTEX)
        return ot_source_fail(source, "a graph may have at most %u vertices", OT_NO_VERTEX - 1);
    builder->vertex_count = syntax->id_count;
    builder->first_id = syntax->first_id;

    ot_text line;
    while (ot_graph_take_plain_lines(builder, syntax) == OT_OK && ot_next_data_line(source, &line))
        if (*line.at != comment)
            take_counted_line(builder, syntax, line);
    if (builder->edges.count < syntax->most_edges)
        return ot_source_fail(source,
                              "the file ends after %zu of the header's %zu edges; it is truncated",
                              builder->edges.count, syntax->most_edges);
    return source->status;
}
