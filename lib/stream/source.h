/* An input stream that can be looked into before it is read, so that pipes can be sniffed.
 *
 * The first failure sticks: it is written to the ot_error given at opening, and from then on
 * the stream looks ended. So a parser that meets the end reports what it was missing with
 * ot_source_fail(), and the deeper cause, if there was one, is what the user sees. */
#ifndef OT_STREAM_SOURCE_H
#define OT_STREAM_SOURCE_H

#include "base/error.h"
#include "base/memory.h"
#include "stream/path.h"

enum {
    OT_LINE_LIMIT = 64 << 20,
    OT_SEARCH_LIMIT = 16 << 20, /* how far to peek for a line that may not be there at all */
    OT_SOURCE_PADDING = 64      /* zero bytes that may be read past the buffered data */
};

typedef struct ot_source ot_source;

/* Turns the bytes of another source into those of this one. */
typedef struct {
    /* Decodes some of what `from` has buffered into `to`, and returns how much it made;
     * 0 if it needs more input. Told `at_end`, it fails if the input stops short. */
    size_t (*decode)(void *state, ot_source *from, char *to, size_t room, bool at_end);
    void (*release)(void *state);
    void *state;
} ot_decoder;

struct ot_source {
    const char *name; /* for messages */
    size_t line;      /* the number of the last line read */
    ot_status status;
    ot_error *err;
    const ot_notes *notes; /* who hears ot_source_note(); set it after opening */
    int threads;           /* to parse on, as in ot_run; may be set after opening */
    ot_text unread;        /* what is buffered; any call that reads on may move it */

    char *buffer;
    size_t capacity;
    bool ended;
    bool after_return; /* the last line ended in CR, and a LF may still follow */
    int descriptor;
    bool is_standard;
    ot_source *inner; /* with `decoder`, in place of `descriptor` */
    ot_decoder decoder;
};

/* Opens a file and undoes its gzip, UTF-16 or byte-order mark. `path` must outlive the source.
 * Close it even if this fails. */
ot_status ot_source_open(ot_source *source, const char *path, ot_error *err);

/* Likewise, but takes the bytes as they are. */
ot_status ot_source_open_plain(ot_source *source, const char *path, ot_error *err);
/* Starts a named file again, and takes its bytes as they are. */
ot_status ot_source_reopen_plain(ot_source *source);

void ot_source_close(ot_source *source);

/* Decodes all that is still unread. The source takes over the decoder, also on failure. */
ot_status ot_source_push(ot_source *source, ot_decoder decoder);

/* Records a failure, unless there has been one. `line` may be 0. */
OT_PRINTF(4, 5)
void ot_source_set_failure(ot_source *source, ot_status status, size_t line, const char *format,
                           ...);

static inline ot_status ot_source_failure(const ot_source *source)
{
    return source->status == OT_OK ? OT_EINVAL : source->status;
}

/* These record a failure and give its status. The first blames the last line read. */
#define ot_source_fail(source, ...) ot_source_fail_at(source, (source)->line, __VA_ARGS__)
#define ot_source_fail_at(source, line, ...)                                                       \
    (ot_source_set_failure(source, OT_EINVAL, line, __VA_ARGS__), ot_source_failure(source))
#define ot_source_fail_memory(source)                                                              \
    (ot_source_set_failure(source, OT_ENOMEM, 0, "out of memory"), ot_source_failure(source))

/* Tells of a guess about this input; `line` may be 0. A note that is refused sticks as a failure.
 * Gives the source's status. */
OT_PRINTF(3, 4) ot_status ot_source_note(ot_source *source, size_t line, const char *format, ...);

/* Buffers at least `size` bytes. False if the stream ends first. */
bool ot_source_need(ot_source *source, size_t size);

/* Makes room for `size` more bytes. False if memory runs out. */
bool ot_source_reserve(ot_source *source, size_t size);

/* Buffers until about `size` bytes are unread, as far as it can without waiting and without moving
 * those that are there. So other threads may be reading them, all but the last few. */
void ot_source_read_ahead(ot_source *source, size_t size);

/* Does the unread part start with these bytes? Waits for no more of them than it must. */
bool ot_source_starts_with(ot_source *source, const char *bytes);

/* Is there a zero byte early in what is buffered? */
static inline bool ot_source_looks_binary(const ot_source *source)
{
    return ot_text_has(ot_text_head(source->unread, 512), '\0');
}

/* Takes `size` bytes, which stay valid until the next call; NULL if the stream ends first. */
const char *ot_source_take(ot_source *source, size_t size);

/* Drops `size` bytes. False if the stream ends first. */
bool ot_source_drop(ot_source *source, size_t size);

/* Where in its file the unread part starts. False for a pipe, and for what is being decoded. */
bool ot_source_offset(ot_source *source, size_t *offset);

/* How much of it is still to come. False likewise. */
bool ot_source_size_left(const ot_source *source, size_t *size);

/* Reads to the end, so that a damaged gzip trailer is noticed, and gives the status. */
ot_status ot_source_finish(ot_source *source);

/* The fraction of a regular file that has been read; 0 for a pipe. */
double ot_source_progress(const ot_source *source);

/* Lines end in LF, CRLF or CR. They come without it, and stay valid until the next call.
 * False at the end. */
bool ot_source_line(ot_source *source, ot_text *line);

/* The line that starts `*offset` bytes ahead; moves `*offset` past it, and consumes nothing. */
bool ot_source_peek_line(ot_source *source, size_t *offset, ot_text *line);

/* Consumes what ot_source_peek_line() has walked over. */
void ot_source_skip_lines(ot_source *source, size_t offset, size_t lines);

/* Would ot_source_line() have to wait for the writer? */
bool ot_source_is_idle(ot_source *source);

/* The next run of characters that are not spaces; it is on line `line + 1`. False at the end. */
bool ot_source_word(ot_source *source, ot_text *word);

#endif
