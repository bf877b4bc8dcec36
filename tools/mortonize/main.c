/* mortonize: Morton keys, spatial sorting, and the lists of a 2^d-tree. */
#include "tools/mortonize/actions.h"

static ot_status run(cli_context *cli, void *arguments)
{
    mortonize_arguments *args = arguments;
    ot_status status = mortonize_check_arguments(cli, args);
    if (status != OT_OK)
        return status;
    bool is_auto = !cli->method || strcmp(cli->method, "auto") == 0;
    cli_stat(cli, "method=%s", is_auto ? ot_morton_method(0)->name : cli->method);

    if (args->steps.count > 0)
        return mortonize_combine(cli, args);
    if (args->decode || args->parent || args->children || args->neighbors)
        return mortonize_answer_keys(cli, args);
    if (args->threshold || args->threshold_near || args->tree)
        return mortonize_divide(cli, args);
    return mortonize_encode(cli, args);
}

static const cli_tool tool = {
    .name = "mortonize",
    .usage = "mortonize [--sort | --permutation | --parts N] [options] [POINTS]\n"
             "mortonize (--threshold S | --threshold-near Q | --tree S) [options] [POINTS]\n"
             "mortonize (--decode | --parent | --children | --neighbors) -d D [-l L] [KEYS]\n"
             "mortonize (--union F | --intersect F | --subtract F)... [KEYS]\n",
    .summary = "Prints each point's Morton or Hilbert key: the number of its box when the cube\n"
               "around --domain, or around all the points, is halved L times on every axis.\n",
    .examples = "mortonize --sort -c lon,lat cities.csv -o sorted.csv\n"
                "mortonize -l 10 --domain 0:40 atoms.npy -o keys.npy\n"
                "mortonize --curve hilbert --parts 16 -a cells.csv\n"
                "echo 26 | mortonize --neighbors -d 2 -l 3\n"
                "mortonize --tree 64 --lists e4 --receivers probes.txt charges.txt\n",
    .options = mortonize_options,
    .shared = CLI_TABLES | CLI_POINTS | CLI_APPEND | CLI_BASE | CLI_DOMAIN,
    .methods = ot_morton_method,
    .most_files = 1,
    .run = run,
};

int main(int argc, char **argv)
{
    mortonize_arguments args = {.level = MORTONIZE_NO_LEVEL};
    int status = cli_main(&tool, &args, argc, argv);
    ot_free(args.steps.items);
    return status;
}
