/* A file that all ranks read or write together, each its own runs of bytes, in rounds.
 * Collective calls let MPI merge the ranks' short runs into long ones. */
#ifndef MPI_SHARED_FILE_H
#define MPI_SHARED_FILE_H

#include <mpi.h>

#include "tools/cli/cli.h"

typedef struct {
    cli_context *cli;
    const char *name; /* for messages */
    bool writes, is_open;
    MPI_File handle;
    int alias; /* if positive, the descriptor by which MPI was given the file */

    /* The next round. */
    ot_bytes bytes;
    OT_ARRAY(MPI_Aint) starts;
    OT_ARRAY(int) lengths;
} shared_file;

/* Set the first three fields before. Close the file even if this fails. */
ot_status shared_file_open(shared_file *file, const char *path);

/* Adds a run after those of the round so far, and gives its place in `bytes`, which lasts until
 * the next call. NULL if memory runs out. */
char *shared_file_add(shared_file *file, size_t start, size_t length);

bool shared_file_has_round(const shared_file *file); /* enough for one */

/* Moves the runs between the file and `bytes`. What was read stays there until the next run. */
ot_status shared_file_transfer(shared_file *file);

/* Sits out the others' remaining rounds, and gives the status of all. */
ot_status shared_file_close(shared_file *file, ot_status status);

#endif
