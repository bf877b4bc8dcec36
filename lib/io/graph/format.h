/* What the graph formats share. Each gathers its edges in a builder, and reports to its source. */
#ifndef OT_IO_GRAPH_FORMAT_H
#define OT_IO_GRAPH_FORMAT_H

#include <orthant/io.h>

#include "data/graph.h"
#include "data/graph_names.h"
#include "io/formats.h"
#include "io/graph/read.h"
#include "io/table/cell.h"
#include "io/table/request.h"
#include "stream/blocks.h"

typedef struct {
    ot_source *source;
    ot_graph_extras extras;
    ot_edges edges;
    bool symmetric;        /* the file stores one direction of each edge */
    bool has_closed_edges; /* of infinite weight, which only bring their vertices */
    size_t vertex_count;
    int64_t first_id;
    int64_t *ids;

    /* In a table, edges hold the ids themselves for as long as those are small plain integers;
     * after that, numbers in `names`. */
    ot_names *names;
    ot_bytes name; /* scratch */

    ot_text_blocks blocks;
    ot_block_parser *parsers[2]; /* of plain lines between numbers, and between names */
} ot_graph_builder;

typedef struct ot_graph_codec {
    ot_status (*parse)(ot_graph_builder *builder, const ot_graph_options *options);
    bool has_columns; /* to choose from */
} ot_graph_codec;

extern const ot_graph_codec ot_text_graph, ot_npy_graph, ot_dimacs_graph, ot_tntp_graph,
    ot_matrix_market_graph;
ot_line_probe ot_probe_tntp, ot_probe_dimacs;
ot_probe ot_probe_matrix_market;

/* Unlike ot_detect(), this looks past many comments, also ones that could be data. */
bool ot_is_dimacs(ot_source *source);

/* Lists of vertices. The second appends the one with this id or name, or blames the last line. */
ot_status ot_graph_parse_npy_vertices(ot_ids *vertices, ot_source *source, const ot_graph *graph);
ot_status ot_graph_add_vertex(ot_ids *vertices, ot_source *source, const ot_graph *graph,
                              const char *name);

/* Lines of edges: lines.c */

typedef struct {
    char keyword; /* the letter that starts each; 0 for none */
    ot_dialect dialect;
    bool weighted;
    uint32_t first_id; /* it is taken off each id, */
    size_t id_count;   /* which must then be below this */
    size_t most_edges;
} ot_edge_syntax;

/* Reads lines where they lie in the buffer, for as long as nothing about them is unusual. */
ot_status ot_graph_take_plain_lines(ot_graph_builder *builder, const ot_edge_syntax *syntax);

/* Reads the words after a header's keywords: `count` whole numbers and no more. */
bool ot_graph_parse_counts(size_t *counts, size_t count, ot_text words);

/* Reads the rest of a file whose header has given the counts. */
ot_status ot_graph_take_counted_lines(ot_graph_builder *builder, const ot_edge_syntax *syntax,
                                      char comment);

/* Fails, blaming the last line read, unless the cell is a valid weight or inf. */
ot_status ot_graph_parse_weight(double *weight, ot_source *source, ot_text cell, char separator);

/* The vertices of a table: ids.c */

/* Is this a whole number, not negative and without leading zeros? It may be written as 1.0e3. */
bool ot_graph_parse_id(int64_t *id, ot_text text);

/* The cell as a string, its doubled quotes made single; NULL if memory runs out. */
const char *ot_graph_cell_to_name(ot_bytes *name, ot_text cell);

/* These set one end of an edge that is already among the builder's. False if memory runs out. */
bool ot_graph_set_end_by_id(ot_graph_builder *builder, uint32_t *end, uint64_t id);
bool ot_graph_set_end_by_cell(ot_graph_builder *builder, uint32_t *end, ot_text cell);

/* Numbers the vertices from 0, once all edges are there. */
ot_status ot_graph_number_vertices(ot_graph_builder *builder);

#endif
