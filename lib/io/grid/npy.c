/* A grid as a NumPy array: a[i,j,k], or a[i,j,k,c]. */
#include "io/npy.h"
#include "io/grid/format.h"

static ot_status read_npy(ot_stored_grid *stored, ot_source *source)
{
    ot_npy_header header;
    ot_status status = ot_npy_read_header(&header, source);
    if (status != OT_OK)
        return status;
    if (header.rank == 0)
        return ot_source_fail_at(source, 0, "the array is a single number, not a grid");

    stored->rank = header.rank;
    stored->frame = (ot_frame){.dim = header.rank < 3 ? header.rank : 3, .spacing = {1, 1, 1}};
    for (int index = 0; index < header.rank; index++) {
        int axis = header.fortran_order ? index : header.rank - 1 - index;
        stored->axes[axis].size = header.shape[index];
        stored->axes[axis].target = index;
    }
    return ot_stored_grid_read(stored, source, &header.type);
}

/* Fortran order has x fastest, as the nodes arrive. But it has the components slowest, so a grid
 * of several is held until the end. */
static void begin(ot_grid_writer *writer)
{
    size_t value_size = ot_grid_value_size(writer);
    ot_npy_header header = {.type = {'f', (unsigned char)value_size, false},
                            .fortran_order = true,
                            .rank = writer->frame.dim};
    memcpy(header.shape, writer->frame.size, sizeof writer->frame.size);
    if (writer->components > 1)
        header.shape[header.rank++] = writer->components;
    char text[OT_NPY_HEADER_SIZE];
    ot_npy_format_header(text, &header);
    ot_sink_write(writer->sink, text, sizeof text);
}

static void put(ot_grid_writer *writer, const double *values, size_t nodes)
{
    if (writer->components == 1) {
        ot_grid_put_binary(writer, values, nodes);
        return;
    }
    size_t total = ot_frame_nodes(&writer->frame);
    if (!writer->held && writer->sink->status == OT_OK)
        writer->held = ot_alloc(total, writer->components * ot_grid_value_size(writer));
    if (!writer->held) {
        ot_sink_fail(writer->sink, OT_ENOMEM, "out of memory; nrrd needs less than npy");
        return;
    }
    for (size_t node = writer->nodes_written; node < writer->nodes_written + nodes; node++) {
        for (size_t c = 0; c < writer->components; c++, values++) {
            if (writer->options.float32)
                ot_grid_narrow(writer, (float *)writer->held + c * total + node, values, 1);
            else
                ((double *)writer->held)[c * total + node] = *values;
        }
    }
}

static void end(ot_grid_writer *writer)
{
    if (writer->held)
        ot_scalars_write(writer->sink, writer->held, writer->nodes_written * writer->components,
                         ot_grid_value_size(writer));
}

const ot_grid_codec ot_npy_grid = {.read = read_npy,
                                   .may_be_located = true,
                                   .begin = begin,
                                   .put = put,
                                   .end = end,
                                   .is_binary = true,
                                   .is_plain = true,
                                   .in_planes = true};
