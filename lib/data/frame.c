#include "data/frame.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/memory.h"

size_t ot_frame_nodes(const ot_frame *frame)
{
    size_t nodes = 1;
    for (int axis = 0; axis < frame->dim; axis++)
        nodes = ot_size_product(nodes, frame->size[axis]);
    return nodes;
}

ot_frame ot_frame_padded(const ot_frame *frame)
{
    ot_frame padded = *frame;
    for (int axis = frame->dim; axis < 3; axis++) {
        padded.size[axis] = 1;
        padded.origin[axis] = 0;
        padded.spacing[axis] = 1;
    }
    return padded;
}

double ot_frame_cell(const ot_frame *frame)
{
    double largest = 0;
    for (int axis = 0; axis < frame->dim; axis++)
        largest = fmax(largest, frame->spacing[axis]);
    return largest;
}

ot_status ot_frame_check(const ot_frame *frame, ot_error *err)
{
    if (frame->dim < 1 || frame->dim > 3)
        return ot_fail(err, OT_EINVAL, "a grid has 1 to 3 axes, not %d", frame->dim);
    for (int axis = 0; axis < frame->dim; axis++) {
        char name = "xyz"[axis];
        if (frame->size[axis] == 0)
            return ot_fail(err, OT_EINVAL, "the grid has no nodes along %c", name);
        if (!(frame->spacing[axis] > 0))
            return ot_fail(err, OT_EINVAL, "the grid's spacing along %c is not positive", name);
        if (!isfinite(ot_frame_coordinate(frame, axis, frame->size[axis] - 1)))
            return ot_fail(err, OT_EINVAL, "the grid's extent along %c is not finite", name);
    }
    return OT_OK;
}

ot_status ot_frame_check_fits(const ot_frame *frame, size_t bytes_per_node, ot_error *err)
{
    double bytes = (double)bytes_per_node, limit = (double)ot_memory_limit();
    for (int axis = 0; axis < frame->dim; axis++)
        bytes *= (double)frame->size[axis];
    if (bytes <= limit)
        return OT_OK;
    return ot_fail(err, OT_ENOMEM,
                   "a grid of %s nodes takes %.3g GB and there are %.3g GB of memory; "
                   "use fewer nodes",
                   ot_frame_sizes(frame).text, bytes / 1e9, limit / 1e9);
}

ot_frame_label ot_frame_sizes(const ot_frame *frame)
{
    ot_frame_label label = {""};
    size_t used = 0;
    for (int axis = 0; axis < frame->dim; axis++)
        used += (size_t)snprintf(label.text + used, sizeof label.text - used, "%s%zu",
                                 axis ? " x " : "", frame->size[axis]);
    return label;
}
