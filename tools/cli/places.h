/* Tables of longitude and latitude. */
#ifndef CLI_PLACES_H
#define CLI_PLACES_H

#include "tools/cli/tables.h"

/* Makes a request for points one for places. `axes` must last until the table is open. */
void cli_ask_for_places(ot_table_request *request, ot_axes *axes);

/* Puts longitude first in the rows of the batch, and blames a latitude beyond 90. */
ot_status cli_take_places(cli_table *table);

/* Does the header call the first two coordinates longitude and latitude? */
bool cli_names_degrees(const cli_table *table);

#endif
