/* Steps that the writers of meshes and curves share. */
#include "io/mesh/writer.h"
#include "stream/scalar.h"
#include "text/number.h"

ot_mesh ot_mesh_output_totals(const ot_mesh_output *output)
{
    ot_mesh totals = {0};
    for (size_t i = 0; i < output->count; i++) {
        const ot_mesh *part = &output->parts[i];
        if (part->element_count > 0)
            totals.dim = part->dim, totals.corners = part->corners;
        totals.vertex_count += part->vertex_count;
        totals.element_count += part->element_count;
    }
    return totals;
}

void ot_print_point(const ot_mesh_output *output, const double *point, int dim, char separator)
{
    const ot_write_options *options = output->options;
    char *to = ot_sink_room(output->sink, (size_t)4 * OT_NUMBER_ROOM);
    for (int axis = 0; axis < dim; axis++) {
        float narrow;
        if (axis > 0)
            *to++ = separator;
        bool is_single =
            options->float32 && !options->digits && ot_scalars_narrow(&narrow, point + axis, 1);
        to = is_single ? ot_format_float(to, narrow)
                       : ot_format_real(to, point[axis], options->digits);
    }
    ot_sink_advance(output->sink, to);
}

size_t ot_curve_end(const ot_mesh *mesh, size_t first)
{
    size_t end = first + 1;
    while (end < mesh->element_count && mesh->elements[2 * end] == mesh->elements[2 * end - 1])
        end++;
    return end;
}
