/* The records at the top of a text table. They are read only as a question needs them, since the
 * writer may be waiting for an answer to its first row. */
#ifndef OT_IO_TABLE_LAYOUT_SAMPLE_H
#define OT_IO_TABLE_LAYOUT_SAMPLE_H

#include "io/table/cell.h"
#include "io/table/request.h"

enum { OT_SAMPLE_ROWS = 100 };

typedef struct {
    size_t start, end;             /* offsets among the source's unread bytes */
    ot_record_place before, after; /* it */
    ot_dialect dialect;            /* with its own width */
    size_t numbers;
    bool has_rival; /* commas would split it nearly as well as its semicolons do */
} ot_sample_row;

/* Start from zero, with `source` and `request` set. Failures stick to the source. */
typedef struct {
    ot_source *source;
    const ot_table_request *request;
    ot_sample_row rows[OT_SAMPLE_ROWS]; /* no comments or blank lines */
    size_t count;
    ot_sample_row comment;          /* the last one above the rows, without its # */
    ot_record_place below_comments; /* those that cannot be records, as #cats may */
    bool says_undirected, says_bipartite, is_konect; /* in those comments */
    bool has_hashed_rows, takes_hashed_rows;         /* records that start with # */
    ot_record_place end;

    ot_sample_row *model;        /* plainly data; it gives the dialect. NULL if there is none */
    const ot_sample_row *header; /* may be NULL, or the comment */
    bool has_row_names;          /* the header is one name short */
    ot_cells cells;              /* of the row last split */
    const ot_sample_row
        *split_row; /* that row, if they are still valid and in the model's dialect */
} ot_sample;

/* The index-th row; NULL past the end of the table or of the sample. */
ot_sample_row *ot_sample_at(ot_sample *sample, size_t index);

ot_text ot_sample_text(const ot_sample *sample, const ot_sample_row *row);
size_t ot_sample_line(const ot_sample *sample, const ot_sample_row *row);

/* Fills `sample->cells`, which hold until the sample grows. False if memory runs out. */
bool ot_sample_split(ot_sample *sample, const ot_sample_row *row, const ot_dialect *dialect);

/* A cell of the index-th row from the model on. False if there is no such row, or, without `wait`,
 * if it has not arrived. */
bool ot_sample_cell(ot_sample *sample, size_t index, size_t column, bool wait, ot_text *cell);

/* What the column's first cell is that is not missing; without `wait`, its very first. */
ot_cell_kind ot_sample_column(ot_sample *sample, size_t column, bool wait);

/* Over how many rows the first column counts up from 0 or 1; 0 if one of them does not. */
size_t ot_sample_counts_rows(ot_sample *sample);

/* Sets the model of a table of numbers. */
void ot_sample_find_model(ot_sample *sample);

#endif
