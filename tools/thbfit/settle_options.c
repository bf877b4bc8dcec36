/* From the command line to the options of a fit. */
#include "tools/thbfit/fit.h"

ot_status thbfit_settle_options(thbfit_job *job, int dim, bool takes_domain)
{
    cli_context *cli = job->cli;
    const cli_domain *domain = &cli->grid.domain;
    const cli_numbers *cells = &job->args->cells;
    ot_thb_options *options = &job->args->options;
    if (dim > 3)
        return cli_usage_error(cli, "a spline has 1 to 3 dimensions, not %d", dim);
    if (cli_expect_axes(cli, "--domain", &domain->lo, dim) != OT_OK ||
        cli_expect_axes(cli, "--cells", cells, dim) != OT_OK)
        return OT_EOPTION;
    options->has_domain = takes_domain && domain->lo.count;
    for (int axis = 0; axis < dim; axis++) {
        options->lo[axis] = cli_number_for_axis(&domain->lo, axis);
        options->hi[axis] = cli_number_for_axis(&domain->hi, axis);
        options->cells[axis] = (size_t)cli_number_for_axis(cells, axis);
    }
    options->max_coefficients = (size_t)job->args->max_coefficients;
    options->has_extension = cli_given(cli, "extension");
    options->max_evaluations = (size_t)job->args->max_evaluations;
    options->is_costly = job->args->command != NULL;
    options->notes = &cli->notes;
    options->info = &job->info;
    options->method = cli->method;
    options->run = cli->run;
    cli_enter(cli, CLI_COMPUTE);
    return OT_OK;
}
