/* The formats that a tool writes. */
#include "io/grid/format.h"
#include "tools/cli/cli.h"

ot_status cli_output_format(cli_context *cli, const ot_format **format, ot_data_kind kind)
{
    return ot_format_for_output(format, kind, cli->write.format, cli->output_path, &cli->error);
}

bool cli_ranks_write(const ot_format *format, ot_data_kind kind)
{
    return kind == OT_GRIDS && format->grid && format->grid->is_plain;
}

static ot_format_test *test_of(const cli_tool *tool)
{
    return tool->comm ? cli_ranks_write : ot_format_writes;
}

static bool makes(const cli_tool *tool, ot_data_kind kind)
{
    return (kind == OT_TABLES && !tool->comm) || (kind == OT_GRIDS && tool->shared & CLI_GRIDS) ||
           tool->writes >> kind & 1;
}

void cli_print_formats(const cli_context *cli, FILE *to)
{
    fprintf(to, "\nFormats:\n");
    for (ot_data_kind kind = 0; kind < OT_DATA_KINDS; kind++)
        if (makes(cli->tool, kind))
            fprintf(to, "  %-9s%s\n", ot_data_kind_name(kind),
                    ot_formats_that(test_of(cli->tool), kind, " ").text);
}

void cli_list_formats(const cli_context *cli, FILE *to)
{
    for (size_t i = 0; ot_format_at(i); i++) {
        bool is_written = false;
        for (ot_data_kind kind = 0; kind < OT_DATA_KINDS; kind++)
            is_written |= makes(cli->tool, kind) && test_of(cli->tool)(ot_format_at(i), kind);
        if (is_written)
            fprintf(to, "%s\n", ot_format_at(i)->name);
    }
}
