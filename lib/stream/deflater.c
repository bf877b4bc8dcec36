#include "stream/deflater.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "text/text.h"

enum {
    BLOCK = 256 << 10, /* eight of deflate's windows, so that starting afresh costs little */
    TRIAL = 32 << 10,  /* one window */
    BLOCKS_PER_THREAD = 8,
    MOST_BLOCKS = 32, /* bounds the memory */
    MEMORY_LEVEL = 8,
    FLUSH_ROOM = 64 /* for the marks between a block's parts */
};

typedef struct {
    ot_bytes output;
    uLong checksum;
} block;

struct ot_deflater {
    int threads;
    ot_byte_receiver *receive;
    void *context;
    ot_bytes input;
    uLong checksum;
    uint64_t size;
    bool has_begun;
    block blocks[MOST_BLOCKS];
};

ot_deflater *ot_deflater_create(int threads, ot_byte_receiver *receive, void *context)
{
    ot_deflater *deflater = ot_alloc(1, sizeof *deflater);
    if (deflater)
        *deflater = (ot_deflater){.threads = threads, .receive = receive, .context = context};
    return deflater;
}

void ot_deflater_free(ot_deflater *deflater)
{
    if (!deflater)
        return;
    for (size_t i = 0; i < MOST_BLOCKS; i++)
        ot_free(deflater->blocks[i].output.items);
    ot_free(deflater->input.items);
    ot_free(deflater);
}

static size_t size_of_block(const ot_deflater *deflater, size_t index)
{
    return ot_size_min(BLOCK, deflater->input.count - index * BLOCK);
}

/* Ends on a whole byte, so that what follows can simply be appended. */
static bool append_deflated(ot_bytes *output, const char *bytes, size_t size, int strategy)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)size};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, MEMORY_LEVEL, strategy) != Z_OK)
        return false;
    size_t room = deflateBound(&stream, size) + FLUSH_ROOM;
    bool has_room = OT_RESERVE(output, room);
    if (has_room) {
        stream.next_out = (Bytef *)output->items + output->count;
        stream.avail_out = (uInt)room;
        deflate(&stream, Z_SYNC_FLUSH);
        output->count += room - stream.avail_out;
    }
    deflateEnd(&stream);
    return has_room;
}

/* The search for repeats takes most of the time, and in computed doubles finds next to none. Where
 * a trial saves less than an eighth, the rest of the block is searched only for runs. */
static bool deflate_block(void *context, size_t index, int worker)
{
    (void)worker;
    ot_deflater *deflater = context;
    block *b = &deflater->blocks[index];
    const char *bytes = deflater->input.items + index * BLOCK;
    size_t size = size_of_block(deflater, index), trial = ot_size_min(size, TRIAL);
    b->checksum = crc32(0, (const Bytef *)bytes, (uInt)size);
    b->output.count = 0;
    if (!append_deflated(&b->output, bytes, trial, Z_DEFAULT_STRATEGY))
        return false;
    int strategy = b->output.count > trial - trial / 8 ? Z_RLE : Z_DEFAULT_STRATEGY;
    return size == trial || append_deflated(&b->output, bytes + trial, size - trial, strategy);
}

static bool send_blocks(ot_deflater *deflater)
{
    static const char header[] = {0x1f, (char)0x8b, Z_DEFLATED, 0, 0, 0, 0, 0, 4, 3};
    size_t count = ot_pieces(deflater->input.count, BLOCK);
    if (!ot_parallel_for(deflater->threads, count, deflate_block, deflater))
        return false;
    if (!deflater->has_begun)
        deflater->receive(deflater->context, header, sizeof header);
    deflater->has_begun = true;
    for (size_t i = 0; i < count; i++) {
        const block *b = &deflater->blocks[i];
        deflater->checksum =
            crc32_combine(deflater->checksum, b->checksum, (z_off_t)size_of_block(deflater, i));
        deflater->receive(deflater->context, b->output.items, b->output.count);
    }
    deflater->size += deflater->input.count;
    deflater->input.count = 0;
    return true;
}

bool ot_deflater_add(ot_deflater *deflater, const char *bytes, size_t size)
{
    size_t most = BLOCK * ot_size_min((size_t)deflater->threads * BLOCKS_PER_THREAD, MOST_BLOCKS);
    for (size_t done = 0, piece; done < size; done += piece) {
        piece = ot_size_min(size - done, most - deflater->input.count);
        if (!ot_bytes_append(&deflater->input, bytes + done, piece) ||
            (deflater->input.count == most && !send_blocks(deflater)))
            return false;
    }
    return true;
}

bool ot_deflater_finish(ot_deflater *deflater)
{
    if (!send_blocks(deflater))
        return false;
    char trailer[2 + 8] = {3, 0}; /* an empty last block, the checksum and the size */
    ot_store_eight(trailer + 2, deflater->size << 32 | deflater->checksum);
    deflater->receive(deflater->context, trailer, sizeof trailer);
    return true;
}
