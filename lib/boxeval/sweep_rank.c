/* From coordinates to ranks among the points. */
#include "base/sort/sort.h"
#include "boxeval/sweep.h"

/* A batch's cache misses overlap; with two points a bucket, a rank is a short scan away. */
enum { TASK = 1 << 13, BATCH = 64, POINTS_PER_BUCKET = 2 };

typedef struct {
    ot_sweep *sweep;
    int axis;
    const double *points;
    uint64_t *keys; /* of the points along the axis, ascending once sorted */
    uint32_t *order;
    /* Equal buckets over the boxes' extent, to start a search near its end. */
    uint32_t *bucket_starts;
    size_t buckets;
    double buckets_per_unit;
} ranking;

static size_t bucket_of(const ranking *r, double x)
{
    double bucket = (x - r->sweep->function->summary.lo[r->axis]) * r->buckets_per_unit;
    return (uint32_t)ot_clamp(bucket, 0, (double)(uint32_t)(r->buckets - 1));
}

static double place_of(const ranking *r, size_t point)
{
    const ot_boxeval *function = r->sweep->function;
    return ot_place_on_axis(function, r->axis,
                            r->points[point * (size_t)function->form.dim + (size_t)r->axis]);
}

static bool sort_points(ranking *r)
{
    size_t count = r->sweep->whole.points;
    memset(r->bucket_starts, 0, (r->buckets + 1) * sizeof *r->bucket_starts);
    for (size_t i = 0; i < count; i++) {
        r->keys[i] = ot_sort_key(place_of(r, i));
        r->order[i] = (uint32_t)i;
    }
    for (size_t first = 0; first < count; first += BATCH) {
        size_t buckets[BATCH], size = ot_size_min(BATCH, count - first);
        for (size_t i = 0; i < size; i++)
            buckets[i] = bucket_of(r, place_of(r, first + i));
        for (size_t i = 0; i < size; i++)
            r->bucket_starts[buckets[i] + 1]++;
    }
    for (size_t bucket = 0; bucket < r->buckets; bucket++)
        r->bucket_starts[bucket + 1] += r->bucket_starts[bucket];
    return ot_sort(r->keys, r->order, count, r->sweep->function->threads);
}

/* How many keys are below `key`, given that it is from `first` to `last`. */
static uint32_t keys_below(const uint64_t *keys, uint32_t first, uint32_t last, uint64_t key)
{
    uint32_t count = last - first;
    for (; count > 1; count -= count / 2)
        first += keys[first + count / 2 - 1] < key ? count / 2 : 0;
    return first + (count && keys[first] < key);
}

/* In stages, so that the cache misses of a batch overlap. */
static void rank_faces(const ranking *r, uint32_t *ranks, const double *faces, size_t count)
{
    size_t width = r->sweep->function->form.width;
    const uint32_t *starts[BATCH];
    for (size_t i = 0; i < count; i++) {
        starts[i] = r->bucket_starts + bucket_of(r, faces[i * width]);
        __builtin_prefetch(starts[i]);
    }
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(r->keys + starts[i][0]);
    for (size_t i = 0; i < count; i++)
        ranks[i] = keys_below(r->keys, starts[i][0], starts[i][1], ot_sort_key(faces[i * width]));
}

static bool rank_boxes(void *context, size_t task, int worker)
{
    (void)worker;
    const ranking *r = context;
    const ot_sweep_part *whole = &r->sweep->whole;
    size_t last = ot_size_min((task + 1) * TASK, whole->boxes);
    for (size_t first = task * TASK; first < last; first += BATCH) {
        const double *lo = ot_boxeval_term(r->sweep->function, first) + r->axis;
        size_t count = ot_size_min(BATCH, last - first);
        rank_faces(r, whole->lo[r->axis] + first, lo, count);
        rank_faces(r, whole->hi[r->axis] + first, lo + r->sweep->function->form.dim, count);
    }
    return true;
}

static bool rank_axis(ranking *r, int axis, const double *points, uint32_t *order)
{
    const ot_boxeval *function = r->sweep->function;
    r->axis = axis;
    r->points = points;
    r->order = order;
    r->buckets_per_unit =
        (double)r->buckets / (function->summary.hi[axis] - function->summary.lo[axis]);
    return sort_points(r) &&
           ot_parallel_for(function->threads, ot_pieces(function->count, TASK), rank_boxes, r);
}

static bool rank_all(ranking *r, uint32_t *rows, const ot_boxeval_queries *queries)
{
    ot_sweep *sweep = r->sweep;
    int last = sweep->whole.axis;
    size_t count = queries->count, dim = (size_t)last + 1;
    if (!rank_axis(r, last, queries->points, rows))
        return false;
    for (size_t i = 0; i < count; i++) {
        for (size_t axis = 0; axis < dim; axis++)
            sweep->points[i * dim + axis] = queries->points[rows[i] * dim + axis];
        sweep->rank[last][i] = (uint32_t)i;
    }
    sweep->whole.order[last] = sweep->rank[last];
    for (int axis = 0; axis < last; axis++) {
        uint32_t *order = sweep->rank[axis] + count;
        sweep->whole.order[axis] = order;
        if (!rank_axis(r, axis, sweep->points, order))
            return false;
        for (size_t i = 0; i < count; i++)
            sweep->rank[axis][order[i]] = (uint32_t)i;
    }
    return true;
}

static bool make_room(ot_sweep *sweep, size_t points)
{
    const ot_boxeval *function = sweep->function;
    size_t dim = (size_t)function->form.dim, boxes = function->count;
    ot_sweep_part *whole = &sweep->whole;
    *whole = (ot_sweep_part){.axis = (int)dim - 1,
                             .points = points,
                             .boxes = boxes,
                             .terms = function->terms,
                             .stride = function->form.width};
    sweep->rank[0] = ot_alloc(points, (2 * dim - 1) * sizeof(uint32_t));
    whole->term = ot_alloc(boxes * (2 * dim + 1) + OT_SWEEP_PADDING, sizeof(uint32_t));
    if (!sweep->rank[0] || !whole->term)
        return false;
    for (size_t axis = 0; axis < dim; axis++) {
        sweep->rank[axis] = sweep->rank[0] + 2 * axis * points;
        whole->lo[axis] = whole->term + (2 * axis + 1) * boxes;
        whole->hi[axis] = whole->lo[axis] + boxes;
    }
    for (size_t i = 0; i < boxes; i++)
        whole->term[i] = (uint32_t)i;
    return true;
}

bool ot_sweep_rank(ot_sweep *sweep, uint32_t *rows, const ot_boxeval_queries *queries)
{
    ranking r = {.sweep = sweep, .buckets = queries->count / POINTS_PER_BUCKET + 1};
    r.keys = ot_alloc(queries->count, sizeof *r.keys);
    r.bucket_starts = ot_alloc(r.buckets + 1, sizeof *r.bucket_starts);
    bool done = r.keys && r.bucket_starts && make_room(sweep, queries->count) &&
                rank_all(&r, rows, queries);
    ot_free(r.keys);
    ot_free(r.bucket_starts);
    return done;
}
