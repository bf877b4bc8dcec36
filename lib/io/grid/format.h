/* What the grid formats share. */
#ifndef OT_IO_GRID_FORMAT_H
#define OT_IO_GRID_FORMAT_H

#include "data/world.h"
#include "io/formats.h"
#include "io/grid/read.h"
#include "io/grid/writer.h"
#include "stream/scalar.h"

/* A grid's values in the order of its file. */
typedef struct {
    int rank;
    ot_file_axis axes[4]; /* fastest first */
    ot_frame frame;       /* its sizes are taken from `axes` */
    ot_world world;
    ot_doubles values;
    ot_grid_options options;
    bool may_have_commas;       /* for decimal points, in text */
    bool frame_only;            /* the values need not be kept */
    ot_grid_location *location; /* with that: they must be found as they lie, and noted here */
} ot_stored_grid;

/* Sets up a picture's two axes: x fastest, the top row first, origin 0 and spacing 1. */
void ot_stored_grid_as_image(ot_stored_grid *stored, size_t width, size_t height);

/* Sets the frame, the world and the targets of the axes, of which the sizes are set already and the
 * one of the components is marked. `affine` needs only its space, its steps and its start. */
ot_status ot_stored_grid_place(ot_stored_grid *stored, ot_source *source, ot_affine affine);

/* How many values the axes call for. Fails if that is none, or more than memory could hold. */
ot_status ot_stored_grid_count(const ot_stored_grid *stored, ot_source *source, size_t *count);

/* Reads them all, as binary or, for a NULL type, as text. The second also checks that no
 * more follow. */
ot_status ot_stored_grid_take(ot_stored_grid *stored, ot_source *source, const ot_scalar *type);
ot_status ot_stored_grid_read(ot_stored_grid *stored, ot_source *source, const ot_scalar *type);

/* Makes the grid, which may take the values over. */
ot_status ot_stored_grid_finish(ot_grid *out, ot_stored_grid *stored, ot_source *source);

/* For a grid whose location was asked for, but whose values do not lie plainly in its file. */
ot_status ot_fail_to_locate(ot_source *source);

/* Either half may be missing. A writer's failures stick to its sink; `begin` and `end` may be NULL.
 */
typedef struct ot_grid_codec {
    ot_status (*read)(ot_stored_grid *stored, ot_source *source);
    bool may_be_located; /* its values may lie in the file as they are, for ot_grid_locate() */

    void (*begin)(ot_grid_writer *writer);
    void (*put)(ot_grid_writer *writer, const double *values, size_t nodes);
    void (*end)(ot_grid_writer *writer);
    bool is_binary;
    bool is_converted; /* the format's converter finishes the writing */
    bool is_plain;     /* it writes a header, the values as they are, and nothing after */
    bool in_planes;    /* one component after another, and not node by node */
    bool keeps_order;  /* it lists the nodes in the order of `world`, as `affine` says */
    bool is_map;       /* its x runs east */
    bool shows_slice, shows_component, shows_levels, is_picture; /* which options it takes */
} ot_grid_codec;

extern const ot_grid_codec ot_nrrd_grid, ot_npy_grid, ot_vti_grid, ot_asc_grid, ot_pgm_grid,
    ot_png_grid, ot_nifti_grid, ot_segy_grid, ot_tif_grid, ot_contour_grid, ot_text_grid,
    ot_csv_grid, ot_tsv_grid, ot_raw_grid;
ot_probe ot_probe_nifti, ot_probe_segy;
ot_line_probe ot_probe_asc, ot_probe_pgm;

ot_status ot_nrrd_read(ot_stored_grid *stored, ot_source *source);
void ot_nrrd_write_header(ot_sink *sink, const ot_affine *affine, const ot_world *world,
                          size_t components, bool float32);

#define OT_TOO_LARGE_FOR_F32 "a value is too large for f32; use `float32=false`"

/* Steps that several formats share. */
void ot_grid_put_binary(ot_grid_writer *writer, const double *values, size_t nodes);
void ot_grid_narrow(ot_grid_writer *writer, float *to, const double *from, size_t count);
char *ot_grid_format_value(ot_grid_writer *writer, char *to, double value);

/* For formats that store one component after another: a grid of several is held until the end. */
void ot_grid_put_planes(ot_grid_writer *writer, const double *values, size_t nodes);
void ot_grid_end_planes(ot_grid_writer *writer);

/* For formats that show one layer: they gather one component of it in `writer->slice`. */
void ot_grid_begin_slice(ot_grid_writer *writer);
void ot_grid_put_slice(ot_grid_writer *writer, const double *values, size_t nodes);

static inline int ot_grid_slice_axis(const ot_grid_writer *writer)
{
    return writer->options.has_slice ? writer->options.slice_axis : 2;
}

/* From 0, for formats that hold only one. */
static inline size_t ot_grid_shown_component(const ot_grid_writer *writer)
{
    return writer->options.component ? (size_t)writer->options.component - 1 : 0;
}

static inline size_t ot_grid_value_size(const ot_grid_writer *writer)
{
    return writer->options.float32 ? sizeof(float) : sizeof(double);
}

#endif
