/* Reading terms in two steps, since their dimension may have to come from the points. */
#ifndef OT_IO_TERMS_READ_H
#define OT_IO_TERMS_READ_H

#include <orthant/terms.h>

#include "io/table/reader.h"

/* It points into itself, so it must not be moved. */
typedef struct {
    ot_terms_options options;
    ot_terms terms; /* at first what the options and the terms line say; dim may be 0 */
    ot_source source;
    ot_table_reader table;
    ot_table_batch rows;
} ot_terms_reader;

/* Reads the whole file. Close the reader even if this fails. */
ot_status ot_terms_reader_open(ot_terms_reader *reader, const char *path,
                               const ot_terms_options *options, bool keep_records, ot_error *err);

/* Completes and checks `reader->terms`. `dim` serves if they have none yet, and may be 0. */
ot_status ot_terms_reader_finish(ot_terms_reader *reader, int dim);

/* Releases the terms too. */
void ot_terms_reader_close(ot_terms_reader *reader);

#endif
