#include "tools/orq/request.h"

#include "io/table/format.h"
#include "io/table/layout/choice.h"

ot_orq_shape orq_shape(const cli_context *cli, const orq_arguments *args)
{
    return args->around.count         ? OT_ORQ_AROUND
           : args->nearest            ? OT_ORQ_NEAREST
           : cli_given(cli, "radius") ? OT_ORQ_BALLS
                                      : OT_ORQ_BOXES;
}

orq_form orq_output_form(const orq_arguments *args)
{
    return args->count     ? ORQ_COUNTS
           : args->list    ? ORQ_LISTS
           : args->records ? ORQ_RECORDS
                           : ORQ_PAIRS;
}

static const char *const conflicts[][2] = {
    {"contact", "around radius nearest records distance append columns dim raw first-id"},
    {"contact", "geographic query-columns clusters thin"},
    {"around", "radius nearest"},
    {"geographic", "around periodic planar"},
    {"clusters thin", "around nearest no-self count list distance first-id query-columns"},
    {"clusters", "thin records"},
    {"thin", "append"},
    {"count", "list records distance"},
    {"list", "records distance append header"},
};

static ot_status check_needs(cli_context *cli, const orq_arguments *args)
{
    const char *grouping = cli_given(cli, "clusters thin");
    bool has_centres = orq_shape(cli, args) != OT_ORQ_BOXES;
    if (grouping && (!cli_given(cli, "radius") || args->radius.column || cli->files[1]))
        return cli_usage_error(cli, "%s needs one table, and --radius with a number", grouping);
    if (args->geographic && !has_centres)
        return cli_usage_error(cli, "--geographic needs --radius or --nearest");
    if (args->radius.has_unit && !args->geographic)
        return cli_usage_error(cli, "a --radius in km or m needs --geographic");
    if (args->query_columns && has_centres && !cli->files[1])
        return cli_usage_error(cli, "--query-columns needs a second table");
    if (args->penetration && !(args->contact && cli->files[1]))
        return cli_usage_error(cli, "--penetration needs --contact BEFORE AFTER");
    if (cli_given(cli, "margin") && !args->contact)
        return cli_usage_error(cli, "--margin needs --contact");
    if (args->penetration && args->periodic)
        return cli_usage_error(cli, "--penetration does not go with --periodic");
    if (args->periodic && args->contact && args->domain.lo.count == 0)
        return cli_usage_error(cli, "--periodic needs --domain LO:HI[,LO:HI...]");
    if (args->domain.lo.count > 0 && !args->periodic)
        return cli_usage_error(cli, "--domain needs --periodic");
    return OT_OK;
}

ot_status orq_check_arguments(cli_context *cli, const orq_arguments *args)
{
    const ot_format *format = NULL;
    ot_status status = cli_refuse_pairs(cli, conflicts, OT_COUNT(conflicts));
    if (status == OT_OK)
        status = cli_expect_table_output(cli);
    if (status == OT_OK)
        status = cli_output_format(cli, &format, OT_TABLES);
    if (status == OT_OK)
        status = check_needs(cli, args);
    if (status != OT_OK)
        return status;

    bool has_centres = orq_shape(cli, args) != OT_ORQ_BOXES;
    if (args->distance && !has_centres)
        return cli_usage_error(cli, "--distance needs --around, --radius or --nearest");
    bool is_piece = cli_given(cli, "first-id");
    if (is_piece && has_centres && !cli->files[1])
        return cli_usage_error(cli, "--first-id needs two tables: all the points, then the piece");
    if (args->no_self && !args->contact && (!has_centres || (cli->files[1] && !is_piece)))
        return cli_usage_error(
            cli,
            "--no-self is for queries about the points themselves: "
            "--around, --radius or --nearest with one table, or with a piece of it and --first-id");
    if (args->list && (!args->nearest || cli_given(cli, "radius")) &&
        ot_table_format_is_binary(format))
        return cli_usage_error(cli, "an array cannot hold lists of differing lengths; "
                                    "use text, or leave out --list");
    return OT_OK;
}

static ot_status spread(cli_context *cli, double *to, const cli_numbers *numbers, size_t dim,
                        const char *option)
{
    if (cli_expect_axes(cli, option, numbers, (int)dim) != OT_OK)
        return OT_EOPTION;
    for (int axis = 0; numbers->count > 0 && axis < (int)dim; axis++)
        to[axis] = cli_number_for_axis(numbers, axis);
    return OT_OK;
}

ot_status orq_make_request(cli_context *cli, const orq_arguments *args, size_t dim,
                           ot_orq_options *options, ot_orq_queries *queries)
{
    *options = (ot_orq_options){.method = cli->method,
                                .run = cli->run,
                                .leaf_size = (size_t)args->leaf_size,
                                .cell_size = args->cell_size,
                                .periodic = args->periodic,
                                .geographic = args->geographic};
    /* A face's candidates are sifted in printing, which needs their ids. */
    bool sifts = args->contact && (args->no_self || args->penetration);
    *queries = (ot_orq_queries){.shape = orq_shape(cli, args),
                                .radius = args->radius.value,
                                .within_radius = cli_given(cli, "radius"),
                                .nearest = (size_t)args->nearest,
                                .no_self = args->no_self && !args->contact,
                                .count_only = args->count && !sifts,
                                .distances = args->distance};
    ot_status status = spread(cli, queries->sides, &args->around, dim, "--around");
    if (status == OT_OK)
        status = spread(cli, options->domain_lo, &args->domain.lo, dim, "--domain");
    if (status == OT_OK)
        status = spread(cli, options->domain_hi, &args->domain.hi, dim, "--domain");
    return status;
}

/* Which axis of the cell a coordinate is, for -c may have left some out; -1 if it is none. */
static int axis_of(const ot_table_layout *layout, size_t role)
{
    size_t column = ot_column_with_role(layout, role);
    return column < layout->names.count
               ? ot_meaning_axis(ot_name_meaning(layout->names.items[column]))
               : -1;
}

ot_status orq_take_cell(cli_context *cli, cli_domain *domain, const cli_table *points)
{
    const ot_periodic_cell *cell = &points->reader.cell;
    const ot_table_layout *layout = &points->reader.layout;
    const char *name = points->source.name;
    if (!cell->is_stated)
        return cli_usage_error(
            cli, "--periodic needs --domain LO:HI[,LO:HI...], as %s states no cell", name);
    if (cell->is_skewed)
        return ot_fail(&cli->error, OT_EINVAL,
                       "%s: the cell is skewed, and --periodic wraps only about a box", name);
    bool wraps = false;
    domain->lo.count = domain->hi.count = (int)layout->used;
    for (size_t role = 0; role < layout->used; role++) {
        int axis = axis_of(layout, role);
        if (axis < 0)
            return cli_usage_error(
                cli, "--periodic needs --domain, as the cell of %s is for x, y and z", name);
        double from = cell->origin[axis], to = from + cell->sides[axis][axis];
        domain->lo.at[role] = cell->is_periodic[axis] ? ot_min(from, to) : -INFINITY;
        domain->hi.at[role] = cell->is_periodic[axis] ? ot_max(from, to) : INFINITY;
        wraps |= cell->is_periodic[axis];
    }
    return wraps ? OT_OK
                 : cli_note(cli, "%s: no axis of the cell is periodic; --domain decides", name);
}
