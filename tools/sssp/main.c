/* sssp: shortest paths and minimum spanning forests. */
#include "tools/sssp/answers.h"

static ot_status print(cli_context *cli, const sssp_arguments *args, const ot_graph *graph,
                       sssp_places *places)
{
    return args->mst ? sssp_print_forest(cli, graph, places)
                     : sssp_print_paths(cli, args, graph, places);
}

static ot_status print_at_points(cli_context *cli, const sssp_arguments *args,
                                 const ot_graph *graph)
{
    ot_table_request request = cli_points_request(cli, 0);
    request.options.columns = args->columns;
    request.options.dim = args->dim;
    request.keep_missing = true; /* since rows are vertices */
    sssp_places places = {.cli = cli, .graph = graph};
    ot_status status =
        sssp_places_open(&places, args->points, &request, args->mst ? "weight" : "distance");
    if (status == OT_OK)
        status = print(cli, args, graph, &places);
    return sssp_places_close(&places, status);
}

static ot_status check_usage(cli_context *cli, const sssp_arguments *args)
{
    int method;
    if (ot_method_find(&method, args->mst ? ot_mst_method : ot_sssp_method, cli->method, NULL) !=
        OT_OK)
        return cli_usage_error(cli, "the method %s %s --mst", cli->method,
                               args->mst ? "does not go with" : "needs");
    const char *for_points = cli_given(cli, "append base dim");
    if (for_points && !args->points)
        return cli_usage_error(cli, "%s needs --points", for_points);
    if (args->points && args->each)
        return cli_refuse(cli, "each", "--points");
    if (cli_given(cli, "first-id") && !args->each)
        return cli_usage_error(cli, "--first-id is for a piece of the sources of --each");
    if (args->mst)
        return cli_refuse(cli, "source sources each target max-distance level", "--mst");
    if (!cli_given(cli, "source sources"))
        return cli_usage_error(cli, "name a source with -s, or ask for --mst");
    if (method != OT_METHOD_AUTO && strcmp(cli->method, "mcc") != 0)
        return cli_refuse(cli, "level", "a method other than mcc");
    return OT_OK;
}

static ot_status run(cli_context *cli, void *parsed)
{
    const sssp_arguments *args = parsed;
    ot_graph_options reading = {.comments = cli->table.comments,
                                .skip_missing = cli->table.skip_missing,
                                .notes = &cli->notes,
                                .threads = cli->run.threads};
    if (!args->points) {
        reading.columns = args->columns;
        reading.header = cli->table.header;
    }
    if (!args->mst)
        reading.direction = args->undirected ? OT_UNDIRECTED
                            : args->reverse  ? OT_REVERSED
                                             : OT_DIRECTED;

    ot_graph graph = {0};
    ot_status status = check_usage(cli, args);
    if (status == OT_OK)
        status = cli_expect_table_output(cli);
    if (status == OT_OK && cli->file_count == 0)
        status = cli_will_read(cli, NULL);
    if (status == OT_OK)
        status = ot_graph_read(&graph, cli->files[0], &reading, &cli->error);
    if (status == OT_OK)
        status = args->points ? print_at_points(cli, args, &graph) : print(cli, args, &graph, NULL);
    cli_stat(cli, "vertices=%zu", graph.vertex_count);
    cli_stat(cli, "arcs=%zu", graph.arc_count);
    ot_graph_free(&graph);
    return status;
}

static ot_status set_target(cli_context *cli, void *field, const char *text)
{
    return *(const char **)field ? cli_usage_error(cli, "there can be only one target")
                                 : cli_set_text(cli, field, text);
}

/* Those for paths, then those for forests. */
static const ot_method *any_method(size_t index)
{
    size_t for_paths = 0;
    while (ot_sssp_method(for_paths))
        for_paths++;
    return index < for_paths ? ot_sssp_method(index) : ot_mst_method(index - for_paths);
}

#define FIELD(name) .offset = offsetof(sssp_arguments, name)

static const cli_option options[] = {
    {"-s, --source", "V", "start here; with several, from the nearest", cli_add_text,
     FIELD(sources)},
    {"--sources", "TABLE", "likewise, one vertex a row", cli_add_input, FIELD(source_tables)},
    {"--each", NULL, "one tree per source, with a leading source column", cli_set_flag,
     FIELD(each)},
    {"-t, --target", "V", "print the path to V: vertex distance", set_target, FIELD(target)},
    {"-u, --undirected", NULL, "edges run both ways", cli_set_flag, FIELD(undirected)},
    {"--reverse", NULL, "turn the edges round: distances to the source", cli_set_flag,
     FIELD(reverse)},
    {"--max-distance", "D", "vertices beyond D print inf", cli_set_nonnegative,
     FIELD(sssp.max_distance)},
    {"--level", "N", "the correctness criterion of mcc (1)", cli_set_integer, FIELD(sssp.level),
     .least = 0, .most = OT_SSSP_MAX_LEVEL},
    {"--mst", NULL, "print a minimum spanning forest: from to weight", cli_set_flag, FIELD(mst)},
    {"--points", "TABLE", "the vertices are its rows: print coordinates, not ids", cli_set_input,
     FIELD(points)},
    {"-c, --columns", "LIST", "FROM,TO[,WEIGHT], or the coordinates of --points", cli_set_text,
     FIELD(columns)},
    {"-d, --dim", "D", "its first D numeric columns are coordinates", cli_set_integer, FIELD(dim),
     .least = 1, .most = CLI_MOST_AXES},
    {0},
};

static const cli_tool tool = {
    .name = "sssp",
    .usage = "sssp -s VERTEX [options] [GRAPH]\n"
             "sssp --mst [options] [GRAPH]\n",
    .summary =
        "Shortest paths and minimum spanning forests. GRAPH is DIMACS, Matrix Market, or a\n"
        "table 'from to [weight]' of integers or names. Prints 'vertex distance predecessor'.\n",
    .examples = "sssp -s 1 roads.gr.gz\n"
                "sssp -u -s Bern -t Chur rail.csv\n"
                "orq --radius 0.05 --distance cloud.xyz | sssp -s 0\n"
                "sssp --mst -o tree.csv matrix.mtx\n",
    .options = options,
    .shared = CLI_TABLES | CLI_APPEND | CLI_BASE,
    .methods = any_method,
    .most_files = 1,
    .run = run,
};

int main(int argc, char **argv)
{
    sssp_arguments args = {0};
    int status = cli_main(&tool, &args, argc, argv);
    ot_free(args.sources.items);
    ot_free(args.source_tables.items);
    return status;
}
