/* eikonal: first arrival times and fastest paths. */
#include "tools/eikonal/eikonal_tool.h"

static ot_status run(cli_context *cli, void *arguments)
{
    eikonal_inputs inputs = {0};
    ot_status status = eikonal_check_options(cli);
    if (status == OT_OK)
        status = eikonal_read(cli, arguments, &inputs);
    if (status == OT_OK)
        status = eikonal_answer(cli, arguments, &inputs);
    eikonal_inputs_free(&inputs);
    return status;
}

static const cli_tool tool = {
    .name = "eikonal",
    .usage = "eikonal START [options] [SPEED]",
    .summary =
        "First arrival times u, with |grad u| f = 1, and fastest paths. SPEED is a grid of\n"
        "speeds f, in which 0 and NaN are walls. Without it the speed is --speed (1) on the\n"
        "grid of --init, --level-set or -n; with none of those, SPEED is standard input.",
    .examples = "eikonal --source 4600,0 --at receivers.csv marmousi.nrrd\n"
                "eikonal -n 501 --speed '1+2*y' --source 0.5,0 -o times.png\n"
                "eikonal --speed 'v>250' --source 40,30 --path-from 300,420 plan.pgm\n"
                "cpt -n 256 --band 3h part.stl | eikonal --init - -o sdf.nrrd",
    .options = eikonal_options,
    .shared = CLI_GRIDS | CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE,
    .methods = ot_eikonal_method,
    .most_files = 1,
    .run = run,
};

int main(int argc, char **argv)
{
    eikonal_arguments arguments = {0};
    int status = cli_main(&tool, &arguments, argc, argv);
    eikonal_arguments_free(&arguments);
    return status;
}
