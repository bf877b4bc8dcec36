/* DIMACS: `p sp N M` and arcs `a FROM TO WEIGHT`; or `p edge N M` and undirected `e FROM TO`. */
#include "io/graph/format.h"

ot_status ot_graph_parse_dimacs(ot_graph_builder *builder)
{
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
                             .dialect = {' ', '.'},
                             .weighted = !builder->symmetric,
                             .first_id = 1,
                             .id_count = counts[0],
                             .most_edges = counts[1]};
    return ot_graph_take_counted_lines(builder, &syntax, 'c');
}
