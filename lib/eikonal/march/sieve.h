/* Picking items out of a batch by way of a bit mask.
 *
 * A branch on each item would be mispredicted. Advancing the output by a comparison's result is no
 * better where, as in many virtual machines, a load may not pass a store whose address is unknown:
 * every item then waits for the last one's cache miss. */
#ifndef OT_EIKONAL_MARCH_SIEVE_H
#define OT_EIKONAL_MARCH_SIEVE_H

#include "base/bits.h"
#include "base/memory.h"
#include "eikonal/march/node_state.h"

enum { OT_SIEVE = 64 };

/* Which of up to OT_SIEVE places have a state of at least `least`. */
OT_INLINE uint64_t ot_sieve_mask(const ot_node_state *states, const uint32_t *places, size_t count,
                                 ot_node_state least)
{
    uint64_t mask = 0;
    OT_UNROLL(4)
    while (count-- > 0)
        mask = 2 * mask + (ot_peek(states + places[count]) >= least);
    return mask;
}

/* Keeps those places, in order, and returns how many they are. */
OT_INLINE size_t ot_sieve(const ot_node_state *states, uint32_t *places, size_t count,
                          ot_node_state least)
{
    size_t kept = 0;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        uint64_t mask =
            ot_sieve_mask(states, places + first, ot_size_min(OT_SIEVE, count - first), least);
        OT_FOR_BITS (i, first, mask)
            places[kept++] = places[i];
    }
    return kept;
}

/* Copies the places that wait on rough ground, in order, and returns how many they are. */
OT_INLINE size_t ot_sieve_rough(uint32_t *kept, const ot_node_state *states, const uint32_t *places,
                                size_t count)
{
    size_t kept_count = 0;
    for (size_t first = 0; first < count; first += OT_SIEVE) {
        uint64_t mask = 0;
        for (size_t i = ot_size_min(OT_SIEVE, count - first); i-- > 0;)
            mask = 2 * mask + ot_state_is_rough(states[places[first + i]]);
        OT_FOR_BITS (i, first, mask)
            kept[kept_count++] = places[i];
    }
    return kept_count;
}

#endif
