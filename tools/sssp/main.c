/* sssp: shortest paths and minimum spanning forests. */
#include "tools/sssp/answers.h"

static const char *const conflicts[][2] = {
    {"mst", "source sources from each target targets to pairs max-distance level reached labels"},
    {"pairs", "source sources from each target targets to level reached labels records"},
    {"targets", "target to"},
    {"target", "to"},
    {"points", "each"},
    {"records", "append"},
    {"geographic", "planar"},
};

static ot_status check_usage(cli_context *cli, const sssp_arguments *args)
{
    int method;
    if (ot_method_find(&method, args->mst ? ot_mst_method : ot_sssp_method, cli->method, NULL) !=
        OT_OK)
        return cli_usage_error(cli, "the method %s %s --mst", cli->method,
                               args->mst ? "does not go with" : "needs");
    const char *for_points = cli_given(cli, "base dim id from to geographic planar");
    if (!for_points && !args->pairs)
        for_points = cli_given(cli, "append");
    if (for_points && !args->points)
        return cli_usage_error(cli, "%s needs --points", for_points);
    if (cli_given(cli, "first-id") && !args->each && !args->pairs)
        return cli_usage_error(cli,
                               "--first-id is for a piece of the sources of --each, or of --pairs");
    if (args->edge_columns && args->columns && !args->points)
        return cli_usage_error(cli,
                               "without --points, -c and --edge-columns are the same; give one");
    if (!cli_given(cli, "source sources from pairs mst"))
        return cli_usage_error(cli, "name a source with -s, or ask for --pairs or --mst");
    if (args->records && !cli_given(cli, "target to mst"))
        return cli_usage_error(cli, "--records needs a target, or --mst");
    if (args->to.count > 1)
        return cli_usage_error(cli, "there can be only one --to");
    if (args->pairs && method != OT_METHOD_AUTO && strcmp(cli->method, "dijkstra") != 0)
        return cli_usage_error(cli, "--pairs runs dijkstra from both ends, and no other method");
    ot_status status = cli_refuse_pairs(cli, conflicts, OT_COUNT(conflicts));
    if (status == OT_OK && method != OT_METHOD_AUTO && strcmp(cli->method, "mcc") != 0)
        return cli_refuse(cli, "level", "a method other than mcc");
    return status;
}

static ot_status run(cli_context *cli, void *parsed)
{
    sssp_arguments *args = parsed;
    args->sssp.method = cli->method;
    args->sssp.run = cli->run;
    args->sssp.has_level = cli_given(cli, "level");
    args->sssp.has_max_distance = cli_given(cli, "max-distance");
    args->sssp.has_target = cli_given(cli, "target to");

    sssp_network network = {.cli = cli, .args = args};
    ot_status status = check_usage(cli, args);
    if (status == OT_OK)
        status = cli_expect_table_output(cli);
    if (status == OT_OK && cli->file_count == 0)
        status = cli_will_read(cli, NULL);
    if (status == OT_OK)
        status = sssp_read_network(&network);
    if (status == OT_OK)
        status = args->mst     ? sssp_print_forest(&network)
                 : args->pairs ? sssp_print_pairs(&network)
                               : sssp_print_paths(&network);
    cli_stat(cli, "vertices=%zu", network.graph.vertex_count);
    cli_stat(cli, "arcs=%zu", network.graph.arc_count);
    sssp_free_network(&network);
    return status;
}

static ot_status add_place(cli_context *cli, void *field, const char *text)
{
    cli_numbers place = {0};
    ot_status status = cli_set_numbers(cli, &place, text);
    return status != OT_OK || OT_PUSH((sssp_places *)field, place) ? status
                                                                   : ot_fail_memory(&cli->error);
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
    {"--targets", "TABLE", "print only these vertices, and search no farther", cli_add_input,
     FIELD(target_tables)},
    {"--pairs", "TABLE", "print the distance for each row: from to", cli_set_input, FIELD(pairs)},
    {"--reached", NULL, "leave out what is not reached", cli_set_flag, FIELD(reached)},
    {"--labels", NULL, "add the nearest source", cli_set_flag, FIELD(labels)},
    {"--records", NULL, "print a path or a forest as the records of its edges", cli_set_flag,
     FIELD(records)},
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
    {"--id", "COLUMN", "the column of --points with the vertices' ids", cli_set_text, FIELD(id)},
    {"--from", "X,Y", "start at the vertex nearest this place", add_place, FIELD(from)},
    {"--to", "X,Y", "print the path to the vertex nearest this place", add_place, FIELD(to)},
    {"--geographic", NULL, "places are longitude and latitude", cli_set_flag, FIELD(geographic)},
    {"--planar", NULL, "they are plain coordinates, whatever their names", cli_set_flag,
     FIELD(planar)},
    {"--edge-columns", "LIST", "FROM,TO[,WEIGHT], also beside --points", cli_set_text,
     FIELD(edge_columns)},
    {"-c, --columns", "LIST", "FROM,TO[,WEIGHT], or the coordinates of --points", cli_set_text,
     FIELD(columns)},
    {"-d, --dim", "D", "its first D numeric columns are coordinates", cli_set_integer, FIELD(dim),
     .least = 1, .most = CLI_MOST_AXES},
    {0},
};

static const cli_tool tool = {
    .name = "sssp",
    .usage = "sssp -s VERTEX [options] [GRAPH]\n"
             "sssp --pairs TABLE [options] [GRAPH]\n"
             "sssp --mst [options] [GRAPH]\n",
    .summary =
        "Shortest paths and minimum spanning forests. GRAPH is DIMACS, Matrix Market, or a\n"
        "table 'from to [weight]' of integers or names. Prints 'vertex distance predecessor'.\n",
    .examples = "sssp -s 1 roads.gr.gz\n"
                "sssp -u -s Bern -t Chur rail.csv\n"
                "sssp --points nodes.csv --id id --from 7.4,46.9 --to 8.5,47.4 edges.csv\n"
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
    ot_free(args.target_tables.items);
    ot_free(args.from.items);
    ot_free(args.to.items);
    return status;
}
