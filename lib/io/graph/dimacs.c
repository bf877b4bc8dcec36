/* DIMACS: `p sp N M` and arcs `a FROM TO WEIGHT`; or `p edge N M` and undirected `e FROM TO`. */
#include "io/graph/format.h"

static bool is_problem_line(ot_text line)
{
    return ot_text_is(ot_text_take_word(&line), "p") &&
           ot_text_is_among(ot_text_take_word(&line), "sp edge col max min") &&
           ot_text_is_real(ot_text_take_word(&line)) && ot_text_is_real(ot_text_take_word(&line));
}

bool ot_is_dimacs(ot_source *source)
{
    ot_text line;
    for (size_t offset = 0;
         offset < OT_SEARCH_LIMIT && ot_source_peek_line(source, &offset, &line);) {
        line = ot_text_trimmed(line);
        if (!ot_text_is_empty(line) && *line.at != 'c' && *line.at != '#')
            return is_problem_line(line);
    }
    return false;
}

ot_verdict ot_probe_dimacs(ot_text line, bool is_first)
{
    (void)is_first;
    if (is_problem_line(line))
        return OT_PROBE_YES;
    bool is_comment =
        ot_text_is(ot_text_take_word(&line), "c") && !ot_text_is_real(ot_text_take_word(&line));
    return is_comment ? OT_PROBE_LATER : OT_PROBE_NO;
}

static ot_status parse(ot_graph_builder *builder, const ot_graph_options *options)
{
    (void)options;
    ot_text line = {0};
    while (ot_source_line(builder->source, &line))
        if (ot_text_is(ot_text_take_word(&line), "p"))
            break;
    ot_text problem = ot_text_take_word(&line);
    builder->symmetric = ot_text_is(problem, "edge") || ot_text_is(problem, "col");
    size_t counts[2];
    if (!(builder->symmetric || ot_text_is(problem, "sp")) ||
        !ot_graph_parse_counts(counts, OT_COUNT(counts), line))
        return ot_source_fail(builder->source,
                              "expected 'p sp VERTICES ARCS' or 'p edge VERTICES EDGES'");
    ot_edge_syntax syntax = {.keyword = builder->symmetric ? 'e' : 'a',
                             .dialect = {.separator = ' ', .mark = '.'},
                             .weighted = !builder->symmetric,
                             .first_id = 1,
                             .id_count = counts[0],
                             .most_edges = counts[1]};
    return ot_graph_take_counted_lines(builder, &syntax, 'c');
}

const ot_graph_codec ot_dimacs_graph = {.parse = parse};
