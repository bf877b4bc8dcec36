/* Writing rows of vertices and one number, with the vertices as the graph's file has them. */
#ifndef SSSP_ROWS_H
#define SSSP_ROWS_H

#include "tools/cli/rows.h"

enum { SSSP_MOST_COLUMNS = 4 };

typedef struct {
    const ot_graph *graph;
    cli_rows rows;
    ot_column columns[SSSP_MOST_COLUMNS];
} sssp_rows;

/* As for cli_rows. */
ot_status sssp_rows_open(sssp_rows *out, cli_context *cli, const ot_graph *graph,
                         ot_table_style style);
ot_status sssp_rows_close(sssp_rows *out, ot_status status);

/* An integer column holds a vertex's number, or OT_NO_VERTEX. */
ot_status sssp_rows_add(sssp_rows *out, const ot_value *values);

#endif
