/* The inputs, and the dimension that they must agree on. */
#include "tools/boxeval/job.h"

ot_status boxeval_take_hat_domain(cli_context *cli, ot_terms_options *options)
{
    const cli_domain *domain = &cli->grid.domain;
    options->has_domain = options->hats && domain->lo.count;
    for (int axis = 0; options->has_domain && axis < OT_TERMS_MAX_DIM; axis++) {
        options->domain_lo[axis] = cli_number_for_axis(&domain->lo, axis);
        options->domain_hi[axis] = cli_number_for_axis(&domain->hi, axis);
        double side = options->domain_hi[axis] - options->domain_lo[axis];
        if (axis < domain->lo.count && !(side > 0 && isfinite(side)))
            return cli_usage_error(cli, "--domain: expected LO < HI for hats");
    }
    return OT_OK;
}

static ot_status open_points(boxeval_job *job, int *dim)
{
    int known = job->terms.terms.dim;
    ot_table_request request = cli_points_request(job->cli, known);
    ot_status status = cli_table_open(job->cli, &job->points, job->cli->files[1], &request);
    *dim = (int)job->points.reader.layout.used;
    if (status == OT_OK && known && *dim && *dim != known)
        return ot_fail(&job->cli->error, OT_EINVAL, "%s: expected %d-D points, found %d-D",
                       job->points.source.name, known, *dim);
    return status;
}

ot_status boxeval_read(boxeval_job *job)
{
    cli_context *cli = job->cli;
    ot_terms_options options = job->args->terms;
    options.dim = (int)ot_table_request_dim(&(ot_table_request){.options = cli->table});
    options.header = cli->table.header;
    options.comments = cli->table.comments;
    options.notes = &cli->notes;
    options.axes = &cli->axes;
    options.boxes_suffice = job->args->locate;
    int dim = 0;

    ot_status status = boxeval_take_hat_domain(cli, &options);
    if (status == OT_OK)
        status = ot_terms_reader_open(&job->terms, cli->files[0], &options, &cli->error);
    if (status == OT_OK)
        status = job->on_grid ? cli_read_like(cli, &job->like) : open_points(job, &dim);
    if (status != OT_OK)
        return status;
    if (!dim)
        dim = job->like.dim ? job->like.dim : cli_grid_dim(cli);

    int settled = job->terms.terms.dim ? job->terms.terms.dim : dim;
    if (cli_expect_axes(cli, "--domain", &cli->grid.domain.lo, settled) != OT_OK)
        return OT_EOPTION;
    /* No points need no answers, and cannot tell the dimension. */
    return settled || job->on_grid ? ot_terms_reader_finish(&job->terms, dim) : OT_OK;
}
