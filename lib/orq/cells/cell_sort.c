/* The cell sort, and its repair after the points have moved. */
#include "base/parallel.h"
#include "base/sort/sort.h"
#include "orq/cells/cell_array.h"

/* So few keys are sorted on the stack. */
enum { SHORT_RUN = 32 };

typedef struct {
    ot_orq_index *index;
    ot_cell_array *cell_array;
    uint64_t *keys;  /* beside the ids */
    uint64_t *by_id; /* the same array, when the ids are to start in order */
} sorting;

static size_t slot_of(uint64_t key)
{
    return (size_t)(key >> 32);
}

OT_INLINE void key_points(const sorting *job, size_t first, size_t end, int dim)
{
    const ot_cell_array cell_array = *job->cell_array;
    const double *points = job->index->points;
    for (size_t id = first; id < end; id++)
        job->by_id[id] = ot_cell_array_key(&cell_array, points + id * dim, dim);
    for (size_t id = first; job->by_id == job->keys && id < end; id++)
        job->index->ids[id] = (uint32_t)id;
}

static bool key_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const sorting *job = context;
    OT_WITH_DIM(job->index->dim, key_points, job, task * OT_ORQ_PIECE,
                ot_orq_piece_end(task, job->index->count));
    return true;
}

/* Orders points of a column that their keys did not tell apart. */
static bool break_ties(const ot_orq_index *index, uint32_t *ids, size_t count)
{
    uint64_t few[SHORT_RUN], *keys = count <= SHORT_RUN ? few : ot_alloc(count, sizeof *keys);
    if (!keys)
        return false;
    for (size_t i = 0; i < count; i++)
        keys[i] = ot_sort_key(ot_orq_point(index, ids[i])[index->dim - 1]);
    bool done = ot_sort(keys, ids, count, 1);
    if (keys != few)
        ot_free(keys);
    return done;
}

/* Deals with the slots, and the runs of equal keys, that start in one piece. */
static bool finish_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const sorting *job = context;
    const uint64_t *keys = job->keys;
    size_t count = job->index->count, first = task * OT_ORQ_PIECE;
    size_t end = ot_orq_piece_end(task, count), slot = first ? slot_of(keys[first - 1]) + 1 : 0;
    bool has_columns = job->cell_array->kind == OT_CELL_ARRAY_COLUMNS;
    for (size_t at = first; at < end; at++) {
        for (; slot <= slot_of(keys[at]); slot++)
            job->cell_array->starts[slot] = (uint32_t)at;
        if (has_columns && at + 1 < count && keys[at + 1] == keys[at] &&
            (at == 0 || keys[at - 1] != keys[at])) {
            size_t run = 2;
            while (at + run < count && keys[at + run] == keys[at])
                run++;
            if (!break_ties(job->index, job->index->ids + at, run))
                return false;
        }
    }
    for (; end == count && slot <= job->cell_array->slots; slot++)
        job->cell_array->starts[slot] = (uint32_t)count;
    return true;
}

static bool list_occupied(const sorting *job)
{
    ot_orq_index *index = job->index;
    ot_cell_array *cell_array = job->cell_array;
    size_t cells = 1;
    for (size_t at = 1; at < index->count; at++)
        cells += job->keys[at] != job->keys[at - 1];
    ot_orq_drop(index, cell_array->first_occupied);
    cell_array->first_occupied =
        ot_orq_keep(index, cell_array->slots + 2 * cells + 2, sizeof(uint32_t));
    if (!cell_array->first_occupied)
        return false;
    cell_array->occupied = cell_array->first_occupied + cell_array->slots + 1;
    cell_array->occupied_starts = cell_array->occupied + cells;

    uint32_t cell = 0;
    for (size_t slot = 0; slot < cell_array->slots; slot++) {
        cell_array->first_occupied[slot] = cell;
        for (uint32_t at = cell_array->starts[slot]; at < cell_array->starts[slot + 1]; at++) {
            if (at == 0 || job->keys[at] != job->keys[at - 1]) {
                cell_array->occupied[cell] = (uint32_t)job->keys[at];
                cell_array->occupied_starts[cell++] = at;
            }
        }
    }
    cell_array->first_occupied[cell_array->slots] = cell;
    cell_array->occupied_starts[cell] = (uint32_t)index->count;
    return true;
}

static bool finish(sorting *job, int threads)
{
    return ot_parallel_for(threads, ot_pieces(job->index->count, OT_ORQ_PIECE), finish_piece,
                           job) &&
           (job->cell_array->kind != OT_CELL_ARRAY_SPARSE || list_occupied(job));
}

bool ot_cell_array_build(ot_orq_index *index, ot_cell_array_kind kind, int threads)
{
    ot_cell_array *cell_array = index->own = ot_orq_keep(index, 1, sizeof *cell_array);
    if (!cell_array)
        return false;
    *cell_array = ot_cell_array_plan(index, kind);
    index->cell_size = cell_array->cell_size;
    cell_array->starts = ot_orq_keep(index, cell_array->slots + 1, sizeof *cell_array->starts);

    uint64_t *keys = ot_alloc(index->count, sizeof *keys);
    sorting job = {index, cell_array, keys, keys};
    bool done = job.keys && cell_array->starts && ot_orq_keep_ids(index) &&
                ot_parallel_for(threads, ot_pieces(index->count, OT_ORQ_PIECE), key_piece, &job) &&
                ot_sort(job.keys, index->ids, index->count, threads) && finish(&job, threads);
    ot_free(job.keys);
    return done;
}

/* The points that have left their slots. */
typedef struct {
    OT_ARRAY(uint64_t) keys;
    ot_ids ids;
} movers;

static bool reorder_piece(void *context, size_t task, int worker)
{
    (void)worker;
    const sorting *job = context;
    const uint32_t *ids = job->index->ids;
    size_t end = ot_orq_piece_end(task, job->index->count);
    for (size_t at = task * OT_ORQ_PIECE; at < end; at++) {
        __builtin_prefetch(job->by_id + ids[at + OT_ORQ_LOOKAHEAD]);
        job->keys[at] = job->by_id[ids[at]];
    }
    return true;
}

/* Gives each position its point's new key. Fetching keys costs less than fetching points, and
 * stored coordinates, which are stale by now, lend their room. */
static bool rekey(sorting *job, int threads)
{
    ot_orq_index *index = job->index;
    size_t pieces = ot_pieces(index->count, OT_ORQ_PIECE);
    job->by_id = index->keys ? (void *)index->keys : ot_alloc(index->count, sizeof *job->by_id);
    bool done = job->by_id && ot_parallel_for(threads, pieces, key_piece, job) &&
                ot_parallel_for(threads, pieces, reorder_piece, job);
    if (!index->keys)
        ot_free(job->by_id);
    return done;
}

/* Closes the gaps that the movers leave. */
static bool take_out_movers(const sorting *job, movers *gone)
{
    const uint32_t *starts = job->cell_array->starts;
    uint32_t *ids = job->index->ids;
    uint64_t *keys = job->keys;
    for (size_t at = 0, kept = 0, count = job->index->count; at < count; at++) {
        size_t slot = slot_of(keys[at]);
        if (starts[slot] <= at && at < starts[slot + 1]) {
            keys[kept] = keys[at];
            ids[kept++] = ids[at];
        } else if (!OT_PUSH(&gone->keys, keys[at]) || !OT_PUSH(&gone->ids, ids[at])) {
            return false;
        }
    }
    return true;
}

static void merge_in_movers(const sorting *job, const movers *gone)
{
    uint32_t *ids = job->index->ids;
    size_t kept = job->index->count - gone->ids.count;
    for (size_t left = gone->ids.count; left > 0; left--) {
        uint64_t key = gone->keys.items[left - 1];
        for (; kept > 0 && job->keys[kept - 1] > key; kept--) {
            job->keys[kept - 1 + left] = job->keys[kept - 1];
            ids[kept - 1 + left] = ids[kept - 1];
        }
        job->keys[kept + left - 1] = key;
        ids[kept + left - 1] = gone->ids.items[left - 1];
    }
}

/* The points that stay in their slots are nearly in order; only the others need a true sort. */
ot_orq_repair_result ot_cell_array_repair(ot_orq_index *index, int threads)
{
    if (ot_cell_array_is_outgrown(index))
        return OT_ORQ_WORN_OUT;
    sorting job = {index, index->own, ot_alloc(index->count, sizeof *job.keys), NULL};
    movers gone = {0};
    bool done = job.keys && rekey(&job, threads) && take_out_movers(&job, &gone) &&
                ot_sort_again(job.keys, index->ids, index->count - gone.ids.count, threads) &&
                ot_sort(gone.keys.items, gone.ids.items, gone.ids.count, threads);
    if (done)
        merge_in_movers(&job, &gone);
    done = done && finish(&job, threads);
    if (done && index->keys)
        ot_orq_gather_keys(index, threads);
    ot_free(job.keys);
    ot_free(gone.keys.items);
    ot_free(gone.ids.items);
    return done ? OT_ORQ_REPAIRED : OT_ORQ_NO_MEMORY;
}

/* By the low corner, which is the order that a forward search needs. */
void ot_cell_array_place(uint64_t *keys, const ot_orq_index *index, const ot_box *boxes,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        keys[i] = OT_WITH_DIM(index->dim, ot_cell_array_key, index->own, boxes[i].lo);
}
