/* Naming a run of output columns. Each of these returns the column after its last. */
#ifndef CLI_COLUMNS_H
#define CLI_COLUMNS_H

#include "io/table/writer.h"

/* With stem "point_": point_x point_y point_z, or past three axes point_1 and so on.
 * With an empty stem: x y z, or x1 and so on. */
ot_column *cli_name_axes(ot_column *columns, size_t dim, const char *stem);

/* With stem "value": that alone, or value_1 value_2 and so on. */
ot_column *cli_name_components(ot_column *columns, size_t count, const char *stem);

/* The stem, and a number from `first` on. */
ot_column *cli_name_numbered(ot_column *columns, size_t count, ot_column stem, size_t first);

#endif
