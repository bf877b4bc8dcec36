/* Text tables as records and cells, before anything is taken for a number. */
#ifndef OT_IO_TABLE_CSV_H
#define OT_IO_TABLE_CSV_H

#include <orthant/io.h>

#include "stream/source.h"

typedef struct {
    char separator; /* ',', ';', '\t', or ' ' for any run of spaces and tabs */
    char mark;      /* the decimal mark; 0 while no number has shown it */
    ot_comments comments;
    size_t width; /* the cells of a whole record; 0 if that is not known */
} ot_dialect;

typedef OT_ARRAY(ot_text) ot_cells;

typedef enum { OT_LINE_DATA, OT_LINE_BLANK, OT_LINE_COMMENT } ot_line_kind;

/* A spreadsheet's empty row, which is only separators, is blank. */
ot_line_kind ot_line_kind_of(ot_text line);

/* The next line that is neither blank nor a comment, trimmed. False at the end. */
bool ot_next_data_line(ot_source *source, ot_text *line);

/* The separator that this record seems to use, taken by itself. */
char ot_guess_separator(ot_text record);

/* Replaces `cells` with the record's: trimmed, and without their outer quotes or a trailing
 * comment. A quote within a cell stays doubled. False if memory runs out. */
bool ot_record_split(ot_cells *cells, ot_text record, const ot_dialect *dialect);

static inline bool ot_cells_split(ot_cells *cells, ot_text record, char separator)
{
    return ot_record_split(cells, record, &(ot_dialect){.separator = separator});
}

/* Drops the empty cells at the end, but keeps `width` cells. */
void ot_cells_trim(ot_cells *cells, size_t width);

/* A spreadsheet would run such a cell, quoted or not. So unless spaces separate the cells, it is
 * written behind an apostrophe, which splitting takes off again. */
bool ot_cell_is_formula(ot_text cell, char separator);

/* Appends a cell, quoted if need be, and the separator. With `has_pairs`, two quotes in a row stand
 * for one, as in a cell that was read. False if memory runs out. */
bool ot_put_cell(ot_bytes *text, ot_text cell, char separator, bool has_pairs);

/* Python's dictionary of an edge's attributes, which NetworkX writes as a last cell. */
bool ot_cell_is_dictionary(ot_text cell);

/* A place among the unread records of a source. Zero is the start. */
typedef struct {
    size_t offset;
    size_t lines; /* before `offset` */
} ot_record_place;

/* The record at `*place`: a line, or several if a quoted cell spans them. Moves `*place` past
 * it, and consumes nothing. False at the end, or if a quote is never closed. */
bool ot_peek_record(ot_source *source, ot_record_place *place, ot_text *record,
                    const ot_dialect *dialect);

#endif
