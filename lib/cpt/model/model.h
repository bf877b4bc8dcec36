/* One piece of geometry, laid out for searching.
 *
 * Elements are kept in Morton order, in which each has a slot. A slot has two records: the exact
 * one gives every result, and a single-precision proxy only rules elements out. Segments and
 * points are stored as flat triangles. */
#ifndef OT_CPT_MODEL_MODEL_H
#define OT_CPT_MODEL_MODEL_H

#include "base/memory.h"
#include "data/mesh.h"

#define OT_NO_SLOT UINT32_MAX

/* The kernels work on eight things at a time, whatever the vectors' width. */
enum { OT_PACKET = 8 };

/* The corners are in lexicographic order. An edge or a vertex that several elements share is then
 * the same distance from a point in each of them, to the last bit, so ties are true ties. */
typedef struct {
    ot_vec3 corners[3];
    ot_vec3 normal; /* of unit length, for that order; NaN if there is no area to speak of */
} ot_element;

typedef struct {
    float x, y; /* the direction from the apex down this side */
    float length;
    float end; /* the x where it meets the base */
} ot_proxy_side;

/* A triangle in a frame of its own: x runs along the longest side, y towards the apex, and the
 * origin is at the foot of the apex. In proxy space (see ot_model_proxy_point). */
typedef struct {
    float axes[3][3];
    float shift[3]; /* coordinate c of p is axes[c] . p + shift[c] */
    float height;
    ot_proxy_side left, right;
} ot_proxy;

/* Eight boxes in proxy space. A child is a node if its count is 0, else that many slots. */
typedef struct {
    float lo[3][OT_PACKET], hi[3][OT_PACKET];

    /* A patch of surface also fits a flat cylinder about its box's centre. From afar that is a much
     * better bound than the box, whose corners stick out towards the point. */
    float axis[3][OT_PACKET], half_height[OT_PACKET], radius[OT_PACKET];

    uint32_t first[OT_PACKET];
    uint8_t count[OT_PACKET];
    uint8_t children; /* a bit for each that is used */
} ot_bvh_node;

/* Every split of a range halves it or uses up a bit of its Morton keys. */
enum { OT_BVH_DEPTH = 96 };

typedef struct {
    const ot_mesh *mesh;
    const struct ot_cpt_kernels *kernels;
    ot_box3 bounds;
    ot_vec3 center;
    double scale;

    size_t count;  /* fewer than the elements if many repeat */
    uint32_t *ids; /* the element in each slot */
    int8_t *turns; /* 1 if a slot's corners go round as the mesh has them, else -1 */
    ot_element *elements;
    ot_proxy *proxies;
    OT_ARRAY(ot_bvh_node) nodes;      /* the root is first */
    ot_box3 (*fine_boxes)[OT_PACKET]; /* of their children, if the geometry is crowded */
} ot_model;

/* The mesh must be valid, and outlive the model. False if memory runs out; free it even then. */
bool ot_model_build(ot_model *model, const ot_mesh *mesh, int threads);
bool ot_model_build_with_repeats(ot_model *model, const ot_mesh *mesh);
void ot_model_free(ot_model *model);

/* The same for the same places in the same order. */
uint64_t ot_hash_corners(const ot_vec3 *corners, int count);

/* Builds the BVH over the slots, whose keys these are. */
bool ot_bvh_build(ot_model *model, const uint64_t *keys);

/* For crowded geometry; see crowded.c. The last two return false if memory runs out. */
bool ot_is_crowded(const uint64_t *keys, size_t count);
bool ot_order_as_kd_tree(ot_model *model, uint64_t *keys, size_t first, size_t count);
bool ot_bound_finely(ot_model *model);

/* Cuts the run [first, end) of ascending Morton keys into up to eight compact ones, none cut
 * further once it has `enough` or fewer. Returns how many; cuts[count] is `end`. */
int ot_split_run(size_t cuts[OT_PACKET + 1], const uint64_t *keys, size_t first, size_t end,
                 size_t enough);

/* Proxy space has the geometry within the unit ball. */
static inline ot_vec3 ot_model_proxy_point(const ot_model *model, ot_vec3 point)
{
    return ot_scale(ot_sub(point, model->center), model->scale);
}

/* A bound on the error of any length that single precision finds between the geometry and a point
 * of proxy space whose largest coordinate is `magnitude`: some sixteen roundings of half an ulp.
 */
static inline float ot_proxy_error(double magnitude)
{
    return (float)(0x1p-20 * (1 + 1.75 * magnitude));
}

/* The largest coordinate of a box in proxy space. */
static inline double ot_model_proxy_magnitude(const ot_model *model, ot_box3 box)
{
    return ot_max(ot_max_norm(ot_model_proxy_point(model, box.lo)),
                  ot_max_norm(ot_model_proxy_point(model, box.hi)));
}

/* Beyond this, squares overflow single precision, and proxies tell nothing anyway. */
#define OT_PROXY_RANGE 1e15

static inline ot_box3 ot_element_box(const ot_element *element)
{
    ot_box3 box = {element->corners[0], element->corners[0]};
    return ot_box3_with(ot_box3_with(box, element->corners[1]), element->corners[2]);
}

#endif
