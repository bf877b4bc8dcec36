/* Writing PLY, in binary: vertices, with their colours if all have one, and faces or edges. */
#include "io/mesh/writer.h"
#include "stream/scalar.h"

static void write_header(ot_sink *sink, ot_mesh totals, bool float32, bool has_colors)
{
    ot_sink_printf(sink, "ply\nformat binary_little_endian 1.0\nelement vertex %zu\n",
                   totals.vertex_count);
    for (int axis = 0; axis < 3; axis++)
        ot_sink_printf(sink, "property %s %c\n", float32 ? "float" : "double", 'x' + axis);
    if (has_colors)
        ot_sink_printf(sink, "property uchar red\nproperty uchar green\nproperty uchar blue\n");
    if (totals.corners == 3)
        ot_sink_printf(sink, "element face %zu\nproperty list uchar int vertex_indices\n",
                       totals.element_count);
    if (totals.corners == 2)
        ot_sink_printf(sink, "element edge %zu\nproperty int vertex1\nproperty int vertex2\n",
                       totals.element_count);
    ot_sink_printf(sink, "end_header\n");
}

static void write_vertices(ot_sink *sink, const ot_mesh *mesh, bool float32, bool has_colors)
{
    for (size_t i = 0; i < 3 * mesh->vertex_count; i += 3) {
        float narrow[3];
        if (!float32)
            ot_scalars_write(sink, mesh->vertices + i, 3, sizeof(double));
        else if (ot_scalars_narrow(narrow, mesh->vertices + i, 3))
            ot_scalars_write(sink, narrow, 3, sizeof(float));
        else
            ot_sink_fail(sink, OT_EINVAL, "a vertex is too far out for f32; use `float32=false`");
        for (size_t c = 0; has_colors && c < 3; c++)
            ot_sink_write(
                sink,
                &(unsigned char){
                    (unsigned char)(UINT8_MAX * ot_clamp(mesh->vertex_colors[i + c], 0, 1) + 0.5)},
                1);
    }
}

static void write_elements(ot_sink *sink, const ot_mesh *mesh, uint32_t first_vertex)
{
    size_t corners = (size_t)mesh->corners;
    for (size_t element = 0; corners > 1 && element < mesh->element_count; element++) {
        uint32_t ids[3];
        for (size_t corner = 0; corner < corners; corner++)
            ids[corner] = first_vertex + mesh->elements[corners * element + corner];
        ot_scalars_make_little(ids, corners, sizeof *ids);
        char *to = ot_sink_room(sink, 1 + sizeof ids);
        if (corners == 3)
            *to++ = 3;
        memcpy(to, ids, sizeof ids);
        ot_sink_advance(sink, to + corners * sizeof *ids);
    }
}

void ot_write_ply(const ot_mesh_output *output)
{
    ot_mesh totals = ot_mesh_output_totals(output);
    bool float32 = output->options->float32,
         has_colors = output->count == 1 && output->parts->vertex_colors;
    if (totals.vertex_count > INT32_MAX)
        ot_sink_fail(output->sink, OT_EINVAL, "ply cannot number so many vertices");
    write_header(output->sink, totals, float32, has_colors);
    for (size_t i = 0; i < output->count; i++)
        write_vertices(output->sink, &output->parts[i], float32, has_colors);
    for (size_t i = 0, first = 0; i < output->count; first += output->parts[i++].vertex_count)
        write_elements(output->sink, &output->parts[i], (uint32_t)first);
}
