/* Writing rows about vertices: as the graph's file has them, as their points, or as the records of
 * the edges between them. */
#ifndef SSSP_ROWS_H
#define SSSP_ROWS_H

#include "tools/sssp/answers.h"

enum { SSSP_MOST_COLUMNS = 5 };

/* It must not be moved once open. */
typedef struct {
    const sssp_network *network;
    size_t axes;     /* the coordinates that start a row */
    bool is_swapped; /* they are latitude first, and a map wants longitude first */
    bool is_line;    /* a curve becomes one feature of a map */
    cli_rows rows;
    ot_column columns[CLI_MOST_AXES + SSSP_MOST_COLUMNS];
} sssp_rows;

/* As for cli_rows. Before the style's columns comes an edge's record with --records; else, with
 * --points, a point or its record. */
ot_status sssp_rows_open(sssp_rows *out, const sssp_network *network, ot_table_style style);
ot_status sssp_rows_close(sssp_rows *out, ot_status status);

/* `record` is that edge's row or that point's. An integer column holds a vertex's number, or
 * OT_NO_VERTEX. */
ot_status sssp_rows_add(sssp_rows *out, uint32_t record, const ot_value *values);

#endif
