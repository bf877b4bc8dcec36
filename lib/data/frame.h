/* The geometry of a grid. */
#ifndef OT_DATA_FRAME_H
#define OT_DATA_FRAME_H

#include <orthant/grid.h>

/* The one formula for a node's position, so that all parts agree on it to the last bit. */
static inline double ot_frame_position(const ot_frame *frame, int axis, double index)
{
    return frame->origin[axis] + index * frame->spacing[axis];
}

static inline double ot_frame_coordinate(const ot_frame *frame, int axis, size_t index)
{
    return ot_frame_position(frame, axis, (double)(int64_t)index);
}

/* The frame with the axes past its dimension given one node, at 0, and spacing 1. */
ot_frame ot_frame_padded(const ot_frame *frame);

/* The h of "3h": the largest spacing. */
double ot_frame_cell(const ot_frame *frame);

/* Fails with OT_EINVAL unless the frame has nodes, finite coordinates and positive spacings. */
ot_status ot_frame_check(const ot_frame *frame, ot_error *err);

/* Fails with OT_ENOMEM, giving both sizes, if such a grid is larger than memory. */
ot_status ot_frame_check_fits(const ot_frame *frame, size_t bytes_per_node, ot_error *err);

/* For messages: "128 x 96 x 64". */
typedef struct {
    char text[72];
} ot_frame_label;
ot_frame_label ot_frame_sizes(const ot_frame *frame);

#endif
