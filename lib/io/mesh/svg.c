/* Writing curves as SVG: a path for each part, in the curves' own coordinates, with y upward. */
#include "data/mesh.h"
#include "io/mesh/writer.h"
#include "text/number.h"

enum { PIXELS = 800 };

static void print_curve(const ot_mesh_output *output, const ot_mesh *mesh, size_t first, size_t end)
{
    size_t count = end - first;
    bool is_closed =
        count > 1 && ot_curve_vertex(mesh, first, count) == ot_curve_vertex(mesh, first, 0);
    for (size_t i = 0; i < count + !is_closed; i++) {
        ot_sink_write(output->sink, i ? " L" : "\nM", 2);
        ot_print_point(output, ot_mesh_vertex(mesh, ot_curve_vertex(mesh, first, i)).at, 2, ' ');
    }
    if (is_closed)
        ot_sink_printf(output->sink, " Z");
}

/* Millimetres stay millimetres, for a cutter; other drawings are sized for a screen. */
static void print_header(const ot_mesh_output *output)
{
    ot_box3 box = ot_box3_empty();
    for (size_t i = 0; i < output->count; i++)
        if (output->parts[i].element_count > 0)
            box = ot_box3_join(box, ot_mesh_bounds(&output->parts[i]));
    double longest = ot_max(ot_box3_sides(box).x, ot_box3_sides(box).y);
    double pixel = (longest > 0 ? longest : 1) / PIXELS;
    box = ot_box3_grown(box, 10 * pixel);
    ot_vec3 sides = ot_box3_sides(box);
    bool is_in_mm = strcmp(output->world->units, "mm") == 0;
    ot_vec3 shown = ot_scale(sides, is_in_mm ? 1 : 1 / pixel);
    const char *unit = is_in_mm ? "mm" : "";
    ot_sink_printf(
        output->sink,
        "<?xml version=\"1.0\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%s%s\" height=\"%s%s\""
        " viewBox=\"%s %s %s %s\">\n"
        "<g transform=\"scale(1,-1)\" fill=\"none\" stroke=\"black\" stroke-width=\"%s\">\n",
        ot_real_text(shown.x).text, unit, ot_real_text(shown.y).text, unit,
        ot_real_text(box.lo.x).text, ot_real_text(-box.hi.y).text, ot_real_text(sides.x).text,
        ot_real_text(sides.y).text, ot_real_text(pixel).text);
}

static void write_svg(const ot_mesh_output *output)
{
    ot_sink *sink = output->sink;
    print_header(output);
    for (size_t i = 0; i < output->count; i++) {
        const ot_mesh *mesh = &output->parts[i];
        if (mesh->element_count == 0)
            continue;
        ot_sink_printf(sink, "<path");
        if (output->levels)
            ot_sink_printf(sink, " data-level=\"%s\"", ot_real_text(output->levels[i]).text);
        ot_sink_printf(sink, " d=\"");
        for (size_t first = 0, end; first < mesh->element_count; first = end) {
            end = ot_curve_end(mesh, first);
            print_curve(output, mesh, first, end);
        }
        ot_sink_printf(sink, "\"/>\n");
    }
    ot_sink_printf(sink, "</g>\n</svg>\n");
}

const ot_mesh_codec ot_svg_mesh = {.write = write_svg, .holds_curves = true};
