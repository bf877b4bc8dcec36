/* The command line, by getopt_long() from the option tables. Long names are never abbreviated, so
 * a new option breaks no script. */
#include <getopt.h>

#include "tools/cli/cli.h"

enum { MOST_OPTIONS = 128, FIRST_LONG = 256, A_FILE = 1 };

static const char *long_name(const cli_option *option)
{
    return strstr(option->name, "--");
}

static int letter_of(const cli_option *option)
{
    return option->name[1] == '-' ? 0 : option->name[1];
}

bool cli_lacks(const cli_context *cli, const cli_option *option)
{
    return cli->tool->lacks && cli_is_among(long_name(option), cli->tool->lacks);
}

/* A tool's options, its own first, and the same for getopt_long(). */
typedef struct {
    const cli_option *options[MOST_OPTIONS];
    size_t count, own_count;
    struct option longs[MOST_OPTIONS + 1];
    char letters[2 * MOST_OPTIONS + 3];
} option_list;

static void add_option(option_list *list, const cli_option *option)
{
    if (list->count == MOST_OPTIONS)
        return;
    list->longs[list->count] =
        (struct option){long_name(option) + 2, option->value ? required_argument : no_argument,
                        NULL, FIRST_LONG + (int)list->count};
    list->options[list->count++] = option;
    if (letter_of(option))
        sprintf(strchr(list->letters, '\0'), "%c%s", letter_of(option), option->value ? ":" : "");
}

static void list_options(option_list *list, const cli_tool *tool)
{
    /* "-" hands files over in their place, also under POSIXLY_CORRECT; ":" keeps it silent. */
    *list = (option_list){.letters = "-:"};
    for (const cli_option *option = tool->options; option->name; option++)
        add_option(list, option);
    list->own_count = list->count;
    for (const cli_shared_option *shared = cli_shared_options; shared->groups; shared++)
        if (shared->groups & (tool->shared | CLI_COMMON))
            add_option(list, &shared->option);
}

/* Both give the count if there is none. */
static size_t index_of_name(const option_list *list, ot_text name)
{
    size_t i = 0;
    while (i < list->count && !(ot_text_length(name) == strlen(long_name(list->options[i])) &&
                                ot_text_starts_with(name, long_name(list->options[i]))))
        i++;
    return i;
}

static size_t index_of_letter(const option_list *list, int letter)
{
    size_t i = 0;
    while (i < list->count && letter_of(list->options[i]) != letter)
        i++;
    return i;
}

const cli_option *cli_find_option(const cli_context *cli, const char *name)
{
    option_list list;
    list_options(&list, cli->tool);
    size_t i = index_of_name(&list, ot_text_of(name));
    return i < list.count ? list.options[i] : NULL;
}

/* `owner` is the struct that holds the option's field. */
static ot_status apply(cli_context *cli, cli_request *request, char *owner,
                       const cli_option *option, const char *value)
{
    const char *name = long_name(option);
    if (!OT_PUSH(&cli->given, name))
        return ot_fail_memory(&cli->error);
    if (!option->set) {
        *request = strcmp(name, "--help") == 0 ? CLI_HELP : CLI_VERSION;
        return OT_OK;
    }

    cli->option = option;
    ot_status status = option->set(cli, owner + option->offset, value);
    if (status != OT_OK) {
        ot_error why = cli->error;
        return ot_fail(&cli->error, status, "%s '%s': %s", name, value ? value : "", why.message);
    }
    return OT_OK;
}

/* `code` is what getopt_long() made of `word`, or of one letter in it. */
static ot_status take_option(cli_context *cli, cli_request *request, void *arguments,
                             const option_list *list, int code, const char *word)
{
    const char letter[] = {'-', (char)(code == '?' || code == ':' ? optopt : code), '\0'};
    bool is_long = word[1] == '-';
    ot_text rest = ot_text_of(is_long ? word : letter);
    ot_text name = is_long ? ot_text_take_until(&rest, '=') : rest;
    size_t i = is_long ? index_of_name(list, name) : index_of_letter(list, letter[1]);
    if (i == list->count)
        return cli_usage_error(cli, "unknown option %.*s; see %s --help", OT_QUOTE(name),
                               cli->tool->name);

    const cli_option *option = list->options[i];
    if (cli_lacks(cli, option))
        return cli_usage_error(cli, "%s cannot be shared among ranks; use %s", long_name(option),
                               cli->tool->twin);
    if (code == '?')
        return cli_usage_error(cli, "%s takes no value", long_name(option));
    if (code == ':')
        return cli_usage_error(cli, "%s needs a value: %s", long_name(option), option->value);
    return apply(cli, request, i < list->own_count ? arguments : (void *)cli, option,
                 option->value ? optarg : NULL);
}

static ot_status add_file(cli_context *cli, const char *path)
{
    if (cli->file_count == cli->tool->most_files)
        return cli_usage_error(cli, "'%s' is one file too many; see %s --help", path,
                               cli->tool->name);
    cli->files[cli->file_count++] = path;
    return cli_will_read(cli, path);
}

ot_status cli_parse(cli_context *cli, cli_request *request, void *arguments, int argc, char **argv)
{
    option_list list;
    list_options(&list, cli->tool);
    ot_status status = OT_OK;
    *request = CLI_RUN;
    while (status == OT_OK && *request == CLI_RUN && optind < argc) {
        const char *word = argv[optind];
        int code = getopt_long(argc, argv, list.letters, list.longs, NULL);
        if (code == -1) /* at "--" */
            break;
        status = code == A_FILE ? add_file(cli, word)
                                : take_option(cli, request, arguments, &list, code, word);
    }
    while (status == OT_OK && *request == CLI_RUN && optind < argc)
        status = add_file(cli, argv[optind++]);
    return status;
}
