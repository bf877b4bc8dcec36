#include "data/frame_fit.h"

#include "base/error.h"
#include "base/memory.h"
#include "data/frame.h"

/* Extents that are a whole number of cells but for rounding must not gain a node. */
static const double CELL_ROUNDING = 1e-9;

static size_t nodes_to_cover(double extent, double spacing)
{
    double cells = extent / spacing;
    return (size_t)ot_clamp(ceil(cells - CELL_ROUNDING * ot_max(cells, 1)), 0, 0x1p62) + 1;
}

/* Sets the origin, and finds the extents that the grid should cover. */
static ot_vec3 place(ot_frame *frame, const ot_frame_request *asked,
                     const ot_frame_defaults *defaults)
{
    const ot_frame *like = &defaults->like;
    ot_vec3 extents = {{0, 0, 0}};
    for (int axis = 0; axis < frame->dim; axis++) {
        double lo = like->dim ? like->origin[axis] : defaults->domain.lo.at[axis];
        double hi = like->dim ? ot_frame_coordinate(like, axis, like->size[axis] - 1)
                              : defaults->domain.hi.at[axis];
        if (asked->lo.count) {
            lo = asked->lo.at[axis];
            hi = asked->hi.at[axis];
        }
        frame->origin[axis] = asked->origin.count ? asked->origin.at[axis] : lo;
        extents.at[axis] = hi - (like->dim ? lo : frame->origin[axis]);
    }
    return extents;
}

static ot_status fit_spacing(ot_frame *frame, ot_vec3 extents, ot_error *err)
{
    for (int axis = 0; axis < frame->dim; axis++) {
        size_t cells = frame->size[axis] - 1;
        if (cells > 0 && extents.at[axis] == 0)
            return ot_fail(err, OT_EOPTION, "the domain has no room along %c for %zu nodes",
                           'x' + axis, frame->size[axis]);
        frame->spacing[axis] = cells > 0 ? extents.at[axis] / (double)cells : 0;
    }
    double cell = ot_frame_cell(frame);
    for (int axis = 0; axis < frame->dim; axis++)
        if (frame->size[axis] == 1)
            frame->spacing[axis] = cell > 0 ? cell : 1;
    return OT_OK;
}

static ot_status fit_cubic_cells(ot_frame *frame, ot_vec3 extents, size_t size, ot_error *err)
{
    double longest = ot_max_norm(extents);
    if (size > 1 && longest == 0)
        return ot_fail(err, OT_EOPTION, "the domain is a single point; give `domain`");
    for (int axis = 0; axis < frame->dim; axis++) {
        frame->spacing[axis] = size > 1 ? longest / (double)(size - 1) : 1;
        frame->size[axis] = size > 1 ? nodes_to_cover(extents.at[axis], frame->spacing[axis]) : 1;
    }
    return OT_OK;
}

/* With a spacing, the sizes are as asked if no domain says otherwise. */
static ot_status fit_sizes(ot_frame *frame, const ot_frame_request *asked, ot_vec3 extents,
                           ot_error *err)
{
    size_t most = 0;
    bool agrees = true;
    for (int axis = 0; axis < frame->dim; axis++) {
        size_t size = asked->size.count ? (size_t)asked->size.at[axis] : 0;
        frame->spacing[axis] = asked->spacing.at[axis];
        frame->size[axis] = size && !asked->lo.count
                                ? size
                                : nodes_to_cover(extents.at[axis], frame->spacing[axis]);
        agrees &= asked->size.count <= 1 || frame->size[axis] == size;
        most = ot_size_max(most, frame->size[axis]);
    }
    if (!agrees || (asked->size.count == 1 && most != (size_t)asked->size.at[0]))
        return ot_fail(err, OT_EOPTION,
                       "`size`, `domain` and `spacing` disagree; give two of them");
    return OT_OK;
}

static ot_status fit(ot_frame *frame, const ot_frame_request *asked,
                     const ot_frame_defaults *defaults, ot_error *err)
{
    ot_vec3 extents = place(frame, asked, defaults);
    for (int axis = 0; axis < frame->dim && !(asked->size.count && asked->spacing.count); axis++)
        if (extents.at[axis] < 0)
            return ot_fail(err, OT_EOPTION,
                           "`origin` lies beyond the default domain; give `domain`");

    if (asked->spacing.count)
        return fit_sizes(frame, asked, extents, err);
    if (asked->size.count > 1) {
        for (int axis = 0; axis < frame->dim; axis++)
            frame->size[axis] = (size_t)asked->size.at[axis];
        return fit_spacing(frame, extents, err);
    }
    if (asked->size.count || !defaults->like.dim)
        return fit_cubic_cells(frame, extents,
                               asked->size.count ? (size_t)asked->size.at[0] : defaults->size, err);
    return asked->lo.count ? fit_spacing(frame, extents, err) : OT_OK;
}

ot_status ot_frame_fit(ot_frame *frame, const ot_frame_request *asked,
                       const ot_frame_defaults *defaults, ot_error *err)
{
    *frame = defaults->like;
    frame->dim = defaults->dim;
    ot_status status = fit(frame, asked, defaults, err);
    if (status == OT_OK)
        status = ot_frame_check(frame, err);
    if (status == OT_OK)
        *frame = ot_frame_padded(frame);
    return status;
}

ot_status ot_frame_refit(ot_frame *frame, const ot_frame_request *asked, const ot_frame *like,
                         ot_error *err)
{
    ot_frame stored = *frame;
    ot_status status = OT_OK;
    ot_frame_defaults defaults = {.dim = frame->dim, .like = like->dim ? *like : stored};
    *frame = defaults.like;
    ot_vec3 extents = place(frame, asked, &defaults);
    if (asked->lo.count)
        status = asked->spacing.count ? fit_sizes(frame, asked, extents, err)
                                      : fit_spacing(frame, extents, err);
    size_t most = 0;
    bool sizes_stay = true;
    for (int axis = 0; axis < frame->dim; axis++) {
        if (asked->spacing.count)
            frame->spacing[axis] = asked->spacing.at[axis];
        sizes_stay &= frame->size[axis] == stored.size[axis] &&
                      (asked->size.count <= 1 || (size_t)asked->size.at[axis] == stored.size[axis]);
        most = ot_size_max(most, stored.size[axis]);
    }
    if (status == OT_OK &&
        (!sizes_stay || (asked->size.count == 1 && (size_t)asked->size.at[0] != most)))
        return ot_fail(err, OT_EINVAL,
                       "the input grid has %s nodes, and the grid options "
                       "ask for other sizes",
                       ot_frame_sizes(&stored).text);
    return status == OT_OK ? ot_frame_check(frame, err) : status;
}
