/* What sssp wants of a graph's file beyond the graph, and naming the vertices afterwards. */
#ifndef OT_IO_GRAPH_READ_H
#define OT_IO_GRAPH_READ_H

#include <orthant/io.h>

#include "data/graph_names.h"
#include "io/graph/records.h"

typedef struct {
    ot_edge_records *records; /* to fill in; the file must then be a text table. May be NULL. */
    const ot_names *known;    /* the only keys that a text table may mention; may be NULL */
    bool may_be_empty;        /* no edges is no error, and so gets a note */
} ot_graph_extras;

ot_status ot_graph_read_with(ot_graph *out, const char *path, const ot_graph_options *options,
                             const ot_graph_extras *extras, ot_error *err);

/* A key is a name, or an id in plain digits however it was written, so that two files can be
 * matched. The first gives NULL if memory runs out; `digits` has OT_NUMBER_ROOM. */
const char *ot_graph_cell_to_key(ot_bytes *key, ot_text cell);
const char *ot_graph_vertex_key(char *digits, const ot_graph *graph, uint32_t vertex);

/* The vertex with this name, or with the id that it spells. Fails with OT_EINVAL. */
ot_status ot_graph_parse_vertex(uint32_t *vertex, const ot_graph *graph, const char *text,
                                ot_error *err);

/* Appends the vertices that a file lists, one a row. Of the options, `comments` and `notes` count.
 */
ot_status ot_graph_read_vertices(ot_ids *vertices, const char *path, const ot_graph *graph,
                                 const ot_table_options *options, ot_error *err);

/* Likewise for two a row. `kept` gets the rows, and may be NULL. With `skip_missing`, a row that
 * lacks an end gets vertex 0 for both, and `missing` gets its number. */
ot_status ot_graph_read_pairs(ot_ids *pairs, ot_sizes *missing, ot_edge_records *kept,
                              const char *path, const ot_graph *graph,
                              const ot_table_options *options, ot_error *err);

#endif
