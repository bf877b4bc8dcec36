#include <orthant/grid.h>

#include "base/error.h"
#include "base/memory.h"
#include "data/frame.h"

ot_status ot_grid_create(ot_grid *out, const ot_frame *frame, size_t components, ot_error *err)
{
    *out = (ot_grid){0};
    size_t bytes_per_node = ot_size_product(components, sizeof *out->values);
    ot_status status = ot_frame_check(frame, err);
    if (status == OT_OK)
        status = ot_frame_check_fits(frame, bytes_per_node, err);
    if (status != OT_OK)
        return status;

    double *values = ot_alloc(ot_frame_nodes(frame), bytes_per_node);
    if (!values)
        return ot_fail(err, OT_ENOMEM, "out of memory for a grid of %s nodes; use fewer nodes",
                       ot_frame_sizes(frame).text);
    *out = (ot_grid){ot_frame_padded(frame), components, values};
    return OT_OK;
}

void ot_grid_free(ot_grid *grid)
{
    ot_free(grid->values);
    *grid = (ot_grid){0};
}
