/* Grids out, as the shared options ask. */
#ifndef CLI_GRIDS_H
#define CLI_GRIDS_H

#include "tools/cli/frames.h"

/* Fails early if the options for output do not suit a grid. */
ot_status cli_expect_grid_output(cli_context *cli);

/* For a grid that is streamed and never held. One too large for memory is of no use to its reader,
 * and is far more likely a slip than a wish to fill the disk. */
ot_status cli_expect_grid_to_fit(cli_context *cli, const ot_frame *frame, size_t components);

/* The options for output, with the place that the inputs have given. */
const ot_write_options *cli_grid_write_options(cli_context *cli);

ot_status cli_write_grid(cli_context *cli, const ot_grid *grid);

/* Fails if --type f32 would round some of so many numbers of `things`. */
ot_status cli_expect_exact_numbers(cli_context *cli, size_t count, const char *things);

/* A function to sample at the nodes of a grid. */
typedef struct {
    ot_frame frame;
    ot_vec3 last; /* the last node's position, for a tool to mend its rounding */
    size_t components;
    size_t batch; /* the least nodes to ask for at once */
    ot_status (*answer)(void *context, double *answers, const ot_table *points);
    void *context;
} cli_sampling;

/* Streams the nodes through `answer` to the output, and shows the progress. */
ot_status cli_answer_nodes(cli_context *cli, const cli_sampling *sampling);

#endif
