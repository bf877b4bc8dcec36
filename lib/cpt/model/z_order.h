/* Z-order (Morton) keys in three dimensions, for putting things that are near each other side by
 * side. Only their order matters, so unlike those of lib/morton they round freely, and clamp. */
#ifndef OT_CPT_MODEL_Z_ORDER_H
#define OT_CPT_MODEL_Z_ORDER_H

#include <stdint.h>

#include "base/vec3.h"

enum { OT_MORTON3_LEVELS = 21 };

/* Moves bit i of a 21-bit number to bit 3i. */
static inline uint64_t ot_spread_by_3(uint64_t bits)
{
    bits = (bits | bits << 32) & 0x001f00000000ffff;
    bits = (bits | bits << 16) & 0x001f0000ff0000ff;
    bits = (bits | bits << 8) & 0x100f00f00f00f00f;
    bits = (bits | bits << 4) & 0x10c30c30c30c30c3;
    return (bits | bits << 2) & 0x1249249249249249;
}

/* The cube that starts at a box's low corner and has its longest side. */
typedef struct {
    ot_vec3 corner;
    double cells_per_unit;
} ot_morton_cube;

static inline ot_morton_cube ot_morton_cube_around(ot_box3 box)
{
    double side = ot_max_norm(ot_box3_sides(box));
    return (ot_morton_cube){box.lo, side > 0 ? (1 << OT_MORTON3_LEVELS) / side : 0};
}

static inline uint64_t ot_morton_key3(const ot_morton_cube *cube, ot_vec3 point)
{
    uint64_t key = 0;
    for (int axis = 0; axis < 3; axis++) {
        double cell = (point.at[axis] - cube->corner.at[axis]) * cube->cells_per_unit;
        key = key << 1 | ot_spread_by_3((uint32_t)ot_clamp(cell, 0, (1 << OT_MORTON3_LEVELS) - 1));
    }
    return key;
}

#endif
