/* Calling the library and writing what it gives: a row for each point, or a grid. */
#include <float.h>

#include "boxeval/job.h"
#include "data/frame.h"
#include "io/grid_writer.h"

enum { BATCH_ROWS = 1 << 20, DEFAULT_SIZE = 128, FLOAT_WHOLE_LIMIT = 1 << 24 };

static ot_status answer(boxeval_job *job, double *answers, const ot_table *points)
{
    ot_status status =
        ot_boxeval_at_counting(job->function, answers, points, &job->work, &job->cli->error);
    for (size_t i = 0; status == OT_OK && job->args->locate && i < points->rows; i++)
        answers[i] += answers[i] >= 0 ? job->cli->base : 0;
    job->answered += points->rows;
    return status;
}

static ot_status answer_batch(void *context, void *answers, cli_table *queries)
{
    ot_table points = cli_table_values(queries);
    return answer(context, answers, &points);
}

ot_status boxeval_answer_points(boxeval_job *job)
{
    static const char *const by_letter[] = {"gradient_x", "gradient_y", "gradient_z"};
    static const char *const by_number[] = {"gradient_1", "gradient_2", "gradient_3", "gradient_4",
                                            "gradient_5", "gradient_6", "gradient_7", "gradient_8"};
    ot_column columns[1 + OT_TERMS_MAX_DIM] = {{"value", OT_REAL}};
    size_t count = job->function ? job->summary.components : 1;
    if (job->args->locate)
        columns[0] = (ot_column){"box", OT_WHOLE};
    for (size_t i = 1; i < count; i++)
        columns[i].name = count - 1 <= OT_COUNT(by_letter) ? by_letter[i - 1] : by_number[i - 1];
    return cli_answer_rows(job->cli, &job->points,
                           job->summary.pointwise ? BATCH_ROWS : OT_ALL_ROWS, columns, count,
                           answer_batch, job);
}

/* Rounding must not push the last node off a top face that it was meant to lie on. */
static double node_coordinate(const boxeval_job *job, const ot_frame *frame, int axis, size_t index)
{
    double x = ot_frame_coordinate(frame, axis, index), top = job->summary.hi[axis];
    double slack = 4 * DBL_EPSILON * ot_max(fabs(top), fabs(frame->origin[axis]));
    return index > 0 && index + 1 == frame->size[axis] && fabs(x - top) <= slack ? top : x;
}

static void list_nodes(const boxeval_job *job, const ot_frame *frame, size_t row, ot_table *nodes)
{
    double *to = nodes->values;
    for (size_t done = 0; done < nodes->rows; done += frame->size[0], row++) {
        double across[3] = {0, node_coordinate(job, frame, 1, row % frame->size[1]),
                            node_coordinate(job, frame, 2, row / frame->size[1])};
        for (size_t i = 0; i < frame->size[0]; i++) {
            across[0] = node_coordinate(job, frame, 0, i);
            for (size_t axis = 0; axis < ot_size_min(nodes->columns, OT_COUNT(across)); axis++)
                *to++ = across[axis];
        }
    }
}

/* In batches of whole rows, each long enough to pay for a pass over the terms. */
static ot_status stream_grid(boxeval_job *job, ot_grid_writer *writer, const ot_frame *frame)
{
    cli_context *cli = job->cli;
    size_t length = frame->size[0], rows = frame->size[1] * frame->size[2];
    size_t batch = ot_size_max(BATCH_ROWS, job->terms.terms.count);
    batch = ot_size_min(ot_pieces(batch, length), rows);
    ot_table nodes = {0}, answers = {0};
    ot_status status = ot_table_create(&nodes, batch * length, (size_t)frame->dim, &cli->error);
    if (status == OT_OK)
        status = ot_table_create(&answers, batch * length, job->summary.components, &cli->error);
    for (size_t row = 0; status == OT_OK && row < rows; row += batch) {
        cli_enter(cli, CLI_COMPUTE);
        nodes.rows = ot_size_min(batch, rows - row) * length;
        list_nodes(job, frame, row, &nodes);
        status = answer(job, answers.values, &nodes);
        ot_run_report(&cli->run, (double)job->answered / (double)(rows * length));
        cli_enter(cli, CLI_WRITE);
        if (status == OT_OK)
            status = ot_grid_writer_put(writer, answers.values, nodes.rows);
    }
    ot_table_free(&nodes);
    ot_table_free(&answers);
    return status;
}

static ot_status choose_frame(boxeval_job *job, ot_frame *frame)
{
    cli_context *cli = job->cli;
    const ot_terms *terms = &job->terms.terms;
    cli_grid_defaults defaults = {.dim = terms->dim, .size = DEFAULT_SIZE, .like = job->like};
    for (int axis = 0; axis < terms->dim && axis < 3; axis++) {
        defaults.domain.lo.at[axis] = job->args->terms.hats ? 0 : job->summary.lo[axis];
        defaults.domain.hi.at[axis] = job->args->terms.hats ? 1 : job->summary.hi[axis];
    }
    if (job->args->locate && cli->write.float32 && terms->count >= FLOAT_WHOLE_LIMIT)
        return cli_usage_error(cli, "f32 cannot number so many boxes; use --type f64");
    ot_status status = cli_choose_frame(cli, frame, &defaults);
    return status == OT_OK ? cli_expect_grid_to_fit(cli, frame, job->summary.components) : status;
}

ot_status boxeval_answer_grid(boxeval_job *job)
{
    cli_context *cli = job->cli;
    ot_frame frame;
    ot_grid_writer writer = {0};
    ot_status status = choose_frame(job, &frame);
    if (status == OT_OK)
        status = ot_grid_writer_open(&writer, &cli->output, &frame, job->summary.components,
                                     &cli->write);
    if (status == OT_OK)
        status = stream_grid(job, &writer, &frame);
    if (status == OT_OK)
        status = ot_grid_writer_finish(&writer);
    ot_grid_writer_close(&writer);
    return status;
}
