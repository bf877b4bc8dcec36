/* A grid's values in the precision that was asked for. */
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

void ot_grid_put_planes(ot_grid_writer *writer, const double *values, size_t nodes)
{
    if (writer->components == 1) {
        ot_grid_put_binary(writer, values, nodes);
        return;
    }
    size_t total = ot_frame_nodes(&writer->frame);
    if (!writer->held && writer->sink->status == OT_OK)
        writer->held = ot_alloc(total, writer->components * ot_grid_value_size(writer));
    if (!writer->held) {
        ot_sink_fail(writer->sink, OT_ENOMEM, "out of memory; nrrd needs less than %s",
                     writer->format->name);
        return;
    }
    for (size_t node = writer->nodes_written; node < writer->nodes_written + nodes; node++) {
        for (size_t c = 0; c < writer->components; c++, values++) {
            if (writer->options.float32)
                ot_grid_narrow(writer, (float *)writer->held + c * total + node, values, 1);
            else
                ((double *)writer->held)[c * total + node] = *values;
        }
    }
}

void ot_grid_end_planes(ot_grid_writer *writer)
{
    if (writer->held)
        ot_scalars_write(writer->sink, writer->held, writer->nodes_written * writer->components,
                         ot_grid_value_size(writer));
}
