/* Writing vertices as the points that they stand for, each with one number. */
#ifndef SSSP_PLACES_H
#define SSSP_PLACES_H

#include "tools/cli/rows.h"

/* Start from zero, with the first two set. It must not be moved once open. */
typedef struct {
    cli_context *cli;
    const ot_graph *graph;
    cli_table points;
    size_t axes; /* that are printed: none where --append prints the records */
    ot_column columns[CLI_MOST_AXES + 1];
    cli_rows rows;
} sssp_places;

/* Reads the points and starts the output; `quantity` names its last column. Close the places even
 * if this fails. */
ot_status sssp_places_open(sssp_places *places, const char *path, const ot_table_request *request,
                           const char *quantity);

ot_status sssp_places_add(sssp_places *places, uint32_t vertex, double value);

/* A row for every point, with its vertex's distance; inf for one that the graph lacks. */
ot_status sssp_places_add_all(sssp_places *places, const double *distances);

/* Each edge as a curve of two rows. */
ot_status sssp_places_add_edges(sssp_places *places, const ot_edge *edges, size_t count);

/* Completes the table if `status` is OT_OK, and gives the status after that. */
ot_status sssp_places_close(sssp_places *places, ot_status status);

#endif
