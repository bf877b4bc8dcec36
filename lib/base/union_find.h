/* Union-find: disjoint sets of the numbers below a count, each named by its lowest member. */
#ifndef OT_BASE_UNION_FIND_H
#define OT_BASE_UNION_FIND_H

#include "base/memory.h"

/* Every number on its own; NULL if memory runs out. Release it with ot_free(). */
static inline uint32_t *ot_union_find_create(size_t count)
{
    uint32_t *parents = ot_alloc(count, sizeof *parents);
    for (size_t i = 0; parents && i < count; i++)
        parents[i] = (uint32_t)i;
    return parents;
}

static inline uint32_t ot_union_find_find(uint32_t *parents, uint32_t member)
{
    while (parents[member] != member)
        member = parents[member] = parents[parents[member]];
    return member;
}

/* False if the two were in one set already. */
static inline bool ot_union_find_join(uint32_t *parents, uint32_t a, uint32_t b)
{
    a = ot_union_find_find(parents, a);
    b = ot_union_find_find(parents, b);
    parents[a > b ? a : b] = a > b ? b : a;
    return a != b;
}

#endif
