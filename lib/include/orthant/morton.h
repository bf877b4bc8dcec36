/* Morton keys, spatial sorting, and the 2^d-tree lists of a fast multipole method.
 *
 * Level L cuts a cube into 2^L boxes a side. A box's key interleaves the bits of its position on
 * each axis, so it has dim * L bits. It is stored in ot_morton_words(dim, L) words, the least
 * significant first. Options and `run` may be NULL. Everything here is reentrant. */
#ifndef ORTHANT_MORTON_H
#define ORTHANT_MORTON_H

#include <orthant/table.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { OT_MORTON_MAX_DIM = 16, OT_MORTON_MAX_BITS = 256 };

static inline size_t ot_morton_words(int dim, int level)
{
    return level > 0 ? ((size_t)dim * (size_t)level + 63) / 64 : 1;
}

/* Keys of one level. To pass an array of your own, fill this in and do not free it. Every key
 * must be below 2^(dim * level). A set is ascending and has no key twice. */
typedef struct ot_morton_keys {
    int dim, level;
    size_t count;
    uint64_t *words;
} ot_morton_keys;

/* Makes keys whose values are not yet set. Fails with OT_EOPTION for a dimension or a level out
 * of range, or OT_ENOMEM; `out` is then empty. */
ot_status ot_morton_keys_create(ot_morton_keys *out, int dim, int level, size_t count,
                                ot_error *err);
void ot_morton_keys_free(ot_morton_keys *keys);

/* Points and keys. */

/* Where points may lie. The cube starts at `lo` and has the longest of the sides. */
typedef struct ot_morton_domain {
    int dim;
    double lo[OT_MORTON_MAX_DIM], hi[OT_MORTON_MAX_DIM];
} ot_morton_domain;

typedef enum ot_morton_curve {
    OT_CURVE_MORTON = 0,
    /* Hilbert's, in the form of Skilling, "Programming the Hilbert curve" (2004). Consecutive keys
     * are boxes that share a face, and a key's parent is still its leading bits. */
    OT_CURVE_HILBERT
} ot_morton_curve;

typedef struct ot_morton_options {
    const char *method;  /* of encoding; all give the same keys */
    bool stretch;        /* scale each axis by its own side */
    bool first_axis_low; /* the first axis takes the lowest bit of each group, not the highest */
    ot_run run;
    ot_morton_curve curve; /* for encoding and decoding; neighbours and lists need Morton's */
} ot_morton_options;

/* The index-th method, or NULL past the last. */
const ot_method *ot_morton_method(size_t index);

/* Grows a domain to hold the points; a zeroed one holds nothing yet. Fails with OT_EINVAL if
 * their dimension is out of range, or not the domain's. */
ot_status ot_morton_enclose(ot_morton_domain *domain, const ot_table *points, ot_error *err);

/* Fills `keys`, which has one for each point. The position on an axis is
 * floor(2^level * ((x - lo) / side)); the top face belongs to the last box. Fails with OT_EINVAL
 * for a point outside the domain or sizes that disagree, or with OT_EOPTION. */
ot_status ot_morton_encode(ot_morton_keys *keys, const ot_table *points,
                           const ot_morton_domain *domain, const ot_morton_options *options,
                           ot_error *err);

/* Fills `centres`, which has a row for each key. Fails as ot_morton_encode() does. */
ot_status ot_morton_decode(ot_table *centres, const ot_morton_keys *keys,
                           const ot_morton_domain *domain, const ot_morton_options *options,
                           ot_error *err);

/* Order and sets. */

/* Sorts the keys, stably, and tells in `order` where each one was. Fails with OT_EINVAL for 2^32
 * keys or more, or OT_ENOMEM; the keys are then as they were. */
ot_status ot_morton_sort(ot_morton_keys *keys, uint32_t *order, const ot_run *run, ot_error *err);

/* Cuts an order of `count` points into `part_count` runs whose sizes differ by at most one, and
 * tells in `parts` which run, from 0, each point is in. `part_count` is from 1 to 2^32 - 1. */
void ot_morton_parts(uint32_t *parts, const uint32_t *order, size_t count, size_t part_count);

/* Sorts the keys and drops the repeats. Fails as ot_morton_sort() does. */
ot_status ot_morton_make_set(ot_morton_keys *keys, const ot_run *run, ot_error *err);

typedef enum ot_morton_operation {
    OT_MORTON_UNION,
    OT_MORTON_INTERSECT,
    OT_MORTON_SUBTRACT
} ot_morton_operation;

/* Makes a set from two. Fails with OT_EINVAL if they differ in dimension or level, or OT_ENOMEM. */
ot_status ot_morton_combine(ot_morton_keys *out, const ot_morton_keys *a,
                            ot_morton_operation operation, const ot_morton_keys *b, ot_error *err);

/* Relatives. */

typedef enum ot_morton_relation {
    OT_MORTON_PARENT,   /* a level up; level 0 has none */
    OT_MORTON_CHILDREN, /* a level down, where keys must still fit OT_MORTON_MAX_BITS */
    OT_MORTON_NEIGHBORS /* the other boxes of the level that touch it */
} ot_morton_relation;

/* Writes the relatives of one of the keys to `out`, ascending, and returns how many there are.
 * Only the first `room` are written. With `within`, a set of the relatives' level, only its
 * members count, and the time goes by them and not by 3^dim. */
size_t ot_morton_relatives(uint64_t *out, size_t room, ot_morton_relation relation,
                           const ot_morton_keys *keys, size_t index, const ot_morton_keys *within);

/* Trees. These take sorted keys, one for each point. */

/* The first level at which no box holds more than `most` points, in linear time.
 * Fails with OT_EINVAL if there is none down to the keys' own. */
ot_status ot_morton_threshold(int *level, const ot_morton_keys *sorted, size_t most, ot_error *err);

/* The first level at which no box with a receiver has more than `most` sources in itself and its
 * neighbours. The two may be the same keys. Fails likewise, or with OT_ENOMEM. */
ot_status ot_morton_threshold_near(int *level, const ot_morton_keys *sources,
                                   const ot_morton_keys *receivers, size_t most, ot_error *err);

/* An occupied box. */
typedef struct ot_morton_box {
    uint32_t first, count;          /* its points, in sorted order */
    uint32_t first_child, children; /* among the boxes of the next level */
    uint32_t digit;                 /* the last `dim` bits of its key */
} ot_morton_box;

typedef struct ot_morton_tree ot_morton_tree;

/* The occupied boxes of levels 0 to `depth`. The keys' words must outlive the tree. Fails with
 * OT_EINVAL for a depth beyond their level, or OT_ENOMEM; `*out` is then NULL. */
ot_status ot_morton_tree_build(ot_morton_tree **out, const ot_morton_keys *sorted, int depth,
                               ot_error *err);
void ot_morton_tree_free(ot_morton_tree *tree);

/* The boxes of a level, ascending; none beyond the tree's depth. */
const ot_morton_box *ot_morton_tree_boxes(const ot_morton_tree *tree, int level, size_t *count);

/* Makes the set of their keys. Fails as ot_morton_keys_create() does. */
ot_status ot_morton_tree_keys(ot_morton_keys *out, const ot_morton_tree *tree, int level,
                              ot_error *err);

typedef enum ot_morton_list {
    OT_MORTON_E2, /* the source boxes among a receiver box and its neighbours */
    OT_MORTON_E4  /* the children of its parent's E2 that are not in its own */
} ot_morton_list;

/* Takes one list, ascending. Boxes go by their places in the level. Any status but OT_OK ends
 * the walk, and is its result. */
typedef ot_status ot_morton_visitor(void *context, size_t receiver, const uint32_t *sources,
                                    size_t count);

/* Visits the receiver boxes of a level in order, passing over those whose list is empty. The two
 * trees may be one. Fails with OT_EINVAL if they do not reach the level or differ in dimension,
 * or OT_ENOMEM. */
ot_status ot_morton_lists(const ot_morton_tree *sources, const ot_morton_tree *receivers, int level,
                          ot_morton_list list, ot_morton_visitor *visit, void *context,
                          ot_error *err);

#ifdef __cplusplus
}
#endif
#endif
