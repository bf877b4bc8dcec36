/* What a table's reader keeps for the point formats. */
#ifndef OT_IO_POINTS_FIELDS_H
#define OT_IO_POINTS_FIELDS_H

#include "stream/scalar.h"

/* A number within a record. Its value is (stored + offset) / divisor. */
typedef struct {
    size_t at;
    ot_scalar type;
    unsigned char shift, bits; /* of a byte that it shares; `bits` is 0 if it has all of it */
    double offset, divisor;    /* the latter is 0 for a number that is not scaled */
} ot_record_field;

/* The simulation cell that an extended XYZ file or a LAMMPS dump states. */
typedef struct {
    bool is_stated;
    bool is_skewed; /* some side is not along its axis */
    bool is_periodic[3];
    double origin[3];
    double sides[3][3]; /* a vector each */
} ot_periodic_cell;

#endif
