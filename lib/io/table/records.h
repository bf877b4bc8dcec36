/* The records below a layout, one by one and with care: the way of every row that is not plain,
 * in tables of numbers and of edges alike. */
#ifndef OT_IO_TABLE_RECORDS_H
#define OT_IO_TABLE_RECORDS_H

#include "io/table/cell.h"
#include "io/table/request.h"

/* Start from zero, with the first three set. Failures stick to the source. */
typedef struct {
    ot_source *source;
    const ot_table_request *request;
    ot_table_layout *layout;

    ot_text text; /* the last record, until the source reads on */
    size_t line;  /* where it starts */
    ot_cells cells;

    size_t empty_line; /* the first row of nothing but separators */
    bool has_noted_hash, has_noted_empty;
} ot_records;

/* Consumes a line or a record, and tells its kind. For data, `cells` is as wide as the layout.
 * False at the end, or on failure. */
bool ot_records_next(ot_records *records, ot_line_kind *kind);

/* Takes note of the decimal mark of a cell. Fails or doubts if it could as well group thousands. */
ot_status ot_records_adopt_mark(ot_records *records, size_t column, char mark);

/* Tells of `count` rows that `skip_missing` passed over, the first of them on `line`. */
ot_status ot_note_missing(ot_source *source, size_t count, size_t line);

#endif
