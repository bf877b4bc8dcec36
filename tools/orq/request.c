#include "tools/orq/request.h"
#include "io/table/format.h"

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
    {"around", "radius nearest"},
    {"radius", "nearest"},
    {"count", "list records distance"},
    {"list", "records distance append header"},
    {"records", "append"},
};

ot_status orq_check_arguments(cli_context *cli, const orq_arguments *args)
{
    const ot_format *format = NULL;
    ot_status status = cli_refuse_pairs(cli, conflicts, OT_COUNT(conflicts));
    if (status == OT_OK)
        status = cli_expect_table_output(cli);
    if (status == OT_OK)
        status = cli_output_format(cli, &format, OT_TABLES);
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
    if (cli_given(cli, "margin") && !args->contact)
        return cli_usage_error(cli, "--margin needs --contact");
    if (args->periodic != (cli->grid.domain.lo.count > 0))
        return cli_usage_error(cli, args->periodic ? "--periodic needs --domain LO:HI[,LO:HI...]"
                                                   : "--domain needs --periodic");
    if (args->list && !args->nearest && ot_table_format_is_binary(format))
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
                                .periodic = args->periodic};
    /* A face's own vertices are dropped in printing, which needs their ids. */
    *queries = (ot_orq_queries){.shape = orq_shape(cli, args),
                                .radius = args->radius,
                                .nearest = (size_t)args->nearest,
                                .no_self = args->no_self && !args->contact,
                                .count_only = args->count && !(args->no_self && args->contact),
                                .distances = args->distance};
    ot_status status = spread(cli, queries->sides, &args->around, dim, "--around");
    if (status == OT_OK)
        status = spread(cli, options->domain_lo, &cli->grid.domain.lo, dim, "--domain");
    if (status == OT_OK)
        status = spread(cli, options->domain_hi, &cli->grid.domain.hi, dim, "--domain");
    return status;
}
