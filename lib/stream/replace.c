/* Sources that read what this process has made. */
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "stream/decoders.h"

typedef struct {
    ot_bytes bytes;
    size_t taken;
} held_bytes;

static size_t hand_out(void *state, ot_source *from, char *to, size_t room, bool at_end)
{
    (void)from, (void)at_end;
    held_bytes *held = state;
    size_t size = ot_size_min(room, held->bytes.count - held->taken);
    if (size > 0)
        memcpy(to, held->bytes.items + held->taken, size);
    held->taken += size;
    return size;
}

static void release(void *state)
{
    ot_free(((held_bytes *)state)->bytes.items);
    ot_free(state);
}

ot_status ot_source_replace(ot_source *source, ot_bytes *bytes)
{
    held_bytes *held = ot_source_finish(source) == OT_OK ? ot_alloc(1, sizeof *held) : NULL;
    if (!held) {
        ot_free(bytes->items);
        return ot_source_fail_memory(source);
    }
    *held = (held_bytes){*bytes, 0};
    return ot_source_push(source, (ot_decoder){hand_out, release, held});
}

ot_status ot_source_open_spool(ot_source *source, ot_sink *spool)
{
    ot_source_open_plain(source, NULL, spool->err);
    source->name = spool->name;
    source->is_standard = false;
    source->descriptor = fcntl(spool->descriptor, F_DUPFD_CLOEXEC, 0);
    source->status = ot_sink_flush(spool);
    source->ended = source->status != OT_OK;
    if (source->descriptor < 0 || lseek(source->descriptor, 0, SEEK_SET) < 0)
        ot_source_set_failure(source, OT_EIO, 0, "cannot read: %s", strerror(errno));
    return source->status;
}
