/* From the grid options to a grid's geometry; and grids in and out. */
#ifndef CLI_GRIDS_H
#define CLI_GRIDS_H

#include "base/vec3.h"
#include "cli/cli.h"

/* The dimension that lists among the grid options imply, or 0. */
int cli_grid_dim(const cli_context *cli);

/* The geometry of the --like grid; its dimension is 0 without that option. */
ot_status cli_read_like(cli_context *cli, ot_frame *like);

/* What a tool falls back on where the options say nothing. */
typedef struct {
    int dim;
    ot_box3 domain;
    size_t size;   /* nodes on the longest axis */
    ot_frame like; /* from cli_read_like(); takes the place of the two above */
} cli_grid_defaults;

/* The geometry of a grid that is to be made. */
ot_status cli_choose_frame(cli_context *cli, ot_frame *frame, const cli_grid_defaults *defaults);

/* Lets the options override the geometry of a grid that was read; its sizes must stay. */
ot_status cli_override_frame(cli_context *cli, ot_frame *frame, const ot_frame *like);

/* Fails early if the options for output do not suit a grid. */
ot_status cli_expect_grid_output(cli_context *cli);

/* For a grid that is streamed and never held. One too large for memory is of no use to its reader,
 * and is far more likely a slip than a wish to fill the disk. */
ot_status cli_expect_grid_to_fit(cli_context *cli, const ot_frame *frame, size_t components);

ot_status cli_write_grid(cli_context *cli, const ot_grid *grid);

#endif
