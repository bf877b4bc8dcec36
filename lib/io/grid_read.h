/* A grid from a stream in any of the formats. */
#ifndef OT_IO_GRID_READ_H
#define OT_IO_GRID_READ_H

#include <orthant/io.h>

#include "io/source.h"

/* Does the stream seem to be a grid? An npy array may be a table as well. */
bool ot_is_grid(ot_source *source);

/* ot_grid_read() on an open source. */
ot_status ot_grid_read_from(ot_grid *out, ot_source *source);

/* The geometry of a grid, without holding binary values in memory. */
ot_status ot_frame_read(ot_frame *out, const char *path, ot_error *err);

#endif
