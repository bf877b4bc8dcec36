#include "stream/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "stream/deflater.h"

enum { NAME_TRIES = 1000 };

ot_status ot_sink_fail(ot_sink *sink, ot_status status, const char *format, ...)
{
    if (sink->status == OT_OK) {
        va_list arguments;
        va_start(arguments, format);
        ot_error_vset(sink->err, format, arguments);
        va_end(arguments);
        ot_error_locate(sink->err, sink->name, 0);
        sink->status = status;
    }
    return sink->status;
}

static ot_status fail_system(ot_sink *sink)
{
    ot_status status = errno == EPIPE ? OT_EPIPE : errno == ENOMEM ? OT_ENOMEM : OT_EIO;
    return ot_sink_fail(sink, status, "cannot write: %s", strerror(errno));
}

/* Only root may give a file away, but anyone may hand it to a group of their own. If not even that
 * works, another group must not inherit the old one's rights. */
static void inherit_access(int descriptor, const struct stat *old)
{
    bool keeps_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                       fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    mode_t mode = old->st_mode & 0777;
    fchmod(descriptor, keeps_group ? mode : (mode & 0707) | (mode & 07) << 3);
}

static void open_beside(ot_sink *sink, const char *path, const struct stat *existing)
{
    if (existing && access(path, W_OK) != 0)
        return;
    sink->target = ot_path_follow_links(path); /* so that a symbolic link stays one */
    size_t size = sink->target ? strlen(sink->target) + 64 : 0;
    char *name = sink->target ? ot_alloc(size, 1) : NULL;
    for (int try = 0; name && try < NAME_TRIES; try++) {
        snprintf(name, size, "%.*s.orthant-%ld-%d",
                 (int)(ot_path_file_name(sink->target) - sink->target), sink->target,
                 (long)getpid(), try);
        sink->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (sink->descriptor >= 0 || errno != EEXIST)
            break;
    }
    if (sink->descriptor < 0) {
        ot_free(name);
        return;
    }
    sink->temporary = name;
    sink->replaces = existing;
    if (existing)
        inherit_access(sink->descriptor, existing);
}

static ot_status start(ot_sink *sink, const char *name, ot_error *err)
{
    *sink = (ot_sink){.name = name, .err = err, .descriptor = -1};
    sink->buffer = ot_alloc(OT_SINK_ROOM, 1);
    return sink->buffer ? OT_OK : ot_sink_fail_memory(sink);
}

ot_status ot_sink_open(ot_sink *sink, const char *path, ot_error *err)
{
    bool is_standard = ot_path_is_standard(path) || strcmp(path, "/dev/stdout") == 0;
    if (start(sink, is_standard ? "stdout" : path, err) != OT_OK)
        return sink->status;
    sink->is_standard = is_standard;

    struct stat existing;
    if (is_standard)
        sink->descriptor = STDOUT_FILENO;
    else if (stat(path, &existing) != 0)
        open_beside(sink, path, NULL);
    else if (S_ISREG(existing.st_mode) && !ot_path_names_descriptor(path))
        open_beside(sink, path, &existing);
    else
        sink->descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (sink->descriptor < 0)
        return fail_system(sink);

    sink->compresses = ot_text_ends_with(ot_text_of(sink->name), ".gz");
    return sink->status;
}

ot_status ot_sink_open_spool(ot_sink *spool, ot_error *err)
{
    const char *folder = getenv("TMPDIR");
    if (start(spool, folder && *folder ? folder : "/tmp", err) != OT_OK)
        return spool->status;
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/orthant-XXXXXX", spool->name);
    spool->descriptor = mkstemp(name);
    if (spool->descriptor < 0)
        return fail_system(spool);
    unlink(name);
    return OT_OK;
}

static void write_all(void *context, const char *data, size_t size)
{
    ot_sink *sink = context;
    while (size > 0 && sink->status == OT_OK) {
        ssize_t written = write(sink->descriptor, data, size);
        if (written >= 0) {
            data += written;
            size -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = sink->descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            fail_system(sink);
        }
    }
}

static void pass_on(ot_sink *sink, const char *data, size_t size)
{
    if (!sink->compresses) {
        write_all(sink, data, size);
    } else if (sink->status == OT_OK) {
        if (!sink->deflater)
            sink->deflater = ot_deflater_create(ot_run_threads(&(ot_run){.threads = sink->threads}),
                                                write_all, sink);
        if (!sink->deflater || !ot_deflater_add(sink->deflater, data, size))
            ot_sink_fail_memory(sink);
    }
}

ot_status ot_sink_flush(ot_sink *sink)
{
    pass_on(sink, sink->buffer, sink->used);
    sink->used = 0;
    return sink->status;
}

char *ot_sink_room(ot_sink *sink, size_t size)
{
    if (OT_SINK_ROOM - sink->used < size)
        ot_sink_flush(sink);
    return sink->buffer + sink->used;
}

void ot_sink_write(ot_sink *sink, const void *data, size_t size)
{
    if (size >= OT_SINK_ROOM / 2) {
        ot_sink_flush(sink);
        pass_on(sink, data, size);
        return;
    }
    for (size_t done = 0, piece; done < size && sink->status == OT_OK; done += piece) {
        char *to = ot_sink_room(sink, 1);
        piece = ot_size_min(size - done, OT_SINK_ROOM - sink->used);
        memcpy(to, (const char *)data + done, piece);
        sink->used += piece;
    }
}

void ot_sink_printf(ot_sink *sink, const char *format, ...)
{
    enum { LONGEST = OT_SINK_ROOM / 2 };
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(ot_sink_room(sink, LONGEST), LONGEST, format, arguments);
    va_end(arguments);
    if (length < 0 || length >= LONGEST)
        ot_sink_fail(sink, OT_EINVAL, "a line is too long to write");
    else
        sink->used += (size_t)length;
}

void ot_sink_append_spool(ot_sink *sink, ot_sink *spool)
{
    if (ot_sink_flush(spool) != OT_OK && sink->status == OT_OK)
        sink->status = spool->status;
    for (off_t offset = 0; sink->status == OT_OK;) {
        ssize_t got = pread(spool->descriptor, spool->buffer, OT_SINK_ROOM, offset);
        if (got < 0)
            fail_system(sink);
        if (got <= 0)
            break;
        ot_sink_write(sink, spool->buffer, (size_t)got);
        offset += got;
    }
}

bool ot_sink_can_patch(const ot_sink *sink)
{
    return sink->temporary && !sink->compresses;
}

void ot_sink_patch_start(ot_sink *sink, const void *data, size_t size)
{
    if (ot_sink_flush(sink) == OT_OK && pwrite(sink->descriptor, data, size, 0) != (ssize_t)size)
        fail_system(sink);
}

ot_status ot_sink_expect_binary(ot_sink *sink, const char *format)
{
    if (isatty(sink->descriptor))
        ot_sink_fail(sink, OT_EOPTION,
                     "will not write %s to a terminal; use a file, a pipe or `format=text`",
                     format);
    return sink->status;
}

ot_status ot_sink_commit(ot_sink *sink)
{
    if (ot_sink_flush(sink) == OT_OK && sink->compresses && !ot_deflater_finish(sink->deflater))
        ot_sink_fail_memory(sink);
    /* After a crash there must be the old file or the whole new one. Not every file system can. */
    if (sink->replaces && sink->status == OT_OK && fsync(sink->descriptor) != 0 &&
        errno != EINVAL && errno != ENOTSUP)
        fail_system(sink);
    if (!sink->is_standard && close(sink->descriptor) != 0)
        fail_system(sink);
    sink->descriptor = -1;
    if (sink->status == OT_OK && sink->temporary) {
        if (rename(sink->temporary, sink->target) != 0)
            return fail_system(sink);
        sink->temporary[0] = '\0';
    }
    return sink->status;
}

void ot_sink_close(ot_sink *sink)
{
    if (sink->name && !sink->is_standard && sink->descriptor >= 0)
        close(sink->descriptor);
    if (sink->temporary && sink->temporary[0])
        unlink(sink->temporary);
    ot_deflater_free(sink->deflater);
    ot_free(sink->temporary);
    ot_free(sink->target);
    ot_free(sink->buffer);
    *sink = (ot_sink){0};
}

ot_status ot_sink_finish(ot_sink *sink, ot_status status)
{
    if (status == OT_OK)
        status = ot_sink_commit(sink);
    ot_sink_close(sink);
    return status;
}
