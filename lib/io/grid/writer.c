#include "io/grid/writer.h"

#include "data/frame.h"
#include "io/grid/format.h"
#include "text/number.h"

void ot_grid_narrow(ot_grid_writer *writer, float *to, const double *from, size_t count)
{
    if (!ot_scalars_narrow(to, from, count))
        ot_sink_fail(writer->sink, OT_EINVAL, OT_TOO_LARGE_FOR_F32);
}

void ot_grid_put_binary(ot_grid_writer *writer, const double *values, size_t nodes)
{
    size_t count = nodes * writer->components;
    if (!writer->options.float32) {
        ot_scalars_write(writer->sink, values, count, sizeof *values);
        return;
    }
    float narrow[2048];
    for (size_t done = 0; done < count; done += OT_COUNT(narrow)) {
        size_t piece = ot_size_min(count - done, OT_COUNT(narrow));
        ot_grid_narrow(writer, narrow, values + done, piece);
        ot_scalars_write(writer->sink, narrow, piece, sizeof *narrow);
    }
}

char *ot_grid_format_value(ot_grid_writer *writer, char *to, double value)
{
    if (!writer->options.float32 || writer->options.digits)
        return ot_format_real(to, value, writer->options.digits);
    float narrow;
    ot_grid_narrow(writer, &narrow, &value, 1);
    return ot_format_float(to, narrow);
}

static void put_text(ot_grid_writer *writer, const double *values, size_t nodes)
{
    for (size_t node = 0; node < nodes && writer->sink->status == OT_OK; node++) {
        for (size_t c = 0; c < writer->components; c++) {
            char *room = ot_sink_room(writer->sink, OT_NUMBER_ROOM);
            char *end = ot_grid_format_value(writer, room, *values++);
            *end++ = c + 1 < writer->components ? ' ' : '\n';
            ot_sink_advance(writer->sink, end);
        }
    }
}

static const ot_grid_format text_format = {.name = "text", .put = put_text};
const ot_grid_format ot_raw_format = {.name = "raw", .is_binary = true, .put = ot_grid_put_binary};

static const ot_grid_format *const formats[] = {
    &ot_nrrd_format, &ot_npy_format, &ot_vti_format, &ot_asc_format,
    &ot_png_format,  &ot_obj_format, &text_format,   &ot_raw_format,
};

ot_status ot_grid_format_find(const ot_grid_format **format, const char *name, const char *path,
                              ot_error *err)
{
    ot_text wanted = name ? ot_text_of(name) : ot_path_extension(path);
    *format = formats[0];
    for (size_t i = 0; i < OT_COUNT(formats); i++) {
        if (ot_text_is(wanted, formats[i]->name) ||
            (formats[i] == &text_format && ot_text_is(wanted, "txt"))) {
            *format = formats[i];
            return OT_OK;
        }
    }
    if (name || ot_text_is_among(wanted, "csv tsv pgm"))
        return ot_fail(err, OT_EOPTION,
                       "a grid cannot be written as '%.*s'; choose from nrrd, "
                       "npy, vti, asc, png, obj, text, raw",
                       OT_QUOTE(wanted));
    return OT_OK;
}

static ot_status choose_format(const ot_grid_format **format, const ot_write_options *options,
                               const char *path, ot_error *err)
{
    ot_status status = ot_grid_format_find(format, options->format, path, err);
    if (status != OT_OK)
        return status;
    const char *name = (*format)->name;
    if (options->has_slice && (*format)->put != ot_grid_put_slice)
        return ot_fail(err, OT_EOPTION, "--slice goes with png and asc, not with %s", name);
    if (options->component && *format != &ot_png_format && *format != &ot_obj_format)
        return ot_fail(err, OT_EOPTION, "--component goes with png and obj, not with %s", name);
    if ((options->curves || options->marks || options->y_down) && *format != &ot_png_format)
        return ot_fail(err, OT_EOPTION, "--draw, --mark and --y-down go with png, not with %s",
                       name);
    return OT_OK;
}

ot_status ot_grid_format_check(const ot_write_options *options, const char *path, ot_error *err)
{
    const ot_grid_format *format;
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
        return ot_fail(sink->err, OT_EOPTION, "--component is %d, but the grid has %zu",
                       options->component, components);
    if (writer->format->is_binary)
        ot_sink_expect_binary(sink, writer->format->name);
    if (sink->status == OT_OK && writer->format->begin)
        writer->format->begin(writer);
    return sink->status;
}

ot_status ot_grid_writer_put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    writer->format->put(writer, values, nodes);
    writer->nodes_written += nodes;
    return writer->sink->status;
}

ot_status ot_grid_writer_close(ot_grid_writer *writer, ot_status status)
{
    if (status == OT_OK && writer->sink->status == OT_OK && writer->format->end)
        writer->format->end(writer);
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
