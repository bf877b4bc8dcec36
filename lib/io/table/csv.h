/* Text tables as records and cells, before anything is taken for a number. */
#ifndef OT_IO_TABLE_CSV_H
#define OT_IO_TABLE_CSV_H

#include "stream/source.h"

typedef struct {
    char separator; /* ',', ';', '\t', or ' ' for any run of spaces and tabs */
    char mark;      /* the decimal mark; 0 while no number has shown it */
} ot_dialect;

typedef OT_ARRAY(ot_text) ot_cells;

typedef enum { OT_LINE_DATA, OT_LINE_BLANK, OT_LINE_COMMENT } ot_line_kind;

/* A spreadsheet's empty row, which is only separators, is blank. */
ot_line_kind ot_line_kind_of(ot_text line);

/* The next line that is neither blank nor a comment, trimmed. False at the end. */
bool ot_next_data_line(ot_source *source, ot_text *line);

/* The separator that this record seems to use. */
char ot_guess_separator(ot_text record);

/* Replaces `cells` with the record's: trimmed, and without their outer quotes or a trailing
 * comment. A quote within a cell stays doubled. False if memory runs out. */
bool ot_cells_split(ot_cells *cells, ot_text record, char separator);

/* A spreadsheet would run such a cell, quoted or not. So in a file of commas or semicolons it is
 * written behind an apostrophe, which splitting takes off again. */
bool ot_cell_is_formula(ot_text cell, char separator);

/* Is this a number, with a decimal mark that the separator allows? Tells the mark, or 0. */
bool ot_cell_to_real(ot_text cell, char separator, double *value, char *mark);
bool ot_cell_is_real(ot_text cell, char separator);

/* Notes the decimal mark of a cell on this line. Fails if it could as well group thousands. */
ot_status ot_dialect_adopt_mark(ot_dialect *dialect, char mark, ot_text cell, ot_source *source,
                                size_t line);

/* A place among the unread records of a source. Zero is the start. */
typedef struct {
    size_t offset;
    size_t lines; /* before `offset` */
} ot_record_place;

/* The record at `*place`: a line, or several if a quoted cell spans them. Moves `*place` past
 * it, and consumes nothing. False at the end, or if a quote is never closed. */
bool ot_peek_record(ot_source *source, ot_record_place *place, ot_text *record);

#endif
