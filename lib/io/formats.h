/* Telling a format from the start of a stream, without consuming it. */
#ifndef OT_IO_FORMATS_H
#define OT_IO_FORMATS_H

#include "stream/source.h"

typedef enum {
    OT_FORMAT_TEXT, /* any other text, or nothing */
    OT_FORMAT_NPY,
    OT_FORMAT_OBJ,
    OT_FORMAT_OFF,
    OT_FORMAT_PLY,
    OT_FORMAT_STL_TEXT,
    OT_FORMAT_STL_BINARY, /* has no signature, so this is any other binary data */
    OT_FORMAT_NRRD,
    OT_FORMAT_ASC,
    OT_FORMAT_PGM,
    OT_FORMAT_PNG,
    OT_FORMAT_DIMACS,
    OT_FORMAT_MATRIX_MARKET,
    OT_FORMAT_FOREIGN /* known, and not read here */
} ot_format;

/* Waits for nothing beyond the first line that holds a number, so a coprocess is not stalled. */
ot_format ot_sniff(ot_source *source);

/* Unlike ot_sniff(), this looks past many comments, also ones that could be data. */
bool ot_sniff_dimacs(ot_source *source);

/* Fails, saying what the stream is and what was `expected` instead. */
ot_status ot_fail_format(ot_source *source, const char *expected);

#endif
