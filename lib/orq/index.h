/* What the methods share: the index, and what each must provide. */
#ifndef OT_ORQ_INDEX_H
#define OT_ORQ_INDEX_H

#include <orthant/orq.h>

#include "base/box.h"
#include "base/memory.h"
#include "base/simd.h"

_Static_assert((int)OT_ORQ_MAX_DIM == OT_BOX_MAX_DIM, "a box has room for a domain");

enum {
    OT_ORQ_PADDING = 16,    /* items that may be read or written past the end of ids and keys */
    OT_ORQ_PIECE = 1 << 14, /* the points of one task in a plain pass */
    OT_ORQ_LOOKAHEAD = 16,  /* how far ahead to prefetch when following ids */
    OT_ORQ_PLACED = 16,
    OT_ORQ_MOST_BLOCKS = 8
};

typedef struct ot_orq_probe ot_orq_probe;
typedef struct ot_orq_knn_heap ot_orq_knn_heap;

/* Adds the points in the probe's region to it. */
typedef void ot_orq_finder(const ot_orq_index *index, ot_orq_probe *probe);

/* Offers the k-NN heap every point that could be among the nearest to `centre`. Tells how many
 * leaves that took. */
typedef size_t ot_orq_ranker(const ot_orq_index *index, const double *centre,
                             ot_orq_knn_heap *best);

/* The leaves around a thread's last query, in up to three dimensions. Start from zero. */
enum { OT_ORQ_MOST_NEARBY = 64 };
typedef struct {
    ot_box box;
    size_t count;
    uint32_t leaves[OT_ORQ_MOST_NEARBY];
    double bounds[2 * 3][OT_ORQ_MOST_NEARBY];
} ot_orq_nearby;

/* Fills a sorted k-NN heap from the probe's ball alone, without periodic images. Tells how many
 * points the ball has, or gives up. */
#define OT_ORQ_CROWDED SIZE_MAX
typedef size_t ot_orq_ball_ranker(const ot_orq_index *index, const ot_orq_probe *probe,
                                  ot_orq_nearby *nearby, ot_orq_knn_heap *best);

/* For each of `count` boxes, at most OT_ORQ_PLACED, a key that follows the order of `ids`. */
typedef void ot_orq_placer(uint64_t *keys, const ot_orq_index *index, const ot_box *boxes,
                           size_t count);

typedef enum { OT_ORQ_REPAIRED, OT_ORQ_WORN_OUT, OT_ORQ_NO_MEMORY } ot_orq_repair_result;

typedef struct {
    ot_method method;
    /* Sets `find`, and whatever else it has. There is at least one point. */
    bool (*build)(ot_orq_index *index, int threads);
    ot_orq_repair_result (*repair)(ot_orq_index *index, int threads);
    ot_orq_placer *place; /* NULL if the structure has no `ids` */
} ot_orq_structure;

extern const ot_orq_structure ot_orq_scan, ot_orq_projection, ot_orq_point_in_box, ot_orq_kdtree,
    ot_orq_kdtree_domain, ot_orq_octree, ot_orq_cells, ot_orq_sparse_cells, ot_orq_cells_binary,
    ot_orq_cells_forward, ot_orq_cells_forward_keys;

typedef struct {
    size_t leaf_size; /* as the user gave them, else 0 */
    double cell_size;
    double query_sides[OT_ORQ_MAX_DIM]; /* of a typical query */
    double query_hits;                  /* what it would find, were the points spread evenly */
    bool for_nearest;
} ot_orq_tuning;

typedef struct {
    void *memory;
    size_t bytes;
} ot_orq_block;

struct ot_orq_index {
    int dim;
    size_t count;
    const double *points;              /* the caller's, or `wrapped` */
    double bounds[2 * OT_ORQ_MAX_DIM]; /* a row */
    bool periodic, geographic;
    ot_box domain;   /* an open axis runs from -inf to inf */
    double *wrapped; /* a copy, if some point lay outside the domain; or the unit vectors */
    ot_orq_tuning tuning;

    const ot_orq_structure *structure;
    ot_orq_finder *find;
    ot_orq_ranker *rank;           /* NULL: the nearest are found by growing a ball */
    ot_orq_ball_ranker *rank_ball; /* may be NULL */
    uint32_t *ids;                 /* the point at each position */
    double *keys;                  /* if stored: keys[axis * stride + position] */
    size_t stride;
    void *own; /* the rest of the structure */
    size_t leaf_size;
    double cell_size;
    ot_orq_block blocks[OT_ORQ_MOST_BLOCKS];
};

static inline const double *ot_orq_point(const ot_orq_index *index, size_t id)
{
    return index->points + id * (size_t)index->dim;
}

/* Where piece `task` of a plain pass over `count` items ends. */
static inline size_t ot_orq_piece_end(size_t task, size_t count)
{
    return ot_size_min((task + 1) * OT_ORQ_PIECE, count);
}

/* Memory that is counted as the index's, and released with it or by ot_orq_drop(). */
void *ot_orq_keep(ot_orq_index *index, size_t count, size_t size);
void ot_orq_drop(ot_orq_index *index, void *memory);

/* These make room for `ids` and `keys`. */
bool ot_orq_keep_ids(ot_orq_index *index);
bool ot_orq_keep_keys(ot_orq_index *index);

/* Copies the points into `keys`, in the order of `ids`. */
void ot_orq_gather_keys(ot_orq_index *index, int threads);

/* Takes these as the index's points: checks them, wraps them and finds their bounds. */
ot_status ot_orq_adopt_points(ot_orq_index *index, const ot_table *points, int threads,
                              ot_error *err);

/* The image of a coordinate in a periodic domain: from its low end to just below its high end. */
static inline double ot_orq_wrap(const ot_box *domain, int axis, double x)
{
    double lo = domain->lo[axis], hi = domain->hi[axis];
    if (lo <= x && x < hi)
        return x;
    double offset = fmod(x - lo, hi - lo);
    x = offset < 0 ? hi + offset : lo + offset;
    return lo <= x && x < hi ? x : lo;
}

/* The least squared distance to a point in `bounds` that is measured across a periodic face. */
OT_INLINE double ot_orq_image_square(const ot_orq_index *index, const double *centre,
                                     const double *bounds, int dim)
{
    double gap = INFINITY;
    for (int axis = 0; axis < dim; axis++) {
        double farthest = ot_max(centre[axis] - bounds[axis], bounds[dim + axis] - centre[axis]);
        gap = ot_min(gap, index->domain.hi[axis] - index->domain.lo[axis] - farthest);
    }
    return gap * gap;
}

/* A tree is worn out when its leaves have grown to this many times their first girth. */
#define OT_ORQ_WEAR_LIMIT 2.0

void ot_orq_release_structure(ot_orq_index *index);

#endif
