/* orq's options, and what they ask of the library. */
#ifndef ORQ_REQUEST_H
#define ORQ_REQUEST_H

#include "tools/orq/printer.h"

typedef struct {
    double value; /* in metres if it had a unit */
    bool has_unit;
    const char *column; /* of the centres, in place of a value; or NULL */
} orq_radius;

typedef struct {
    cli_numbers around;
    orq_radius radius;
    cli_domain domain;
    const char *query_columns;
    double margin, cell_size;
    int nearest, leaf_size;
    bool no_self, count, list, records, distance, periodic, contact;
    bool geographic, planar, clusters, thin, penetration;
} orq_arguments;

/* Fails for options that do not go together. */
ot_status orq_check_arguments(cli_context *cli, const orq_arguments *args);

ot_orq_shape orq_shape(const cli_context *cli, const orq_arguments *args);
orq_form orq_output_form(const orq_arguments *args);

/* All but the rows of the queries, and which of them to expect. */
ot_status orq_make_request(cli_context *cli, const orq_arguments *args, size_t dim,
                           ot_orq_options *options, ot_orq_queries *queries);

/* Makes the domain the cell that the file of points states. */
ot_status orq_take_cell(cli_context *cli, cli_domain *domain, const cli_table *points);

/* The whole of a run. */
ot_status orq_run(cli_context *cli, void *arguments);

#endif
