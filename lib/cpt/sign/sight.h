/* Which side of a piece can be seen from far away, by rays that escape (Takayama et al. 2014). */
#ifndef OT_CPT_SIGN_SIGHT_H
#define OT_CPT_SIGN_SIGHT_H

#include "cpt/model/model.h"

/* Some elements, from which points are drawn evenly by area. */
typedef struct {
    const ot_mesh *mesh;
    const int32_t *weights; /* of all the mesh's elements */
    const uint32_t *members;
    ot_doubles areas; /* the running sum; release it with ot_free() */
} ot_patch;

typedef struct {
    uint32_t element;
    ot_vec3 point, normal; /* of unit length, and turned by the weight */
} ot_patch_sample;

/* `count` is at least 1. False if memory runs out. */
bool ot_patch_set(ot_patch *patch, const uint32_t *members, size_t count);

static inline double ot_patch_area(const ot_patch *patch)
{
    return patch->areas.items[patch->areas.count - 1];
}

/* The first few of this sequence are well spread, however few. */
ot_patch_sample ot_patch_draw(const ot_patch *patch, int index);

/* Of so many lines through a patch, how many escape in front of it, and how many behind. */
typedef struct {
    int lines, front, back;
} ot_sight;

/* Tries lines until there are `lines` of them. For triangles only. */
void ot_look(ot_sight *sight, const ot_model *model, const ot_patch *patch, int lines);

#endif
