/* Reading one rank's share of a grid. */
#ifndef MPI_SHARE_READER_H
#define MPI_SHARE_READER_H

#include "data/share.h"
#include "io/grid/read.h"
#include "tools/cli/cli.h"

/* Fills `values` with the nodes that the share holds, halos included. All ranks call it. */
ot_status share_read(cli_context *cli, double *values, const ot_grid_location *location,
                     const ot_share *share);

#endif
