/* The parsers of plain lines of edges. Their syntax is an ot_edge_syntax. */
#ifndef OT_IO_GRAPH_PLAIN_LINES_H
#define OT_IO_GRAPH_PLAIN_LINES_H

#include "base/simd.h"
#include "io/graph/format.h"

typedef struct {
    ot_text ends[2];
    double weight;
} ot_named_edge;

/* The items are ot_edge, and ot_named_edge. */
OT_SIMD_DECLARE(ot_block_parser, ot_parse_numbered_edges);
OT_SIMD_DECLARE(ot_block_parser, ot_parse_named_edges);

#endif
