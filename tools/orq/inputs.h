/* orq's two tables, and the dimension that they must agree on. */
#ifndef ORQ_INPUTS_H
#define ORQ_INPUTS_H

#include "tools/cli/tables.h"

typedef enum { ORQ_OWN_POINTS, ORQ_CENTRES, ORQ_BOXES } orq_second_table;

typedef struct {
    orq_second_table second;
    size_t dim;
    cli_table points;  /* read whole */
    cli_table queries; /* read a batch at a time */
    bool is_last_batch;
} orq_inputs;

/* Set `second` first. Close the inputs even if this fails. */
ot_status orq_inputs_open(cli_context *cli, orq_inputs *inputs, bool keep_point_records);

/* Reads and checks the next queries; there are none only at the end. */
ot_status orq_inputs_next(cli_context *cli, orq_inputs *inputs);

void orq_inputs_close(orq_inputs *inputs);

#endif
