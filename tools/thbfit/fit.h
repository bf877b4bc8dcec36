/* Making a spline. */
#ifndef THBFIT_FIT_H
#define THBFIT_FIT_H

#include "tools/thbfit/thbfit_tool.h"

typedef struct {
    cli_context *cli;
    thbfit_arguments *args;
    ot_spline spline;
    ot_spline_info info;
    ot_thb_report report;
    bool is_data;
} thbfit_job;

/* Completes the options, now that the dimension is known, and starts the clock. */
ot_status thbfit_settle_options(thbfit_job *job, int dim, bool takes_domain);

/* The kinds of input. */
ot_status thbfit_fit_expression(thbfit_job *job);
ot_status thbfit_fit_command(thbfit_job *job);
ot_status thbfit_fit_file(thbfit_job *job);
ot_status thbfit_fit_table(thbfit_job *job, ot_source *source);

#endif
