/* Finding columns by what their header, or the user, calls them. */
#ifndef OT_IO_TABLE_COLUMN_NAMES_H
#define OT_IO_TABLE_COLUMN_NAMES_H

#include "io/table/csv.h"

#define OT_NO_COLUMN SIZE_MAX

/* An exact match comes before one in another case. */
size_t ot_find_column(const ot_cells *names, ot_text name);

/* Takes the next item off a list of names and 1-based numbers between commas. Fails unless it is
 * one of `width` columns, as counted on `line`. */
ot_status ot_take_column(size_t *column, ot_text *list, const ot_cells *names, size_t width,
                         ot_source *source, size_t line);

#endif
