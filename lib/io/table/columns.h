/* Choosing the columns of a table to use. */
#ifndef OT_IO_TABLE_COLUMNS_H
#define OT_IO_TABLE_COLUMNS_H

#include "io/table/layout.h"

/* Does this header have the columns that the request names, or else x and y? */
bool ot_names_suit(const ot_cells *names, const ot_table_request *request);

/* Sets the roles of a layout whose width is known. `names` may be empty; `first_row` is NULL
 * if every column is numeric. */
ot_status ot_choose_columns(ot_table_layout *layout, ot_source *source,
                            const ot_table_request *request, const ot_cells *names,
                            const ot_cells *first_row);

/* Gives each of the layout's columns a role, and uses none. */
ot_status ot_ignore_columns(ot_table_layout *layout, ot_source *source);

#endif
