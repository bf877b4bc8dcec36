#include "io/grid/read.h"

#include "io/detect.h"
#include "io/grid/format.h"

bool ot_is_grid(ot_source *source)
{
    return ot_format_reads(ot_detect(source), OT_GRIDS);
}

static ot_status read_grid(ot_grid *out, ot_source *source, ot_stored_grid stored)
{
    *out = (ot_grid){0};
    const ot_format *format = ot_detect(source);
    if (!ot_format_reads(format, OT_GRIDS))
        return ot_fail_format(source, OT_GRIDS);
    if (stored.location && !format->grid->may_be_located)
        return ot_fail_to_locate(source);
    ot_status status = format->grid->read(&stored, source);
    if (status == OT_OK)
        status = ot_source_finish(source);
    if (status == OT_OK)
        status = ot_stored_grid_finish(out, &stored, source);
    ot_free(stored.values.items);
    return status;
}

/* A source that could not be opened looks empty, and keeps its own message. */
static ot_status read_path(ot_grid *out, const char *path, ot_stored_grid stored, ot_error *err)
{
    ot_source source;
    ot_source_open(&source, path, err);
    ot_status status = read_grid(out, &source, stored);
    ot_source_close(&source);
    return status;
}

ot_status ot_grid_read_from(ot_grid *out, ot_source *source)
{
    return read_grid(out, source, (ot_stored_grid){0});
}

ot_status ot_grid_read(ot_grid *out, const char *path, ot_error *err)
{
    return read_path(out, path, (ot_stored_grid){0}, err);
}

ot_status ot_frame_read(ot_frame *out, const char *path, ot_error *err)
{
    ot_grid grid;
    ot_status status = read_path(&grid, path, (ot_stored_grid){.frame_only = true}, err);
    *out = grid.frame;
    ot_grid_free(&grid);
    return status;
}

ot_status ot_grid_locate(ot_grid_location *out, const char *path, ot_error *err)
{
    ot_grid grid;
    ot_status status =
        read_path(&grid, path, (ot_stored_grid){.frame_only = true, .location = out}, err);
    out->frame = grid.frame;
    out->components = grid.components;
    ot_grid_free(&grid);
    return status;
}
