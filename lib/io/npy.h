/* The header of NumPy's array files, which hold tables as well as grids. */
#ifndef OT_IO_NPY_H
#define OT_IO_NPY_H

#include "stream/scalar.h"

#define OT_NPY_MAGIC "\x93NUMPY"

enum { OT_NPY_MAX_RANK = 4, OT_NPY_HEADER_SIZE = 192 };

typedef struct {
    ot_scalar type;
    bool fortran_order; /* the first index runs fastest */
    int rank;
    size_t shape[OT_NPY_MAX_RANK];
} ot_npy_header;

ot_status ot_npy_read_header(ot_npy_header *header, ot_source *source);

/* The same, but consumes nothing and reports nothing. False if it cannot be read. */
bool ot_npy_peek_header(ot_npy_header *header, ot_source *source);

/* After that: a parsed header does not tell booleans from bytes. */
bool ot_npy_is_boolean(const ot_source *source);

/* Always of one size, so that it can be rewritten when the shape is known. */
void ot_npy_format_header(char to[OT_NPY_HEADER_SIZE], const ot_npy_header *header);

#endif
