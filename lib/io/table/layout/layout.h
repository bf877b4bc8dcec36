/* The one step that decides how a table is read. It looks at a sample from the top, and settles
 *
 *   1. the separator, and the first row that is plainly data (sample.c);
 *   2. the header (header.c);
 *   3. the role of each column (columns.c, edge_columns.c), by the names in column_names.c;
 *   4. where the data starts (layout.c).
 *
 * In each, an option comes before what the file says of itself, and that before position. A guess
 * that could well have gone another way gets a note. orthant(5) states the rules. */
#ifndef OT_IO_TABLE_LAYOUT_LAYOUT_H
#define OT_IO_TABLE_LAYOUT_LAYOUT_H

#include "io/table/request.h"

/* Looks at the start of a text table, and on success consumes what lies above the data.
 * Fails with OT_EOPTION, leaving the source sound and untouched, if the table is too wide to
 * guess its dimension. */
ot_status ot_table_layout_of_text(ot_table_layout *layout, ot_source *source,
                                  const ot_table_request *request);

/* Names the next column of a binary table. False if memory runs out. */
bool ot_table_layout_add_name(ot_table_layout *layout, ot_text name);

/* For a table of `width` numeric columns, of which all or none have been named. */
ot_status ot_table_layout_of_binary(ot_table_layout *layout, ot_source *source,
                                    const ot_table_request *request, size_t width);

void ot_table_layout_free(ot_table_layout *layout);

#endif
