/* A shell command as the function. Its input and output are unnamed temporary files, so it may
 * read and answer in any rhythm, or stop early, without blocking either side. */
#include <errno.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/thbfit/thbfit_tool.h"

extern char **environ;

enum { SHELL_NOT_FOUND = 127 };

static ot_status fail_system(ot_error *err, int number)
{
    return ot_fail(err, OT_EIO, "cannot run the command: %s", strerror(number));
}

static ot_status write_points(ot_sink *file, const ot_table *points, ot_error *err)
{
    static const ot_column columns[] = {{"x", OT_REAL}, {"y", OT_REAL}, {"z", OT_REAL}};
    ot_table_style style = {
        .format = "text", .threads = 1, .columns = columns, .column_count = points->columns};
    ot_status status = ot_table_write_to(file, style, points->values, points->rows, NULL);
    if (status == OT_OK)
        status = ot_sink_flush(file);
    if (status == OT_OK && lseek(file->descriptor, 0, SEEK_SET) != 0)
        return fail_system(err, errno);
    return status;
}

static ot_status run_shell(const char *command, int input, int output, ot_error *err)
{
    posix_spawn_file_actions_t actions;
    int problem = posix_spawn_file_actions_init(&actions), ending = 0;
    if (problem)
        return fail_system(err, problem);
    char *arguments[] = {(char[]){"sh"}, (char[]){"-c"}, (char *)command, NULL};
    pid_t child = 0;
    problem = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    if (!problem)
        problem = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (!problem)
        problem = posix_spawn(&child, "/bin/sh", &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!problem && waitpid(child, &ending, 0) < 0)
        problem = errno == EINTR ? 0 : errno;

    if (problem)
        return fail_system(err, problem);
    if (WIFSIGNALED(ending))
        return ot_fail(err, OT_EINVAL, "the command was ended by signal %d", WTERMSIG(ending));
    if (WEXITSTATUS(ending) != 0)
        return ot_fail(err, OT_EINVAL, "the command failed with status %d%s", WEXITSTATUS(ending),
                       WEXITSTATUS(ending) == SHELL_NOT_FOUND ? "; is it on the PATH?" : "");
    return OT_OK;
}

static ot_status read_all(ot_bytes *text, int descriptor, ot_error *err)
{
    enum { CHUNK = 1 << 16 };
    for (ssize_t got = 1; got != 0;) {
        if (!OT_RESERVE(text, CHUNK))
            return ot_fail_memory(err);
        got = pread(descriptor, text->items + text->count, CHUNK, (off_t)text->count);
        if (got < 0 && errno != EINTR)
            return fail_system(err, errno);
        text->count += got > 0 ? (size_t)got : 0;
    }
    return OT_OK;
}

static ot_status parse_answers(double *values, size_t count, ot_text text, ot_error *err)
{
    size_t answers = 0;
    for (size_t number = 1; !ot_text_is_empty(text); number++) {
        ot_text line = ot_text_trimmed(ot_text_take_until(&text, '\n'));
        double value;
        if (ot_text_is_empty(line) || *line.at == '#')
            continue;
        if (!ot_text_to_real(line, '.', &value))
            return ot_fail(err, OT_EINVAL,
                           "line %zu of the command's answer is '%.*s'; expected one number",
                           number, OT_QUOTE(line));
        if (answers < count)
            values[answers] = value;
        answers++;
    }
    if (answers != count)
        return ot_fail(
            err, OT_EINVAL,
            "the command answered %zu line%s for %zu points; it must print one value each", answers,
            ot_plural(answers), count);
    return OT_OK;
}

ot_status thbfit_run_command(void *context, double *values, const ot_table *points, ot_error *err)
{
    const char *const *command = context;
    ot_sink input, output;
    ot_bytes text = {0};
    ot_status status = ot_sink_open_spool(&input, err);
    ot_status second = ot_sink_open_spool(&output, err);
    if (status == OT_OK)
        status = second;
    if (status == OT_OK)
        status = write_points(&input, points, err);
    if (status == OT_OK)
        status = run_shell(*command, input.descriptor, output.descriptor, err);
    if (status == OT_OK)
        status = read_all(&text, output.descriptor, err);
    if (status == OT_OK)
        status = parse_answers(values, points->rows, (ot_text){text.items, text.items + text.count},
                               err);
    ot_free(text.items);
    ot_sink_close(&input);
    ot_sink_close(&output);
    return status;
}
