#include "cpt/sign/ridges.h"

#include "base/memory.h"
#include "base/sort/sort.h"

/* Curves that merely touch stay apart: only loose ends at one place are joined. */
static bool weld_only_ends(uint32_t *welded, const ot_mesh *mesh)
{
    uint32_t *uses = ot_alloc_zeroed(2 * mesh->vertex_count, sizeof *uses);
    if (!uses)
        return false;
    uint32_t *end_at = uses + mesh->vertex_count; /* 1 + the first loose end at each place */
    for (size_t i = 0; i < 2 * mesh->element_count; i++)
        uses[mesh->elements[i]]++;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        uint32_t *end = &end_at[welded[vertex]];
        if (uses[vertex] == 1 && *end == 0)
            *end = 1 + vertex;
        welded[vertex] = uses[vertex] == 1 ? *end - 1 : vertex;
    }
    ot_free(uses);
    return true;
}

typedef struct {
    uint32_t low, high, owner;
} ridge;

/* Returns how many an element has. */
static inline int ridges_of(ridge found[3], const ot_ridges *ridges, size_t element)
{
    uint32_t v[4], owner = 2 * (uint32_t)element;
    for (int corner = 0; corner < 3; corner++)
        v[corner] = ridges->welded[ot_mesh_corner_id(ridges->mesh, element, corner)];
    if (ridges->mesh->corners == 2) {
        found[0] = (ridge){v[0], v[0], owner};
        found[1] = (ridge){v[1], v[1], owner + 1};
        return v[0] == v[1] ? 0 : 2;
    }
    v[3] = v[0];
    for (int i = 0; i < 3; i++) {
        bool descends = v[i] > v[i + 1];
        found[i] = (ridge){v[i + descends], v[i + !descends], owner + descends};
    }
    return v[0] == v[1] || v[1] == v[2] || v[2] == v[0] ? 0 : 3;
}

/* Dealing by the lower vertex leaves only a few ridges to sort at each. */
static bool list_sorted(ot_ridges *ridges, uint32_t *ends)
{
    const ot_mesh *mesh = ridges->mesh;
    ridge found[3];
    for (size_t element = 0; element < mesh->element_count; element++)
        for (int i = ridges_of(found, ridges, element); i-- > 0;)
            ends[found[i].low + 1]++;
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        ends[vertex + 1] += ends[vertex];
    ridges->count = ends[mesh->vertex_count];

    for (size_t element = 0; element < mesh->element_count; element++) {
        for (int i = ridges_of(found, ridges, element); i-- > 0;) {
            uint32_t at = ends[found[i].low]++;
            ridges->places[at] = (uint64_t)found[i].low << 32 | found[i].high;
            ridges->owners[at] = found[i].owner;
        }
    }
    for (size_t vertex = 0, first = 0; vertex < mesh->vertex_count; first = ends[vertex++])
        if (!ot_sort(ridges->places + first, ridges->owners + first, ends[vertex] - first, 1))
            return false;
    return true;
}

bool ot_ridges_find(ot_ridges *ridges, const ot_mesh *mesh)
{
    size_t most = mesh->element_count * (size_t)mesh->corners;
    *ridges = (ot_ridges){.mesh = mesh,
                          .welded = ot_weld(mesh->vertices, mesh->vertex_count),
                          .places = ot_alloc(most, sizeof *ridges->places),
                          .owners = ot_alloc(most, sizeof *ridges->owners)};
    uint32_t *ends = ot_alloc_zeroed(mesh->vertex_count + 1, sizeof *ends);
    bool done = ends && ridges->welded && ridges->places && ridges->owners &&
                (mesh->corners == 3 || weld_only_ends(ridges->welded, mesh)) &&
                list_sorted(ridges, ends);
    ot_free(ends);
    return done;
}

void ot_ridges_free(ot_ridges *ridges)
{
    ot_free(ridges->welded);
    ot_free(ridges->places);
    ot_free(ridges->owners);
    *ridges = (ot_ridges){0};
}
