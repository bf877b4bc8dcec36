/* The names that people give to the faces of a box. */
#ifndef OT_IO_TABLE_BOX_NAMES_H
#define OT_IO_TABLE_BOX_NAMES_H

#include "io/table/csv.h"

enum { OT_MOST_NAMED_AXES = 9 };

/* Lists the columns of the lows and then of the highs, and gives their number. That is 0 unless
 * every axis that is named at all has exactly two faces. */
size_t ot_find_box_columns(size_t columns[2 * OT_MOST_NAMED_AXES], const ot_cells *names);

#endif
