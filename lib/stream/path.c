#include "stream/path.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

enum { LINK_LIMIT = 40 };

bool ot_path_is_standard(const char *path)
{
    return !path || strcmp(path, "-") == 0;
}

const char *ot_input_name(const char *path)
{
    return ot_path_is_standard(path) ? "stdin" : path;
}

bool ot_path_names_descriptor(const char *path)
{
    ot_text name = ot_text_of(path);
    return ot_text_starts_with(name, "/dev/std") || ot_text_starts_with(name, "/dev/fd/") ||
           ot_text_starts_with(name, "/proc/self/fd/");
}

const char *ot_path_file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

ot_text ot_path_extension(const char *path)
{
    ot_text name = ot_text_of(path ? ot_path_file_name(path) : "");
    if (ot_text_ends_with(name, ".gz"))
        name.end -= strlen(".gz");
    for (const char *at = name.end; at > name.at; at--)
        if (at[-1] == '.')
            return (ot_text){at, name.end};
    return (ot_text){name.end, name.end};
}

char *ot_path_follow_links(const char *path)
{
    char current[2 * PATH_MAX], link[PATH_MAX];
    snprintf(current, sizeof current, "%s", path);
    for (int depth = 0; depth < LINK_LIMIT; depth++) {
        ssize_t length = readlink(current, link, sizeof link - 1);
        if (length < 0)
            return strdup(current);
        size_t kept = link[0] == '/' ? 0 : (size_t)(ot_path_file_name(current) - current);
        snprintf(current + kept, sizeof current - kept, "%.*s", (int)length, link);
    }
    errno = ELOOP;
    return NULL;
}
