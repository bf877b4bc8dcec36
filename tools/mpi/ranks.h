/* A tool's run on all the ranks of MPI_COMM_WORLD. */
#ifndef MPI_RANKS_H
#define MPI_RANKS_H

#include "tools/cli/cli.h"

/* The shared options for tables and pictures as output. */
#define RANKS_LACK "append header digits first-id slice component draw mark y-down"

/* cli_main() between the start and the end of MPI. It gives the tool its communicator. */
int ranks_main(cli_tool tool, void *arguments, int argc, char **argv);

/* What a run does first: checks the output's name, and settles the number of threads. */
ot_status ranks_prepare(cli_context *cli);

#endif
