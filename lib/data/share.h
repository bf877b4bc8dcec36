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
} ot_axis_share;

typedef struct {
    ot_axis_share axes[3];
} ot_share;

/* How to deal. Ranks are numbered with x fastest. An axis with one rank has no halo. */
typedef struct {
    size_t ranks[3], tile[3], halo;
} ot_deal;

ot_share ot_share_of(const ot_frame *frame, const ot_deal *deal, int rank);

/* That of a rank which is alone. */
ot_share ot_share_all(const ot_frame *frame);

/* SIZE_MAX if it overflows. */
size_t ot_share_nodes(const ot_share *share);

static inline size_t ot_whole_index(const ot_axis_share *axis, size_t held)
{
    if (axis->ranks == 1)
        return held;
    size_t pitch = axis->tile + 2 * axis->halo, padded = held + (axis->rank ? 0 : axis->halo);
    return (padded / pitch * axis->ranks + axis->rank) * axis->tile + padded % pitch - axis->halo;
}

/* SIZE_MAX if the rank does not hold it, even in a halo. */
size_t ot_held_index(const ot_axis_share *axis, size_t whole);

/* The rank, along this axis, whose tile the index is in. */
static inline size_t ot_owner_of(const ot_axis_share *axis, size_t whole)
{
    return whole / axis->tile % axis->ranks;
}

static inline bool ot_is_in_halo(const ot_axis_share *axis, size_t held)
{
    return axis->halo > 0 && ot_owner_of(axis, ot_whole_index(axis, held)) != axis->rank;
}

#endif
