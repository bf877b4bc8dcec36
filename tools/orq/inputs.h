/* orq's two tables, and the dimension that they must agree on. */
#ifndef ORQ_INPUTS_H
#define ORQ_INPUTS_H

#include "tools/orq/request.h"

typedef enum { ORQ_OWN_POINTS, ORQ_CENTRES, ORQ_BOXES } orq_second_table;

typedef struct {
    const orq_arguments *args;
    orq_second_table second;
    bool keeps_points; /* their records */

    size_t dim;
    ot_axes axes;      /* of places */
    cli_table points;  /* read whole */
    cli_table queries; /* read a batch at a time */
    bool is_last_batch;
    ot_doubles radii; /* with --radius COLUMN: of the centres at hand that lack no value */
} orq_inputs;

/* Set the first three fields. Close the inputs even if this fails. */
ot_status orq_inputs_open(cli_context *cli, orq_inputs *inputs);

/* Reads and checks the next queries; there are none only at the end. */
ot_status orq_inputs_next(cli_context *cli, orq_inputs *inputs);

void orq_inputs_close(orq_inputs *inputs);

#endif
