#include "tools/mortonize/arguments.h"

#include "morton/domain.h"
#include "morton/keys.h"
#include "text/number.h"

static ot_status add_step(cli_context *cli, void *field, const char *text)
{
    mortonize_step step = {.operation = (ot_morton_operation)cli->option->least};
    ot_status status = cli_set_input(cli, &step.path, text);
    return status == OT_OK && !OT_PUSH((mortonize_steps *)field, step) ? ot_fail_memory(&cli->error)
                                                                       : status;
}

#define FIELD(name) .offset = offsetof(mortonize_arguments, name)

const cli_option mortonize_options[] = {
    {"-l, --level", "L", "2^L boxes a side (the deepest that fits 64 bits)", cli_set_integer,
     FIELD(level), .least = 0, .most = OT_MORTON_MAX_BITS},
    {"--stretch", NULL, "scale each axis on its own", cli_set_flag, FIELD(options.stretch)},
    {"--bit-order", "high|low", "the first coordinate's bit in each group (high)", cli_set_second,
     FIELD(options.first_axis_low)},
    {"--curve", "morton|hilbert", "the order of the boxes (morton)", cli_set_choice,
     FIELD(options.curve)},
    {"--sort", NULL, "print the records in order along the curve", cli_set_flag, FIELD(sort)},
    {"--permutation", NULL, "print their numbers in that order", cli_set_flag, FIELD(permutation)},
    {"--parts", "N", "print each point's part, of N equal ones along it", cli_set_count,
     FIELD(parts)},
    {"--decode", NULL, "print the centre of each key's box", cli_set_flag, FIELD(decode)},
    {"--parent", NULL, "print each key's parent", cli_set_flag, FIELD(parent)},
    {"--children", NULL, "print each key's children", cli_set_flag, FIELD(children)},
    {"--neighbors", NULL, "print each key's neighbours", cli_set_flag, FIELD(neighbors)},
    {"--within", "KEYS", "only the relatives that are among these", cli_set_input, FIELD(within)},
    {"--union", "KEYS", "add these keys to the set", add_step, FIELD(steps),
     .least = OT_MORTON_UNION},
    {"--intersect", "KEYS", "keep only these", add_step, FIELD(steps),
     .least = OT_MORTON_INTERSECT},
    {"--subtract", "KEYS", "take these away", add_step, FIELD(steps), .least = OT_MORTON_SUBTRACT},
    {"--threshold", "S", "print the first level with at most S points a box", cli_set_count,
     FIELD(threshold)},
    {"--threshold-near", "Q", "likewise, with at most Q a neighbourhood", cli_set_count,
     FIELD(threshold_near)},
    {"--tree", "S", "print the boxes down to --threshold S: level key first count", cli_set_count,
     FIELD(tree)},
    {"--lists", "e2|e4", "print their near or interaction lists: level key other", cli_set_choice,
     FIELD(list)},
    {"--receivers", "TABLE", "the points that the lists are for (POINTS)", cli_set_input,
     FIELD(receivers)},
    {0},
};

#define SET_OPTIONS "union intersect subtract"
#define GEOMETRY_OPTIONS "domain stretch"

/* The options that choose an action, and the others that mean nothing to it. */
static const struct {
    const char *names, *refused;
} actions[] = {
    {"sort", "within receivers"},
    {"permutation", "within receivers append"},
    {"parts", "within receivers first-id"},
    {"decode", "within receivers"},
    {"parent", "receivers " GEOMETRY_OPTIONS},
    {"children", "receivers " GEOMETRY_OPTIONS},
    {"neighbors", "receivers append " GEOMETRY_OPTIONS},
    {SET_OPTIONS, "within receivers append first-id " GEOMETRY_OPTIONS},
    {"threshold", "within append first-id"},
    {"threshold-near", "within append first-id"},
    {"tree", "within append first-id"},
};

static ot_status check_action(cli_context *cli)
{
    const char *action = NULL;
    ot_status status = OT_OK;
    for (size_t i = 0; i < OT_COUNT(actions) && status == OT_OK; i++) {
        if (action)
            status = cli_refuse(cli, actions[i].names, action);
        else if ((action = cli_given(cli, actions[i].names)))
            status = cli_refuse(cli, actions[i].refused, action);
    }
    return action ? status : cli_refuse(cli, "within receivers", "plain encoding");
}

ot_status mortonize_check_arguments(cli_context *cli, mortonize_arguments *args)
{
    args->options.method = cli->method;
    args->options.run.threads = cli->run.threads;
    if (cli_given(cli, "lists") && !args->tree)
        return cli_usage_error(cli, "--lists needs --tree S");
    ot_status status = check_action(cli);
    if (status == OT_OK && args->within)
        status = cli_refuse(cli, "append", "--within");
    if (status == OT_OK && args->options.curve == OT_CURVE_HILBERT)
        status = cli_refuse(cli, "neighbors threshold-near lists", "--curve hilbert");
    if (status != OT_OK)
        return status;

    const char *on_keys = cli_given(cli, "decode parent children neighbors");
    if (!on_keys && cli_given(cli, "first-id") && !cli_given(cli, "domain"))
        return cli_usage_error(cli, "a piece needs the --domain of the whole table, or its keys "
                                    "will not compare with the others'");
    if (!on_keys && args->steps.count > 0)
        on_keys = cli_given(cli, "level");
    if (on_keys && !cli->table.dim)
        return cli_usage_error(cli, "%s needs the dimension of the keys; give -d", on_keys);
    if (cli->file_count == 0)
        status = cli_will_read(cli, NULL);
    return status == OT_OK ? cli_expect_table_output(cli) : status;
}

ot_status mortonize_choose_level(cli_context *cli, const mortonize_arguments *args, size_t dim,
                                 ot_morton_keys *keys)
{
    *keys = (ot_morton_keys){.dim = (int)dim, .level = args->level};
    if (args->level == MORTONIZE_NO_LEVEL)
        keys->level = 64 / keys->dim;
    return ot_morton_check_level(keys->dim, keys->level, &cli->error);
}

ot_status mortonize_choose_domain(cli_context *cli, int dim, ot_morton_domain *domain)
{
    const cli_domain *given = &cli->grid.domain;
    if (cli_expect_axes(cli, "--domain", &given->lo, dim) != OT_OK)
        return OT_EOPTION;
    *domain = (ot_morton_domain){.dim = dim};
    for (int axis = 0; axis < dim; axis++) {
        domain->lo[axis] = given->lo.count ? cli_number_for_axis(&given->lo, axis) : 0;
        domain->hi[axis] = given->lo.count ? cli_number_for_axis(&given->hi, axis) : 1;
    }
    return OT_OK;
}

void mortonize_report_cube(cli_context *cli, const mortonize_arguments *args,
                           const ot_morton_domain *domain, int level)
{
    ot_morton_domain cube = args->options.stretch ? *domain : ot_morton_widen(domain);
    char text[2 * OT_MORTON_MAX_DIM * OT_NUMBER_ROOM], *end = text;
    for (int axis = 0; axis < cube.dim; axis++)
        end += sprintf(end, "%s%s:%s", axis ? "," : "", ot_real_text(cube.lo[axis]).text,
                       ot_real_text(cube.hi[axis]).text);
    if (cube.dim == 0)
        return;
    cli_stat(cli, "dim=%d", cube.dim);
    cli_stat(cli, "level=%d", level);
    cli_stat(cli, "domain=%s", text);
}
