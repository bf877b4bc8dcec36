/* The ridges of a mesh, sorted so that those at one place lie together. A ridge is an edge of a
 * triangle or an end of a segment. */
#ifndef OT_CPT_SIGN_RIDGES_H
#define OT_CPT_SIGN_RIDGES_H

#include "data/mesh.h"

typedef struct {
    const ot_mesh *mesh;
    uint32_t *welded; /* the vertex that stands for each */
    size_t count;     /* collapsed elements have none */
    uint64_t *places; /* the lower vertex in the high half, the higher in the low */
    uint32_t *owners; /* 2 * element, plus 1 if the element runs along it from high to low */
} ot_ridges;

/* False if memory runs out; free it even then. */
bool ot_ridges_find(ot_ridges *ridges, const ot_mesh *mesh);
void ot_ridges_free(ot_ridges *ridges);

static inline uint32_t ot_ridge_element(const ot_ridges *ridges, size_t ridge)
{
    return ridges->owners[ridge] / 2;
}

static inline int ot_ridge_direction(const ot_ridges *ridges, size_t ridge)
{
    return ridges->owners[ridge] % 2 ? -1 : 1;
}

/* Where the ridges at the place of ridge `first` end. */
static inline size_t ot_ridges_group_end(const ot_ridges *ridges, size_t first)
{
    size_t end = first + 1;
    while (end < ridges->count && ridges->places[end] == ridges->places[first])
        end++;
    return end;
}

/* The welded corner of a ridge's triangle that is not on it. */
static inline uint32_t ot_ridge_apex(const ot_ridges *ridges, size_t ridge)
{
    const uint32_t *corners = ridges->mesh->elements + 3 * (size_t)ot_ridge_element(ridges, ridge);
    uint64_t place = ridges->places[ridge];
    return ridges->welded[corners[0]] ^ ridges->welded[corners[1]] ^ ridges->welded[corners[2]] ^
           (uint32_t)(place ^ place >> 32);
}

#endif
