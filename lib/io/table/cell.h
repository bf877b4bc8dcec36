/* What a cell of a text table holds. */
#ifndef OT_IO_TABLE_CELL_H
#define OT_IO_TABLE_CELL_H

#include "text/text.h"

typedef enum {
    OT_CELL_MISSING, /* empty, NA and the like */
    OT_CELL_NUMBER,  /* NaN too */
    OT_CELL_GARBLED, /* "1 234" or "1.234,5": meant as a number, so not to be passed over */
    OT_CELL_POINT,   /* in well-known text (WKT) */
    OT_CELL_WORDS
} ot_cell_kind;

ot_cell_kind ot_cell_kind_of(ot_text cell, char separator);

/* Is this a number, with a decimal mark that the separator allows? Tells the mark, or 0. */
bool ot_cell_to_real(ot_text cell, char separator, double *value, char *mark);
bool ot_cell_is_real(ot_text cell, char separator);

/* Such as 1,234 or 1.234, which may be a thousand, or one and a bit. */
bool ot_cell_may_group_thousands(ot_text cell, char mark);

/* Reads POINT (x y) or POINT Z (x y z), and gives the dimension; 0 if it is neither. */
size_t ot_cell_to_point(ot_text cell, double point[3]);

#endif
