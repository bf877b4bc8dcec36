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

/* Fortran order has x fastest, as the nodes arrive. But it has the components slowest. */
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

const ot_grid_codec ot_npy_grid = {.read = read_npy,
                                   .may_be_located = true,
                                   .begin = begin,
                                   .put = ot_grid_put_planes,
                                   .end = ot_grid_end_planes,
                                   .is_binary = true,
                                   .is_plain = true,
                                   .in_planes = true};
