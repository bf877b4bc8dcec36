/* Choosing the columns of a table to use. */
#ifndef OT_IO_TABLE_LAYOUT_COLUMNS_H
#define OT_IO_TABLE_LAYOUT_COLUMNS_H

#include "io/table/layout/choice.h"

/* These set the roles of a layout whose width and names are known, and whose columns are all
 * ignored so far. The first is for every kind of row but edges. */
ot_status ot_choose_columns(ot_choice *choice);
ot_status ot_choose_edge_columns(ot_choice *choice);

#endif
