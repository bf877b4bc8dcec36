/* The rows of a table of edges or pairs, kept to be printed again. */
#ifndef OT_IO_GRAPH_RECORDS_H
#define OT_IO_GRAPH_RECORDS_H

#include "data/graph.h"
#include "io/table/reader.h"

/* Start from zero. The first two are as a writer echoes them, and are the caller's to close. */
typedef struct {
    ot_table_reader *reader; /* gets only a layout, in which no column is a coordinate */
    ot_table_batch *batch;
    ot_edges edges; /* as the rows gave them: one a row, or two if it runs both ways */
    ot_ids rows;    /* of each */

    uint64_t *ends; /* once indexed: each edge's as one key, ascending */
    uint32_t *order;
} ot_edge_records;

/* These give false if memory runs out. */
bool ot_edge_records_lay_out(ot_edge_records *records, ot_text header, ot_dialect dialect,
                             size_t width);
bool ot_edge_records_add(ot_edge_records *records, ot_text record);
bool ot_edge_records_index(ot_edge_records *records);

/* The row of the lightest edge that stands for an arc, and of those the first. There must be one.
 */
uint32_t ot_edge_records_find(const ot_edge_records *records, uint32_t tail, uint32_t head,
                              ot_direction direction);

void ot_edge_records_free(ot_edge_records *records);

#endif
