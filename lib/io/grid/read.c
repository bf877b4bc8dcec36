#include "io/grid/read.h"

#include "io/convert/converter.h"
#include "io/detect.h"
#include "io/grid/format.h"
#include "io/npy.h"
#include "stream/decoders.h"

bool ot_is_grid(ot_source *source)
{
    return ot_format_reads(ot_detect(source), OT_GRIDS);
}

/* Grids that describe themselves may be read beside raw ones. */
static const ot_format *format_of(ot_source *source, const ot_grid_options *options)
{
    bool is_raw = options->raw_grid && !ot_source_starts_with(source, "NRRD000") &&
                  !ot_source_starts_with(source, OT_NPY_MAGIC);
    return is_raw ? ot_format_named("raw") : ot_detect(source);
}

static ot_status read_grid(ot_grid *out, ot_world *world, ot_source *source, ot_stored_grid *stored)
{
    *out = (ot_grid){0};
    if (stored->options.notes)
        source->notes = stored->options.notes;
    const ot_format *format = format_of(source, &stored->options);
    if (!ot_format_reads(format, OT_GRIDS))
        return ot_fail_format(source, OT_GRIDS);
    if (format->converter && !stored->location) {
        if (ot_convert_source(source, format, "nrrd", stored->options.band_number) != OT_OK)
            return source->status;
        format = ot_format_named("nrrd");
    }
    if (stored->location && (format->converter || !format->grid->may_be_located))
        return ot_fail_to_locate(source);
    ot_status status = format->grid->read(stored, source);
    if (status == OT_OK)
        status = ot_source_finish(source);
    if (status == OT_OK && stored->world.is_oblique && !world)
        status = ot_source_fail_at(source, 0, "the grid is oblique; resample it along the axes");
    if (status == OT_OK)
        status = ot_stored_grid_finish(out, stored, source);
    /* A pattern in a format for maps tells which way is east, even without a coordinate system. */
    stored->world.is_map |= format->grid->is_map && stored->frame_only && !stored->location;
    if (status == OT_OK && world)
        *world = stored->world;
    ot_free(stored->values.items);
    return status;
}

ot_status ot_grid_source_open(ot_source *source, const char *path, const ot_grid_options *options,
                              ot_error *err)
{
    if (!options || !options->raw_grid)
        return ot_source_open(source, path, err);
    ot_source_open_plain(source, path, err);
    ot_decode_if_gzip(source);
    return source->status;
}

/* A source that could not be opened looks empty, and keeps its own message. */
static ot_status read_path(ot_grid *out, ot_world *world, const char *path, ot_stored_grid *stored,
                           ot_error *err)
{
    ot_source source;
    ot_grid_source_open(&source, path, &stored->options, err);
    ot_status status = read_grid(out, world, &source, stored);
    ot_source_close(&source);
    return status;
}

static ot_grid_options given(const ot_grid_options *options)
{
    return options ? *options : (ot_grid_options){0};
}

ot_status ot_grid_read_from(ot_grid *out, ot_world *world, ot_source *source,
                            const ot_grid_options *options)
{
    return read_grid(out, world, source, &(ot_stored_grid){.options = given(options)});
}

ot_status ot_grid_read_placed(ot_grid *out, ot_world *world, const char *path,
                              const ot_grid_options *options, ot_error *err)
{
    return read_path(out, world, path, &(ot_stored_grid){.options = given(options)}, err);
}

ot_status ot_grid_read(ot_grid *out, const char *path, ot_error *err)
{
    return ot_grid_read_placed(out, NULL, path, NULL, err);
}

ot_status ot_frame_read(ot_frame *out, ot_world *world, const char *path,
                        const ot_grid_options *options, ot_error *err)
{
    ot_grid grid;
    ot_stored_grid stored = {.options = given(options), .frame_only = true};
    ot_status status = read_path(&grid, world, path, &stored, err);
    *out = grid.frame;
    ot_grid_free(&grid);
    return status;
}

ot_status ot_grid_locate(ot_grid_location *out, ot_world *world, const char *path,
                         const ot_grid_options *options, ot_error *err)
{
    ot_grid grid;
    ot_stored_grid stored = {.options = given(options), .frame_only = true, .location = out};
    ot_status status = read_path(&grid, world, path, &stored, err);
    out->frame = grid.frame;
    out->components = grid.components;
    ot_grid_free(&grid);
    return status;
}
