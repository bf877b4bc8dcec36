/* Calling the library and writing what it gives: a grid, or a row for each point. */
#include "data/frame.h"
#include "io/grid/writer.h"
#include "tools/cpt/transform.h"

enum { BATCH_ROWS = 1 << 18 };

static ot_status put_nodes(void *writer, const double *values, size_t nodes)
{
    return ot_grid_writer_put(writer, values, nodes);
}

static ot_status answer_nodes(void *context, double *answers, const ot_table *nodes)
{
    cpt_transform *t = context;
    ot_status status = ot_cpt_at_points(t->cpt, answers, nodes, &t->cli->error);
    if (status == OT_OK)
        cpt_apply_base(t, answers, nodes->rows);
    return status;
}

/* The methods for grids need axes along the geometry's, so these nodes are taken as points. */
static ot_status sample_oblique_grid(cpt_transform *t)
{
    cli_sampling sampling = {.frame = t->frame,
                             .components = ot_cpt_components(t->cpt),
                             .batch = BATCH_ROWS,
                             .answer = answer_nodes,
                             .context = t};
    for (int axis = 0; axis < 3; axis++)
        sampling.last.at[axis] = ot_frame_coordinate(&t->frame, axis, t->frame.size[axis] - 1);
    return cli_answer_nodes(t->cli, &sampling);
}

static ot_status stream_grid(cpt_transform *t, ot_grid_writer *writer)
{
    cli_context *cli = t->cli;
    size_t components = ot_cpt_components(t->cpt);
    ot_status status = cli_expect_grid_to_fit(cli, &t->frame, components);
    if (status == OT_OK)
        status = ot_grid_writer_open(writer, &cli->output, &t->frame, components,
                                     cli_grid_write_options(cli));
    if (status == OT_OK)
        status = ot_cpt_stream(t->cpt, &t->frame, cpt_write_nodes, t, &cli->error);
    cli_enter(cli, CLI_WRITE);
    return status;
}

ot_status cpt_answer_grid(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    ot_grid_writer writer = {0};
    cpt_transform t = {.cli = cli, .args = args, .write = put_nodes, .write_context = &writer};
    ot_status status = cpt_start_for_grid(&t, input);
    if (status == OT_OK)
        status = cli->world.is_oblique ? sample_oblique_grid(&t) : stream_grid(&t, &writer);
    status = ot_grid_writer_close(&writer, status);
    cpt_finish(&t, input);
    return status;
}

static ot_status answer_batch(void *context, void *answers, cli_table *queries)
{
    cpt_transform *t = context;
    ot_table points = cli_table_values(queries);
    if (!t->method)
        t->method = ot_cpt_method_used(t->cpt, points.rows);
    ot_status status = ot_cpt_at_points(t->cpt, answers, &points, &t->cli->error);
    if (status == OT_OK)
        cpt_apply_base(t, answers, points.rows);
    else
        ot_error_locate(&t->cli->error, queries->source.name, 0);
    return status;
}

ot_status cpt_answer_points(cli_context *cli, const cpt_arguments *args, cpt_input *input)
{
    cpt_transform t = {.cli = cli, .args = args};
    ot_status status = cpt_start_for_points(&t, input);
    if (status == OT_OK)
        status = cli_answer_rows(cli, &input->points, BATCH_ROWS, t.columns,
                                 ot_cpt_components(t.cpt), answer_batch, &t);
    cli_stat(cli, "points=%zu", input->points.reader.rows_read);
    cpt_finish(&t, input);
    return status;
}
