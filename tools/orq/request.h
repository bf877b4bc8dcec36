/* orq's options, and what they ask of the library. */
#ifndef ORQ_REQUEST_H
#define ORQ_REQUEST_H

#include "tools/orq/printer.h"

typedef struct {
    cli_numbers around;
    double radius, margin, cell_size;
    int nearest, leaf_size;
    bool no_self, count, list, records, distance, periodic, contact;
} orq_arguments;

/* Fails for options that do not go together. */
ot_status orq_check_arguments(cli_context *cli, const orq_arguments *args);

ot_orq_shape orq_shape(const cli_context *cli, const orq_arguments *args);
orq_form orq_output_form(const orq_arguments *args);

/* All but the rows of the queries, and which of them to expect. */
ot_status orq_make_request(cli_context *cli, const orq_arguments *args, size_t dim,
                           ot_orq_options *options, ot_orq_queries *queries);

/* The whole of a run. */
ot_status orq_run(cli_context *cli, void *arguments);

#endif
