/* The library's messages name `settings`; a user needs to hear of flags. */
#include "tools/cli/cli.h"

/* Any other `some_field=value` is "--some-field value". */
static const char *const spellings[][2] = {
    {"columns", "-c"},   {"curves", "--draw"},
    {"dim", "-d"},       {"float32=false", "--type f64"},
    {"format", "-f"},    {"header", "--input-header"},
    {"marks", "--mark"}, {"size", "-n"},
};

typedef struct {
    char text[64];
} flag;

/* Empty if the tool has no such option: then the backquotes came with quoted input. */
static flag flag_for(const cli_context *cli, ot_text setting)
{
    flag out = {""};
    ot_text value = setting, field = ot_text_take_until(&value, '=');
    snprintf(out.text, sizeof out.text, "--%.*s", OT_QUOTE(field));
    for (char *c = out.text; (c = strchr(c, '_'));)
        *c = '-';
    bool is_known = cli_find_option(cli, out.text) != NULL;
    for (size_t i = 0; i < OT_COUNT(spellings); i++) {
        if (ot_text_is(setting, spellings[i][0]))
            value.at = value.end;
        else if (!ot_text_is(field, spellings[i][0]))
            continue;
        snprintf(out.text, sizeof out.text, "%s", spellings[i][1]);
        is_known = true;
    }
    size_t used = strlen(out.text);
    if (!ot_text_is_empty(value))
        snprintf(out.text + used, sizeof out.text - used, " %.*s", OT_QUOTE(value));
    return is_known ? out : (flag){""};
}

/* Advice that this tool cannot follow is left out. */
static const char *end_of(const cli_context *cli, const char *message)
{
    const char *clause = strrchr(message, ';');
    const char *start = clause ? strchr(clause, '`') : NULL;
    const char *end = start ? strchr(start + 1, '`') : NULL;
    bool is_lacking = end && !flag_for(cli, (ot_text){start + 1, end}).text[0];
    return message + ot_length_without_advice(message, is_lacking ? start : NULL);
}

void cli_say(const cli_context *cli, const char *prefix, const char *message)
{
    /* In one write, so that the lines of a pipeline's stages do not mix. */
    char line[4 * sizeof cli->error.message];
    size_t used = 0;
    for (const char *last = end_of(cli, message);
         message < last && used + sizeof(flag) < sizeof line;) {
        const char *end = *message == '`' ? strchr(message + 1, '`') : NULL;
        flag found = end ? flag_for(cli, (ot_text){message + 1, end}) : (flag){""};
        if (end && found.text[0]) {
            used = (size_t)(stpcpy(line + used, found.text) - line);
            message = end + 1;
        } else {
            line[used++] = *message++;
        }
    }
    fprintf(stderr, "%s: %s%.*s\n", cli->tool->name, prefix, (int)used, line);
}
