/* Writing NRRD: an attached header, and raw little-endian values. */
#include "io/grid/format.h"
#include "text/number.h"

static void print_vector(ot_sink *sink, ot_vec3 vector, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        ot_sink_printf(sink, "%s%s", axis ? "," : " (", ot_real_text(vector.at[axis]).text);
    ot_sink_printf(sink, ")");
}

static void print_world(ot_sink *sink, const ot_affine *affine, const ot_world *world)
{
    static const char *const map_axes[2][2] = {{"east north", "north east"},
                                               {"lon lat", "lat lon"}};
    for (int axis = 0; *world->units && axis < affine->space_dim; axis++)
        ot_sink_printf(sink, "%s \"%s\"", axis ? "" : "\nspace units:", world->units);
    if (world->is_map)
        ot_sink_printf(sink, "\nmap axes:=%s",
                       map_axes[world->is_geographic][world->is_north_first]);
    if (*world->crs)
        ot_sink_printf(sink, "\ncrs:=%s", world->crs);
    if (world->nifti_code)
        ot_sink_printf(sink, "\nnifti code:=%d", world->nifti_code);
    if (world->has_order && !ot_world_reorders(world, affine->dim))
        ot_sink_printf(sink, "\nnode order:=as given");
}

void ot_nrrd_write_header(ot_sink *sink, const ot_affine *affine, const ot_world *world,
                          size_t components, bool float32)
{
    bool has_components = components > 1;
    ot_sink_printf(sink, "NRRD0004\ntype: %s\ndimension: %d\nsizes:", float32 ? "float" : "double",
                   affine->dim + has_components);
    if (has_components)
        ot_sink_printf(sink, " %zu", components);
    for (int axis = 0; axis < affine->dim; axis++)
        ot_sink_printf(sink, " %zu", affine->size[axis]);

    /* After the sizes, or VTK takes the space's dimension for their number. */
    if (*world->space && affine->space_dim == 3)
        ot_sink_printf(sink, "\nspace: %s", world->space);
    else
        ot_sink_printf(sink, "\nspace dimension: %d", affine->space_dim);
    ot_sink_printf(sink, "\nspace directions:%s", has_components ? " none" : "");
    for (int axis = 0; axis < affine->dim; axis++)
        print_vector(sink, affine->steps[axis], affine->space_dim);
    ot_sink_printf(sink, "\nkinds:%s", has_components ? " vector" : "");
    for (int axis = 0; axis < affine->dim; axis++)
        ot_sink_printf(sink, " domain");
    ot_sink_printf(sink, "\nspace origin:");
    print_vector(sink, affine->start, affine->space_dim);
    print_world(sink, affine, world);
    ot_sink_printf(sink, "\nendian: little\nencoding: raw\n\n");
}

static void begin(ot_grid_writer *writer)
{
    ot_nrrd_write_header(writer->sink, &writer->affine, &writer->world, writer->components,
                         writer->options.float32);
}

const ot_grid_codec ot_nrrd_grid = {.read = ot_nrrd_read,
                                    .may_be_located = true,
                                    .begin = begin,
                                    .put = ot_grid_put_binary,
                                    .is_binary = true,
                                    .is_plain = true,
                                    .keeps_order = true};
