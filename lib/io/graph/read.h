/* Naming the vertices of a graph that has been read. */
#ifndef OT_IO_GRAPH_READ_H
#define OT_IO_GRAPH_READ_H

#include <orthant/graph.h>

#include "base/memory.h"

/* The vertex with this name, or with the id that it spells. Fails with OT_EINVAL. */
ot_status ot_graph_parse_vertex(uint32_t *vertex, const ot_graph *graph, const char *text,
                                ot_error *err);

/* Appends the vertices that a file lists, one a row. */
ot_status ot_graph_read_vertices(ot_ids *vertices, const char *path, const ot_graph *graph,
                                 const ot_notes *notes, ot_error *err);

#endif
