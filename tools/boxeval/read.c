/* The inputs, and the dimension that they must agree on. */
#include "tools/boxeval/job.h"

ot_status boxeval_take_hat_domain(cli_context *cli, boxeval_domain *domain)
{
    const cli_domain *given = &cli->grid.domain;
    for (int axis = 0; axis < OT_HATS_MAX_DIM; axis++) {
        bool is_given = given->lo.count == 1 || axis < given->lo.count;
        domain->lo[axis] = is_given ? cli_number_for_axis(&given->lo, axis) : 0;
        domain->hi[axis] = is_given ? cli_number_for_axis(&given->hi, axis) : 1;
        double side = domain->hi[axis] - domain->lo[axis];
        if (!(side > 0 && isfinite(side)))
            return cli_usage_error(cli, "--domain: expected LO < HI for hats");
    }
    return OT_OK;
}

static ot_status open_points(boxeval_job *job, int *dim)
{
    int known = job->terms.terms.dim;
    /* So many columns would else be taken for more than coordinates. */
    int hat_dim = job->args->terms.hats ? (int)(job->terms.table.layout.used / 2) : 0;
    known = !known && hat_dim > 3 ? hat_dim : known;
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
    options.has_domain = options.hats;
    options.wide_lo = job->hat_domain.lo;
    options.wide_hi = job->hat_domain.hi;
    int dim = 0;

    ot_status status = options.hats ? boxeval_take_hat_domain(cli, &job->hat_domain) : OT_OK;
    if (status == OT_OK)
        status = ot_terms_reader_open(&job->terms, cli->files[0], &options, job->args->records,
                                      &cli->error);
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
