/* thbfit: adaptive approximation by hierarchical splines. */
#include "text/number.h"
#include "tools/thbfit/thbfit_tool.h"

#define FIELD(name) .offset = offsetof(thbfit_arguments, name)

static ot_status set_smoothing(cli_context *cli, void *field, const char *text)
{
    ot_thb_options *options = field;
    options->has_smoothing = strcmp(text, "auto") != 0;
    if (options->has_smoothing && cli_set_nonnegative(cli, &options->smoothing, text) != OT_OK)
        return cli_usage_error(cli, "expected auto, or a number from 0");
    return OT_OK;
}

/* A side that is left out is open. */
static ot_status set_bounds(cli_context *cli, void *field, const char *text)
{
    ot_thb_options *options = field;
    ot_text hi = ot_text_of(text), lo = ot_text_take_until(&hi, ':');
    options->bounds[0] = -INFINITY;
    options->bounds[1] = INFINITY;
    options->has_bounds = true;
    if (!strchr(text, ':') ||
        !(ot_text_is_empty(lo) || ot_text_to_real(lo, '.', &options->bounds[0])) ||
        !(ot_text_is_empty(hi) || ot_text_to_real(hi, '.', &options->bounds[1])) ||
        !(options->bounds[0] < options->bounds[1]))
        return cli_usage_error(cli, "expected LO:HI with LO < HI");
    return OT_OK;
}

static const cli_option own_options[] = {
    {"-e, --expression", "EXPR", "fit this function of x, y and z", cli_set_text,
     FIELD(expression)},
    {"--command", "CMD", "fit what it prints for the points on its stdin", cli_set_text,
     FIELD(command)},
    {"-p, --degree", "P", "1 to 5 (3)", cli_set_integer, FIELD(options.degree), .least = 1,
     .most = OT_SPLINE_MAX_DEGREE},
    {"--cells", "N[,N[,N]]", "cells per axis of the first mesh", cli_set_sizes, FIELD(cells)},
    {"--tolerance", "E", "the largest error (a thousandth of the range)", cli_set_positive,
     FIELD(options.tolerance)},
    {"--max-depth", "N", "fit at most N meshes (24)", cli_set_integer, FIELD(options.max_depth),
     .least = 1, .most = OT_SPLINE_MAX_DEPTH},
    {"--max-coefficients", "N", "the largest spline (what memory allows)", cli_set_count,
     FIELD(max_coefficients)},
    {"--max-evaluations", "N", "evaluate a function at most N times", cli_set_count,
     FIELD(max_evaluations)},
    {"--mesh", "TABLE", "start from these boxes: level, lo, hi", cli_set_input, FIELD(mesh_path)},
    {"--basis", "thb|hb", "truncated or plain hierarchical B-splines (thb)", cli_set_choice,
     FIELD(options.basis)},
    {"--nodes", "smart|gauss", "where the local fits sample (smart)", cli_set_choice,
     FIELD(options.nodes)},
    {"--extension", "K", "rings of cells split with one that errs (1)", cli_set_integer,
     FIELD(options.extension), .least = 0, .most = 16},
    {"--no-grading", NULL, "let any levels meet", cli_set_flag, FIELD(options.no_grading)},
    {"--as-published", NULL, "the conventions of the paper's tables", cli_set_flag,
     FIELD(options.as_published)},
    {"--smoothing", "W", "for data: the weight of bending, or auto (auto)", set_smoothing,
     FIELD(options)},
    {"--weights", "COLUMN", "for data: multiplies each squared residual", cli_set_text,
     FIELD(weights)},
    {"--bounds", "LO:HI", "for data: stay within these everywhere", set_bounds, FIELD(options)},
    {"--max-distance", "D", "for data: no value farther from every sample", cli_set_positive,
     FIELD(options.max_distance)},
    {"--eval", NULL, "evaluate a spline at points or on a grid", cli_set_flag, FIELD(eval)},
    {"--gradient", NULL, "with --eval: add the derivatives", cli_set_flag, FIELD(gradient)},
    {"--hessian", NULL, "with --eval: add the second derivatives", cli_set_flag, FIELD(hessian)},
    {"--outside", "error|nan|nearest", "with --eval: beyond the domain (error)", cli_set_choice,
     FIELD(outside)},
    {"--integral", NULL, "print a spline's integral, over --domain if given", cli_set_flag,
     FIELD(integral)},
    {"--boxes", NULL, "print a spline as terms for boxeval", cli_set_flag, FIELD(boxes)},
    {0},
};

static ot_status run(cli_context *cli, void *arguments)
{
    thbfit_arguments *args = arguments;
    return args->eval || args->integral || args->boxes ? thbfit_use(cli, args)
                                                       : thbfit_fit(cli, args);
}

static const cli_tool tool = {
    .name = "thbfit",
    .usage = "thbfit [options] (-e EXPR | --command CMD | [DATA])\n"
             "thbfit --eval [--gradient] [--hessian] SPLINE [POINTS | grid options]\n"
             "thbfit (--integral | --boxes) [SPLINE]",
    .summary = "Fits a spline to a function, a grid or scattered data, refining only where the\n"
               "error needs it. Writes .thb, G+Smo's XML (-f xml) or the mesh (-f svg).",
    .examples = "thbfit -e 'tanh(9*(y-x))' --tolerance 1e-6 -o front.thb\n"
                "thbfit --eval --gradient front.thb probes.csv\n"
                "thbfit soundings.xyz | thbfit --eval - -n 512 -o depth.png\n"
                "thbfit --command 'cpt --points - part.stl' -d 3 --tolerance 1e-2 -o part.thb",
    .options = own_options,
    .shared = CLI_GRIDS | CLI_TABLES | CLI_POINTS | CLI_APPEND,
    .writes = 1 << OT_SPLINES,
    .methods = ot_thb_method,
    .most_files = 2,
    .run = run,
};

int main(int argc, char **argv)
{
    thbfit_arguments args = {0};
    return cli_main(&tool, &args, argc, argv);
}
