#include <orthant/contour.h>

#include "base/error.h"
#include "contour/isolines.h"
#include "contour/isosurface.h"
#include "data/frame.h"

ot_status ot_contour(ot_mesh *out, const ot_grid *grid, const ot_contour_options *options,
                     ot_error *err)
{
    ot_contour_options chosen = options ? *options : (ot_contour_options){0};
    const ot_frame *frame = &grid->frame;
    *out = (ot_mesh){0};
    ot_status status = ot_frame_check(frame, err);
    if (status != OT_OK)
        return status;
    if (frame->dim == 1 || chosen.component >= grid->components)
        return ot_fail(err, OT_EINVAL, "contours need a 2-D or 3-D grid that has `component`");
    if (frame->dim == 2)
        return ot_isolines(out, grid, &chosen) ? OT_OK : ot_fail_memory(err);

    ot_isosurface *surface;
    status = ot_isosurface_create(&surface, frame, &chosen, err);
    size_t row_length = frame->size[0] * grid->components;
    for (size_t row = 0; status == OT_OK && row < frame->size[1] * frame->size[2]; row++)
        ot_isosurface_add_row(surface, grid->values + row * row_length + chosen.component,
                              grid->components);
    if (status == OT_OK)
        status = ot_isosurface_finish(surface, out, err);
    ot_isosurface_free(surface);
    return status;
}
