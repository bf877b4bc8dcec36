#include "tools/cli/columns.h"

#include <stdio.h>

static ot_column real_column(const char *stem, const char *ending)
{
    ot_column column = {.type = OT_REAL};
    snprintf(column.name, sizeof column.name, "%s%s", stem, ending);
    return column;
}

ot_column *cli_name_axes(ot_column *columns, size_t dim, const char *stem)
{
    static const char *const letters[] = {"x", "y", "z"};
    if (dim > OT_COUNT(letters))
        return cli_name_numbered(columns, dim, real_column(*stem ? stem : "x", ""), 1);
    for (size_t axis = 0; axis < dim; axis++)
        *columns++ = real_column(stem, letters[axis]);
    return columns;
}

ot_column *cli_name_components(ot_column *columns, size_t count, const char *stem)
{
    if (count != 1)
        return cli_name_numbered(columns, count, real_column(stem, "_"), 1);
    *columns++ = real_column(stem, "");
    return columns;
}

ot_column *cli_name_numbered(ot_column *columns, size_t count, ot_column stem, size_t first)
{
    size_t length = strlen(stem.name);
    for (size_t i = 0; i < count; i++) {
        snprintf(stem.name + length, sizeof stem.name - length, "%zu", first + i);
        *columns++ = stem;
    }
    return columns;
}
