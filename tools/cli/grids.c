#include "tools/cli/grids.h"

#include <float.h>

#include "base/parallel.h"
#include "data/frame.h"
#include "io/grid/writer.h"

ot_status cli_expect_grid_output(cli_context *cli)
{
    ot_status status = cli_refuse(cli, "first-id", "a grid as output");
    return status == OT_OK ? ot_grid_format_check(&cli->write, cli->output_path, &cli->error)
                           : status;
}

ot_status cli_expect_grid_to_fit(cli_context *cli, const ot_frame *frame, size_t components)
{
    size_t size = cli->write.float32 ? sizeof(float) : sizeof(double);
    return ot_frame_check_fits(frame, components * size, &cli->error);
}

const ot_write_options *cli_grid_write_options(cli_context *cli)
{
    if (cli->axes.order == OT_AXES_Y_FIRST && !cli->world.is_map)
        cli->world.is_map = cli->world.is_north_first = true;
    cli->write.world = &cli->world;
    cli->write.notes = &cli->notes;
    return &cli->write;
}

ot_status cli_write_grid(cli_context *cli, const ot_grid *grid)
{
    cli_enter(cli, CLI_WRITE);
    return ot_grid_write_to(&cli->output, grid, cli_grid_write_options(cli));
}

ot_status cli_expect_exact_numbers(cli_context *cli, size_t count, const char *things)
{
    if (cli->write.float32 && count >= 1 << FLT_MANT_DIG)
        return cli_usage_error(cli, "f32 cannot number so many %s; use --type f64", things);
    return OT_OK;
}

static double coordinate(const cli_sampling *sampling, int axis, size_t index)
{
    return index > 0 && index + 1 == sampling->frame.size[axis]
               ? sampling->last.at[axis]
               : ot_frame_coordinate(&sampling->frame, axis, index);
}

static void list_nodes(ot_table *nodes, const cli_sampling *sampling, size_t first_row)
{
    const size_t *size = sampling->frame.size;
    double *to = nodes->values;
    for (size_t row = first_row; row < first_row + nodes->rows / size[0]; row++) {
        double point[3] = {0, coordinate(sampling, 1, row % size[1]),
                           coordinate(sampling, 2, row / size[1])};
        for (size_t i = 0; i < size[0]; i++) {
            point[0] = coordinate(sampling, 0, i);
            for (size_t axis = 0; axis < ot_size_min(nodes->columns, OT_COUNT(point)); axis++)
                *to++ = point[axis];
        }
    }
}

static ot_status stream_nodes(cli_context *cli, const cli_sampling *sampling,
                              ot_grid_writer *writer)
{
    const ot_frame *frame = &sampling->frame;
    size_t length = frame->size[0], rows = frame->size[1] * frame->size[2];
    size_t batch = ot_size_min(ot_pieces(sampling->batch, length), rows);
    ot_table nodes = {0}, answers = {0};
    ot_status status = ot_table_create(&nodes, batch * length, (size_t)frame->dim, &cli->error);
    if (status == OT_OK)
        status = ot_table_create(&answers, batch * length, sampling->components, &cli->error);
    for (size_t row = 0, end; status == OT_OK && row < rows; row = end) {
        cli_enter(cli, CLI_COMPUTE);
        end = ot_size_min(row + batch, rows);
        nodes.rows = (end - row) * length;
        list_nodes(&nodes, sampling, row);
        for (size_t i = 0; cli->world.is_oblique && i < nodes.rows; i++)
            ot_world_from_frame(&cli->world, nodes.values + i * nodes.columns, frame->dim);
        status = sampling->answer(sampling->context, answers.values, &nodes);
        ot_run_report(&cli->run, (double)end / (double)rows);
        cli_enter(cli, CLI_WRITE);
        if (status == OT_OK)
            status = ot_grid_writer_put(writer, answers.values, nodes.rows);
    }
    ot_table_free(&nodes);
    ot_table_free(&answers);
    return status;
}

ot_status cli_answer_nodes(cli_context *cli, const cli_sampling *sampling)
{
    ot_grid_writer writer = {0};
    ot_status status = cli_expect_grid_to_fit(cli, &sampling->frame, sampling->components);
    if (status == OT_OK)
        status = ot_grid_writer_open(&writer, &cli->output, &sampling->frame, sampling->components,
                                     cli_grid_write_options(cli));
    if (status == OT_OK)
        status = stream_nodes(cli, sampling, &writer);
    return ot_grid_writer_close(&writer, status);
}
