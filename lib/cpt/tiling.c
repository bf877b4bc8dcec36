#include "cpt/sites.h"

/* The axis along which a block is shortest, among those where it can usefully grow. Otherwise x,
 * where parts past the end of the grid are simply left out. */
static int axis_to_double(const ot_frame *frame, const size_t size[3], size_t most_layers)
{
    int chosen = 0;
    double shortest = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        double length = (double)size[axis] * frame->spacing[axis];
        bool can_grow =
            size[axis] < frame->size[axis] && (axis < 2 || 2 * size[axis] <= most_layers);
        if (can_grow && length < shortest)
            chosen = axis, shortest = length;
    }
    return chosen;
}

ot_tiling ot_tiling_of(const ot_frame *frame, size_t most_layers)
{
    ot_tiling tiling = {.size = {1, 1, 1}};
    for (int level = 0; level < OT_TILE_LEVELS; level++) {
        for (int axis = 0; axis < 3; axis++)
            tiling.levels[level].part[axis] = tiling.size[axis];
        for (int bit = 1; bit < 8; bit *= 2) {
            int axis = axis_to_double(frame, tiling.size, most_layers);
            for (int part = 0; part < 8; part++)
                tiling.levels[level].offsets[part][axis] += part & bit ? tiling.size[axis] : 0;
            tiling.size[axis] *= 2;
        }
    }
    return tiling;
}
