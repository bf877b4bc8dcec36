#include "io/convert/converter.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

const ot_converter ot_gdal_rasters = {"orthant-gdal", "libgdal-dev", 1 << OT_GRIDS};
const ot_converter ot_gdal_vectors = {"orthant-gdal", "libgdal-dev",
                                      1 << OT_TABLES | 1 << OT_MESHES};
const ot_converter ot_assimp_scenes = {"orthant-assimp", "libassimp-dev",
                                       1 << OT_TABLES | 1 << OT_MESHES};

#define MISSING "needs %s, which is built when %s is installed"

typedef struct {
    const ot_converter *converter;
    char path[PATH_MAX];
    ot_sink output;
    char said[sizeof(ot_error)]; /* on its stderr */
} conversion;

static bool is_in(char path[PATH_MAX], ot_text folder, const char *program)
{
    int length =
        snprintf(path, PATH_MAX, "%.*s/%s", (int)ot_text_length(folder), folder.at, program);
    return ot_text_starts_with(folder, "/") && length < PATH_MAX && access(path, X_OK) == 0;
}

/* Beside the running program, else on PATH, but never in a folder that depends on where we are. */
static bool find_program(char path[PATH_MAX], const char *program)
{
    char self[PATH_MAX] = "";
    if (readlink("/proc/self/exe", self, sizeof self - 1) > 0 &&
        is_in(path, (ot_text){self, ot_path_file_name(self)}, program))
        return true;
    const char *folders = getenv("PATH");
    for (ot_text rest = ot_text_of(folders ? folders : ""); !ot_text_is_empty(rest);)
        if (is_in(path, ot_text_take_until(&rest, ':'), program))
            return true;
    return false;
}

ot_status ot_converter_check(const ot_format *format, ot_error *err)
{
    char path[PATH_MAX];
    const ot_converter *converter = format->converter;
    if (find_program(path, converter->program))
        return OT_OK;
    return ot_fail(err, OT_EOPTION, "writing %s " MISSING, format->description, converter->program,
                   converter->package);
}

/* Gives 0 or an errno. `streams` become its standard input, output and error. */
static int spawn(pid_t *child, const char *path, const char *const *arguments, const int streams[3])
{
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    for (int i = 0; i < 3 && code == 0; i++)
        code = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    if (code == 0)
        code = posix_spawn(child, path, &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return code;
}

/* A converter's line is "program: file: text" or "program: note: file: text". */
static bool take_line(ot_text *said, ot_text *text, bool *is_note, const char *program)
{
    while (!ot_text_is_empty(*said)) {
        *text = ot_text_take_until(said, '\n');
        if (!ot_text_starts_with(*text, program))
            continue;
        ot_text_take_word(text);
        *is_note = ot_text_starts_with(*text, " note: ");
        if (*is_note)
            ot_text_take_word(text);
        ot_text_skip_spaces(text);
        return true;
    }
    return false;
}

static ot_text without_name(ot_text text, const char *name)
{
    if (ot_text_starts_with(text, name) &&
        ot_text_starts_with((ot_text){text.at + strlen(name), text.end}, ": "))
        text.at += strlen(name) + strlen(": ");
    return text;
}

static ot_status explain(const conversion *c, int ending, const char *name, ot_error *why)
{
    const char *program = c->converter->program;
    ot_text said = ot_text_of(c->said), text;
    if (WIFSIGNALED(ending))
        return ot_fail(why, OT_EIO, "%s died of signal %d", program, WTERMSIG(ending));
    for (bool is_note; take_line(&said, &text, &is_note, program);) {
        text = without_name(text, name);
        if (!is_note)
            return ot_fail(why, OT_EINVAL, "%.*s", (int)ot_text_length(text), text.at);
    }
    return ot_fail(why, OT_EIO, "%s ended with status %d%s%.*s", program, WEXITSTATUS(ending),
                   *c->said ? ": " : "", (int)strcspn(c->said, "\n"), c->said);
}

/* Runs it to its end. `name` is what it calls its input. Close `c->output` even if this fails. */
static ot_status run(conversion *c, const char *const *arguments, int input, const char *name,
                     ot_error *why)
{
    ot_sink messages;
    ot_status status = ot_sink_open_spool(&messages, why);
    if (status == OT_OK)
        status = ot_sink_open_spool(&c->output, why);
    pid_t child = 0;
    int ending = 0, code = 0;
    if (status == OT_OK)
        code = spawn(&child, c->path, arguments,
                     (int[]){input, c->output.descriptor, messages.descriptor});
    while (status == OT_OK && code == 0 && waitpid(child, &ending, 0) < 0)
        code = errno == EINTR ? 0 : errno;
    if (status == OT_OK && code == 0 &&
        pread(messages.descriptor, c->said, sizeof c->said - 1, 0) < 0)
        code = errno;
    ot_sink_close(&messages);
    if (code != 0)
        return ot_fail(why, OT_EIO, "cannot run %s: %s", c->path, strerror(code));
    return status == OT_OK && ending != 0 ? explain(c, ending, name, why) : status;
}

static int rewound(ot_sink *spool)
{
    ot_sink_flush(spool);
    lseek(spool->descriptor, 0, SEEK_SET);
    return spool->descriptor;
}

static size_t read_output(void *state, ot_source *from, char *to, size_t room, bool at_end)
{
    (void)at_end;
    ssize_t got = read(((conversion *)state)->output.descriptor, to, room);
    if (got < 0)
        ot_source_set_failure(from, OT_EIO, 0, "cannot read: %s", strerror(errno));
    return got < 0 ? 0 : (size_t)got;
}

static void release(void *state)
{
    ot_sink_close(&((conversion *)state)->output);
    ot_free(state);
}

/* A file is passed by name, since others beside it may belong to it; a pipe's bytes are copied. */
static ot_status convert(conversion *c, ot_source *source, const char *to, int band,
                         const char **name, ot_error *why)
{
    size_t offset;
    bool is_file = ot_source_offset(source, &offset) && offset == 0 && !source->is_standard &&
                   !ot_path_names_descriptor(source->name);
    ot_sink copy;
    ot_status status = ot_sink_open_spool(&copy, why);
    for (; !is_file && status == OT_OK && ot_source_need(source, 1); status = copy.status) {
        ot_sink_write(&copy, source->unread.at, ot_text_length(source->unread));
        source->unread.at = source->unread.end;
    }
    char option[32] = "--crs";
    if (band)
        snprintf(option, sizeof option, "--band-number=%d", band);
    const char *path = is_file ? source->name : "-";
    const char *arguments[] = {c->converter->program, option, "-f", to, "--", path, NULL};
    *name = ot_input_name(path);
    int input = status == OT_OK ? rewound(&copy) : -1;
    status = ot_source_finish(source) == OT_OK ? copy.status : source->status;
    if (status == OT_OK)
        status = run(c, arguments, input, *name, why);
    ot_sink_close(&copy);
    return status;
}

ot_status ot_convert_source(ot_source *source, const ot_format *format, const char *to, int band)
{
    conversion *c = ot_alloc_zeroed(1, sizeof *c);
    if (!c)
        return ot_source_fail_memory(source);
    const char *program = format->converter->program, *name = "";
    c->converter = format->converter;
    ot_error why = {""};
    ot_status status = find_program(c->path, program)
                           ? convert(c, source, to, band, &name, &why)
                           : ot_fail(&why, OT_EINVAL, "this is %s; reading it " MISSING,
                                     format->description, program, c->converter->package);
    if (status != OT_OK)
        ot_source_set_failure(source, status, 0, "%s", why.message);
    else
        rewound(&c->output);

    ot_text said = ot_text_of(c->said), text;
    for (bool is_note; take_line(&said, &text, &is_note, program);) {
        text = without_name(text, name);
        ot_source_note(source, 0, "%.*s", (int)ot_text_length(text), text.at);
    }
    return ot_source_push(source, (ot_decoder){read_output, release, c});
}

void ot_convert_spool(ot_sink *sink, ot_sink *spool, const ot_format *format, bool float32)
{
    conversion c = {.converter = format->converter};
    const char *arguments[] = {c.converter->program, "-f", format->name,
                               float32 ? "--type=f32" : NULL, NULL};
    int input = rewound(spool);
    if (spool->status != OT_OK) {
        sink->status = spool->status;
        return;
    }
    ot_error why;
    ot_status status = find_program(c.path, c.converter->program)
                           ? run(&c, arguments, input, ot_input_name(NULL), &why)
                           : ot_converter_check(format, &why);
    c.output.err = sink->err;
    if (status == OT_OK)
        ot_sink_append_spool(sink, &c.output);
    else
        ot_sink_fail(sink, status, "%s", why.message);
    ot_sink_close(&c.output);
}
