/* The memory of an index. */
#include <string.h>

#include "base/parallel.h"
#include "orq/index.h"

void *ot_orq_keep(ot_orq_index *index, size_t count, size_t size)
{
    for (size_t i = 0; i < OT_COUNT(index->blocks); i++) {
        ot_orq_block *block = &index->blocks[i];
        if (!block->memory) {
            block->memory = ot_alloc(count, size);
            block->bytes = block->memory ? count * size : 0;
            return block->memory;
        }
    }
    return NULL;
}

void ot_orq_drop(ot_orq_index *index, void *memory)
{
    for (size_t i = 0; i < OT_COUNT(index->blocks); i++)
        if (index->blocks[i].memory == memory)
            index->blocks[i] = (ot_orq_block){0};
    ot_free(memory);
}

void ot_orq_release_structure(ot_orq_index *index)
{
    for (size_t i = 0; i < OT_COUNT(index->blocks); i++)
        ot_orq_drop(index, index->blocks[i].memory);
    index->rank = NULL;
    index->rank_ball = NULL;
    index->ids = NULL;
    index->keys = NULL;
    index->own = NULL;
    index->leaf_size = 0;
    index->cell_size = 0;
}

bool ot_orq_keep_ids(ot_orq_index *index)
{
    index->ids = ot_orq_keep(index, index->count + OT_ORQ_PADDING, sizeof *index->ids);
    if (index->ids)
        memset(index->ids + index->count, 0, OT_ORQ_PADDING * sizeof *index->ids);
    return index->ids;
}

bool ot_orq_keep_keys(ot_orq_index *index)
{
    index->stride = index->count + OT_ORQ_PADDING;
    index->keys = ot_orq_keep(index, index->stride, (size_t)index->dim * sizeof *index->keys);
    for (int axis = 0; index->keys && axis < index->dim; axis++)
        memset(index->keys + axis * index->stride + index->count, 0,
               OT_ORQ_PADDING * sizeof *index->keys);
    return index->keys;
}

OT_INLINE void gather(const ot_orq_index *index, size_t first, size_t end, int dim)
{
    for (size_t at = first; at < end; at++) {
        if (at + 2 * OT_ORQ_LOOKAHEAD < end) {
            const double *later =
                index->points + (size_t)index->ids[at + 2 * OT_ORQ_LOOKAHEAD] * dim;
            __builtin_prefetch(later);
            __builtin_prefetch(later + dim - 1);
        }
        const double *point = index->points + (size_t)index->ids[at] * dim;
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++)
            index->keys[axis * index->stride + at] = point[axis];
    }
}

static bool gather_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const ot_orq_index *index = context;
    OT_WITH_DIM(index->dim, gather, index, task * OT_ORQ_PIECE,
                ot_orq_piece_end(task, index->count));
    return true;
}

void ot_orq_gather_keys(ot_orq_index *index, int threads)
{
    ot_parallel_for(threads, ot_pieces(index->count, OT_ORQ_PIECE), gather_piece, index);
}
