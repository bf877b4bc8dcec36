/* Finding the points that lie at one place, or nearly, with a hash table. */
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

/* Points that have stayed, hashed by their cells. These are twice the tolerance wide, so what is
 * near a point lies in one of the eight about it. */
typedef struct {
    const double *points;
    double tolerance;
    uint32_t *slots;
    size_t mask;
} anchors;

/* With `corner` 8, of the point's own cell. */
static size_t cell_slot(const anchors *a, ot_vec3 point, int corner)
{
    for (int axis = 0; axis < 3; axis++) {
        double shift = corner == 8 ? 0 : corner >> axis & 1 ? 0.5 : -0.5;
        point.at[axis] = floor(point.at[axis] / (2 * a->tolerance) + shift);
    }
    return hash_point(point) & a->mask;
}

static const double *find_anchor(const anchors *a, ot_vec3 point)
{
    const double *nearest = NULL;
    double least = a->tolerance * a->tolerance;
    for (int corner = 0; corner < 8; corner++) {
        for (size_t slot = cell_slot(a, point, corner); a->slots[slot] != UINT32_MAX;
             slot = (slot + 1) & a->mask) {
            const double *anchor = a->points + 3 * (size_t)a->slots[slot];
            ot_vec3 gap = ot_sub(point, ot_vec3_load(anchor));
            if (ot_dot(gap, gap) <= least)
                least = ot_dot(gap, gap), nearest = anchor;
        }
    }
    return nearest;
}

bool ot_weld_near(double *points, const bool *is_chosen, size_t count, double tolerance,
                  size_t *moved)
{
    size_t chosen = 0, slot_count = 2;
    for (size_t i = 0; i < count; i++)
        chosen += !is_chosen || is_chosen[i];
    while (slot_count < 4 * chosen)
        slot_count *= 2;
    anchors a = {points, tolerance, ot_alloc(slot_count, sizeof *a.slots), slot_count - 1};
    if (!a.slots)
        return false;
    memset(a.slots, 0xff, slot_count * sizeof *a.slots);
    *moved = 0;
    for (size_t i = 0; i < count; i++) {
        ot_vec3 point = ot_vec3_load(points + 3 * i);
        if (is_chosen && !is_chosen[i])
            continue;
        const double *anchor = find_anchor(&a, point);
        if (anchor) {
            *moved += !ot_vec3_equal(point, ot_vec3_load(anchor));
            memcpy(points + 3 * i, anchor, sizeof point.at);
        } else {
            size_t slot = cell_slot(&a, point, 8);
            while (a.slots[slot] != UINT32_MAX)
                slot = (slot + 1) & a.mask;
            a.slots[slot] = (uint32_t)i;
        }
    }
    ot_free(a.slots);
    return true;
}
