#include "io/grid/writer.h"

#include "data/frame.h"
#include "io/grid/format.h"
#include "io/mesh/parse.h"
#include "io/mesh/read.h"

static ot_status choose_format(const ot_format **format, const ot_write_options *options,
                               const char *path, ot_error *err)
{
    ot_status status = ot_format_for_output(format, OT_GRIDS, options->format, path, err);
    if (status != OT_OK)
        return status;
    const char *name = (*format)->name;
    const ot_grid_codec *codec = (*format)->grid;
    if (options->has_slice && !codec->shows_slice)
        return ot_fail(err, OT_EOPTION, "`slice` goes with png and asc, not with %s", name);
    if (options->component && !codec->shows_component)
        return ot_fail(err, OT_EOPTION, "`component` goes with png and obj, not with %s", name);
    if ((options->curves || options->marks || options->y_down) && !codec->is_picture)
        return ot_fail(err, OT_EOPTION, "`curves`, `marks` and `y_down` go with png, not with %s",
                       name);
    return OT_OK;
}

/* With `as_curves`, a table's rows are joined up. */
static void read_overlay(ot_grid_writer *writer, ot_mesh *out, const char *path, bool as_curves)
{
    ot_sink *sink = writer->sink;
    if (!path || sink->status != OT_OK)
        return;
    ot_source source;
    sink->status = ot_source_open(&source, path, sink->err);
    if (sink->status == OT_OK) {
        ot_mesh_options options = {.curves = as_curves && !ot_is_mesh(&source)};
        sink->status = ot_mesh_read_from(out, &source, &options, writer->frame.dim);
    }
    ot_source_close(&source);
}

ot_status ot_grid_format_check(const ot_write_options *options, const char *path, ot_error *err)
{
    const ot_format *format;
    return choose_format(&format, options, path, err);
}

ot_status ot_grid_writer_open(ot_grid_writer *writer, ot_sink *sink, const ot_frame *frame,
                              size_t components, const ot_write_options *options)
{
    *writer = (ot_grid_writer){.sink = sink, .options = *options, .components = components};
    ot_status status = ot_frame_check(frame, sink->err);
    if (status == OT_OK)
        status = choose_format(&writer->format, options, sink->name, sink->err);
    if (status != OT_OK)
        return status;
    writer->frame = ot_frame_padded(frame);

    if (ot_grid_shown_component(writer) >= components)
        return ot_fail(sink->err, OT_EOPTION, "`component` is %d, but the grid has %zu",
                       options->component, components);
    if (writer->format->grid->is_binary)
        ot_sink_expect_binary(sink, writer->format->name);
    if (sink->status == OT_OK && writer->format->grid->begin)
        writer->format->grid->begin(writer);
    read_overlay(writer, &writer->curves, options->curves, true);
    read_overlay(writer, &writer->marks, options->marks, false);
    return sink->status;
}

ot_status ot_grid_writer_put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    writer->format->grid->put(writer, values, nodes);
    writer->nodes_written += nodes;
    return writer->sink->status;
}

ot_status ot_grid_writer_close(ot_grid_writer *writer, ot_status status)
{
    if (status == OT_OK && writer->sink->status == OT_OK && writer->format->grid->end)
        writer->format->grid->end(writer);
    if (status == OT_OK)
        status = writer->sink->status;

    ot_free(writer->held);
    ot_grid_free(&writer->slice);
    ot_mesh_free(&writer->curves);
    ot_mesh_free(&writer->marks);
    *writer = (ot_grid_writer){0};
    return status;
}

ot_status ot_grid_write_to(ot_sink *sink, const ot_grid *grid, const ot_write_options *options)
{
    ot_grid_writer writer;
    ot_status status = ot_grid_writer_open(&writer, sink, &grid->frame, grid->components, options);
    if (status == OT_OK)
        status = ot_grid_writer_put(&writer, grid->values, ot_frame_nodes(&grid->frame));
    return ot_grid_writer_close(&writer, status);
}

ot_status ot_grid_write(const ot_grid *grid, const char *path, const ot_write_options *options,
                        ot_error *err)
{
    ot_sink sink;
    ot_status status = ot_sink_open(&sink, path, err);
    if (status == OT_OK)
        status = ot_grid_write_to(&sink, grid, options ? options : &(ot_write_options){0});
    return ot_sink_finish(&sink, status);
}
