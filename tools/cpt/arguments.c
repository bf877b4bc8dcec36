#include "tools/cpt/arguments.h"

static ot_status set_extent(cli_context *cli, void *field, const char *text)
{
    cli_length *band = field;
    ot_status status = cli_set_length(cli, band, text);
    return status == OT_OK && band->value < 0 ? cli_usage_error(cli, "it must not be negative")
                                              : status;
}

static ot_status set_fields(cli_context *cli, void *field, const char *text)
{
    struct cpt_fields *fields = field;
    ot_text rest = ot_text_of(text);
    ot_status status;
    fields->count = 0;
    do {
        ot_text item = ot_text_trimmed(ot_text_take_until(&rest, ','));
        char name[64];
        int index;
        snprintf(name, sizeof name, "%.*s", OT_QUOTE(item));
        if (fields->count == CPT_MOST_FIELDS)
            return cli_usage_error(cli, "at most %d fields", CPT_MOST_FIELDS);
        status = cli_parse_choice(cli, &index, name, "distance|point|gradient|element|color|data");
        fields->list[fields->count++] = (ot_cpt_field)index;
    } while (status == OT_OK && !ot_text_is_empty(rest));
    return status;
}

static ot_status add_step(cli_context *cli, void *field, const char *text)
{
    cpt_step step = {.operation = (ot_cpt_operation)cli->option->least};
    ot_status status = step.operation == OT_CPT_NEGATE ? OT_OK
                       : step.operation == OT_CPT_OFFSET || step.operation == OT_CPT_SHELL
                           ? cli_set_length(cli, &step.offset, text)
                           : cli_set_input(cli, &step.path, text);
    return status == OT_OK && !OT_PUSH((cpt_steps *)field, step) ? ot_fail_memory(&cli->error)
                                                                 : status;
}

#define FIELD(name) .offset = offsetof(cpt_arguments, name)

const cli_option cpt_options[] = {
    {"--points", "TABLE", "answer at these points, not on a grid", cli_set_input, FIELD(points)},
    {"--band", "D", "only within D (3h is three cells); inf or -inf beyond", set_extent,
     FIELD(band)},
    {"--clamp", NULL, "D or -D beyond the band", cli_set_flag, FIELD(clamp)},
    {"--curve", NULL, "a table holds curves, a blank line between them", cli_set_flag,
     FIELD(curves)},
    {"--fields", "LIST", "from distance, point, gradient, element, color, data", set_fields,
     FIELD(fields)},
    {"--data", "TABLE", "a row for each vertex, for the field data", cli_set_input, FIELD(data)},
    {"--sign", "auto|normal|winding|none", "what is inside (auto)", cli_set_choice, FIELD(sign)},
    {"--union", "FILE", "add other geometry", add_step, FIELD(steps), .least = OT_CPT_UNION},
    {"--intersect", "FILE", "keep what is also inside it", add_step, FIELD(steps),
     .least = OT_CPT_INTERSECT},
    {"--subtract", "FILE", "take it away", add_step, FIELD(steps), .least = OT_CPT_SUBTRACT},
    {"--offset", "D", "grow the solid by D", add_step, FIELD(steps), .least = OT_CPT_OFFSET},
    {"--shell", "T", "keep its inner wall, T thick", add_step, FIELD(steps), .least = OT_CPT_SHELL},
    {"--negate", NULL, "swap inside and outside; these six act in order", add_step, FIELD(steps),
     .least = OT_CPT_NEGATE},
    {"--outer", NULL, "ignore the parts of faces that are buried", cli_set_flag, FIELD(outer)},
    {"--weld", "D", "for signs, vertices this close are one", set_extent, FIELD(weld)},
    {"--group", "LIST", "only these OBJ groups or STL solids", cli_set_text, FIELD(groups)},
    {"--inside", "EXPR", "which nodes of a mask are inside (v!=0)", cli_set_text, FIELD(inside)},
    {0},
};

static bool counts_cells(const cpt_arguments *args)
{
    bool found = args->band.in_cells || args->weld.in_cells;
    for (size_t i = 0; i < args->steps.count; i++)
        found |= args->steps.items[i].offset.in_cells;
    return found;
}

static bool lists_data(const cpt_arguments *args)
{
    bool found = false;
    for (size_t i = 0; i < args->fields.count; i++)
        found |= args->fields.list[i] == OT_CPT_DATA;
    return found;
}

/* Beside points, -n is the resolution for steps that need one. */
static ot_status refuse_grid_options(cli_context *cli, const cpt_arguments *args)
{
    static const char names[] = CLI_GRID_OPTION_NAMES;
    bool takes_size = args->steps.count > 0 && cli->grid.size.count == 1;
    return cli_refuse(cli, takes_size ? strchr(names, ' ') + 1 : names, "--points");
}

ot_status cpt_check_arguments(cli_context *cli, const cpt_arguments *args)
{
    if (args->clamp && !cli_given(cli, "band"))
        return cli_usage_error(cli, "--clamp needs --band");
    if (lists_data(args) != (args->data != NULL))
        return cli_usage_error(cli,
                               "--data and the field data go together: --data TABLE --fields data");
    if (args->points && counts_cells(args))
        return cli_usage_error(cli, "points have no cells for h to count; give a length");
    if (!args->points && cli_given(cli, "append header"))
        return cli_usage_error(cli, "%s needs --points", cli_given(cli, "append header"));

    ot_status status = args->points ? refuse_grid_options(cli, args) : OT_OK;
    if (status == OT_OK)
        status = args->points ? cli_expect_table_output(cli) : cli_expect_grid_output(cli);
    return status == OT_OK && cli->file_count == 0 ? cli_will_read(cli, NULL) : status;
}
