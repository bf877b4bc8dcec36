/* From bricks back to rows. A slab of bricks is copied aside and its rows are written out; as they
 * lack the border, they never reach the slabs that are still to come. */
#include <stdatomic.h>

#include "base/parallel.h"
#include "eikonal/march/bricks.h"

/* 128 KiB of states: long beside the cost of handing out a task. */
enum { PLACES_PER_TASK = 1 << 14 };

typedef struct {
    const ot_bricks *bricks;
    const ot_unpacked *out;
    size_t first, size; /* in places */
    size_t tasks;
    ot_node_state *states;
    int32_t *labels;
    atomic_size_t reached;
} slab;

/* Returns how many of its nodes were reached. */
static size_t unpack_row(const slab *copy, ot_index first)
{
    const ot_bricks *bricks = copy->bricks;
    const ot_unpacked *out = copy->out;
    const uint32_t *terms = bricks->terms[0] + 1;
    size_t length = bricks->medium->frame.size[0], node = ot_node_of(bricks->medium, first);
    size_t row = ot_place_of(bricks, first) - terms[0] - copy->first, reached = 0;
    double epoch = bricks->epoch, max_time = bricks->plan.max_time, *times = out->times + node;
    for (size_t i = 0; i < length; i++) {
        ot_node_state state = copy->states[row + terms[i]];
        double time = epoch + ot_state_time(state);
        bool is_reached = ot_state_is_settled(state) && time <= max_time;
        times[i] = is_reached ? time : INFINITY;
        reached += is_reached;
    }
    for (size_t i = 0; copy->labels && i < length; i++)
        out->labels[node + i] = copy->labels[row + terms[i]];
    return reached;
}

static bool copy_aside(void *context, size_t task, int worker)
{
    (void)worker;
    const slab *copy = context;
    size_t at = task * PLACES_PER_TASK, count = ot_size_min(PLACES_PER_TASK, copy->size - at);
    memcpy(copy->states + at, copy->bricks->states + copy->first + at,
           count * sizeof *copy->states);
    if (copy->labels)
        memcpy(copy->labels + at, copy->bricks->labels + copy->first + at,
               count * sizeof *copy->labels);
    return true;
}

static bool unpack_rows(void *context, size_t task, int worker)
{
    (void)worker;
    slab *copy = context;
    const ot_bricks *bricks = copy->bricks;
    const ot_medium *medium = bricks->medium;
    ot_index corner = ot_index_at(bricks, (uint32_t)copy->first);
    size_t rows = medium->dim == 3 ? medium->frame.size[1] + 1 : bricks->brick_size[1], reached = 0;
    for (size_t j = task * rows / copy->tasks; j < (task + 1) * rows / copy->tasks; j++)
        for (uint32_t k = 0; k < bricks->brick_size[2]; k++) {
            ot_index first = {{0, corner.at[1] + (ptrdiff_t)j, corner.at[2] + k}};
            reached += ot_is_inside(medium, first) ? unpack_row(copy, first) : 0;
        }
    copy->reached += reached;
    return true;
}

/* An offer that stood is recognised by its time, so the epoch must not have rounded that. */
static void restore_offers(double *times, const ot_bricks *bricks)
{
    const ot_sources *sources = bricks->plan.sources;
    for (size_t i = 0; i < sources->offer_count; i++) {
        const ot_offer *offer = &sources->offers[i];
        if (times[offer->node] == bricks->epoch + (offer->time - bricks->epoch))
            times[offer->node] = offer->time;
    }
}

bool ot_bricks_unpack(ot_unpacked *out, ot_bricks *bricks)
{
    slab copy = {bricks, out,
                 .size = bricks->places / bricks->brick_counts[bricks->medium->dim - 1]};
    copy.states = ot_alloc(copy.size, sizeof *copy.states);
    copy.labels = bricks->labels ? ot_alloc(copy.size, sizeof *copy.labels) : NULL;
    bool has_memory = copy.states && (copy.labels || !bricks->labels);
    if (has_memory) {
        *out = (ot_unpacked){(double *)bricks->states, bricks->labels, 0};
        int threads = ot_run_threads(&bricks->plan.run);
        copy.tasks = ot_pieces(copy.size, PLACES_PER_TASK);
        for (; copy.first < bricks->places; copy.first += copy.size) {
            ot_parallel_for(threads, copy.tasks, copy_aside, &copy);
            ot_parallel_for(threads, copy.tasks, unpack_rows, &copy);
        }
        out->reached = copy.reached;
        restore_offers(out->times, bricks);
        bricks->states = NULL;
        bricks->labels = NULL;
    }
    ot_free(copy.states);
    ot_free(copy.labels);
    return has_memory;
}
