/* Orthogonal range queries: which of a set of points lie in a box, in a ball, or nearest.
 * The methods are those of Mauch, "Efficient algorithms for solving static Hamilton-Jacobi
 * equations", chapter 3. All give the same answers.
 *
 * A point's id is its row. Any number of threads may search one index at once. */
#ifndef ORTHANT_ORQ_H
#define ORTHANT_ORQ_H

#include <orthant/mesh.h>
#include <orthant/table.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { OT_ORQ_MAX_DIM = 8 };

#define OT_ORQ_EARTH_RADIUS 6371008.8 /* the mean, in metres */

typedef struct ot_orq_index ot_orq_index;

typedef enum ot_orq_shape {
    OT_ORQ_BOXES = 0, /* a row is lo_1..lo_d hi_1..hi_d; closed, and may be infinite */
    OT_ORQ_AROUND,    /* a row is the centre of a closed box with `sides` */
    OT_ORQ_BALLS,     /* a row is the centre of a closed ball with `radius` */
    OT_ORQ_NEAREST    /* a row is a place, and its `nearest` points are wanted */
} ot_orq_shape;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): callers rely on the order */
typedef struct ot_orq_queries {
    ot_orq_shape shape;
    const ot_table *rows; /* NULL: the centres are the index's own points */
    double sides[OT_ORQ_MAX_DIM];
    double radius;
    size_t nearest;
    bool no_self;        /* a point does not find itself */
    bool count_only;     /* no ids are collected */
    bool distances;      /* from the centre to each point found */
    size_t first_point;  /* with no_self, any `rows` are the index's points from this one on */
    bool within_radius;  /* of the nearest, only those within `radius` are wanted */
    const double *radii; /* one for each query, in place of `radius`; may be NULL */
} ot_orq_queries;

typedef struct ot_orq_options {
    const char *method; /* NULL: chosen from the points and `expected` */
    ot_run run;
    size_t leaf_size; /* of the trees; 0: chosen */
    double cell_size; /* of the cell methods; 0: chosen. Grown if the cells would be too many. */
    const ot_orq_queries *expected; /* the queries to tune for, or some of them; may be NULL */
    bool only_expected;             /* there will be no others, so an index may not pay */
    bool periodic;                  /* space wraps about the domain, but for its infinite axes */
    double domain_lo[OT_ORQ_MAX_DIM], domain_hi[OT_ORQ_MAX_DIM];
    /* Points and centres are longitude and latitude in degrees. Radii and distances are metres
     * along great circles of the sphere with OT_ORQ_EARTH_RADIUS. There are no boxes then. */
    bool geographic;
} ot_orq_options;

/* The index-th method, or NULL past the last. */
const ot_method *ot_orq_method(size_t index);

/* Indexes fewer than 2^31 finite points of 1 to 8 columns. Their values are not copied: they must
 * stay as they are until the index is repaired or freed. `options` may be NULL.
 *
 * Fails with OT_EINVAL, OT_EOPTION or OT_ENOMEM; `*out` is then NULL. */
ot_status ot_orq_build(ot_orq_index **out, const ot_table *points, const ot_orq_options *options,
                       ot_error *err);

/* Follows the same points to new places, in the same array or another. Right for any move. After
 * a small one, it is several times faster than building a tree, and about as fast as building
 * cells. No search may run meanwhile. `run` may be NULL.
 *
 * Fails with OT_EINVAL or OT_ENOMEM; the index can then only be freed. */
ot_status ot_orq_repair(ot_orq_index *index, const ot_table *points, const ot_run *run,
                        ot_error *err);

/* NULL will do. */
void ot_orq_free(ot_orq_index *index);

typedef struct ot_orq_summary {
    const char *method;
    size_t bytes;     /* without the caller's points */
    size_t leaf_size; /* 0 unless it is a tree */
    double cell_size; /* the longest side of a cell; 0 without cells */
} ot_orq_summary;

ot_orq_summary ot_orq_describe(const ot_orq_index *index);

/* Start from zero, reuse it for many queries, and release it with ot_orq_hits_free(). */
typedef struct ot_orq_hits {
    uint32_t *ids;
    size_t count, capacity;
} ot_orq_hits;

/* Replaces `hits` with the points in one closed box, in no particular order.
 * Fails with OT_EINVAL unless lo <= hi on every axis, or with OT_ENOMEM. */
ot_status ot_orq_find(ot_orq_hits *hits, const ot_orq_index *index, const double *lo,
                      const double *hi, ot_error *err);
void ot_orq_hits_free(ot_orq_hits *hits);

typedef struct ot_orq_span {
    uint32_t first, count;
} ot_orq_span;

/* The answers to some consecutive queries. Query first_query + i found spans[i].count points,
 * from ids[spans[i].first] on: ascending, or nearest first with ties to the lowest id. */
typedef struct ot_orq_batch {
    size_t first_query, queries;
    const ot_orq_span *spans;
    const uint32_t *ids;     /* NULL with count_only */
    const double *distances; /* beside the ids; NULL unless asked for */
} ot_orq_batch;

/* Called on the searching thread; the batch lasts until it returns. Any status but OT_OK ends
 * the search with that status. */
typedef ot_status ot_orq_receiver(void *context, const ot_orq_batch *batch);

/* Answers many queries, much faster than one by one, and hands over the answers in order. The
 * memory it takes does not grow with the number of points found. `run` may be NULL.
 *
 * Fails with OT_EINVAL for a NaN, lo > hi, rows of the wrong width, rows under no_self that are not
 * those points, or distances whose squares a double cannot hold; with OT_EOPTION or OT_ENOMEM. */
ot_status ot_orq_search(const ot_orq_index *index, const ot_orq_queries *queries, const ot_run *run,
                        ot_orq_receiver *receive, void *context, ot_error *err);

/* Labels the connected groups of points that are joined wherever two lie within `radius` (single
 * linkage, or friends of friends). `labels` has room for each point; the `*count` clusters are
 * numbered from 0 as they first appear. Memory goes by the points and not by the pairs, and with a
 * kd-tree so does time. Fails as ot_orq_search() does. */
ot_status ot_orq_clusters(uint32_t *labels, size_t *count, const ot_orq_index *index, double radius,
                          ot_error *err);

/* Keeps each point unless an earlier kept one lies within `radius`. `kept` has room for each point,
 * and gets `*count` ids, ascending. It costs and fails as ot_orq_clusters() does. */
ot_status ot_orq_thin(uint32_t *kept, size_t *count, const ot_orq_index *index, double radius,
                      ot_error *err);

/* The boxes of a contact search, one for each face of the file: around the face before and after
 * a time step, grown on each axis by the farthest that any vertex moves and by `margin`. A vertex
 * that comes within `margin` of a face during the step starts in its box. `after` may be NULL.
 *
 * Release `out` with ot_table_free(). Fails with OT_EINVAL if the meshes differ in more than
 * their positions, or with OT_ENOMEM; `out` is then empty. */
ot_status ot_orq_capture_boxes(ot_table *out, const ot_mesh *before, const ot_mesh *after,
                               double margin, ot_error *err);

/* The contact check: does a vertex pass through an element of `before` as all vertices move
 * straight to their places in `after`? If so, `*time`, from 0 to 1, is when it first lies on it.
 * Starting or ending on it counts; staying in its plane, as its own corners do, does not. Elements
 * are triangles in space or segments in the plane, and ot_orq_capture_boxes() must accept the
 * meshes. */
bool ot_orq_penetrates(double *time, const ot_mesh *before, const ot_mesh *after, size_t element,
                       size_t vertex);

#ifdef __cplusplus
}
#endif
#endif
