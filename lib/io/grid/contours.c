/* A grid in a format for meshes or curves: its contours at the levels that were asked for. */
#include "base/note.h"
#include "contour/isosurface.h"
#include "io/grid/format.h"
#include "io/mesh/writer.h"
#include "text/number.h"

/* One of each for a level. */
typedef struct {
    size_t count;
    const double *levels;
    ot_isosurface **surfaces; /* of a volume */
    ot_mesh *meshes;
} contours;

static void release(void *held)
{
    contours *c = held;
    for (size_t i = 0; i < c->count; i++) {
        ot_isosurface_free(c->surfaces[i]);
        ot_mesh_free(&c->meshes[i]);
    }
    ot_free(c->surfaces);
    ot_free(c->meshes);
    ot_free(c);
}

static bool hold_contours(ot_grid_writer *writer)
{
    static const double zero = 0;
    size_t count = ot_size_max(writer->options.iso_count, 1);
    contours *c = writer->held = ot_alloc_zeroed(1, sizeof *c);
    if (!c)
        return false;
    writer->release_held = release;
    c->levels = writer->options.iso_count ? writer->options.iso : &zero;
    c->surfaces = ot_alloc_zeroed(count, sizeof(ot_isosurface *));
    c->meshes = ot_alloc_zeroed(count, sizeof *c->meshes);
    c->count = c->surfaces && c->meshes ? count : 0;
    return c->count > 0;
}

static bool makes_curves(const ot_grid_writer *writer)
{
    return writer->frame.dim < 3 || writer->options.has_slice;
}

static void begin(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    const ot_mesh_codec *codec = writer->format->mesh;
    const char *name = writer->format->name;
    if (makes_curves(writer) && !codec->holds_curves)
        ot_sink_fail(sink, OT_EOPTION,
                     "%s needs a whole 3-D grid; curves go in geojson, svg or obj", name);
    else if (!makes_curves(writer) && !codec->holds_triangles)
        ot_sink_fail(sink, OT_EOPTION, "%s needs a 2-D grid; choose a layer with `slice`", name);
    else if (writer->options.has_slice && writer->world.is_oblique)
        ot_sink_fail(sink, OT_EOPTION,
                     "a layer of an oblique grid has no plane coordinates for curves");
    else if (!hold_contours(writer))
        ot_sink_fail_memory(sink);
    else if (makes_curves(writer))
        ot_grid_begin_slice(writer);
    if (codec->is_binary)
        ot_sink_expect_binary(sink, name);

    contours *c = writer->held;
    for (size_t i = 0; sink->status == OT_OK && !makes_curves(writer) && i < c->count; i++) {
        ot_contour_options options = {.level = c->levels[i],
                                      .is_capped = codec->holds_solids,
                                      .is_single = codec->is_single || writer->options.float32,
                                      .sampler = writer->options.sampler,
                                      .notes = writer->options.notes};
        sink->status = ot_isosurface_create(&c->surfaces[i], &writer->frame, &options, sink->err);
    }
}

static void put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    if (makes_curves(writer)) {
        ot_grid_put_slice(writer, values, nodes);
        return;
    }
    contours *c = writer->held;
    size_t length = writer->frame.size[0], components = writer->components;
    values += ot_grid_shown_component(writer);
    for (size_t done = 0; done < nodes; done += length)
        for (size_t i = 0; i < c->count; i++)
            ot_isosurface_add_row(c->surfaces[i], values + done * components, components);
}

static ot_status make_mesh(ot_grid_writer *writer, contours *c, size_t i)
{
    ot_error *err = writer->sink->err;
    ot_mesh *mesh = &c->meshes[i];
    ot_status status = OT_OK;
    if (makes_curves(writer))
        status = ot_contour(mesh, &writer->slice,
                            &(ot_contour_options){
                                .level = c->levels[i],
                                .sampler = writer->frame.dim == 2 ? writer->options.sampler : NULL,
                                .notes = writer->options.notes},
                            err);
    else if (ot_isosurface_has_both_sides(c->surfaces[i]))
        status = ot_isosurface_finish(c->surfaces[i], mesh, err);
    for (size_t v = 0; writer->world.is_oblique && v < mesh->vertex_count; v++)
        ot_world_from_frame(&writer->world, mesh->vertices + 3 * v, writer->frame.dim);
    return status;
}

static ot_status tell_of_gaps(const ot_grid_writer *writer, const contours *c)
{
    const ot_notes *notes = writer->options.notes;
    ot_error *err = writer->sink->err;
    size_t empty = 0, first_empty = 0;
    bool is_cut = false;
    for (size_t i = c->count; i-- > 0;) {
        if (c->meshes[i].element_count == 0)
            empty++, first_empty = i;
        else
            is_cut |= c->surfaces[i] && ot_isosurface_meets_faces(c->surfaces[i]);
    }
    ot_number_text level = ot_real_text(c->levels[first_empty]);
    if (empty == c->count)
        return ot_sink_fail(writer->sink, OT_EINVAL,
                            "%s holds the contour at %s, but no cell of this grid has both signs "
                            "about that level; `iso` chooses it",
                            writer->format->name, level.text);
    if (empty > 0 && ot_note(notes, err, "the grid does not cross %zu of the levels, such as %s",
                             empty, level.text) != OT_OK)
        return OT_EINVAL;
    if (!is_cut)
        return OT_OK;
    return ot_note(
        notes, err,
        "the inside reaches the edge of the grid, so the surface %s; `domain` makes room",
        writer->format->mesh->holds_solids ? "is closed along it" : "may be open there");
}

static void end(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    contours *c = writer->held;
    for (size_t i = 0; i < c->count && sink->status == OT_OK; i++)
        sink->status = make_mesh(writer, c, i);
    if (sink->status == OT_OK)
        sink->status = tell_of_gaps(writer, c);
    if (sink->status == OT_OK)
        writer->format->mesh->write(&(ot_mesh_output){sink, &writer->options, &writer->world,
                                                      c->meshes, c->levels, c->count});
}

const ot_grid_codec ot_contour_grid = {.begin = begin,
                                       .put = put,
                                       .end = end,
                                       .shows_slice = true,
                                       .shows_component = true,
                                       .shows_levels = true};
