/* Keeping the batches of a table, to use them later or in another order. Binary rows are kept
 * once, in the file's own type, so they take no more memory than they did there. */
#ifndef OT_IO_TABLE_STORE_H
#define OT_IO_TABLE_STORE_H

#include "io/table/reader.h"

/* Start from zero, with `reader` and `keeps_values` set. Records are kept if the reader's are. */
typedef struct {
    const ot_table_reader *reader;
    bool keeps_values;

    size_t rows;
    ot_scalar type;
    ot_bytes numbers;       /* whole binary rows, or else the values */
    ot_table_batch records; /* in text */
    ot_doubles scratch;
} ot_table_store;

/* All three are false if memory runs out. */
bool ot_table_store_add(ot_table_store *store, const ot_table_batch *batch);

/* A view of some rows' values, which is valid until the next call. */
bool ot_table_store_values(ot_table_store *store, ot_table *view, size_t first, size_t rows);

/* Replaces the records of `batch` with those picked, or with those from `first` on. */
bool ot_table_store_records(const ot_table_store *store, ot_table_batch *batch,
                            const uint32_t *picks, size_t first, size_t rows);

void ot_table_store_free(ot_table_store *store);

#endif
