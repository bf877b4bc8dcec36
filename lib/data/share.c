#include "data/share.h"

#include "base/memory.h"
#include "data/frame.h"

static size_t count_held(const ot_axis_share *axis)
{
    if (axis->ranks == 1)
        return axis->whole;
    size_t tiles = ot_pieces(axis->whole, axis->tile);
    if (axis->rank >= tiles)
        return 0;
    size_t last = tiles - 1 - (tiles - 1 - axis->rank) % axis->ranks;
    size_t end = ot_size_min(axis->whole, (last + 1) * axis->tile + axis->halo);
    return ot_held_index(axis, end - 1) + 1;
}

ot_share ot_share_of(const ot_frame *frame, const ot_block_cyclic *deal, int rank)
{
    ot_frame padded = ot_frame_padded(frame);
    ot_share share;
    size_t rest = (size_t)rank;
    for (int axis = 0; axis < 3; axis++) {
        size_t ranks = deal->ranks[axis];
        share.axes[axis] = (ot_axis_share){.whole = padded.size[axis],
                                           .tile = ranks > 1 ? deal->tile[axis] : padded.size[axis],
                                           .halo = ranks > 1 ? deal->halo : 0,
                                           .ranks = ranks,
                                           .rank = rest % ranks};
        share.axes[axis].held = count_held(&share.axes[axis]);
        rest /= ranks;
    }
    return share;
}

ot_share ot_share_all(const ot_frame *frame)
{
    return ot_share_of(frame, &(ot_block_cyclic){.ranks = {1, 1, 1}}, 0);
}

ot_share ot_share_window(const ot_frame *frame, const size_t first[3], const size_t last[3])
{
    ot_share share = ot_share_all(frame);
    for (int axis = 0; axis < 3; axis++) {
        share.axes[axis].first = first[axis];
        share.axes[axis].held = last[axis] - first[axis] + 1;
    }
    return share;
}

ot_frame ot_share_frame(const ot_share *share, const ot_frame *whole)
{
    ot_frame held = ot_frame_padded(whole);
    for (int axis = 0; axis < 3; axis++)
        held.size[axis] = share->axes[axis].held;
    return held;
}

size_t ot_share_nodes(const ot_share *share)
{
    const ot_axis_share *axes = share->axes;
    return ot_size_product(ot_size_product(axes[0].held, axes[1].held), axes[2].held);
}

size_t ot_held_index(const ot_axis_share *axis, size_t whole)
{
    if (axis->ranks == 1)
        return whole - axis->first < axis->held ? whole - axis->first : SIZE_MAX;
    size_t first = axis->rank * axis->tile, period = axis->ranks * axis->tile;
    if (whole >= axis->whole || whole + axis->halo < first)
        return SIZE_MAX;
    size_t from_halo = whole + axis->halo - first, pitch = axis->tile + 2 * axis->halo;
    size_t tile = from_halo / period, inner = from_halo % period;
    if (inner >= pitch || first + tile * period >= axis->whole)
        return SIZE_MAX;
    return tile * pitch + inner - (axis->rank ? 0 : axis->halo);
}

size_t ot_halo_depth(const ot_axis_share *axis, size_t held)
{
    if (axis->halo == 0)
        return 0;
    size_t inner = (held + (axis->rank ? 0 : axis->halo)) % (axis->tile + 2 * axis->halo);
    size_t end = axis->halo + axis->tile;
    return inner < axis->halo ? axis->halo - inner : inner < end ? 0 : inner - end + 1;
}
