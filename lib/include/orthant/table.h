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

typedef enum ot_axis_order { OT_AXES_UNNAMED = 0, OT_AXES_X_FIRST, OT_AXES_Y_FIRST } ot_axis_order;

/* The order in which several inputs give their coordinates. Longitude and east count as x. The
 * first table that names its axes sets this, and later ones that name theirs follow it. Set it
 * yourself for an input that is georeferenced. */
typedef struct ot_axes {
    ot_axis_order order;
    bool geographic; /* they are longitude and latitude */
} ot_axes;

/* Makes a table whose values are not yet set. Fails with OT_ENOMEM; `out` is then empty. */
ot_status ot_table_create(ot_table *out, size_t rows, size_t columns, ot_error *err);

/* Releases a table that the library made, and leaves it empty. */
void ot_table_free(ot_table *table);

#ifdef __cplusplus
}
#endif
#endif
