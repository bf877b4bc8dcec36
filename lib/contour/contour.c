#include <orthant/contour.h>

#include "base/error.h"
#include "contour/isolines.h"
#include "contour/isosurface.h"
#include "contour/sharpen.h"
#include "data/frame.h"

static ot_status check_thin(const ot_level_set *set, const ot_grid *grid,
                            const ot_contour_options *options)
{
    const ot_frame *frame = &grid->frame;
    OT_ARRAY(ot_probe_point) near = {0};
    bool done = true;
    for (size_t node = 0; done && node < ot_frame_nodes(frame); node++) {
        double value = grid->values[node * grid->components + options->component] - set->level;
        if (value != 0 && fabs(value) <= set->cell / 2)
            done = OT_PUSH(
                &near, (ot_probe_point){
                           .point = {{ot_frame_coordinate(frame, 0, node % frame->size[0]),
                                      ot_frame_coordinate(frame, 1, node / frame->size[0]), 0}}});
    }
    ot_status status = done ? ot_level_set_check_thin(set, near.items, near.count, options->notes)
                            : ot_fail_memory(set->err);
    ot_free(near.items);
    return status;
}

static ot_status find_curves(ot_mesh *out, const ot_grid *grid, const ot_contour_options *options,
                             ot_error *err)
{
    if (!ot_isolines(out, grid, options))
        return ot_fail_memory(err);
    if (!options->sampler)
        return OT_OK;
    ot_level_set set = {*options->sampler, 2, options->level, ot_frame_cell(&grid->frame), err};
    ot_status status = check_thin(&set, grid, options);
    if (status == OT_OK && out->element_count > 0)
        status = ot_sharpen_curves(out, &set);
    if (status != OT_OK)
        ot_mesh_free(out);
    return status;
}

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
        return find_curves(out, grid, &chosen, err);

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
