/* Calling the library and writing what it gives: a row for each point, or a grid. */
#include <float.h>

#include "data/frame.h"
#include "tools/boxeval/job.h"

enum { BATCH_ROWS = 1 << 20, DEFAULT_SIZE = 128 };

static ot_status answer(void *context, double *answers, const ot_table *points)
{
    boxeval_job *job = context;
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
    ot_column columns[1 + OT_HATS_MAX_DIM] = {{"value", OT_REAL}};
    size_t count = job->function ? job->summary.components : 1;
    if (job->args->locate)
        columns[0] = (ot_column){"box", OT_WHOLE};
    cli_name_axes(columns + 1, count - 1, "gradient_");
    return cli_answer_rows(job->cli, &job->points,
                           job->summary.pointwise ? BATCH_ROWS : OT_ALL_ROWS, columns, count,
                           answer_batch, job);
}

/* Rounding must not push the last node off a top face that it was meant to lie on. */
static double last_coordinate(const ot_frame *frame, int axis, double top)
{
    double x = ot_frame_coordinate(frame, axis, frame->size[axis] - 1);
    double slack = 4 * DBL_EPSILON * ot_max(fabs(top), fabs(frame->origin[axis]));
    return fabs(x - top) <= slack ? top : x;
}

static ot_status choose_frame(boxeval_job *job, ot_frame *frame)
{
    int dim = job->terms.terms.dim;
    ot_frame_defaults defaults = {.dim = dim, .size = DEFAULT_SIZE, .like = job->like};
    for (int axis = 0; axis < dim && axis < 3; axis++) {
        defaults.domain.lo.at[axis] = job->args->terms.hats ? 0 : job->summary.lo[axis];
        defaults.domain.hi.at[axis] = job->args->terms.hats ? 1 : job->summary.hi[axis];
    }
    return cli_choose_frame(job->cli, frame, &defaults);
}

/* A batch is long enough to pay for a pass over the terms. */
ot_status boxeval_answer_grid(boxeval_job *job)
{
    size_t terms = job->terms.terms.count;
    cli_sampling sampling = {.components = job->summary.components,
                             .batch = ot_size_max(BATCH_ROWS, terms),
                             .answer = answer,
                             .context = job};
    ot_status status =
        job->args->locate ? cli_expect_exact_numbers(job->cli, terms, "boxes") : OT_OK;
    if (status == OT_OK)
        status = choose_frame(job, &sampling.frame);
    if (status != OT_OK)
        return status;
    for (int axis = 0; axis < sampling.frame.dim; axis++)
        sampling.last.at[axis] = last_coordinate(&sampling.frame, axis, job->summary.hi[axis]);
    return cli_answer_nodes(job->cli, &sampling);
}
