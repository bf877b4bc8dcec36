/* All that a march keeps of a node, in eight bytes. Marching is bound by cache misses, and this
 * way one miss brings a node's time, stage and slowness.
 *
 * A settled node holds its time, which is not negative, as a double. Any other holds
 *
 *     1 | stage (2 bits) | offered (1) | slowness (60: a double with 8 bits of exponent)
 *
 * so that, compared as integers, times are in order and come before everything else. A node that
 * waits on rough ground is in the stage of the walls, so the kernels for smooth ground pass it by:
 *
 *     1 | 00 | 1 | key (60: a double without its sign and its last three bits) */
#ifndef OT_EIKONAL_MARCH_NODE_STATE_H
#define OT_EIKONAL_MARCH_NODE_STATE_H

#include <string.h>

#include "base/bits.h"
#include "base/simd.h"

typedef uint64_t ot_node_state;

/* The two marches give the stages between these their own meanings. */
#define OT_STAGE(number) ((ot_node_state)(4 | (number)) << 61)
#define OT_UNSETTLED OT_STAGE(0)
#define OT_WALL (OT_STAGE(0) | (ot_node_state)1 << 52) /* -DBL_MIN */
#define OT_DEAF OT_STAGE(1)                            /* open, but no neighbour wakes it */
#define OT_FAR OT_STAGE(3)

#define OT_OFFERED ((ot_node_state)1 << 60) /* a source offers it a time */
#define OT_SLOWNESS_BIAS ((ot_node_state)(1023 - 128) << 52)

OT_INLINE ot_node_state ot_state_of_time(double time)
{
    return ot_bits_of(time > 0 ? time : 0);
}

OT_INLINE double ot_state_time(ot_node_state state)
{
    return ot_from_bits(state);
}

OT_INLINE ot_node_state ot_state_of_slowness(double slowness)
{
    return OT_FAR | (ot_state_of_time(slowness) - OT_SLOWNESS_BIAS);
}

OT_INLINE double ot_state_slowness(ot_node_state state)
{
    return ot_state_time((state & (OT_OFFERED - 1)) + OT_SLOWNESS_BIAS);
}

OT_INLINE bool ot_state_is_settled(ot_node_state state)
{
    return state < OT_UNSETTLED;
}

/* Neither settled, nor a wall, nor rough. */
OT_INLINE bool ot_state_is_open(ot_node_state state)
{
    return state >= OT_STAGE(1);
}

#define OT_ROUGH_STATE (OT_STAGE(0) | (ot_node_state)1 << 60)

OT_INLINE bool ot_state_is_rough(ot_node_state state)
{
    return state >> 60 == OT_ROUGH_STATE >> 60;
}

/* The key is not negative. */
OT_INLINE ot_node_state ot_state_of_key(double key)
{
    return OT_ROUGH_STATE | ot_bits_of(key) >> 3;
}

OT_INLINE double ot_state_key(ot_node_state state)
{
    return ot_from_bits((state & ~OT_ROUGH_STATE) << 3);
}

OT_INLINE ot_node_state ot_state_stage(ot_node_state state)
{
    return state & OT_FAR;
}

OT_INLINE ot_node_state ot_state_in_stage(ot_node_state state, ot_node_state stage)
{
    return (state & ~OT_FAR) | stage;
}

/* Threads that race for a state all store the same, and a reader does the same with the old value
 * or the new, so relaxed atomics will do. */
OT_INLINE ot_node_state ot_peek(const ot_node_state *state)
{
    return __atomic_load_n(state, __ATOMIC_RELAXED);
}

OT_INLINE void ot_poke(ot_node_state *state, ot_node_state value)
{
    __atomic_store_n(state, value, __ATOMIC_RELAXED);
}

#endif
