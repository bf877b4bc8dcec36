/* The options, and which of them go together. */
#include "tools/eikonal/eikonal_tool.h"

static ot_status add_point(cli_context *cli, void *field, const char *text)
{
    point_list *points = field;
    cli_numbers point;
    ot_status status = cli_set_numbers(cli, &point, text);
    if (status != OT_OK)
        return status;
    if (points->dim && point.count != points->dim)
        return cli_usage_error(cli, "expected %d coordinates, as before", points->dim);
    points->dim = point.count;
    for (int axis = 0; axis < point.count; axis++)
        if (!OT_PUSH(&points->coordinates, point.at[axis]))
            return ot_fail_memory(&cli->error);
    return OT_OK;
}

#define FIELD(name) .offset = offsetof(eikonal_arguments, name)

const cli_option eikonal_options[] = {
    {"--source", "X,Y[,Z]", "start from this point; repeatable", add_point, FIELD(sources)},
    {"--sources", "FILE", "start from these points, lines or nodes that are not 0", cli_add_input,
     FIELD(source_tables)},
    {"--init", "GRID", "keep its finite values; solve inf, and -inf as negative", cli_set_input,
     FIELD(init_path)},
    {"--level-set", "GRID", "start from its zero contour, and keep its sign", cli_set_input,
     FIELD(level_set_path)},
    {"--contour", "C", "start from its contour at C instead", cli_set_length, FIELD(contour)},
    {"--times", "GRID", "solve nothing, but use these saved times", cli_set_input,
     FIELD(times_path)},
    {"--snap", "D", "join points in walls to an open node within D", cli_set_length, FIELD(snap)},
    {"--speed", "EXPR", "the speed, in x, y, z and SPEED's value v", cli_set_text, FIELD(speed)},
    {"--cost", NULL, "the values are costs, 1/speed", cli_set_flag, FIELD(is_cost)},
    {"--geographic", NULL, "x and y are longitude and latitude; lengths are metres", cli_set_flag,
     FIELD(is_geographic)},
    {"--planar", NULL, "they are not, whatever the file says", cli_set_flag, FIELD(is_planar)},
    {"--stencil", "adjacent|diagonal", "the neighbours that a node's time comes from",
     cli_set_choice, FIELD(options.stencil), .least = OT_STENCIL_ADJACENT},
    {"--order", "1|2", "the order of the differences (2)", cli_set_integer, FIELD(options.order),
     .least = 1, .most = 2},
    {"--factor", NULL, "remove point sources' singularity (at order 2)", cli_set_constant,
     FIELD(options.factoring), .least = OT_FACTOR_YES},
    {"--no-factor", NULL, "leave it", cli_set_constant, FIELD(options.factoring),
     .least = OT_FACTOR_NO},
    {"--max-time", "T", "stop there", cli_set_nonnegative, FIELD(options.max_time)},
    {"--at", "TABLE", "answer at these points instead of on the grid", cli_set_input,
     FIELD(at_path)},
    {"--each", NULL, "one solve for each source", cli_set_flag, FIELD(each)},
    {"--path-from", "X,Y[,Z]", "print the fastest path to the start; repeatable", add_point,
     FIELD(path_starts)},
    {"--paths-from", "TABLE", "likewise from each of these points", cli_set_input,
     FIELD(paths_path)},
    {"--path-ids", NULL, "lead each row of a path with its number", cli_set_flag, FIELD(path_ids)},
    {"--sensitivity", NULL, "with --each --at: the matrix from slowness to times", cli_set_flag,
     FIELD(sensitivity)},
    {"--labels", NULL, "print the number of the source that arrives first", cli_set_flag,
     FIELD(options.labels)},
    {"--extend", "GRID", "print that quantity, carried from the front", cli_set_input,
     FIELD(extend_path)},
    {0},
};

static ot_status check_matrix_output(cli_context *cli)
{
    if (!cli_given(cli, "each") || !cli_given(cli, "at"))
        return cli_usage_error(cli, "--sensitivity needs --each and --at");
    const char *name = cli->write.format,
               *dot = cli->output_path ? strstr(cli->output_path, ".mtx") : NULL;
    const ot_format *format;
    bool is_named =
        name ? strcmp(name, "mtx") == 0 : dot && (!dot[4] || strcmp(dot + 4, ".gz") == 0);
    if (!is_named &&
        (cli_output_format(cli, &format, OT_TABLES) != OT_OK || strcmp(format->name, "text") != 0))
        return cli_usage_error(cli, "--sensitivity writes Matrix Market; end the name with .mtx");
    return cli_refuse(cli, CLI_GRID_OUTPUT_NAMES, "a matrix as output");
}

ot_status eikonal_check_options(cli_context *cli)
{
    static const char *const conflicts[][2] = {
        {"level-set", "source sources init"},
        {"each", "init level-set labels extend"},
        {"times",
         "source sources init level-set labels stencil order factor no-factor max-time method"},
        {"geographic", "planar"},
        {"sensitivity", "append header"},
        {"path-from paths-from", "at labels extend append"},
        {"labels", "extend"},
    };
    if (!cli_given(cli, "source sources init level-set times"))
        return cli_usage_error(cli,
                               "give a start: --source, --sources, --init, --level-set or --times");
    if (cli_refuse_pairs(cli, conflicts, OT_COUNT(conflicts)) != OT_OK)
        return OT_EOPTION;
    if (cli_given(cli, "labels") && !cli_given(cli, "source sources"))
        return cli_usage_error(cli, "--labels needs --source or --sources");
    if (cli_given(cli, "contour") && !cli_given(cli, "level-set"))
        return cli_usage_error(cli, "--contour needs --level-set");
    if (cli_given(cli, "path-ids") && !cli_given(cli, "path-from paths-from"))
        return cli_usage_error(cli, "--path-ids needs --path-from or --paths-from");
    if (cli_given(cli, "sensitivity"))
        return check_matrix_output(cli);
    if (!cli_given(cli, "at path-from paths-from"))
        return cli_refuse(cli, "append header", "a grid as output; give --at") == OT_OK
                   ? cli_expect_grid_output(cli)
                   : OT_EOPTION;
    return cli_refuse(cli, CLI_GRID_OUTPUT_NAMES, "a table as output") == OT_OK
               ? cli_expect_table_output(cli)
               : OT_EOPTION;
}

ot_eikonal_options eikonal_options_of(const cli_context *cli, const eikonal_arguments *args)
{
    ot_eikonal_options options = args->options;
    options.method = cli->method;
    options.run = cli->run;
    options.has_max_time = cli_given(cli, "max-time");
    return options;
}

void eikonal_arguments_free(eikonal_arguments *args)
{
    ot_free(args->source_tables.items);
    ot_free(args->sources.coordinates.items);
    ot_free(args->path_starts.coordinates.items);
}
