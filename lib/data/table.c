#include <orthant/table.h>

#include "base/error.h"
#include "base/memory.h"

ot_status ot_table_create(ot_table *out, size_t rows, size_t columns, ot_error *err)
{
    *out = (ot_table){0};
    double *values = ot_alloc(ot_size_product(rows, columns), sizeof *values);
    if (!values)
        return ot_fail(err, OT_ENOMEM, "out of memory for a table of %zu rows", rows);
    *out = (ot_table){rows, columns, values};
    return OT_OK;
}

void ot_table_free(ot_table *table)
{
    ot_free(table->values);
    *table = (ot_table){0};
}
