/* Writing curves as GeoJSON: a feature for each part, with its level if it is a contour. */
#include "data/mesh.h"
#include "io/json.h"
#include "io/mesh/writer.h"
#include "text/number.h"

static void print_curve(const ot_mesh_output *output, const ot_mesh *mesh, size_t first, size_t end)
{
    for (size_t i = 0; i <= end - first; i++) {
        ot_vec3 point = ot_mesh_vertex(mesh, ot_curve_vertex(mesh, first, i));
        if (output->world->is_north_first)
            point = ot_vec3_of(point.y, point.x, point.z);
        ot_sink_write(output->sink, i ? "],[" : first ? ",[[" : " [[", 3);
        ot_print_point(output, point.at, mesh->dim, ',');
    }
    ot_sink_printf(output->sink, "]]");
}

static void write_geojson(const ot_mesh_output *output)
{
    ot_sink *sink = output->sink;
    ot_geojson_begin(sink, output->world);
    for (size_t i = 0, features = 0; i < output->count; i++) {
        const ot_mesh *mesh = &output->parts[i];
        if (mesh->element_count == 0)
            continue;
        ot_sink_printf(sink, "%s\n{\"type\":\"Feature\",\"properties\":{", features++ ? "," : "");
        if (output->levels)
            ot_sink_printf(sink, "\"level\":%s", ot_real_text(output->levels[i]).text);
        ot_sink_printf(sink, "},\"geometry\":{\"type\":\"MultiLineString\",\"coordinates\":[");
        for (size_t first = 0, end; first < mesh->element_count; first = end) {
            end = ot_curve_end(mesh, first);
            print_curve(output, mesh, first, end);
        }
        ot_sink_printf(sink, "]}}");
    }
    ot_geojson_end(sink);
}

const ot_mesh_codec ot_geojson_mesh = {.write = write_geojson, .holds_curves = true};
