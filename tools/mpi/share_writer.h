/* Writing a grid of which each rank has a share. */
#ifndef MPI_SHARE_WRITER_H
#define MPI_SHARE_WRITER_H

#include <limits.h>

#include "data/share.h"
#include "tools/mpi/shared_file.h"

typedef struct {
    shared_file file;
    ot_share share;
    size_t components, value_size, rows_taken;
    struct {
        size_t header_size;
        bool in_planes; /* one component after another, not node by node */
        char path[PATH_MAX];
    } layout;
} share_writer;

/* Writes the header. Close the writer even if this fails. */
ot_status share_writer_open(share_writer *writer, cli_context *cli, const ot_frame *frame,
                            const ot_share *share, size_t components);

/* The next nodes that the share holds, in whole rows. Those of the halos are passed over. */
ot_status share_writer_put(void *share_writer_address, const double *values, size_t nodes);

/* Gives the status of all ranks. A writer of zeros may be closed too. */
ot_status share_writer_close(share_writer *writer, ot_status status);

#endif
