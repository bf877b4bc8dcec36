/* All that a march keeps of a node, in eight bytes. Marching is bound by cache misses, and this
 * way one miss brings a node's time, state and slowness.
 *
 * A settled node holds its time, which is not negative, as a double. Any other holds
 *
 *     1 | state (2 bits) | offered (1) | slowness (60: a double with 8 bits of exponent)
 *
 * so that, compared as integers, times are in order and come before everything else. */
#ifndef OT_EIKONAL_MARCH_NODE_STATE_H
#define OT_EIKONAL_MARCH_NODE_STATE_H

#include <string.h>

#include "base/bits.h"
#include "base/simd.h"

typedef uint64_t ot_slot;

/* The two marches give the states between these their own meanings. */
#define OT_STATE(number) ((ot_slot)(4 | (number)) << 61)
#define OT_UNSETTLED OT_STATE(0)
#define OT_WALL (OT_STATE(0) | (ot_slot)1 << 52) /* -DBL_MIN */
#define OT_DEAF OT_STATE(1)                      /* open, but no neighbour wakes it */
#define OT_FAR OT_STATE(3)

#define OT_OFFERED ((ot_slot)1 << 60) /* a source offers it a time */
#define OT_SLOWNESS_BIAS ((ot_slot)(1023 - 128) << 52)

OT_INLINE ot_slot ot_slot_of_time(double time)
{
    return ot_bits_of(time > 0 ? time : 0);
}

OT_INLINE double ot_slot_time(ot_slot slot)
{
    return ot_from_bits(slot);
}

OT_INLINE ot_slot ot_slot_of_slowness(double slowness)
{
    return OT_FAR | (ot_slot_of_time(slowness) - OT_SLOWNESS_BIAS);
}

OT_INLINE double ot_slot_slowness(ot_slot slot)
{
    return ot_slot_time((slot & (OT_OFFERED - 1)) + OT_SLOWNESS_BIAS);
}

OT_INLINE bool ot_slot_is_settled(ot_slot slot)
{
    return slot < OT_UNSETTLED;
}

/* Neither settled nor a wall. */
OT_INLINE bool ot_slot_is_open(ot_slot slot)
{
    return slot >= OT_STATE(1);
}

OT_INLINE ot_slot ot_slot_state(ot_slot slot)
{
    return slot & OT_FAR;
}

OT_INLINE ot_slot ot_slot_in_state(ot_slot slot, ot_slot state)
{
    return (slot & ~OT_FAR) | state;
}

/* Threads that race for a slot all store the same, and a reader does the same with the old value or
 * the new, so relaxed atomics will do. */
OT_INLINE ot_slot ot_peek(const ot_slot *slot)
{
    return __atomic_load_n(slot, __ATOMIC_RELAXED);
}

OT_INLINE void ot_poke(ot_slot *slot, ot_slot value)
{
    __atomic_store_n(slot, value, __ATOMIC_RELAXED);
}

#endif
