/* Picking one layer out of a grid as it streams by. */
#include <math.h>

#include "data/frame.h"
#include "io/grid/format.h"
#include "text/number.h"

static ot_status choose_layer(ot_grid_writer *writer)
{
    const ot_frame *frame = &writer->frame;
    int axis = ot_grid_slice_axis(writer);
    if (frame->dim == 1)
        return ot_sink_fail(writer->sink, OT_EOPTION,
                            "%s needs a 2-D or 3-D grid; use `format=text`", writer->format->name);
    if (!writer->options.has_slice) {
        writer->slice_layer = frame->size[axis] / 2;
        return OT_OK;
    }
    if (frame->dim == 2 || axis < 0 || axis > 2)
        return ot_sink_fail(writer->sink, OT_EOPTION, "`slice` needs an axis of a 3-D grid");

    /* Of an oblique grid, the layer that meets the plane nearest the grid's centre. */
    double position = writer->options.slice_position, point[3];
    for (int i = 0; i < 3; i++)
        point[i] = ot_frame_position(frame, i, (double)(frame->size[i] - 1) / 2);
    ot_world_from_frame(&writer->world, point, 3);
    point[axis] = position;
    ot_world_to_frame(&writer->world, point, 3);
    double layer = round((point[axis] - frame->origin[axis]) / frame->spacing[axis]);
    if (!(layer >= 0 && layer < (double)frame->size[axis]))
        return ot_sink_fail(
            writer->sink, OT_EOPTION, "the slice %c=%s misses the grid, which runs from %s to %s",
            "xyz"[axis], ot_real_text(position).text, ot_real_text(frame->origin[axis]).text,
            ot_real_text(ot_frame_coordinate(frame, axis, frame->size[axis] - 1)).text);
    writer->slice_layer = (size_t)layer;
    return OT_OK;
}

void ot_grid_begin_slice(ot_grid_writer *writer)
{
    if (choose_layer(writer) != OT_OK)
        return;
    ot_frame plane = {0};
    for (int axis = 0; axis < 3; axis++) {
        if (axis == ot_grid_slice_axis(writer))
            continue;
        plane.size[plane.dim] = writer->frame.size[axis];
        plane.origin[plane.dim] = writer->frame.origin[axis];
        plane.spacing[plane.dim++] = writer->frame.spacing[axis];
    }
    writer->sink->status = ot_grid_create(&writer->slice, &plane, 1, writer->sink->err);
}

void ot_grid_put_slice(ot_grid_writer *writer, const double *values, size_t nodes)
{
    const size_t *size = writer->frame.size;
    size_t layer = writer->slice_layer, components = writer->components;
    int across = ot_grid_slice_axis(writer);
    values += ot_grid_shown_component(writer);
    for (size_t done = 0; done < nodes; done += size[0], values += size[0] * components) {
        size_t row = (writer->nodes_written + done) / size[0], j = row % size[1], k = row / size[1];
        if (across == 0)
            writer->slice.values[row] = values[layer * components];
        else if ((across == 1 ? j : k) == layer)
            for (size_t i = 0; i < size[0]; i++)
                writer->slice.values[(across == 1 ? k : j) * size[0] + i] = values[i * components];
    }
}
