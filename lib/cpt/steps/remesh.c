/* The zero set of a field as a mesh, by contouring it on a grid with its exact gradients. */
#include <string.h>

#include "base/note.h"
#include "contour/isosurface.h"
#include "cpt/steps/steps.h"
#include "data/frame.h"

/* Cells along the longest side: by default, and the most in the plane and in space. */
enum { USUAL_CELLS = 128, MOST_PLANE_CELLS = 8192, MOST_CELLS = 1024 };

static ot_status sample(const void *context, double *rows, const ot_table *points, ot_error *err)
{
    static const ot_cpt_field fields[] = {OT_CPT_DISTANCE, OT_CPT_GRADIENT};
    ot_cpt view = ot_cpt_view(context, INFINITY);
    view.options.fields = fields, view.options.field_count = OT_COUNT(fields);
    view.components = 1 + (size_t)view.dim;
    view.needs_closest = true;
    return ot_cpt_at_points(&view, rows, points, err);
}

ot_sampler ot_cpt_sampler(const ot_cpt *cpt)
{
    return (ot_sampler){sample, cpt, ot_draw_to_corners};
}

typedef struct {
    ot_isosurface *surface; /* in space */
    double *next;           /* in the plane, where the whole grid is held */
    size_t row_length;
} contouring;

static ot_status take_rows(void *context, const double *values, size_t nodes)
{
    contouring *c = context;
    for (size_t done = 0; c->surface && done < nodes; done += c->row_length)
        ot_isosurface_add_row(c->surface, values + done, 1);
    if (!c->surface) {
        memcpy(c->next, values, nodes * sizeof *values);
        c->next += nodes;
    }
    return OT_OK;
}

ot_status ot_cpt_mesh(ot_mesh *out, const ot_cpt *cpt, const ot_frame *frame, ot_error *err)
{
    *out = (ot_mesh){0};
    ot_status status = ot_frame_check(frame, err);
    if (status != OT_OK)
        return status;
    ot_cpt view = ot_cpt_view(cpt, 2 * ot_frame_cell(frame));
    ot_sampler sampler = ot_cpt_sampler(cpt);
    ot_contour_options options = {.sampler = &sampler, .notes = cpt->options.notes};
    ot_grid plane = {0};
    contouring c = {.row_length = frame->size[0]};
    status = frame->dim == 3 ? ot_isosurface_create(&c.surface, frame, &options, err)
                             : ot_grid_create(&plane, frame, 1, err);
    c.next = plane.values;
    if (status == OT_OK)
        status = ot_cpt_stream(&view, frame, take_rows, &c, err);
    if (status == OT_OK)
        status = c.surface ? ot_isosurface_finish(c.surface, out, err)
                           : ot_contour(out, &plane, &options, err);
    ot_isosurface_free(c.surface);
    ot_grid_free(&plane);
    return status;
}

/* The margin is no whole number of cells, so that nodes seldom lie on flat faces. */
static ot_frame frame_around(const ot_cpt *cpt)
{
    const double margin = 2.37;
    ot_box3 box = ot_cpt_bounds(cpt);
    ot_vec3 sides = ot_box3_sides(box);
    double longest = ot_max_norm(sides), wanted = cpt->options.resolution;
    double cell = ot_max(wanted > 0 ? wanted : longest / USUAL_CELLS,
                         longest / (cpt->dim == 2 ? MOST_PLANE_CELLS : MOST_CELLS));
    ot_frame frame = {.dim = cpt->dim};
    for (int axis = 0; axis < cpt->dim; axis++) {
        frame.size[axis] = (size_t)(sides.at[axis] / cell + 2 * margin + 2);
        frame.origin[axis] = box.lo.at[axis] - margin * cell;
        frame.spacing[axis] = cell;
    }
    return frame;
}

/* An element comes from whatever decides the source's field at its middle. */
static bool find_origins(ot_surface *surface)
{
    const ot_mesh *mesh = &surface->mesh;
    ot_cpt view = ot_cpt_view(&surface->source, INFINITY);
    view.needs_closest = true;
    ot_cpt_job job;
    bool done = ot_cpt_job_start(&job, &view, 0, ot_box3_empty());
    surface->origins = ot_alloc(mesh->element_count, sizeof *surface->origins);
    done = done && surface->origins;
    for (size_t element = 0; done && element < mesh->element_count; element++) {
        ot_vec3 middle = ot_box3_center(ot_mesh_element_box(mesh, element));
        done = ot_cpt_answer(&job, job.workers, &(ot_sites){.count = 1, .points = &middle});
        if (done)
            surface->origins[element] =
                (ot_origin){job.workers->deciders.items[0], job.workers->winners.items[0]};
    }
    ot_cpt_job_end(&job);
    return done;
}

ot_status ot_surface_remesh(ot_surface *surface, ot_error *err)
{
    const ot_cpt *source = &surface->source;
    if (ot_box3_is_empty(ot_cpt_bounds(source)))
        return OT_OK;
    ot_frame frame = frame_around(source);
    ot_status status = ot_note(
        source->options.notes, err,
        "the solid so far is made a distance again on a grid of spacing %.3g; `size` sets that",
        frame.spacing[0]);
    if (status == OT_OK)
        status = ot_cpt_mesh(&surface->mesh, source, &frame, err);
    bool needs_origins = false;
    for (size_t i = 0; i < source->options.field_count; i++)
        needs_origins |= source->options.fields[i] >= OT_CPT_ELEMENT;
    return status == OT_OK && needs_origins && !find_origins(surface) ? ot_fail_memory(err)
                                                                      : status;
}
