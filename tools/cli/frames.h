/* From the grid options to a grid's geometry. */
#ifndef CLI_FRAMES_H
#define CLI_FRAMES_H

#include "data/frame_fit.h"
#include "tools/cli/cli.h"

/* The dimension that lists among the grid options imply, or 0. */
int cli_grid_dim(const cli_context *cli);

/* The geometry of the --like grid; its dimension is 0 without that option. */
ot_status cli_read_like(cli_context *cli, ot_frame *like);

/* The geometry of a grid that is to be made. */
ot_status cli_choose_frame(cli_context *cli, ot_frame *frame, const ot_frame_defaults *defaults);

/* Lets the options override the geometry of a grid that was read; its sizes must stay. */
ot_status cli_override_frame(cli_context *cli, ot_frame *frame, const ot_frame *like);

#endif
