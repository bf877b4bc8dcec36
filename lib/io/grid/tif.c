/* Writing GeoTIFF: the grid is spooled as NRRD, and a converter does the rest. */
#include "io/convert/converter.h"
#include "io/grid/format.h"

static void release_spool(void *spool)
{
    ot_sink_close(spool);
    ot_free(spool);
}

static void begin(ot_grid_writer *writer)
{
    ot_sink *sink = writer->sink;
    if (writer->frame.dim != 2) {
        ot_sink_fail(sink, OT_EOPTION, "tif holds a 2-D grid; use nii or nrrd");
        return;
    }
    if (!(writer->held = ot_alloc(1, sizeof *sink))) {
        ot_sink_fail_memory(sink);
        return;
    }
    writer->release_held = release_spool;
    sink->status = ot_sink_open_spool(writer->held, sink->err);
    if (sink->status == OT_OK)
        ot_nrrd_write_header(writer->held, &writer->affine, &writer->world, writer->components,
                             writer->options.float32);
}

static void put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    ot_sink *sink = writer->sink;
    writer->sink = writer->held;
    ot_grid_put_binary(writer, values, nodes);
    sink->status = writer->sink->status;
    writer->sink = sink;
}

static void end(ot_grid_writer *writer)
{
    ot_convert_spool(writer->sink, writer->held, writer->format, writer->options.float32);
}

const ot_grid_codec ot_tif_grid = {.begin = begin,
                                   .put = put,
                                   .end = end,
                                   .is_converted = true,
                                   .is_binary = true,
                                   .keeps_order = true,
                                   .is_map = true};
