#define ZLIB_CONST
#include <zlib.h>

#include "stream/decoders.h"

enum { GZIP_WINDOW = 16 + MAX_WBITS, LARGEST_STEP = 1 << 30 };

typedef struct {
    z_stream stream;
    bool between_members; /* gzip files may be joined, and padded with zeros */
} gunzip;

static size_t decode(void *state, ot_source *from, char *to, size_t room, bool at_end)
{
    gunzip *gz = state;
    z_stream *stream = &gz->stream;
    stream->next_out = (Bytef *)to;
    stream->avail_out = (uInt)ot_size_min(room, LARGEST_STEP);

    int result = Z_OK;
    while (stream->avail_out > 0 && (result == Z_OK || result == Z_STREAM_END)) {
        if (gz->between_members) {
            while (!ot_text_is_empty(from->unread) && *from->unread.at == '\0')
                from->unread.at++;
            if (ot_text_is_empty(from->unread))
                break;
            inflateReset(stream);
        }
        stream->next_in = (const Bytef *)from->unread.at;
        stream->avail_in = (uInt)ot_size_min(ot_text_length(from->unread), LARGEST_STEP);
        result = inflate(stream, Z_NO_FLUSH);
        from->unread.at = (const char *)stream->next_in;
        gz->between_members = result == Z_STREAM_END;
    }

    size_t made = (size_t)((char *)stream->next_out - to);
    if (result == Z_MEM_ERROR)
        (void)ot_source_fail_memory(from);
    else if (result == Z_DATA_ERROR || result == Z_NEED_DICT)
        (void)ot_source_fail_at(from, 0, "the gzip data is damaged");
    else if (at_end && made == 0 && !gz->between_members)
        (void)ot_source_fail_at(from, 0, "the gzip data stops short; the file is truncated");
    return made;
}

static void release(void *state)
{
    inflateEnd(&((gunzip *)state)->stream);
    ot_free(state);
}

void ot_decode_gzip(ot_source *source)
{
    gunzip *gz = ot_alloc_zeroed(1, sizeof *gz);
    if (gz && inflateInit2(&gz->stream, GZIP_WINDOW) == Z_OK) {
        ot_source_push(source, (ot_decoder){decode, release, gz});
    } else {
        ot_free(gz);
        (void)ot_source_fail_memory(source);
    }
}

void ot_decode_if_gzip(ot_source *source)
{
    if (ot_source_starts_with(source, "\x1f\x8b\x08"))
        ot_decode_gzip(source);
}
