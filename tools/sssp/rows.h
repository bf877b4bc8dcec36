/* Writing rows of vertices and one number, with the vertices as the graph's file has them. */
#ifndef SSSP_ROWS_H
#define SSSP_ROWS_H

#include "cli/tables.h"

enum { SSSP_MOST_COLUMNS = 4 };

/* A vertex in an OT_INTEGER column, which may be OT_NO_VERTEX; else a number. */
typedef union {
    int64_t vertex;
    double real;
} sssp_cell;

typedef struct {
    const ot_graph *graph;
    ot_table_writer writer;
    OT_ARRAY(sssp_cell) cells;         /* not yet written */
    size_t waiting;                    /* their rows */
    ot_bytes texts[SSSP_MOST_COLUMNS]; /* scratch */
} sssp_rows;

/* Close the rows even if this fails. */
ot_status sssp_rows_open(sssp_rows *rows, cli_context *cli, const ot_graph *graph,
                         const ot_table_style *style);

/* Adds a row of as many cells as there are columns. */
ot_status sssp_rows_add(sssp_rows *rows, const sssp_cell *cells);

/* Completes the table if `status` is OT_OK, and gives the status after that. */
ot_status sssp_rows_close(sssp_rows *rows, ot_status status);

#endif
