/* Which elements meet at each vertex. Vertices at one place count as one. */
#ifndef OT_CPT_MODEL_INCIDENCE_H
#define OT_CPT_MODEL_INCIDENCE_H

#include "base/memory.h"
#include "data/mesh.h"

typedef struct {
    const ot_mesh *mesh;
    uint32_t *welded;   /* for each vertex, the first at its place */
    uint32_t *starts;   /* where each such vertex's elements are listed */
    uint32_t *elements; /* ascending for each */
} ot_incidence;

typedef struct {
    const uint32_t *first, *end;
} ot_star;

/* False if memory runs out; free it even then. */
bool ot_incidence_build(ot_incidence *incidence, const ot_mesh *mesh);
void ot_incidence_free(ot_incidence *incidence);

static inline uint32_t ot_incidence_corner(const ot_incidence *incidence, size_t element,
                                           int corner)
{
    return incidence->welded[ot_mesh_corner_id(incidence->mesh, element, corner)];
}

/* The elements at a welded vertex. */
static inline ot_star ot_incidence_star(const ot_incidence *incidence, uint32_t vertex)
{
    return (ot_star){incidence->elements + incidence->starts[vertex],
                     incidence->elements + incidence->starts[vertex + 1]};
}

/* Which corner of an element a welded vertex is; -1 if none. */
static inline int ot_incidence_find(const ot_incidence *incidence, size_t element, uint32_t vertex)
{
    for (int corner = 0; corner < incidence->mesh->corners; corner++)
        if (ot_incidence_corner(incidence, element, corner) == vertex)
            return corner;
    return -1;
}

#endif
