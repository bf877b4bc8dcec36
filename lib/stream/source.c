#include "stream/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/note.h"

enum { FIRST_CAPACITY = 128 << 10, LEAST_ROOM = 4 << 10 };

void ot_source_set_failure(ot_source *source, ot_status status, size_t line, const char *format,
                           ...)
{
    if (source->status != OT_OK)
        return;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(source->err, format, arguments);
    va_end(arguments);
    ot_error_locate(source->err, source->name, line);
    source->status = status;
    source->ended = true;
    source->unread.at = source->unread.end;
}

ot_status ot_source_note(ot_source *source, size_t line, const char *format, ...)
{
    if (source->status != OT_OK)
        return source->status;
    ot_error note;
    va_list arguments;
    va_start(arguments, format);
    ot_error_vset(&note, format, arguments);
    va_end(arguments);
    ot_error located = note;
    ot_error_locate(&located, source->name, line);
    if (ot_note(source->notes, NULL, "%s", located.message) != OT_OK)
        ot_source_set_failure(source, OT_EINVAL, line, "%s", note.message);
    return source->status;
}

static size_t room_of(const ot_source *source)
{
    return source->buffer ? (size_t)(source->buffer + source->capacity - source->unread.end) : 0;
}

/* Moves the unread bytes to the front, of a larger buffer if they leave little room. */
static bool make_room(ot_source *source, size_t room)
{
    if (room_of(source) >= room)
        return true;
    size_t kept = ot_text_length(source->unread);
    char *buffer = source->buffer;
    if (ot_size_max(kept, room) > source->capacity / 2) {
        size_t capacity = ot_size_max(buffer ? 2 * source->capacity : FIRST_CAPACITY, 4 * room);
        buffer = ot_alloc(capacity + OT_SOURCE_PADDING, 1);
        if (!buffer) {
            (void)ot_source_fail_memory(source);
            return false;
        }
        source->capacity = capacity;
    }
    memmove(buffer, source->unread.at, kept);
    memset(buffer + kept, 0, OT_SOURCE_PADDING);
    if (buffer != source->buffer)
        ot_free(source->buffer);
    source->buffer = buffer;
    source->unread = (ot_text){buffer, buffer + kept};
    return true;
}

static size_t read_descriptor(ot_source *source, char *to, size_t room, bool wait)
{
    struct pollfd ready = {.fd = source->descriptor, .events = POLLIN};
    if (!wait && poll(&ready, 1, 0) <= 0)
        return 0;
    for (;;) {
        ssize_t got = read(source->descriptor, to, room);
        if (got >= 0) {
            source->ended = got == 0;
            return (size_t)got;
        }
        if (errno == EAGAIN) {
            poll(&ready, 1, -1);
        } else if (errno != EINTR) {
            ot_source_set_failure(source, OT_EIO, 0, "cannot read: %s", strerror(errno));
            return 0;
        }
    }
}

static bool fill(ot_source *source, bool wait);

static size_t read_decoded(ot_source *source, char *to, size_t room, bool wait)
{
    ot_source *inner = source->inner;
    for (;;) {
        size_t made = source->decoder.decode(source->decoder.state, inner, to, room, inner->ended);
        if (inner->status != OT_OK) {
            source->status = inner->status;
            source->unread.at = source->unread.end;
            made = 0;
        }
        source->ended = made == 0 && inner->ended;
        if (made || source->ended || (!fill(inner, wait) && !inner->ended))
            return made;
    }
}

/* Buffers up to `most` bytes more. False at the end, or if none are to be had without waiting. */
static bool fill_some(ot_source *source, size_t most, bool wait)
{
    if (source->ended || !make_room(source, LEAST_ROOM))
        return false;
    size_t used = (size_t)(source->unread.end - source->buffer);
    size_t room = ot_size_min(room_of(source), most);
    char *to = source->buffer + used;
    size_t got = source->inner ? read_decoded(source, to, room, wait)
                               : read_descriptor(source, to, room, wait);
    source->unread.end += got;
    memset(to + got, 0, OT_SOURCE_PADDING);
    if (got && source->after_return) {
        source->unread.at += *source->unread.at == '\n';
        source->after_return = false;
    }
    return got > 0;
}

static bool fill(ot_source *source, bool wait)
{
    return fill_some(source, SIZE_MAX, wait);
}

bool ot_source_reserve(ot_source *source, size_t size)
{
    return source->ended || make_room(source, size + LEAST_ROOM);
}

void ot_source_read_ahead(ot_source *source, size_t size)
{
    while (ot_text_length(source->unread) + LEAST_ROOM <= size && room_of(source) >= LEAST_ROOM &&
           fill_some(source, size - ot_text_length(source->unread), false))
        continue;
}

static ot_source unopened(const char *name, ot_error *err)
{
    static const char nothing[OT_SOURCE_PADDING];
    return (ot_source){.name = name, .err = err, .unread = {nothing, nothing}, .descriptor = -1};
}

ot_status ot_source_open_plain(ot_source *source, const char *path, ot_error *err)
{
    bool is_standard = ot_path_is_standard(path);
    *source = unopened(ot_input_name(path), err);
    source->is_standard = is_standard;
    source->descriptor = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (source->descriptor < 0)
        ot_source_set_failure(source, OT_EIO, 0, "cannot open: %s", strerror(errno));
    return source->status;
}

ot_status ot_source_reopen_plain(ot_source *source)
{
    ot_source old = *source;
    ot_status status = ot_source_open_plain(source, old.name, old.err);
    source->notes = old.notes;
    source->threads = old.threads;
    ot_source_close(&old);
    return status;
}

void ot_source_close(ot_source *source)
{
    if (source->inner) {
        source->decoder.release(source->decoder.state);
        ot_source_close(source->inner);
        ot_free(source->inner);
    } else if (source->name && !source->is_standard && source->descriptor >= 0) {
        close(source->descriptor);
    }
    ot_free(source->buffer);
    *source = (ot_source){0};
}

ot_status ot_source_push(ot_source *source, ot_decoder decoder)
{
    ot_source *inner = source->status == OT_OK ? ot_alloc(1, sizeof *inner) : NULL;
    if (!inner) {
        decoder.release(decoder.state);
        return ot_source_fail_memory(source);
    }
    *inner = *source;
    *source = unopened(inner->name, inner->err);
    source->notes = inner->notes;
    source->threads = inner->threads;
    source->inner = inner;
    source->decoder = decoder;
    return OT_OK;
}

bool ot_source_need(ot_source *source, size_t size)
{
    while (ot_text_length(source->unread) < size)
        if (!fill(source, true))
            return false;
    return true;
}

bool ot_source_starts_with(ot_source *source, const char *bytes)
{
    for (size_t i = 0; bytes[i]; i++)
        if (!ot_source_need(source, i + 1) || source->unread.at[i] != bytes[i])
            return false;
    return true;
}

const char *ot_source_take(ot_source *source, size_t size)
{
    if (!ot_source_need(source, size))
        return NULL;
    source->unread.at += size;
    return source->unread.at - size;
}

/* How much of a regular file has been read, and how much is left. */
static bool measure(const ot_source *source, size_t *done, size_t *left)
{
    struct stat file;
    off_t position = source->inner ? -1 : lseek(source->descriptor, 0, SEEK_CUR);
    if (position < 0 || fstat(source->descriptor, &file) != 0 || !S_ISREG(file.st_mode) ||
        file.st_size < position)
        return false;
    *done = (size_t)position;
    *left = (size_t)(file.st_size - position);
    return true;
}

bool ot_source_offset(ot_source *source, size_t *offset)
{
    size_t left;
    ot_source_need(source, 1); /* takes the LF of a CRLF */
    if (!measure(source, offset, &left))
        return false;
    *offset -= ot_text_length(source->unread);
    return true;
}

bool ot_source_size_left(const ot_source *source, size_t *size)
{
    size_t done;
    if (!measure(source, &done, size))
        return false;
    *size += ot_text_length(source->unread);
    return true;
}

/* Drops as much of `size` bytes as seeking can, and gives what remains. */
static size_t seek_past(ot_source *source, size_t size)
{
    size_t buffered = ot_text_length(source->unread), done, left;
    if (size <= buffered || source->ended || !measure(source, &done, &left))
        return size;
    size_t leap = ot_size_min(size - buffered, left);
    if (lseek(source->descriptor, (off_t)leap, SEEK_CUR) < 0)
        return size;
    source->unread.at = source->unread.end;
    return size - buffered - leap;
}

bool ot_source_drop(ot_source *source, size_t size)
{
    if (size > 0 && ot_source_need(source, 1))
        size = seek_past(source, size);
    while (size > 0 && ot_source_need(source, 1)) {
        size_t dropped = ot_size_min(size, ot_text_length(source->unread));
        source->unread.at += dropped;
        size -= dropped;
    }
    return size == 0;
}

ot_status ot_source_finish(ot_source *source)
{
    ot_source_drop(source, SIZE_MAX);
    return source->status;
}

double ot_source_progress(const ot_source *source)
{
    if (source->inner)
        return ot_source_progress(source->inner);
    size_t done, left;
    return measure(source, &done, &left) && done > 0 ? (double)done / (double)(done + left) : 0;
}

/* The first CR or LF, or `end`. Reads into the padding. */
static inline const char *find_line_end(const char *at, const char *end)
{
    for (; at < end; at += 8) {
        uint64_t word = ot_load_eight(at);
        uint64_t feeds = word ^ OT_EACH_BYTE('\n'), returns = word ^ OT_EACH_BYTE('\r');
        uint64_t zeros = ((feeds - OT_EACH_BYTE(1)) | (returns - OT_EACH_BYTE(1))) & ~word;
        if (zeros & OT_EACH_BYTE(0x80))
            return at + __builtin_ctzll(zeros & OT_EACH_BYTE(0x80)) / 8;
    }
    return end;
}

bool ot_source_peek_line(ot_source *source, size_t *offset, ot_text *line)
{
    if (source->status != OT_OK || !ot_source_need(source, *offset + 1))
        return false;
    if (*offset > 0 && memcmp(source->unread.at + *offset - 1, "\r\n", 2) == 0 &&
        !ot_source_need(source, ++*offset + 1))
        return false;

    size_t end = *offset;
    do {
        const char *start = source->unread.at;
        end = (size_t)(find_line_end(start + end, source->unread.end) - start);
        if (end > OT_LINE_LIMIT)
            (void)ot_source_fail_at(source, source->line + 1,
                                    "a line, or a quoted cell, is longer than %d MiB",
                                    OT_LINE_LIMIT >> 20);
    } while (end == ot_text_length(source->unread) && fill(source, true));
    if (source->status != OT_OK)
        return false;

    *line = (ot_text){source->unread.at + *offset, source->unread.at + end};
    *offset = end + (line->end < source->unread.end);
    return true;
}

void ot_source_skip_lines(ot_source *source, size_t offset, size_t lines)
{
    if (source->status != OT_OK)
        return;
    source->unread.at += offset;
    source->line += lines;
    if (offset > 0 && source->unread.at[-1] == '\r') {
        source->after_return = ot_text_is_empty(source->unread);
        source->unread.at += *source->unread.at == '\n';
    }
}

bool ot_source_line(ot_source *source, ot_text *line)
{
    size_t offset = 0;
    if (!ot_source_peek_line(source, &offset, line))
        return false;
    ot_source_skip_lines(source, offset, 1);
    return true;
}

bool ot_source_is_idle(ot_source *source)
{
    while (find_line_end(source->unread.at, source->unread.end) == source->unread.end &&
           ot_text_length(source->unread) <= OT_LINE_LIMIT)
        if (!fill(source, false))
            return !source->ended;
    return false;
}

bool ot_source_word(ot_source *source, ot_text *word)
{
    while (ot_source_need(source, 1) && ot_is_space(*source->unread.at)) {
        if (*source->unread.at == '\n' || *source->unread.at == '\r')
            ot_source_skip_lines(source, 1, 1);
        else
            source->unread.at++;
    }
    size_t length = 0;
    while (length <= OT_LINE_LIMIT && ot_source_need(source, length + 1) &&
           !ot_is_space(source->unread.at[length]))
        length++;
    if (length == 0 || source->status != OT_OK)
        return false;
    *word = (ot_text){source->unread.at, source->unread.at + length};
    source->unread.at = word->end;
    return true;
}
