/* sssp's own options, its inputs, and its kinds of answer. */
#ifndef SSSP_ANSWERS_H
#define SSSP_ANSWERS_H

#include <orthant/sssp.h>

#include "io/graph/records.h"
#include "tools/cli/rows.h"

typedef OT_ARRAY(cli_numbers) sssp_places;

typedef struct {
    cli_texts sources, source_tables, target_tables;
    sssp_places from, to;
    const char *target, *pairs, *columns, *edge_columns, *points, *id;
    int dim;
    bool each, undirected, reverse, mst, reached, labels, records, geographic, planar;
    ot_sssp_options sssp;
} sssp_arguments;

/* It points into itself, so it must not be moved. */
typedef struct {
    cli_context *cli;
    const sssp_arguments *args;
    ot_graph graph; /* with --points, vertex v is row v of them */
    ot_direction direction;
    cli_table points;
    cli_table edge_rows; /* with --records */
    ot_edge_records records;
} sssp_network;

/* Set the first two fields, and leave the rest zero. Free it even if this fails. */
ot_status sssp_read_network(sssp_network *network);
void sssp_free_network(sssp_network *network);

/* The vertex whose point is nearest to a place that `option` gave. */
ot_status sssp_nearest_vertex(uint32_t *vertex, const sssp_network *network,
                              const cli_numbers *place, const char *option);

/* These compute and write. */
ot_status sssp_print_paths(const sssp_network *network);
ot_status sssp_print_pairs(const sssp_network *network);
ot_status sssp_print_forest(const sssp_network *network);

#endif
