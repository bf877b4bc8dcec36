/* What a tool wants of a table, and what is decided about the table in answer. */
#ifndef OT_IO_TABLE_REQUEST_H
#define OT_IO_TABLE_REQUEST_H

#include "io/table/csv.h"

enum { OT_COLUMN_LIMIT = 1 << 20 };

/* What the rows are, and so which values a row gives. */
typedef enum {
    OT_ROWS_POINTS,  /* coordinates */
    OT_ROWS_NUMBERS, /* every numeric column */
    OT_ROWS_KEYS,    /* one whole number, read exactly into the batch's keys */
    OT_ROWS_SAMPLES, /* coordinates and a value */
    OT_ROWS_SOURCES, /* coordinates and perhaps a start time */
    OT_ROWS_BOXES,   /* lows and highs */
    OT_ROWS_TERMS,   /* a box and coefficients */
    OT_ROWS_CELLS,   /* a level and a box */
    OT_ROWS_HATS,    /* levels, indices and perhaps a surplus */
    OT_ROWS_EDGES    /* see ot_edge_role */
} ot_row_kind;

typedef enum {
    OT_FROM,
    OT_TO,
    OT_WEIGHT,
    OT_REVERSE_COST,
    OT_DIRECTED_FLAG,
    OT_EDGE_TYPE,
    OT_EDGE_ROLES
} ot_edge_role;

typedef struct {
    ot_table_options options; /* the user's wishes */
    ot_row_kind kind;
    int expected_dim;      /* what the other input suggests, where the user says nothing */
    int suggested_dim;     /* likewise, but only to settle whether a named height is an axis */
    const char *set_aside; /* a column, by name or number, that is not taken by its position */
    bool allow_infinite;
    bool allow_nan;
    bool may_be_empty; /* no rows is no error, and so gets a note */
    bool may_be_text;  /* `options.raw` was meant for another input, and perhaps for this one */
    bool has_breaks;   /* a row of NaN is as a blank line */
    bool keep_missing; /* rows that `options.skip_missing` passes over stay in the batch */
    bool keep_records; /* to echo them */
    bool keep_lines;   /* to blame one later, or to see the blank lines between rows */
} ot_table_request;

/* How many values the request fixes for a row; 0 if that is left to the table. */
static inline size_t ot_table_request_dim(const ot_table_request *request)
{
    if (!request->options.columns)
        return (size_t)(request->options.dim ? request->options.dim : request->expected_dim);
    size_t count = 1;
    for (const char *c = request->options.columns; *c; c++)
        count += *c == ',';
    return count;
}

/* What becomes of a column: its place among the values, or one of these. */
enum {
    OT_COLUMN_IGNORED = -1,
    /* Passed over because its first cell is no number. Should a later one be, that first cell
     * was a mistake, and the columns after it have been taken for what they are not. */
    OT_COLUMN_WORDS = -2,
    OT_COLUMN_POINT = -3 /* well-known text, which gives the first values */
};

/* How sure the roles are. */
typedef enum {
    OT_BY_POSITION, /* nothing speaks for them or against */
    OT_BY_OPTION,
    OT_BY_NAME,
    OT_BY_GUESS /* there has been a note */
} ot_evidence;

/* Reading rows changes nothing here but the decimal mark, once. */
typedef struct {
    size_t width; /* the columns of the file; 0 if it has neither rows nor a header */
    size_t used;  /* the values of a row */
    int *roles;   /* one a column */
    ot_evidence evidence;
    size_t named_dim; /* how many axes the header names, for points or for a box */
    bool is_y_first;  /* the first two values are north and east */
    ot_bytes header;  /* the line as it was; empty if there is none */
    ot_cells names;   /* its cells */

    /* Text only. */
    ot_dialect dialect;
    char first_mark; /* as the first row shows it, else the one that goes with the separator */
    bool shows_mark;
    size_t first_line;
    bool starts_with_words; /* the first column holds words, so one may start with # */
    bool is_undirected;     /* a comment above the edges says so */
} ot_table_layout;

#endif
