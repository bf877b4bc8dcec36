/* cpt: exact signed distance and closest point to meshes, curves and points. */
#include "tools/cpt/arguments.h"

static ot_status run(cli_context *cli, void *arguments)
{
    cpt_arguments *args = arguments;
    cpt_input input = {0};

    ot_status status = cpt_check_arguments(cli, args);
    if (status == OT_OK)
        status = cpt_read_input(cli, args, &input);
    if (status == OT_OK)
        status = input.mask.values ? cpt_answer_mask(cli, args, &input)
                 : args->points    ? cpt_answer_points(cli, args, &input)
                                   : cpt_answer_grid(cli, args, &input);

    cpt_close_input(args, &input);
    return status;
}

static const cli_tool tool = {
    .name = "cpt",
    .usage = "cpt [grid options | --points TABLE] [--band D] [GEOMETRY]",
    .summary = "Exact distance to a mesh (OBJ, STL, PLY, OFF), curves, points or a mask, negative\n"
               "inside. By default on a grid of 128 nodes along the longest side, as NRRD.",
    .examples = "cpt -n 256 part.stl -o part.nrrd\n"
                "cpt --band 3h --offset 0.5 --subtract hole.obj part.stl -o shell.vti\n"
                "cpt --points probes.csv --append --fields distance,point part.stl\n"
                "cpt part.stl --shell 2 -o hollow.stl\n"
                "cpt --curve outline.txt -o outline.png",
    .options = cpt_options,
    .shared = CLI_GRIDS | CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE,
    .methods = ot_cpt_method,
    .most_files = 1,
    .run = run,
};

int main(int argc, char **argv)
{
    cpt_arguments args = {.fields = {{OT_CPT_DISTANCE}, 1}};
    int status = cli_main(&tool, &args, argc, argv);
    ot_free(args.steps.items);
    return status;
}
