/* From the grid options to a grid's geometry. */
#ifndef CLI_FRAMES_H
#define CLI_FRAMES_H

#include "data/frame_fit.h"
#include "io/grid/read.h"
#include "tools/cli/cli.h"

/* The dimension that lists among the grid options imply, or 0. */
int cli_grid_dim(const cli_context *cli);

/* Notes an input's place in `cli->world`. Fails if it is at odds with an earlier input's. */
ot_status cli_adopt_world(cli_context *cli, const ot_world *world, const char *path);

/* These read a grid as the options ask, and adopt its place, unless --like gives one. */
ot_status cli_read_grid(cli_context *cli, ot_grid *grid, const char *path);
ot_status cli_read_grid_from(cli_context *cli, ot_grid *grid, ot_source *source);
ot_status cli_locate_grid(cli_context *cli, ot_grid_location *location, const char *path);

/* The geometry of the --like grid; its dimension is 0 without that option. Adopts its place. */
ot_status cli_read_like(cli_context *cli, ot_frame *like);

/* The geometry of a grid that is to be made. */
ot_status cli_choose_frame(cli_context *cli, ot_frame *frame, const ot_frame_defaults *defaults);

/* Lets the options override the geometry of a grid that was read; its sizes must stay. */
ot_status cli_override_frame(cli_context *cli, ot_frame *frame, const ot_frame *like);

#endif
