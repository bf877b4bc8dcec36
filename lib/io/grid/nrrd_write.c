/* Writing NRRD, the format that grids travel in between the tools. */
#include "io/grid/format.h"
#include "text/number.h"

static void print_vector(ot_sink *sink, const double *values, int dim)
{
    for (int axis = 0; axis < dim; axis++)
        ot_sink_printf(sink, "%s%s", axis ? "," : " (", ot_real_text(values[axis]).text);
    ot_sink_printf(sink, ")");
}

static void begin(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    const ot_frame *frame = &writer->frame;
    bool has_components = writer->components > 1;
    ot_sink_printf(sink, "NRRD0004\ntype: %s\ndimension: %d\nsizes:",
                   writer->options.float32 ? "float" : "double", frame->dim + has_components);
    if (has_components)
        ot_sink_printf(sink, " %zu", writer->components);
    for (int axis = 0; axis < frame->dim; axis++)
        ot_sink_printf(sink, " %zu", frame->size[axis]);

    /* After the sizes, or VTK takes it for their number. */
    ot_sink_printf(sink, "\nspace dimension: %d", frame->dim);
    ot_sink_printf(sink, "\nspace directions:%s", has_components ? " none" : "");
    for (int axis = 0; axis < frame->dim; axis++) {
        double step[3] = {0};
        step[axis] = frame->spacing[axis];
        print_vector(sink, step, frame->dim);
    }
    ot_sink_printf(sink, "\nkinds:%s", has_components ? " vector" : "");
    for (int axis = 0; axis < frame->dim; axis++)
        ot_sink_printf(sink, " domain");
    ot_sink_printf(sink, "\nspace origin:");
    print_vector(sink, frame->origin, frame->dim);
    ot_sink_printf(sink, "\nendian: little\nencoding: raw\n\n");
}

const ot_grid_format ot_nrrd_format = {"nrrd", true, begin, ot_grid_put_binary, NULL};
