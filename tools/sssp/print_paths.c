/* Trees of shortest paths: all their vertices, some of them, or the path to one. */
#include "io/graph/read.h"
#include "text/number.h"
#include "tools/cli/places.h"
#include "tools/sssp/rows.h"

typedef enum { SOURCE, VERTEX, DISTANCE, PREDECESSOR, LABEL, FIELDS } field;

static const ot_column all_columns[FIELDS] = {{"source", OT_INTEGER},
                                              {"vertex", OT_INTEGER},
                                              {"distance", OT_REAL},
                                              {"predecessor", OT_INTEGER},
                                              {"label", OT_INTEGER}};

typedef struct {
    cli_context *cli;
    const sssp_arguments *args;
    const sssp_network *network;
    ot_sssp_options options;
    ot_ids sources, targets;

    field fields[FIELDS]; /* that are printed */
    size_t field_count;
    sssp_rows rows;
    uint32_t source;  /* of the tree or the path at hand */
    uint32_t *labels; /* for each vertex, where the sources are several; else NULL */
    ot_ids path;      /* scratch */

    const char *method;
    size_t trees, reached, scans;
    double determined_ratios;
} search;

static ot_status add_row(search *s, const ot_sssp_tree *tree, uint32_t vertex, uint32_t record)
{
    bool is_reached = tree->distances[vertex] < INFINITY;
    if (!is_reached && s->args->reached)
        return OT_OK;
    ot_value all[FIELDS] = {{.integer = s->source},
                            {.integer = vertex},
                            {.real = tree->distances[vertex]},
                            {.integer = tree->predecessors[vertex]},
                            {.integer = s->labels    ? s->labels[vertex]
                                        : is_reached ? s->source
                                                     : OT_NO_VERTEX}};
    if (s->rows.is_line && vertex == s->source) /* it has the values of its first row alone */
        all[DISTANCE].real = tree->distances[s->options.target];
    ot_value printed[FIELDS] = {0};
    for (size_t i = 0; i < s->field_count; i++)
        printed[i] = all[s->fields[i]];
    return sssp_rows_add(&s->rows, record, printed);
}

static ot_status fail_unreached(search *s)
{
    const ot_graph *graph = &s->network->graph;
    char from[OT_NUMBER_ROOM], to[OT_NUMBER_ROOM];
    bool are_several = !s->args->each && s->sources.count > 1;
    return ot_fail(&s->cli->error, OT_EINVAL, "%s%s cannot be reached from %s%s",
                   s->args->target ? s->args->target
                                   : ot_graph_vertex_key(to, graph, s->options.target),
                   s->args->target ? "" : ", the vertex nearest --to,",
                   are_several ? "any source" : ot_graph_vertex_key(from, graph, s->source),
                   s->options.has_max_distance ? " within --max-distance" : "");
}

static ot_status write_path(search *s, const ot_sssp_tree *tree)
{
    if (isinf(tree->distances[s->options.target]))
        return s->args->reached ? OT_OK : fail_unreached(s);
    for (uint32_t v = s->options.target; v != OT_NO_VERTEX; v = tree->predecessors[v])
        if (!OT_PUSH(&s->path, v))
            return ot_fail_memory(&s->cli->error);
    s->source = s->path.items[s->path.count - 1];
    s->path.count -= s->args->records; /* no edge leads to the source */
    const sssp_network *network = s->network;
    ot_status status = OT_OK;
    while (status == OT_OK && s->path.count > 0) {
        uint32_t v = s->path.items[--s->path.count];
        status = add_row(s, tree, v,
                         s->args->records
                             ? ot_edge_records_find(&network->records, tree->predecessors[v], v,
                                                    network->direction)
                             : v);
    }
    return status;
}

static ot_status write_vertices(search *s, const ot_sssp_tree *tree)
{
    const uint32_t *list = s->targets.items;
    size_t count = list ? s->targets.count : tree->vertex_count;
    if (!list && s->args->reached && tree->reached)
        list = tree->reached, count = tree->reached_count;
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < count; i++) {
        uint32_t v = list ? list[i] : (uint32_t)i;
        status = add_row(s, tree, v, v);
    }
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
    s->reached += tree->reached_count;
    for (size_t v = 0; s->cli->stats && !tree->reached && v < tree->vertex_count; v++)
        s->reached += tree->distances[v] < INFINITY;

    s->source = s->sources.items[index];
    if (s->labels)
        ot_sssp_labels(s->labels, tree);
    ot_status status = s->options.has_target ? write_path(s, tree) : write_vertices(s, tree);
    cli_enter(s->cli, CLI_COMPUTE);
    return status;
}

static ot_status read_lists(search *s, ot_ids *vertices, const cli_texts *paths)
{
    ot_status status = OT_OK;
    for (size_t i = 0; status == OT_OK && i < paths->count; i++)
        status = ot_graph_read_vertices(vertices, paths->items[i], &s->network->graph,
                                        &s->cli->table, &s->cli->error);
    return status;
}

static ot_status find_vertices(search *s)
{
    const sssp_arguments *args = s->args;
    const sssp_network *network = s->network;
    ot_error *err = &s->cli->error;
    if (!OT_RESERVE(&s->sources, args->sources.count + args->from.count))
        return ot_fail_memory(err);
    ot_status status = OT_OK;
    if (cli_given(s->cli, "from to") && !args->geographic && !args->planar &&
        cli_names_degrees(&network->points))
        status =
            cli_note(s->cli,
                     "%s: longitude and latitude are taken as flat coordinates; "
                     "--geographic finds the nearest vertex on the ground, and --planar does not",
                     network->points.source.name);
    for (size_t i = 0; status == OT_OK && i < args->sources.count; i++)
        status = ot_graph_parse_vertex(&s->sources.items[s->sources.count++], &network->graph,
                                       args->sources.items[i], err);
    for (size_t i = 0; status == OT_OK && i < args->from.count; i++)
        status = sssp_nearest_vertex(&s->sources.items[s->sources.count++], network,
                                     &args->from.items[i], "--from");
    if (status == OT_OK)
        status = read_lists(s, &s->sources, &args->source_tables);
    if (status == OT_OK)
        status = read_lists(s, &s->targets, &args->target_tables);
    if (status == OT_OK && args->target)
        status = ot_graph_parse_vertex(&s->options.target, &network->graph, args->target, err);
    if (status == OT_OK && args->to.count > 0)
        status = sssp_nearest_vertex(&s->options.target, network, args->to.items, "--to");
    s->options.targets = s->targets.items;
    s->options.target_count = s->targets.count;
    return status;
}

static ot_status open_rows(search *s)
{
    const sssp_arguments *args = s->args;
    bool is_path = s->options.has_target, has_ids = !args->points && !args->records;
    bool is_printed[FIELDS] = {args->each, has_ids, !args->records, has_ids && !is_path,
                               args->labels};
    ot_column columns[FIELDS];
    for (field f = 0; f < FIELDS; f++) {
        columns[s->field_count] = all_columns[f];
        s->fields[s->field_count] = f;
        s->field_count += is_printed[f];
    }
    ot_table_style style = cli_table_style(s->cli, columns, s->field_count);
    style.is_curves = is_path && args->points && !args->records && !s->cli->append;
    style.has_rows = !is_path && !args->reached;
    style.rows = (s->targets.count ? s->targets.count : s->network->graph.vertex_count) *
                 (args->each ? s->sources.count : 1);
    return sssp_rows_open(&s->rows, s->network, style);
}

static ot_status solve(search *s)
{
    const ot_graph *graph = &s->network->graph;
    ot_error *err = &s->cli->error;
    cli_enter(s->cli, CLI_COMPUTE);
    if (s->args->each)
        return ot_sssp_each(graph, s->sources.items, s->sources.count, &s->options, write_tree, s,
                            err);
    if (s->args->labels && s->sources.count > 1 &&
        !(s->labels = ot_alloc(graph->vertex_count, sizeof *s->labels)))
        return ot_fail_memory(err);
    ot_sssp_tree tree;
    ot_status status =
        ot_sssp_solve(&tree, graph, s->sources.items, s->sources.count, &s->options, err);
    if (status == OT_OK)
        status = write_tree(s, 0, &tree);
    cli_enter(s->cli, CLI_WRITE);
    ot_sssp_tree_free(&tree);
    return status;
}

ot_status sssp_print_paths(const sssp_network *network)
{
    cli_context *cli = network->cli;
    search s = {
        .cli = cli, .args = network->args, .network = network, .options = network->args->sssp};
    ot_status status = find_vertices(&s);
    if (status == OT_OK)
        status = open_rows(&s);
    if (status == OT_OK)
        status = solve(&s);
    cli_enter(cli, CLI_WRITE);
    cli_stat(cli, "method=%s", s.method ? s.method : "");
    cli_stat(cli, "reached=%zu", s.reached);
    cli_stat(cli, "scans=%zu", s.scans);
    if (s.determined_ratios > 0)
        cli_stat(cli, "determined_ratio=%.6g", s.determined_ratios / (double)s.trees);
    ot_free(s.sources.items);
    ot_free(s.targets.items);
    ot_free(s.labels);
    ot_free(s.path.items);
    return sssp_rows_close(&s.rows, status);
}
