/* Whether the arguments go together. */
#include <sys/stat.h>

#include "tools/cli/cli.h"

ot_status cli_will_read(cli_context *cli, const char *path)
{
    bool is_standard = ot_path_is_standard(path) || strcmp(path, "/dev/stdin") == 0;
    struct stat file;
    if (cli->tool->comm && (is_standard || (stat(path, &file) == 0 && S_ISFIFO(file.st_mode))))
        return cli_usage_error(cli, "ranks cannot share standard input or a pipe; name a file");
    if (!is_standard)
        return OT_OK;
    if (cli->stdin_taken)
        return cli_usage_error(cli, "standard input is used twice; name a file for one of the two");
    cli->stdin_taken = true;
    return OT_OK;
}

bool cli_is_among(const char *name, const char *names)
{
    return ot_text_is_among(ot_text_of(name + strlen("--")), names);
}

const char *cli_given(const cli_context *cli, const char *names)
{
    for (size_t i = 0; i < cli->given.count; i++)
        if (cli_is_among(cli->given.items[i], names))
            return cli->given.items[i];
    return NULL;
}

ot_status cli_refuse(cli_context *cli, const char *names, const char *what)
{
    const char *name = cli_given(cli, names);
    return name ? cli_usage_error(cli, "%s does not go with %s", name, what) : OT_OK;
}

ot_status cli_refuse_pairs(cli_context *cli, const char *const pairs[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *given = cli_given(cli, pairs[i][0]);
        if (given && cli_refuse(cli, pairs[i][1], given) != OT_OK)
            return OT_EOPTION;
    }
    return OT_OK;
}

ot_status cli_expect_axes(cli_context *cli, const char *option, const cli_numbers *list, int dim)
{
    if (list->count <= 1 || list->count == dim)
        return OT_OK;
    return cli_usage_error(cli, "%s has %d axes, but the input is %d-D", option, list->count, dim);
}
