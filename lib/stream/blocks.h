/* Parsing plain lines in blocks, on several threads, while the next text is read or inflated.
 *
 * A block's parser stops at the first line that is not plain. The blocks after that one are thrown
 * away, since their lines may lie inside a quoted cell. So what is handed out is always what one
 * thread would have found. To bound that waste, the blocks reach only about as far ahead as the
 * lines behind have been plain. */
#ifndef OT_STREAM_BLOCKS_H
#define OT_STREAM_BLOCKS_H

#include "stream/source.h"

enum { OT_MOST_TEXT_BLOCKS = 64 };

typedef struct {
    _Alignas(OT_CACHE_LINE) ot_text text; /* its last line may be incomplete */
    size_t most_lines;
    ot_bytes items; /* one for each line, of a type that the parser chooses */
    ot_ids ends;    /* where each line's successor starts, from the start of the text */
    bool lacks_memory;
} ot_text_block;

/* How many more lines there is room for, after making some; 0 if no more are wanted. */
static inline size_t ot_text_block_room(ot_text_block *block, size_t item_size)
{
    size_t count = block->ends.count;
    block->items.count = count * item_size;
    if (!OT_RESERVE(&block->items, item_size) || !OT_RESERVE(&block->ends, 1)) {
        block->lacks_memory = true;
        return 0;
    }
    size_t room = ot_size_min(block->items.capacity / item_size, block->ends.capacity);
    return ot_size_min(room, block->most_lines) - count;
}

/* Fills the block's items and ends, and counts the ends. It may read as far past the text as a
 * source is padded. False if memory runs out. */
typedef bool ot_block_parser(ot_text_block *block, const void *syntax);

/* Start from zero. */
typedef struct {
    ot_text_block *blocks;
    size_t count, next; /* of the last round */
    int threads;
    size_t plain_bytes, plain_lines; /* taken lately */
} ot_text_blocks;

/* The next block of at least one and at most `most_lines` plain lines, which are consumed from the
 * source; it stays valid until the next call. NULL if the next line is not plain or not yet
 * buffered, or if the source has failed. Never waits. The source may be read in other ways only
 * after NULL, or after `most_lines` lines. */
const ot_text_block *ot_text_blocks_next(ot_text_blocks *blocks, ot_source *source,
                                         size_t most_lines, ot_block_parser *parse,
                                         const void *syntax);

void ot_text_blocks_free(ot_text_blocks *blocks);

#endif
