/* Writing a grid as its nodes become known, x fastest. */
#ifndef OT_IO_GRID_WRITER_H
#define OT_IO_GRID_WRITER_H

#include <orthant/io.h>

#include "data/world.h"
#include "stream/sink.h"

typedef struct {
    ot_sink *sink;
    const struct ot_format *format;
    ot_write_options options;
    ot_frame frame;
    size_t components;
    size_t nodes_written;
    ot_world world;
    ot_affine affine; /* where the nodes are, in the order in which the format gets them */

    /* If that is another order than they come in, they are gathered first. */
    struct {
        bool is_needed;
        ptrdiff_t first, steps[3]; /* in nodes */
        size_t count;
        double *values;
    } reorder;

    /* For formats that cannot write the nodes as they get them. */
    void *held;
    void (*release_held)(void *held); /* NULL for ot_free() */
    ot_grid slice;
    size_t slice_layer;
    ot_mesh curves, marks; /* to go over a picture */
} ot_grid_writer;

/* Fails with OT_EOPTION unless the format, or else the path's extension, suits a grid and the other
 * options. */
ot_status ot_grid_format_check(const ot_write_options *options, const char *path, ot_error *err);

/* Writes the header. Close the writer even if this fails; the sink stays the caller's.
 * Here and below, the message goes to the sink's ot_error. */
ot_status ot_grid_writer_open(ot_grid_writer *writer, ot_sink *sink, const ot_frame *frame,
                              size_t components, const ot_write_options *options);

/* The next `nodes` nodes: whole rows along x. */
ot_status ot_grid_writer_put(ot_grid_writer *writer, const double *values, size_t nodes);

/* Completes the grid if `status` is OT_OK, and gives the status after that. The sink is then ready
 * to commit. */
ot_status ot_grid_writer_close(ot_grid_writer *writer, ot_status status);

/* All three steps for a whole grid. */
ot_status ot_grid_write_to(ot_sink *sink, const ot_grid *grid, const ot_write_options *options);

#endif
