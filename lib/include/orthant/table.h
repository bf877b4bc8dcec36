/* Tables of numbers: points, boxes, results. */
#ifndef ORTHANT_TABLE_H
#define ORTHANT_TABLE_H

#include <orthant/base.h>

#ifdef __cplusplus
extern "C" {
#endif

/* To pass an array of your own, fill this in and do not call ot_table_free(). */
typedef struct ot_table {
    size_t rows;
    size_t columns;
    double *values; /* values[row * columns + column] */
} ot_table;

/* Makes a table whose values are not yet set. Fails with OT_ENOMEM; `out` is then empty. */
ot_status ot_table_create(ot_table *out, size_t rows, size_t columns, ot_error *err);

/* Releases a table that the library made, and leaves it empty. */
void ot_table_free(ot_table *table);

#ifdef __cplusplus
}
#endif
#endif
