#include "stream/blocks.h"

#include "base/parallel.h"

enum {
    BLOCK_BYTES = 64 << 10, /* its text and its values fit the second-level cache */
    BLOCKS_PER_THREAD = 8,  /* so that the one that reads ahead can take fewer */
    LONE_LINES = 4096       /* likewise for the cache, in a block that is parsed alone */
};

typedef struct {
    ot_text_block *blocks;
    ot_source *source;
    size_t ahead;
    ot_block_parser *parse;
    const void *syntax;
} round_of_blocks;

static bool do_task(void *context, size_t task, int worker)
{
    (void)worker;
    const round_of_blocks *job = context;
    if (task > 0)
        return job->parse(&job->blocks[task - 1], job->syntax);
    ot_source_read_ahead(job->source, job->ahead);
    return true;
}

static void start_block(ot_text_block *block, ot_text text, size_t most_lines)
{
    block->text = text;
    block->most_lines = most_lines;
    block->items.count = block->ends.count = 0;
}

/* Cuts whole lines from the first `size` bytes, short of those that reading ahead will touch. */
static size_t cut(ot_text_block *blocks, ot_text text, size_t size)
{
    size_t length = ot_text_length(text), count = 0;
    text = ot_text_head(text, ot_size_min(size, length - ot_size_min(length, OT_SOURCE_PADDING)));
    for (; count < OT_MOST_TEXT_BLOCKS && !ot_text_is_empty(text); count++) {
        ot_text piece = ot_text_head(text, BLOCK_BYTES);
        while (piece.end > piece.at && piece.end[-1] != '\n')
            piece.end--;
        if (ot_text_is_empty(piece))
            break;
        start_block(&blocks[count], piece, SIZE_MAX);
        text.at = piece.end;
    }
    return count;
}

/* How many bytes to parse at once. */
static size_t reach_of(const ot_text_blocks *b, size_t most_lines)
{
    size_t blocks = ot_size_min((size_t)b->threads * BLOCKS_PER_THREAD, OT_MOST_TEXT_BLOCKS);
    size_t wanted = ot_size_product(most_lines, b->plain_bytes / (b->plain_lines + 1) + 1);
    return ot_size_min(ot_size_min(b->plain_bytes, wanted), blocks * BLOCK_BYTES);
}

static bool parse_round(ot_text_blocks *b, round_of_blocks *job, size_t most_lines)
{
    ot_source *source = job->source;
    size_t reach = b->threads > 1 && b->plain_bytes > BLOCK_BYTES ? reach_of(b, most_lines) : 0;
    b->next = b->count = 0;
    if (reach > BLOCK_BYTES && ot_source_reserve(source, reach)) {
        ot_source_read_ahead(source, reach / 2);
        job->ahead = 2 * reach;
        b->count = cut(b->blocks, source->unread, reach);
        if (b->count > 1)
            return ot_parallel_for(b->threads, b->count + 1, do_task, job);
    }
    b->count = 1;
    start_block(b->blocks, source->unread, ot_size_min(most_lines, LONE_LINES));
    return job->parse(b->blocks, job->syntax);
}

static bool start(ot_text_blocks *b, const ot_source *source)
{
    b->threads = ot_run_threads(&(ot_run){.threads = source->threads});
    b->blocks = ot_alloc_zeroed(OT_MOST_TEXT_BLOCKS, sizeof *b->blocks);
    return b->blocks != NULL;
}

const ot_text_block *ot_text_blocks_next(ot_text_blocks *b, ot_source *source, size_t most_lines,
                                         ot_block_parser *parse, const void *syntax)
{
    bool is_ready = b->next < b->count && b->blocks[b->next].text.at == source->unread.at;
    /* A round that was cut short met a line that is not plain. */
    if (!is_ready && b->next < b->count)
        b->plain_bytes = b->plain_lines = 0;
    if (!is_ready &&
        !((b->blocks || start(b, source)) &&
          parse_round(b, &(round_of_blocks){b->blocks, source, 0, parse, syntax}, most_lines)))
        (void)ot_source_fail_memory(source);
    ot_text_block *block = source->status == OT_OK ? &b->blocks[b->next++] : NULL;
    size_t lines = block ? ot_size_min(block->ends.count, most_lines) : 0;
    if (lines == 0 || lines == most_lines)
        b->count = 0;
    if (lines == 0) {
        b->plain_bytes /= 2;
        b->plain_lines /= 2;
        return NULL;
    }
    block->ends.count = lines;
    b->plain_lines += lines;
    b->plain_bytes += block->ends.items[lines - 1];
    ot_source_skip_lines(source, block->ends.items[lines - 1], lines);
    return block;
}

void ot_text_blocks_free(ot_text_blocks *b)
{
    for (size_t i = 0; b->blocks && i < OT_MOST_TEXT_BLOCKS; i++) {
        ot_free(b->blocks[i].items.items);
        ot_free(b->blocks[i].ends.items);
    }
    ot_free(b->blocks);
    *b = (ot_text_blocks){0};
}
