/* Writing a table in batches, as text or binary, with or without the input's records. */
#ifndef OT_IO_TABLE_WRITER_H
#define OT_IO_TABLE_WRITER_H

#include "io/table/reader.h"
#include "stream/sink.h"

/* What a column's 8-byte values are. */
typedef enum {
    OT_REAL,    /* double */
    OT_WHOLE,   /* double, holding an integer */
    OT_INTEGER, /* int64_t */
    OT_KEY,     /* uint64_t */
    OT_NAME,    /* const char *, in the text formats alone */
    OT_WIDE_KEY /* const ot_bigint * */
} ot_column_type;

/* One of the 8-byte values that a writer is given. */
typedef union {
    double real;
    int64_t integer;
    uint64_t key;
    const char *name;
    const ot_bigint *wide_key;
} ot_value;

typedef struct {
    char name[32]; /* without a first name there is no header */
    ot_column_type type;
} ot_column;

typedef struct {
    const char *format; /* NULL: by the extension, else as the echoed input, else text */
    int digits;
    bool header;          /* also where it is not the default */
    bool is_continuation; /* of text that has its header already */
    int threads;
    const ot_column *columns; /* after any echoed ones; must outlive the writer */
    size_t column_count;
    const ot_table_reader *echo; /* with keep_records; its records start each row */
    bool has_rows;               /* knowing the count saves spooling npy for a pipe */
    size_t rows;
    bool is_curves; /* the rows are vertices, of one curve between blank lines or for one id */
    const ot_world *world; /* for a map format; may be NULL */
    const ot_notes *notes;
} ot_table_style;

/* Which input records to echo: row r gets record picks[r], or record r without picks. */
typedef struct {
    const ot_table_batch *batch;
    const uint32_t *picks;
} ot_echo;

typedef struct {
    ot_sink *sink;
    ot_table_style style;
    const struct ot_format *format;
    ot_dialect dialect;
    bool echoes_verbatim;
    const ot_table_batch *gaps; /* may be set: in text, its missing rows have -1 even for keys */
    ot_column_type binary_type;
    size_t rows_written;
    ot_sink spool;
    struct ot_text_chunk *chunks; /* what the threads format into */
    size_t chunk_count;

    /* For a format of points. Until the end, the writer is one of CSV into the spool. */
    struct {
        const struct ot_format *format;
        ot_sink *sink, spool;
        size_t dim, columns[3];
        bool is_wkt; /* the first of the columns holds the whole point */
    } points;
} ot_table_writer;

/* Writes the header. Close the writer even if this fails; the sink stays the caller's.
 * Here and below, the message goes to the sink's ot_error. */
ot_status ot_table_writer_open(ot_table_writer *writer, ot_sink *sink, const ot_table_style *style);

/* `values` holds column_count 8-byte values a row. `echo` is NULL unless the style has one. */
ot_status ot_table_writer_rows(ot_table_writer *writer, const void *values, size_t rows,
                               const ot_echo *echo);

/* One row of any number of values of one type; none makes a blank line. Binary formats refuse
 * a row that is not as wide as the rest. */
ot_status ot_table_writer_list(ot_table_writer *writer, const void *values, size_t count,
                               ot_column_type type);

/* Completes the table if `status` is OT_OK, and gives the status after that. The sink is then ready
 * to commit. */
ot_status ot_table_writer_close(ot_table_writer *writer, ot_status status);

/* All three steps for a whole table. */
ot_status ot_table_write_to(ot_sink *sink, ot_table_style style, const void *values, size_t rows,
                            const ot_echo *echo);

#endif
