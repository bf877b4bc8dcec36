/* Working out how a table is laid out: where its data starts, and which columns to use. */
#ifndef OT_IO_TABLE_LAYOUT_H
#define OT_IO_TABLE_LAYOUT_H

#include <orthant/io.h>

#include "io/table/csv.h"

enum { OT_COLUMN_LIMIT = 1 << 20 };

/* What a tool wants of a table. */
typedef struct {
    ot_table_options options; /* the user's wishes */
    int expected_dim;         /* what the other input suggests, where the user says nothing */
    bool all_numeric;         /* not points: every numeric column, however many or named */
    bool axes_first;          /* with that: those named x, y and z come before the others */
    bool boxes_first;         /* or: those named as a box's faces, its lows and then its highs */
    bool after_one;           /* but for one other column, which stays before them */
    bool allow_infinite;
    bool allow_nan;
    bool keep_records; /* to echo them */
    bool keep_lines;   /* to blame one later, or to see the blank lines between rows */
    bool as_keys;      /* one column of whole numbers, read exactly into the batch's keys */
} ot_table_request;

/* What becomes of a column: its place among the values, or one of these. */
enum {
    OT_COLUMN_IGNORED = -1,
    /* Passed over because its first cell is no number. Should a later one be, that first cell
     * was a mistake, and the columns after it have been taken for what they are not. */
    OT_COLUMN_WORDS = -2
};

typedef struct {
    size_t width; /* the columns of the file; 0 if it has neither rows nor a header */
    size_t used;  /* the values of a row */
    int *roles;   /* one a column */

    /* Text only. */
    ot_dialect dialect;
    char first_mark; /* as the first row shows it, else the one that goes with the separator */
    ot_bytes header; /* the line as it was; empty if there is none */
    ot_cells names;  /* its cells */
    size_t first_line;
} ot_table_layout;

/* Looks at the start of a text table, and on success consumes what lies above the data.
 * Fails with OT_EOPTION, leaving the source sound and untouched, if the table is too wide to
 * guess its dimension. */
ot_status ot_table_layout_of_text(ot_table_layout *layout, ot_source *source,
                                  const ot_table_request *request);

/* Names the next column of a binary table. False if memory runs out. */
bool ot_table_layout_add_name(ot_table_layout *layout, ot_text name);

/* For a table of `width` numeric columns, of which all or none have been named. */
ot_status ot_table_layout_of_binary(ot_table_layout *layout, ot_source *source,
                                    const ot_table_request *request, size_t width);

void ot_table_layout_free(ot_table_layout *layout);

/* How many values the request fixes for a row; 0 if that is left to the table. */
size_t ot_table_request_dim(const ot_table_request *request);

#endif
