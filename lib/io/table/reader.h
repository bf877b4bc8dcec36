/* Reading a table in batches, whatever its format. */
#ifndef OT_IO_TABLE_READER_H
#define OT_IO_TABLE_READER_H

#include <math.h>

#include "base/bigint.h"
#include "io/npy.h"
#include "io/points/fields.h"
#include "io/table/layout/layout.h"
#include "io/table/records.h"
#include "stream/blocks.h"

/* Some rows of a table. Start from zero; each read reuses the memory of the last. */
typedef struct {
    size_t rows;
    size_t first_row;  /* how many came before these */
    ot_doubles values; /* the used columns, row by row */

    /* With keep_lines, in text: each row's line, and the rows that follow a blank one. */
    ot_sizes lines, breaks;

    /* With keep_records: in text, the records end to end; else all the columns' values. */
    ot_bytes text;
    ot_sizes text_ends;
    ot_doubles whole_rows;

    OT_ARRAY(ot_bigint) keys; /* of OT_ROWS_KEYS */
    ot_sizes missing;         /* with keep_missing: the rows that lack a value, which is NaN */
} ot_table_batch;

/* It points into itself, so it must not be moved. */
typedef struct ot_table_reader {
    ot_source *source;
    ot_table_request request;
    ot_table_layout layout;
    bool is_text, has_ended;
    size_t rows_read;

    ot_sizes missing; /* the numbers of all records so far that lack a value */
    size_t first_missing_line;

    ot_records records;      /* text */
    ot_text_blocks blocks;   /* text */
    size_t rows_above_empty; /* text: above the first row of empty cells */
    bool after_blank;        /* text */
    double total;            /* text: of the rows' first values */

    ot_scalar type;    /* binary: of the current array */
    size_t rows_left;  /* binary: in it */
    ot_doubles loaded; /* binary: rows that were decoded and are not yet handed out */
    size_t loaded_taken;
    ot_bytes columns; /* binary: the whole of an array that is stored column by column */
    bool is_npy;

    bool (*load)(struct ot_table_reader *reader); /* a point format's way to fill `loaded` */
    OT_ARRAY(ot_record_field) fields;
    size_t record_size;
    ot_periodic_cell cell;
} ot_table_reader;

/* Finds the format and the layout. Close the reader even if this fails; the source stays the
 * caller's. Here and below, the message goes to the source's ot_error. */
ot_status ot_table_reader_open(ot_table_reader *reader, ot_source *source,
                               const ot_table_request *request);
void ot_table_reader_close(ot_table_reader *reader);

/* Replaces `batch` with the next rows: at most `max_rows`, and none only at the end. A text pipe
 * that falls idle ends the batch early, unless `max_rows` is OT_ALL_ROWS. */
#define OT_ALL_ROWS SIZE_MAX
ot_status ot_table_reader_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows);

/* Fails, blaming a row of the batch by its line (with keep_lines) or else its number. */
OT_PRINTF(4, 5)
ot_status ot_table_reader_blame(ot_table_reader *reader, const ot_table_batch *batch, size_t row,
                                const char *format, ...);

/* Reads a whole table from an open source. */
ot_status ot_table_read_from(ot_table *out, ot_source *source, const ot_table_request *request);

/* Opens a source for a table: raw numbers must not be taken for UTF-16. */
ot_status ot_table_source_open(ot_source *source, const char *path, const ot_table_options *options,
                               ot_error *err);

/* A view of the batch's values. */
static inline ot_table ot_table_batch_values(const ot_table_batch *batch,
                                             const ot_table_reader *reader)
{
    return (ot_table){batch->rows, reader->layout.used, batch->values.items};
}

/* A row's text as it was, with keep_records. */
static inline ot_text ot_table_batch_record(const ot_table_batch *batch, size_t row)
{
    return (ot_text){batch->text.items + (row ? batch->text_ends.items[row - 1] : 0),
                     batch->text.items + batch->text_ends.items[row]};
}

void ot_table_batch_free(ot_table_batch *batch);

/* Rows that lack a value: missing.c */

/* The number of the record that is the row-th of those that are not missing. */
size_t ot_record_of_row(const ot_sizes *missing, size_t row);

bool ot_table_batch_lacks(const ot_table_batch *batch, size_t row);

/* Two ways to compute without them. The first moves the other rows' values together, and gives a
 * view of those. The second gives them a whole row's values; false if there is none. */
ot_table ot_table_batch_close_up(ot_table_batch *batch, const ot_table_reader *reader);
bool ot_table_batch_fill_in(ot_table_batch *batch, const ot_table_reader *reader);

void ot_table_batch_drop_missing(ot_table_batch *batch, const ot_table_reader *reader);

/* The two kinds of table behind the reader. */
ot_status ot_text_table_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows);
ot_status ot_binary_table_next(ot_table_reader *reader, ot_table_batch *batch, size_t max_rows);

/* For OT_ROWS_KEYS, these add to the batch's keys: those of its records, or of some loaded rows. */
ot_status ot_text_table_keys(ot_table_reader *reader, ot_table_batch *batch);
ot_status ot_binary_table_keys(ot_table_reader *reader, ot_table_batch *batch, double *values,
                               size_t rows);

/* Keys of 64 bits are loaded as they are, and become doubles only in ot_binary_table_keys(). */
static inline bool ot_table_reader_loads_bits(const ot_table_reader *reader)
{
    return reader->request.kind == OT_ROWS_KEYS && reader->type.size == 8 &&
           reader->type.kind != 'f';
}

/* To end a message with, where the option applies. */
static inline const char *ot_missing_advice(const ot_table_request *request)
{
    bool applies = request->kind == OT_ROWS_POINTS || request->kind == OT_ROWS_SAMPLES ||
                   request->kind == OT_ROWS_SOURCES || request->kind == OT_ROWS_BOXES;
    return applies ? "; `skip_missing` passes over such rows" : "";
}

static inline bool ot_table_request_allows(const ot_table_request *request, double value)
{
    return isfinite(value) || (isnan(value) ? request->allow_nan : request->allow_infinite);
}

#endif
