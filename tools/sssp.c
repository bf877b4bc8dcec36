/* sssp: shortest paths and minimum spanning forests. */
#include <orthant/sssp.h>

#include "io/graph_read.h"
#include "io/number.h"
#include "sssp/places.h"
#include "sssp/rows.h"

typedef OT_ARRAY(const char *) texts;

typedef struct {
    texts sources, source_tables;
    const char *target, *columns, *points;
    int dim;
    bool each, undirected, reverse, mst;
    ot_sssp_options sssp;
} arguments;

typedef struct {
    cli_context *cli;
    const arguments *args;
    const ot_graph *graph;
    ot_sssp_options options;
    ot_ids sources;
    sssp_rows rows;
    sssp_places *places; /* with --points, in place of the rows */
    ot_ids path;         /* scratch */

    const char *method;
    size_t trees, reached, scans;
    double determined_ratios;
} search;

/* The first is left out unless there is a tree for each source, and the last from a path. */
static const ot_column tree_columns[] = {{"source", OT_INTEGER},
                                         {"vertex", OT_INTEGER},
                                         {"distance", OT_REAL},
                                         {"predecessor", OT_INTEGER}};
static const ot_column forest_columns[] = {
    {"from", OT_INTEGER}, {"to", OT_INTEGER}, {"weight", OT_REAL}};

static ot_status add_row(search *s, uint32_t source, uint32_t vertex, const ot_sssp_tree *tree)
{
    if (s->places)
        return sssp_places_add(s->places, vertex, tree->distances[vertex]);
    sssp_cell cells[] = {
        {source}, {vertex}, {.real = tree->distances[vertex]}, {tree->predecessors[vertex]}};
    return sssp_rows_add(&s->rows, cells + !s->args->each);
}

static ot_status fail_unreached(search *s, uint32_t source)
{
    char id[OT_NUMBER_ROOM];
    *ot_format_integer(id, ot_graph_id(s->graph, source)) = '\0';
    const char *from = !s->args->each && s->sources.count > 1 ? "any source"
                       : s->graph->names                      ? ot_graph_name(s->graph, source)
                                                              : id;
    return ot_fail(&s->cli->error, OT_EINVAL, "%s cannot be reached from %s%s", s->args->target,
                   from, s->options.has_max_distance ? " within --max-distance" : "");
}

static ot_status write_path(search *s, uint32_t source, const ot_sssp_tree *tree)
{
    if (isinf(tree->distances[s->options.target]))
        return fail_unreached(s, source);
    for (uint32_t v = s->options.target; v != OT_NO_VERTEX; v = tree->predecessors[v])
        if (!OT_PUSH(&s->path, v))
            return ot_fail_memory(&s->cli->error);
    ot_status status = OT_OK;
    while (status == OT_OK && s->path.count > 0)
        status = add_row(s, source, s->path.items[--s->path.count], tree);
    return status;
}

static ot_status write_vertices(search *s, uint32_t source, const ot_sssp_tree *tree)
{
    if (s->places)
        return sssp_places_add_all(s->places, tree->distances);
    ot_status status = OT_OK;
    for (uint32_t v = 0; status == OT_OK && v < tree->vertex_count; v++)
        status = add_row(s, source, v, tree);
    return status;
}

static ot_status write_tree(void *context, size_t index, const ot_sssp_tree *tree)
{
    search *s = context;
    cli_enter(s->cli, CLI_WRITE);
    s->method = tree->method;
    s->trees++;
    s->scans += tree->scans;
    s->determined_ratios += tree->determined_ratio;
    for (size_t v = 0; s->cli->stats && v < tree->vertex_count; v++)
        s->reached += tree->distances[v] < INFINITY;

    uint32_t source = s->sources.items[index];
    ot_status status =
        s->args->target ? write_path(s, source, tree) : write_vertices(s, source, tree);
    cli_enter(s->cli, CLI_COMPUTE);
    return status;
}

static ot_status find_vertices(search *s)
{
    const arguments *args = s->args;
    ot_error *err = &s->cli->error;
    if (!OT_RESERVE(&s->sources, args->sources.count))
        return ot_fail_memory(err);
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < args->sources.count; i++)
        status = ot_graph_parse_vertex(&s->sources.items[s->sources.count++], s->graph,
                                       args->sources.items[i], err);
    for (size_t i = 0; status == OT_OK && i < args->source_tables.count; i++)
        status = ot_graph_read_vertices(&s->sources, args->source_tables.items[i], s->graph, err);
    if (status == OT_OK && args->target)
        status = ot_graph_parse_vertex(&s->options.target, s->graph, args->target, err);
    return status;
}

static ot_status solve(search *s)
{
    ot_error *err = &s->cli->error;
    cli_enter(s->cli, CLI_COMPUTE);
    if (s->args->each)
        return ot_sssp_each(s->graph, s->sources.items, s->sources.count, &s->options, write_tree,
                            s, err);
    ot_sssp_tree tree;
    ot_status status =
        ot_sssp_solve(&tree, s->graph, s->sources.items, s->sources.count, &s->options, err);
    if (status == OT_OK)
        status = write_tree(s, 0, &tree);
    cli_enter(s->cli, CLI_WRITE);
    ot_sssp_tree_free(&tree);
    return status;
}

static ot_status print_paths(cli_context *cli, const arguments *args, const ot_graph *graph,
                             sssp_places *places)
{
    search s = {.cli = cli, .args = args, .graph = graph, .places = places, .options = args->sssp};
    s.options.method = cli->method;
    s.options.run = cli->run;
    s.options.has_level = cli_given(cli, "level");
    s.options.has_max_distance = cli_given(cli, "max-distance");
    s.options.has_target = args->target;
    ot_status status = find_vertices(&s);

    ot_table_style style = cli_table_style(cli, tree_columns + !args->each,
                                           OT_COUNT(tree_columns) - !args->each - !!args->target);
    style.has_rows = !args->target;
    style.rows = graph->vertex_count * (args->each ? s.sources.count : 1);
    if (status == OT_OK && !places)
        status = sssp_rows_open(&s.rows, cli, graph, &style);
    if (status == OT_OK)
        status = solve(&s);
    cli_enter(cli, CLI_WRITE);
    cli_stat(cli, "method=%s", s.method ? s.method : "");
    cli_stat(cli, "reached=%zu", s.reached);
    cli_stat(cli, "scans=%zu", s.scans);
    if (s.determined_ratios > 0)
        cli_stat(cli, "determined_ratio=%.6g", s.determined_ratios / (double)s.trees);
    ot_free(s.sources.items);
    ot_free(s.path.items);
    return places ? status : sssp_rows_close(&s.rows, status);
}

static ot_status write_edges(cli_context *cli, const ot_graph *graph, const ot_mst_forest *forest)
{
    ot_table_style style = cli_table_style(cli, forest_columns, OT_COUNT(forest_columns));
    style.has_rows = true;
    style.rows = forest->edge_count;
    sssp_rows rows;
    ot_status status = sssp_rows_open(&rows, cli, graph, &style);
    for (size_t i = 0; status == OT_OK && i < forest->edge_count; i++) {
        ot_edge edge = forest->edges[i];
        status = sssp_rows_add(&rows, (sssp_cell[]){{edge.from}, {edge.to}, {.real = edge.weight}});
    }
    return sssp_rows_close(&rows, status);
}

static ot_status print_forest(cli_context *cli, const ot_graph *graph, sssp_places *places)
{
    cli_enter(cli, CLI_COMPUTE);
    ot_mst_forest forest;
    ot_status status =
        ot_mst_solve(&forest, graph, &(ot_mst_options){cli->method, cli->run}, &cli->error);
    if (status != OT_OK)
        return status;

    cli_enter(cli, CLI_WRITE);
    status = places ? sssp_places_add_edges(places, forest.edges, forest.edge_count)
                    : write_edges(cli, graph, &forest);
    double weight = 0;
    for (size_t i = 0; i < forest.edge_count; i++)
        weight += forest.edges[i].weight;
    cli_stat(cli, "method=%s", forest.method);
    cli_stat(cli, "trees=%zu", graph->vertex_count - forest.edge_count);
    cli_stat(cli, "weight=%s", ot_real_text(weight).text);
    ot_mst_forest_free(&forest);
    return status;
}

static ot_status print(cli_context *cli, const arguments *args, const ot_graph *graph,
                       sssp_places *places)
{
    return args->mst ? print_forest(cli, graph, places) : print_paths(cli, args, graph, places);
}

static ot_status print_at_points(cli_context *cli, const arguments *args, const ot_graph *graph)
{
    ot_table_request request = cli_points_request(cli, 0);
    request.options.columns = args->columns;
    request.options.dim = args->dim;
    sssp_places places = {.cli = cli, .graph = graph};
    ot_status status =
        sssp_places_open(&places, args->points, &request, args->mst ? "weight" : "distance");
    if (status == OT_OK)
        status = print(cli, args, graph, &places);
    return sssp_places_close(&places, status);
}

static ot_status check_usage(cli_context *cli, const arguments *args)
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
    const arguments *args = parsed;
    ot_graph_options reading = {0};
    if (!args->points)
        reading = (ot_graph_options){.columns = args->columns, .header = cli->table.header};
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

static ot_status add_text(cli_context *cli, void *field, const char *text)
{
    return OT_PUSH((texts *)field, text) ? OT_OK : ot_fail_memory(&cli->error);
}

static ot_status add_input(cli_context *cli, void *field, const char *text)
{
    ot_status status = cli_will_read(cli, text);
    return status == OT_OK ? add_text(cli, field, text) : status;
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

#define FIELD(name) .offset = offsetof(arguments, name)

static const cli_option options[] = {
    {"-s, --source", "V", "start here; with several, from the nearest", add_text, FIELD(sources)},
    {"--sources", "TABLE", "likewise, one vertex a row", add_input, FIELD(source_tables)},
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
    {"-d, --dim", "D", "its first D numeric columns are coordinates", cli_set_count, FIELD(dim)},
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
    arguments args = {0};
    int status = cli_main(&tool, &args, argc, argv);
    ot_free(args.sources.items);
    ot_free(args.source_tables.items);
    return status;
}
