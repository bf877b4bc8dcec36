/* A grid from a stream in any of the formats. */
#ifndef OT_IO_GRID_READ_H
#define OT_IO_GRID_READ_H

#include <limits.h>

#include <orthant/io.h>

#include "stream/scalar.h"

/* Does the stream seem to be a grid? An npy array may be a table as well. */
bool ot_is_grid(ot_source *source);

/* Opens a source for a grid: raw numbers must not be taken for UTF-16. */
ot_status ot_grid_source_open(ot_source *source, const char *path, const ot_grid_options *options,
                              ot_error *err);

/* ot_grid_read_placed() on an open source. Here too, `world` and `options` may be NULL. */
ot_status ot_grid_read_from(ot_grid *out, ot_world *world, ot_source *source,
                            const ot_grid_options *options);

/* The geometry of a grid, without holding binary values in memory. */
ot_status ot_frame_read(ot_frame *out, ot_world *world, const char *path,
                        const ot_grid_options *options, ot_error *err);

enum { OT_COMPONENT_AXIS = 3 };

typedef struct {
    size_t size;
    int target;    /* the grid's axis, or OT_COMPONENT_AXIS */
    bool reversed; /* the file starts at the high end */
} ot_file_axis;

/* Where a grid's values lie, for reading only some of them. */
typedef struct {
    ot_frame frame;
    size_t components;
    char path[PATH_MAX]; /* NRRD may keep them in a file of their own */
    size_t offset;
    ot_scalar type;
    int rank;
    ot_file_axis axes[4]; /* fastest first */
} ot_grid_location;

/* Fails unless they are all there, in binary and not compressed. */
ot_status ot_grid_locate(ot_grid_location *out, ot_world *world, const char *path,
                         const ot_grid_options *options, ot_error *err);

#endif
