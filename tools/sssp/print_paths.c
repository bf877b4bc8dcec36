/* Trees of shortest paths, or the paths in them to one target. */
#include "io/graph/read.h"
#include "text/number.h"
#include "tools/sssp/answers.h"
#include "tools/sssp/rows.h"

typedef struct {
    cli_context *cli;
    const sssp_arguments *args;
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

static ot_status add_row(search *s, uint32_t source, uint32_t vertex, const ot_sssp_tree *tree)
{
    if (s->places)
        return sssp_places_add(s->places, vertex, tree->distances[vertex]);
    ot_value values[] = {{.integer = source},
                         {.integer = vertex},
                         {.real = tree->distances[vertex]},
                         {.integer = tree->predecessors[vertex]}};
    return sssp_rows_add(&s->rows, values + !s->args->each);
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
    const sssp_arguments *args = s->args;
    ot_error *err = &s->cli->error;
    if (!OT_RESERVE(&s->sources, args->sources.count))
        return ot_fail_memory(err);
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < args->sources.count; i++)
        status = ot_graph_parse_vertex(&s->sources.items[s->sources.count++], s->graph,
                                       args->sources.items[i], err);
    for (size_t i = 0; status == OT_OK && i < args->source_tables.count; i++)
        status = ot_graph_read_vertices(&s->sources, args->source_tables.items[i], s->graph,
                                        &s->cli->notes, err);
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

ot_status sssp_print_paths(cli_context *cli, const sssp_arguments *args, const ot_graph *graph,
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
        status = sssp_rows_open(&s.rows, cli, graph, style);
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
