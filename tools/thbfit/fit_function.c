/* A spline from an expression or a command. */
#include <orthant/expr.h>

#include "base/parallel.h"
#include "tools/thbfit/fit.h"

enum { POINTS_PER_TASK = 1 << 13 };

typedef struct {
    ot_expr *expr;
    int threads;
    double *values;
    const ot_table *points;
} formula;

static bool evaluate_some(void *context, size_t task, int worker)
{
    (void)worker;
    const formula *f = context;
    size_t first = task * POINTS_PER_TASK, columns = f->points->columns;
    ot_expr_eval(f->expr, f->values + first, f->points->values + first * columns, columns,
                 ot_size_min(POINTS_PER_TASK, f->points->rows - first));
    return true;
}

static ot_status evaluate_formula(void *context, double *values, const ot_table *points,
                                  ot_error *err)
{
    (void)err;
    formula *f = context;
    f->values = values;
    f->points = points;
    ot_parallel_for(f->threads, ot_pieces(points->rows, POINTS_PER_TASK), evaluate_some, f);
    return OT_OK;
}

/* The dimension that the options tell, or 0. */
static int stated_dim(const thbfit_job *job)
{
    const ot_table *mesh = job->args->options.mesh;
    if (job->cli->table.dim)
        return job->cli->table.dim;
    if (job->cli->grid.domain.lo.count > 1)
        return job->cli->grid.domain.lo.count;
    if (job->args->cells.count > 1)
        return job->args->cells.count;
    return mesh && mesh->rows && mesh->columns <= 7 ? (int)mesh->columns / 2 : 0;
}

static ot_status fit_function(thbfit_job *job, ot_thb_function function)
{
    ot_status status = thbfit_settle_options(job, function.dim, true);
    if (status != OT_OK)
        return status;
    return ot_thb_fit(&job->spline, &function, &job->args->options, &job->report, &job->cli->error);
}

ot_status thbfit_fit_expression(thbfit_job *job)
{
    formula f = {.threads = ot_run_threads(&job->cli->run)};
    ot_status status = ot_expr_parse(&f.expr, job->args->expression, "xyz", &job->cli->error);
    if (status != OT_OK)
        return status == OT_EINVAL ? OT_EOPTION : status;
    int used = ot_expr_uses(f.expr, 2) ? 3 : ot_expr_uses(f.expr, 1) ? 2 : 1;
    int dim = stated_dim(job) ? stated_dim(job) : used;
    status = dim < used
                 ? cli_usage_error(job->cli, "the expression uses %c, but the domain is %d-D",
                                   'x' + used - 1, dim)
                 : fit_function(job, (ot_thb_function){dim, evaluate_formula, &f});
    ot_expr_free(f.expr);
    return status;
}

ot_status thbfit_fit_command(thbfit_job *job)
{
    int dim = stated_dim(job) ? stated_dim(job) : job->cli->grid.domain.lo.count;
    if (!dim)
        return cli_usage_error(job->cli, "--command needs the dimension; give -d or --domain");
    return fit_function(job, (ot_thb_function){dim, thbfit_run_command, &job->args->command});
}
