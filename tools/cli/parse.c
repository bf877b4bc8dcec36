/* The command line. Long names are never abbreviated, so a new option breaks no script. */

#include "tools/cli/cli.h"

static const char *long_name(const cli_option *option)
{
    return strstr(option->name, "--");
}

bool cli_lacks(const cli_context *cli, const cli_option *option)
{
    return cli->tool->lacks && cli_is_among(long_name(option), cli->tool->lacks);
}

/* `name` is "--long" or "-s". */
static bool is_named(const cli_option *option, ot_text name)
{
    size_t length = ot_text_length(name);
    const char *own = name.at[1] == '-' ? long_name(option) : option->name;
    return strncmp(own, name.at, length) == 0 && (own[length] == '\0' || own[length] == ',');
}

typedef struct {
    cli_context *cli;
    cli_request *request;
    void *arguments;
    char **next;
    char *owner; /* of the field of the option last found */
} parser;

static const cli_option *find_option(parser *p, ot_text name)
{
    const cli_tool *tool = p->cli->tool;
    p->owner = p->arguments;
    for (const cli_option *option = tool->options; option->name; option++)
        if (is_named(option, name))
            return option;
    p->owner = (char *)p->cli;
    for (const cli_shared_option *shared = cli_shared_options; shared->groups; shared++)
        if (shared->groups & (tool->shared | CLI_COMMON) && is_named(&shared->option, name))
            return &shared->option;
    return NULL;
}

/* `value` is what was attached to the name, or NULL. */
static ot_status apply(parser *p, const cli_option *option, const char *value)
{
    cli_context *cli = p->cli;
    const char *name = long_name(option);
    if (cli_lacks(cli, option))
        return cli_usage_error(cli, "%s cannot be shared among ranks; use %s", name,
                               cli->tool->twin);
    if (value && !option->value)
        return cli_usage_error(cli, "%s takes no value", name);
    if (!value && option->value && !(value = *p->next))
        return cli_usage_error(cli, "%s needs a value: %s", name, option->value);
    p->next += value && value == *p->next;
    if (!OT_PUSH(&cli->given, name))
        return ot_fail_memory(&cli->error);
    if (!option->set) {
        *p->request = strcmp(name, "--help") == 0 ? CLI_HELP : CLI_VERSION;
        return OT_OK;
    }

    cli->option = option;
    ot_status status = option->set(cli, p->owner + option->offset, value);
    if (status != OT_OK) {
        ot_error why = cli->error;
        return ot_fail(&cli->error, status, "%s '%s': %s", name, value ? value : "", why.message);
    }
    return OT_OK;
}

static ot_status fail_unknown(cli_context *cli, ot_text name)
{
    return cli_usage_error(cli, "unknown option %.*s; see %s --help", OT_QUOTE(name),
                           cli->tool->name);
}

static ot_status parse_long(parser *p, const char *word)
{
    const char *equals = strchr(word, '=');
    ot_text name = {word, equals ? equals : word + strlen(word)};
    const cli_option *option = find_option(p, name);
    return option ? apply(p, option, equals ? equals + 1 : NULL) : fail_unknown(p->cli, name);
}

/* Flags may be run together, and a value may follow its letter directly: -aHn256. */
static ot_status parse_letters(parser *p, const char *letters)
{
    ot_status status = OT_OK;
    for (; *letters && status == OT_OK; letters++) {
        const char text[] = {'-', *letters, '\0'};
        const cli_option *option = find_option(p, ot_text_of(text));
        if (!option)
            return fail_unknown(p->cli, ot_text_of(text));
        if (option->value)
            return apply(p, option, letters[1] ? letters + 1 : NULL);
        status = apply(p, option, NULL);
    }
    return status;
}

static ot_status add_file(cli_context *cli, const char *path)
{
    if (cli->file_count == cli->tool->most_files)
        return cli_usage_error(cli, "'%s' is one file too many; see %s --help", path,
                               cli->tool->name);
    cli->files[cli->file_count++] = path;
    return cli_will_read(cli, path);
}

ot_status cli_parse(cli_context *cli, cli_request *request, void *arguments, char **argv)
{
    parser p = {cli, request, arguments, argv + 1, NULL};
    ot_status status = OT_OK;
    *request = CLI_RUN;
    for (bool only_files = false; *p.next && status == OT_OK && *request == CLI_RUN;) {
        const char *word = *p.next++;
        if (only_files || word[0] != '-' || word[1] == '\0')
            status = add_file(cli, word);
        else if (strcmp(word, "--") == 0)
            only_files = true;
        else
            status = word[1] == '-' ? parse_long(&p, word) : parse_letters(&p, word + 1);
    }
    return status;
}
