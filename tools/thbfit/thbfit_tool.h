/* What the parts of thbfit share. */
#ifndef THBFIT_TOOL_H
#define THBFIT_TOOL_H

#include <orthant/thb.h>

#include "io/spline/format.h"
#include "tools/cli/grids.h"
#include "tools/cli/tables.h"

typedef enum { THBFIT_ERROR, THBFIT_NAN, THBFIT_NEAREST } thbfit_outside;

typedef struct {
    const char *expression, *command, *mesh_path;
    cli_numbers cells;
    int max_coefficients;
    int max_evaluations;
    const char *weights;
    bool eval, boxes, integral, gradient, hessian;
    thbfit_outside outside;
    ot_thb_options options;
} thbfit_arguments;

/* The long names of the options that only fitting takes. */
#define THBFIT_FIT_OPTION_NAMES                                                                    \
    "expression command degree cells tolerance max-depth max-coefficients mesh basis nodes "       \
    "extension no-grading as-published smoothing method weights bounds max-distance "              \
    "max-evaluations"

ot_status thbfit_fit(cli_context *cli, thbfit_arguments *args);

/* --eval, --integral and --boxes. */
ot_status thbfit_use(cli_context *cli, const thbfit_arguments *args);

/* ot_thb_prepare(), blaming the spline's source. */
ot_status thbfit_prepare(ot_thb_pieces **pieces, const ot_spline *spline,
                         const ot_spline_info *info, const ot_source *source);

/* An ot_thb_function that runs the shell command `context`. */
ot_status thbfit_run_command(void *context, double *values, const ot_table *points, ot_error *err);

#endif
