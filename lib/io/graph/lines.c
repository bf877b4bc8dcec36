/* Lines that read `from to [weight]`. Plain ones are parsed in blocks; anything unusual sends a
 * line the careful way, which also words the errors. */
#include <math.h>

#include "io/graph/plain_lines.h"
#include "text/number.h"

/* Looks the names up a batch at a time, so that their cache misses overlap. */
static bool number_edges(ot_edge *edges, const ot_named_edge *named, size_t count, ot_names *names)
{
    enum { BATCH = OT_NAMES_AT_ONCE / 2 };
    for (size_t first = 0; first < count; first += BATCH) {
        size_t size = ot_size_min(BATCH, count - first);
        const char *texts[2 * BATCH];
        size_t lengths[2 * BATCH];
        uint32_t numbers[2 * BATCH] = {0};
        for (size_t i = 0; i < 2 * size; i++) {
            texts[i] = named[first + i / 2].ends[i % 2].at;
            lengths[i] = ot_text_length(named[first + i / 2].ends[i % 2]);
        }
        if (!ot_names_add_all(names, numbers, texts, lengths, 2 * size))
            return false;
        for (size_t i = 0; i < size; i++)
            edges[first + i] =
                (ot_edge){numbers[2 * i], numbers[2 * i + 1], named[first + i].weight};
    }
    return true;
}

ot_status ot_graph_take_plain_lines(ot_graph_builder *builder, const ot_edge_syntax *syntax)
{
    ot_source *source = builder->source;
    ot_edges *edges = &builder->edges;
    if (!builder->parsers[0]) {
        builder->parsers[0] = OT_SIMD_PICK(ot_parse_numbered_edges);
        builder->parsers[1] = OT_SIMD_PICK(ot_parse_named_edges);
    }
    const ot_text_block *block;
    while (edges->count < syntax->most_edges &&
           (block = ot_text_blocks_next(&builder->blocks, source, syntax->most_edges - edges->count,
                                        builder->parsers[builder->names != NULL], syntax))) {
        size_t count = block->ends.count;
        const void *items = block->items.items;
        if (!OT_RESERVE(edges, count))
            return ot_source_fail_memory(source);
        if (!builder->names)
            memcpy(edges->items + edges->count, items, count * sizeof *edges->items);
        else if (!number_edges(edges->items + edges->count, items, count, builder->names))
            return ot_source_fail_memory(source);
        edges->count += count;
    }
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
