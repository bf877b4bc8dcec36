/* One rank's share of a grid whose tiles are dealt out in turn along each axis (Mauch, section
 * 5.10). Laid side by side, each with its halo of other ranks' nodes, a rank's tiles make a smaller
 * grid. An index is `whole` in the one and `held` in the other. */
#ifndef OT_DATA_SHARE_H
#define OT_DATA_SHARE_H

#include <orthant/grid.h>

typedef struct {
    size_t whole, held; /* nodes; a rank may hold none */
    size_t tile, halo;  /* a tile is at least two halos long */
    size_t ranks, rank; /* along this axis */
    size_t first;       /* of a window */
} ot_axis_share;

typedef struct {
    ot_axis_share axes[3];
} ot_share;

/* How to deal. Ranks are numbered with x fastest. An axis with one rank has no halo. */
typedef struct {
    size_t ranks[3], tile[3], halo;
} ot_block_cyclic;

ot_share ot_share_of(const ot_frame *frame, const ot_block_cyclic *deal, int rank);

/* That of a rank which is alone. */
ot_share ot_share_all(const ot_frame *frame);

/* A box of nodes and no more, from `first` to `last`. */
ot_share ot_share_window(const ot_frame *frame, const size_t first[3], const size_t last[3]);

/* The whole grid's frame, padded, with the sizes that are held. */
ot_frame ot_share_frame(const ot_share *share, const ot_frame *whole);

/* SIZE_MAX if it overflows. */
size_t ot_share_nodes(const ot_share *share);

static inline size_t ot_whole_index(const ot_axis_share *axis, size_t held)
{
    if (axis->ranks == 1)
        return axis->first + held;
    size_t pitch = axis->tile + 2 * axis->halo, padded = held + (axis->rank ? 0 : axis->halo);
    return (padded / pitch * axis->ranks + axis->rank) * axis->tile + padded % pitch - axis->halo;
}

/* SIZE_MAX if the rank does not hold it, even in a halo. */
size_t ot_held_index(const ot_axis_share *axis, size_t whole);

/* 0 in the rank's own tiles, and from 1 up through the layers of a halo. */
size_t ot_halo_depth(const ot_axis_share *axis, size_t held);

#endif
