/* Printing orq's answers as they come, a bounded number of rows at a time. */
#ifndef ORQ_PRINTER_H
#define ORQ_PRINTER_H

#include <orthant/orq.h>

#include "io/table/join.h"
#include "orq/contact.h"
#include "tools/cli/rows.h"

typedef enum { ORQ_PAIRS, ORQ_COUNTS, ORQ_LISTS, ORQ_RECORDS } orq_form;

/* Fill in the first part, and leave the rest zero. It must not be moved once open. */
typedef struct {
    cli_context *cli;
    orq_form form;
    bool distances;
    bool is_contact;
    const ot_table_batch *points, *queries; /* for their rows that lack a value; or NULL */
    size_t next_query;                      /* the first row of `queries` not yet printed */
    const cli_table *echoed;   /* the points for --records, the queries for --append; or NULL */
    const cli_table *joined;   /* the queries, if their records precede the points'; or NULL */
    const ot_mesh *own_mesh;   /* if not NULL, a face does not find its own vertices */
    const ot_mesh *moved_mesh; /* if not NULL, nor those that do not pass through it on the way */
    size_t list_length;        /* if all lists have the same, so that they fit an array */
    size_t first_query;        /* of the search under way */

    uint64_t pairs;
    cli_rows rows;
    ot_column *columns;

    OT_ARRAY(int64_t) list;
    ot_orq_face face; /* of `own_mesh` */
    ot_ids others;
    ot_doubles times;
    ot_table_join join;
    cli_table joined_rows; /* those that wait to be written */
} orq_printer;

/* Close it even if this fails. */
ot_status orq_printer_open(orq_printer *printer);

/* Its context is the printer. */
ot_orq_receiver orq_print;

/* Completes the table if `status` is OT_OK, and gives the status after that. */
ot_status orq_printer_close(orq_printer *printer, ot_status status);

/* Ends a search: the queries after the last that was answered lack a value. */
ot_status orq_print_last_gaps(orq_printer *printer);

#endif
