/* Matrix Market: the entry in row i and column j is an edge from i to j, also if it is zero. */
#include "io/graph/format.h"

static ot_status read_banner(ot_graph_builder *builder, bool *weighted)
{
    ot_source *source = builder->source;
    ot_text line = {0};
    ot_source_line(source, &line);
    ot_text_take_word(&line);
    ot_text object = ot_text_take_word(&line), layout = ot_text_take_word(&line);
    ot_text field = ot_text_take_word(&line), symmetry = ot_text_take_word(&line);
    *weighted = !ot_text_is(field, "pattern");
    builder->symmetric = ot_text_is(symmetry, "symmetric");

    if (!ot_text_is(object, "matrix") || !ot_text_is(layout, "coordinate"))
        return ot_source_fail(source, "expected 'matrix coordinate'; only that says which entries "
                                      "are edges");
    if (*weighted && !ot_text_is_among(field, "real double integer unsigned-integer"))
        return ot_source_fail(source, "expected real, integer or pattern entries, found '%.*s'",
                              OT_QUOTE(field));
    if (!builder->symmetric && !ot_text_is(symmetry, "general"))
        return ot_source_fail(source, "expected a general or symmetric matrix, found '%.*s'",
                              OT_QUOTE(symmetry));
    return OT_OK;
}

/* Network Repository's banner has one percent sign. */
bool ot_probe_matrix_market(ot_source *source)
{
    return ot_source_starts_with(source, "%%MatrixMarket") ||
           ot_source_starts_with(source, "%MatrixMarket");
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    (void)options;
    ot_source *source = builder->source;
    ot_edge_syntax syntax = {.dialect = {.separator = ' ', .mark = '.'}, .first_id = 1};
    ot_status status = read_banner(builder, &syntax.weighted);
    if (status != OT_OK)
        return status;

    ot_text line;
    do {
        if (!ot_source_line(source, &line))
            return ot_source_fail(source,
                                  "the file ends before the matrix's size; it is truncated");
        line = ot_text_trimmed(line);
    } while (ot_text_is_empty(line) || *line.at == '%');

    size_t counts[3];
    if (!ot_graph_parse_counts(counts, OT_COUNT(counts), line))
        return ot_source_fail(source, "expected 'ROWS COLUMNS ENTRIES', found '%.*s'",
                              OT_QUOTE(line));
    if (counts[0] != counts[1])
        return ot_source_fail(source, "the matrix is %zu by %zu; a graph's is square", counts[0],
                              counts[1]);
    syntax.id_count = counts[0];
    syntax.most_edges = counts[2];
    return ot_graph_take_counted_lines(builder, &syntax, '%');
}

const ot_graph_codec ot_matrix_market_graph = {.parse = parse};
