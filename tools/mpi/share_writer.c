#include "tools/mpi/share_writer.h"

#include <errno.h>
#include <fcntl.h>

#include "io/grid/format.h"
#include "tools/cli/grids.h"

/* Taking the space now finds a full disk before the work is done, and with a plain message: some
 * MPI libraries pass over a write that failed. */
static ot_status reserve_space(ot_sink *sink, size_t bytes)
{
    int code = bytes < SIZE_MAX / 2 ? posix_fallocate(sink->descriptor, 0, (off_t)bytes) : EFBIG;
    if (code == 0 || code == EOPNOTSUPP || code == EINVAL)
        return OT_OK;
    return ot_sink_fail(sink, OT_EIO, "cannot write: %s", strerror(code));
}

static ot_status write_header(share_writer *writer, cli_context *cli, const ot_frame *frame)
{
    ot_sink *sink = &cli->output;
    const ot_format *format;
    ot_status status = cli_output_format(cli, &format, OT_GRIDS);
    if (status != OT_OK)
        return status;
    if (!cli_ranks_write(format, OT_GRIDS))
        return cli_usage_error(cli, "ranks cannot write %s together; choose from %s", format->name,
                               ot_formats_that(cli_ranks_write, OT_GRIDS, ", ").text);
    writer->layout.in_planes = format->grid->in_planes;
    if (format->grid->keeps_order && ot_world_reorders(&cli->world, frame->dim) &&
        cli_note(cli, "ranks write the nodes in ascending order, not in the input's") != OT_OK)
        return OT_EINVAL;
    cli->world.has_order &= !ot_world_reorders(&cli->world, frame->dim);
    ot_grid_writer header;
    status =
        ot_grid_writer_open(&header, sink, frame, writer->components, cli_grid_write_options(cli));
    status = ot_grid_writer_close(&header, status); /* these formats have no trailer */
    writer->layout.header_size = sink->used;
    snprintf(writer->layout.path, sizeof writer->layout.path, "%s", sink->temporary);
    if (status == OT_OK)
        status = ot_sink_flush(sink);
    size_t bytes = ot_size_product(ot_frame_nodes(frame), writer->components * writer->value_size);
    return status == OT_OK
               ? reserve_space(sink, ot_size_max(bytes, writer->layout.header_size + bytes))
               : status;
}

ot_status share_writer_open(share_writer *writer, cli_context *cli, const ot_frame *frame,
                            const ot_share *share, size_t components)
{
    *writer = (share_writer){.file = {.cli = cli, .name = cli->output_path, .writes = true},
                             .share = *share,
                             .components = components,
                             .value_size = cli->write.float32 ? sizeof(float) : sizeof(double)};
    ot_comm *comm = cli->tool->comm;
    ot_status status = ot_comm_leads(comm) ? write_header(writer, cli, frame) : OT_OK;
    status = ot_comm_agree(comm, status, &cli->error);
    if (status != OT_OK)
        return status;
    MPI_Bcast(&writer->layout, sizeof writer->layout, MPI_BYTE, 0, MPI_COMM_WORLD);
    if (!ot_comm_leads(comm)) /* in case it is the first rank that is killed */
        cli_remove_on_signal(writer->layout.path);
    return shared_file_open(&writer->file, writer->layout.path);
}

/* `count` values, `stride` apart, become the file's from number `first` on. */
static ot_status add_values(share_writer *writer, size_t first, const double *values, size_t count,
                            size_t stride)
{
    size_t size = writer->value_size;
    ot_error *err = &writer->file.cli->error;
    void *to =
        shared_file_add(&writer->file, writer->layout.header_size + first * size, count * size);
    if (!to)
        return ot_fail_memory(err);
    size_t together = stride == 1 ? count : 1;
    for (size_t i = 0; i < count; i += together) {
        if (size == sizeof(double))
            memcpy((double *)to + i, values + i * stride, together * size);
        else if (!ot_scalars_narrow((float *)to + i, values + i * stride, together))
            return ot_fail(err, OT_EINVAL, "%s: " OT_TOO_LARGE_FOR_F32, writer->file.name);
    }
    ot_scalars_make_little(to, count, size);
    return OT_OK;
}

/* The rank's own tiles in one held row: all their components, or one plane's. */
static ot_status add_row(share_writer *writer, size_t row, const double *values, size_t plane)
{
    const ot_axis_share *x = &writer->share.axes[0], *y = x + 1, *z = x + 2;
    size_t j = row % y->held, k = row / y->held, components = writer->components;
    if (ot_halo_depth(y, j) > 0 || ot_halo_depth(z, k) > 0)
        return OT_OK;
    size_t layer = plane * z->whole + ot_whole_index(z, k);
    size_t row_start = (layer * y->whole + ot_whole_index(y, j)) * x->whole;
    ot_status status = OT_OK;
    for (size_t i = x->rank * x->tile; i < x->whole && status == OT_OK; i += x->ranks * x->tile) {
        size_t nodes = ot_size_min(x->tile, x->whole - i);
        const double *tile = values + ot_held_index(x, i) * components;
        status =
            writer->layout.in_planes
                ? add_values(writer, row_start + i, tile + plane, nodes, components)
                : add_values(writer, (row_start + i) * components, tile, nodes * components, 1);
    }
    return status;
}

ot_status share_writer_put(void *share_writer_address, const double *values, size_t nodes)
{
    share_writer *writer = share_writer_address;
    size_t length = writer->share.axes[0].held, rows = nodes ? nodes / length : 0;
    size_t planes = writer->layout.in_planes ? writer->components : 1;
    ot_status status = OT_OK;
    for (size_t plane = 0; plane < planes && status == OT_OK; plane++) {
        for (size_t row = 0; row < rows && status == OT_OK; row++) {
            status = add_row(writer, writer->rows_taken + row,
                             values + row * length * writer->components, plane);
            if (status == OT_OK && shared_file_has_round(&writer->file))
                status = shared_file_transfer(&writer->file);
        }
    }
    writer->rows_taken += rows;
    /* The next rows start again from the first plane, and a round's runs must ascend. */
    return status == OT_OK && planes > 1 ? shared_file_transfer(&writer->file) : status;
}

ot_status share_writer_close(share_writer *writer, ot_status status)
{
    if (!writer->file.cli)
        return status;
    status = shared_file_close(&writer->file, status);
    if (!ot_comm_leads(writer->file.cli->tool->comm))
        cli_remove_on_signal(NULL);
    return status;
}
