/* VTK's XML image data, with the values appended as raw bytes. */
#include "io/grid/format.h"
#include "text/number.h"

static void print_triple(ot_sink *sink, const char *name, const double *values)
{
    ot_sink_printf(sink, " %s=\"%s %s %s\"", name, ot_real_text(values[0]).text,
                   ot_real_text(values[1]).text, ot_real_text(values[2]).text);
}

static void print_extent(ot_sink *sink, const char *name, const size_t *size)
{
    ot_sink_printf(sink, " %s=\"0 %zu 0 %zu 0 %zu\"", name, size[0] - 1, size[1] - 1, size[2] - 1);
}

static void begin(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    const ot_frame *frame = &writer->frame;
    ot_sink_printf(sink, "<?xml version=\"1.0\"?>\n"
                         "<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"LittleEndian\""
                         " header_type=\"UInt64\">\n"
                         "  <ImageData");
    print_extent(sink, "WholeExtent", frame->size);
    ot_vec3 origin = ot_vec3_load(frame->origin);
    ot_world_from_frame(&writer->world, origin.at, frame->dim);
    print_triple(sink, "Origin", origin.at);
    print_triple(sink, "Spacing", frame->spacing);
    for (int i = 0; writer->world.is_oblique && i < 9; i++) /* the axes are its columns */
        ot_sink_printf(sink, "%s%s%s", i ? " " : " Direction=\"",
                       ot_real_text(writer->world.axes[i % 3][i / 3]).text, i == 8 ? "\"" : "");
    ot_sink_printf(sink, ">\n    <Piece");
    print_extent(sink, "Extent", frame->size);
    ot_sink_printf(sink,
                   ">\n"
                   "      <PointData Scalars=\"values\">\n"
                   "        <DataArray type=\"Float%zu\" Name=\"values\" NumberOfComponents=\"%zu\""
                   " format=\"appended\" offset=\"0\"/>\n"
                   "      </PointData>\n"
                   "    </Piece>\n"
                   "  </ImageData>\n"
                   "  <AppendedData encoding=\"raw\">\n_",
                   8 * ot_grid_value_size(writer), writer->components);
    uint64_t bytes = ot_frame_nodes(frame) * writer->components * ot_grid_value_size(writer);
    ot_scalars_write(sink, &bytes, 1, sizeof bytes);
}

static void end(ot_grid_writer *writer)
{
    ot_sink_printf(writer->sink, "\n  </AppendedData>\n</VTKFile>\n");
}

const ot_grid_codec ot_vti_grid = {
    .begin = begin, .put = ot_grid_put_binary, .end = end, .is_binary = true};
