/* An output stream. A file is written under a temporary name and renamed when it is whole;
 * standard output, devices and FIFOs are written in place. A name ending in .gz compresses.
 *
 * The first failure sticks: it is written to the ot_error given at opening, later writes do
 * nothing, and `status` tells. */
#ifndef OT_STREAM_SINK_H
#define OT_STREAM_SINK_H

#include "base/error.h"
#include "stream/path.h"

enum { OT_SINK_ROOM = 128 << 10 };

typedef struct {
    const char *name; /* for messages */
    ot_status status;
    ot_error *err;
    char *temporary; /* the file being written, or NULL if the output goes in place */
    int threads;     /* to compress on, as in ot_run; may be set before the first write */

    char *target;
    bool replaces; /* a file of that name */
    int descriptor;
    bool is_standard;
    char *buffer;
    size_t used;
    bool compresses;
    struct ot_deflater *deflater;
} ot_sink;

/* `path` must outlive the sink. Close it even if this fails. */
ot_status ot_sink_open(ot_sink *sink, const char *path, ot_error *err);

/* Opens an unnamed temporary file, to hold output until it can be written. */
ot_status ot_sink_open_spool(ot_sink *spool, ot_error *err);

/* Appends all that was written to `spool`. */
void ot_sink_append_spool(ot_sink *sink, ot_sink *spool);

/* Finishes the output and gives it its name. */
ot_status ot_sink_commit(ot_sink *sink);

/* Releases the sink; a file that was not committed is removed. */
void ot_sink_close(ot_sink *sink);

/* Commits if `status` is OT_OK, closes, and gives the status after that. */
ot_status ot_sink_finish(ot_sink *sink, ot_status status);

void ot_sink_write(ot_sink *sink, const void *data, size_t size);
OT_PRINTF(2, 3) void ot_sink_printf(ot_sink *sink, const char *format, ...);
ot_status ot_sink_flush(ot_sink *sink);

/* Where up to `size` bytes, at most OT_SINK_ROOM, can be put. Then say where they end. */
char *ot_sink_room(ot_sink *sink, size_t size);
static inline void ot_sink_advance(ot_sink *sink, const char *end)
{
    sink->used = (size_t)(end - sink->buffer);
}

/* Can the start be rewritten once the end is known? */
bool ot_sink_can_patch(const ot_sink *sink);
void ot_sink_patch_start(ot_sink *sink, const void *data, size_t size);

/* Fails with OT_EOPTION if the output is a terminal. */
ot_status ot_sink_expect_binary(ot_sink *sink, const char *format);

/* Records a failure, unless there has been one, and gives the status that sticks. */
OT_PRINTF(3, 4) ot_status ot_sink_fail(ot_sink *sink, ot_status status, const char *format, ...);
#define ot_sink_fail_memory(sink) ot_sink_fail(sink, OT_ENOMEM, "out of memory")

#endif
