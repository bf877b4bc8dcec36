/* Finding the points that lie at one place, with a hash table. */
#include <string.h>

#include "base/memory.h"
#include "base/sort/sort.h"
#include "data/mesh.h"

static uint64_t hash_point(ot_vec3 point)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    uint64_t hash = 0;
    for (int axis = 0; axis < 3; axis++) {
        hash ^= ot_sort_key(point.at[axis]);
        hash = (hash ^ hash >> 32) * golden_ratio;
    }
    return hash >> 32;
}

uint32_t *ot_weld(const double *points, size_t count)
{
    size_t slot_count = 2;
    while (slot_count < 2 * count)
        slot_count *= 2;
    uint32_t *firsts = ot_alloc(count, sizeof *firsts);
    uint32_t *slots = firsts ? ot_alloc(slot_count, sizeof *slots) : NULL;
    if (!slots) {
        ot_free(firsts);
        return NULL;
    }

    memset(slots, 0xff, slot_count * sizeof *slots);
    for (size_t i = 0; i < count; i++) {
        ot_vec3 point = ot_vec3_load(points + 3 * i);
        size_t slot = hash_point(point) & (slot_count - 1);
        while (slots[slot] != UINT32_MAX &&
               !ot_vec3_equal(point, ot_vec3_load(points + 3 * (size_t)slots[slot])))
            slot = (slot + 1) & (slot_count - 1);
        if (slots[slot] == UINT32_MAX)
            slots[slot] = (uint32_t)i;
        firsts[i] = slots[slot];
    }
    ot_free(slots);
    return firsts;
}
