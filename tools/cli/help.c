#include "tools/cli/cli.h"

enum { HELP_COLUMN = 28 };

static void print_lines(FILE *to, const char *first_prefix, const char *prefix, const char *lines)
{
    for (ot_text rest = ot_text_of(lines); !ot_text_is_empty(rest); first_prefix = prefix) {
        ot_text line = ot_text_take_until(&rest, '\n');
        fprintf(to, "%s%.*s\n", first_prefix, (int)ot_text_length(line), line.at);
    }
}

/* `width` characters of the line are there already. */
static void print_explanation(FILE *to, int width, const char *explanation)
{
    if (width + 2 > HELP_COLUMN) {
        fputc('\n', to);
        width = 0;
    }
    fprintf(to, "%*s%s\n", HELP_COLUMN - width, "", explanation);
}

static void print_option(FILE *to, const cli_option *option)
{
    int width = fprintf(to, "  %s%s%s", option->name, option->value ? " " : "",
                        option->value ? option->value : "");
    print_explanation(to, width, option->help);
}

static void print_shared(FILE *to, const cli_context *cli)
{
    const cli_tool *tool = cli->tool;
    const char *current = "";
    for (const cli_shared_option *shared = cli_shared_options; shared->groups; shared++) {
        unsigned groups = shared->groups & (tool->shared | CLI_COMMON);
        const char *title = groups == CLI_COMMON  ? "Every tool"
                            : groups == CLI_GRIDS ? "Grids"
                            : groups & CLI_DOMAIN ? current
                                                  : "Tables";
        if (!groups || cli_lacks(cli, &shared->option))
            continue;
        if (strcmp(title, current) != 0)
            fprintf(to, "\n%s:\n", current = title);
        print_option(to, &shared->option);
    }
}

void cli_print_help(const cli_context *cli, FILE *to)
{
    const cli_tool *tool = cli->tool;
    print_lines(to, "Usage: ", "       ", tool->usage);
    fprintf(to, "\n%s\n\nOptions:\n", tool->summary);
    for (const cli_option *option = tool->options; option->name; option++)
        if (!cli_lacks(cli, option))
            print_option(to, option);
    print_shared(to, cli);

    fprintf(to, "\nMethods:\n");
    for (size_t i = 0; tool->methods(i); i++)
        print_explanation(to, fprintf(to, "  %s", tool->methods(i)->name),
                          tool->methods(i)->summary);
    cli_print_formats(cli, to);
    fprintf(to, "\nSee %s(1) for more.\n\nExamples:\n", tool->name);
    print_lines(to, "  ", "  ", tool->examples);
}
