#include "eikonal/ranks/halo.h"

/* News goes in parcels of a fixed size, so that receiving it needs no more memory. */
enum { PARCEL = 4096 };

/* In place of a side. A known node there wakes its neighbours unbidden, and that is no news. */
enum { IN_HALO = 2 };

static signed char side_of(const ot_axis_share *axis, size_t held)
{
    size_t whole = ot_whole_index(axis, held), inner = whole % axis->tile, first = whole - inner;
    if (ot_halo_depth(axis, held) > 0)
        return IN_HALO;
    if (inner < axis->halo)
        return first > 0 ? -1 : 0;
    return inner >= axis->tile - axis->halo && first + axis->tile < axis->whole ? 1 : 0;
}

/* A direction is a digit of 0, 1 or 2 for each axis. */
static int rank_towards(const ot_share *share, int direction)
{
    size_t rank = 0, weight = 1;
    for (const ot_axis_share *axis = share->axes; axis < share->axes + 3; axis++, direction /= 3) {
        rank += (axis->rank + axis->ranks - 1 + (size_t)(direction % 3)) % axis->ranks * weight;
        weight *= axis->ranks;
    }
    return (int)rank;
}

static void mark_borders(ot_halo *halo, size_t brick)
{
    const ot_bricks *bricks = halo->bricks;
    ot_index corner = ot_index_at(bricks, (uint32_t)(brick * OT_BRICK));
    for (int axis = 0; axis < 3; axis++) {
        uint32_t layers = 0;
        for (uint32_t layer = 0; layer < bricks->brick_size[axis]; layer++) {
            size_t held = (size_t)(corner.at[axis] + layer);
            if (held < bricks->medium->frame.size[axis] && halo->sides[axis][held] != 0)
                layers |= UINT32_C(1) << layer;
        }
        halo->borders[brick][axis] = layers;
    }
}

/* Spares most nodes the divisions that their index takes. */
OT_INLINE bool is_on_border(const ot_halo *halo, uint32_t place)
{
    const uint32_t *layers = halo->borders[place / OT_BRICK];
    const uint8_t *inner = halo->bricks->map->index[place % OT_BRICK];
    return (layers[0] >> inner[0] | layers[1] >> inner[1] | layers[2] >> inner[2]) & 1;
}

static bool meet_neighbours(ot_halo *halo, const ot_medium *medium)
{
    for (int direction = 0; direction < OT_DIRECTIONS; direction++) {
        int rank = rank_towards(&medium->share, direction);
        size_t index = 0;
        while (index < halo->count && halo->neighbours[index].rank != rank)
            index++;
        halo->reader[direction] = (int)index;
        if (index < halo->count || rank == medium->comm->rank)
            continue;
        halo->neighbours[halo->count++] =
            (struct ot_neighbour){.rank = rank, .incoming = ot_alloc(PARCEL, sizeof(ot_news))};
        if (!halo->neighbours[index].incoming)
            return false;
    }
    return true;
}

bool ot_halo_open(ot_halo *halo, const ot_bricks *bricks)
{
    *halo = (ot_halo){.bricks = bricks};
    if (!bricks->medium->comm)
        return true;
    for (int axis = 0; axis < 3; axis++) {
        const ot_axis_share *share = &bricks->medium->share.axes[axis];
        halo->sides[axis] = ot_alloc(share->held, sizeof *halo->sides[axis]);
        if (!halo->sides[axis])
            return false;
        for (size_t held = 0; held < share->held; held++)
            halo->sides[axis][held] = side_of(share, held);
    }
    halo->borders = ot_alloc(bricks->places / OT_BRICK, sizeof *halo->borders);
    for (size_t brick = 0; halo->borders && brick < bricks->places / OT_BRICK; brick++)
        mark_borders(halo, brick);
    return halo->borders && meet_neighbours(halo, bricks->medium);
}

/* A node by an edge or a corner goes to the tiles across each of the faces, and across any set. */
static bool post(ot_halo *halo, uint32_t place, ot_news news)
{
    static const int weights[] = {1, 3, 9};
    ot_index index = ot_index_at(halo->bricks, place);
    int faces = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (halo->sides[axis][index.at[axis]] == IN_HALO)
            return true;
        faces |= (halo->sides[axis][index.at[axis]] != 0) << axis;
    }
    for (int axis = 2; axis >= 0; axis--) {
        const ot_axis_share *share = &halo->bricks->medium->share.axes[axis];
        news.node = news.node * share->whole + ot_whole_index(share, (size_t)index.at[axis]);
    }
    for (int crossed = faces; crossed != 0; crossed = (crossed - 1) & faces) {
        int direction = OT_DIRECTIONS / 2;
        for (int axis = 0; axis < 3; axis++)
            direction += (crossed >> axis & 1) * halo->sides[axis][index.at[axis]] * weights[axis];
        if (!OT_PUSH(&halo->neighbours[halo->reader[direction]].outgoing, news))
            return false;
    }
    return true;
}

bool ot_halo_post(ot_halo *halo, const ot_march_worker *worker)
{
    const ot_bricks *bricks = halo->bricks;
    for (size_t index = 0; halo->count > 0 && index < worker->outcomes.count; index++) {
        const ot_event_outcome *tried = &worker->outcomes.items[index];
        for (size_t i = 0; i < tried->settled_count; i++)
            if (is_on_border(halo, tried->settled[i]) &&
                !post(halo, tried->settled[i],
                      (ot_news){.time = tried->times[i],
                                .label = bricks->labels ? tried->labels[i] : 0}))
                return false;
        for (size_t i = 0; i < tried->waker_count; i++)
            if (is_on_border(halo, tried->wakers[i]) &&
                !post(halo, tried->wakers[i], (ot_news){.wakes = true}))
                return false;
    }
    return true;
}

static uint32_t place_of_news(const ot_bricks *bricks, uint64_t node)
{
    ot_index index;
    for (int axis = 0; axis < 3; axis++) {
        const ot_axis_share *share = &bricks->medium->share.axes[axis];
        index.at[axis] = (ptrdiff_t)ot_held_index(share, node % share->whole);
        node /= share->whole;
    }
    return ot_place_of(bricks, index);
}

static bool take_news(ot_march_worker *worker, const ot_bricks *bricks, const ot_news *news,
                      size_t count)
{
    for (size_t first = 0; first < count; first += OT_UPDATE_SIZE) {
        if (!OT_RESERVE(&worker->outcomes, 1))
            return false;
        ot_event_outcome *told = &worker->outcomes.items[worker->outcomes.count++];
        told->settled_count = told->waker_count = 0;
        for (size_t i = first; i < ot_size_min(first + OT_UPDATE_SIZE, count); i++) {
            uint32_t place = place_of_news(bricks, news[i].node);
            if (news[i].wakes) {
                told->wakers[told->waker_count++] = place;
            } else {
                told->times[told->settled_count] = news[i].time;
                told->labels[told->settled_count] = news[i].label;
                told->settled[told->settled_count++] = place;
            }
        }
    }
    return true;
}

/* Two ranks go on for as long as one of them has sent a full parcel. */
bool ot_halo_exchange(ot_halo *halo, ot_march_worker *worker)
{
    ot_comm *comm = halo->bricks->medium->comm;
    struct ot_neighbour *talking[OT_MOST_PEERS];
    for (size_t i = 0; i < halo->count; i++)
        talking[i] = &halo->neighbours[i];
    bool has_memory = worker != NULL;
    for (size_t count = halo->count, going_on; count > 0; count = going_on) {
        ot_message messages[OT_MOST_PEERS];
        for (size_t i = 0; i < count; i++) {
            struct ot_neighbour *other = talking[i];
            size_t size = ot_size_min(PARCEL, other->outgoing.count);
            other->outgoing.count -= size;
            messages[i] = (ot_message){other->rank,
                                       size ? other->outgoing.items + other->outgoing.count : NULL,
                                       other->incoming,
                                       size,
                                       0,
                                       PARCEL};
        }
        comm->exchange(comm, messages, count, sizeof(ot_news));
        going_on = 0;
        for (size_t i = 0; i < count; i++) {
            has_memory = has_memory && take_news(worker, halo->bricks, messages[i].received,
                                                 messages[i].received_count);
            if (messages[i].sent_count == PARCEL || messages[i].received_count == PARCEL)
                talking[going_on++] = talking[i];
        }
    }
    return has_memory;
}

void ot_halo_free(ot_halo *halo)
{
    for (int axis = 0; axis < 3; axis++)
        ot_free(halo->sides[axis]);
    ot_free(halo->borders);
    for (size_t i = 0; i < halo->count; i++) {
        ot_free(halo->neighbours[i].outgoing.items);
        ot_free(halo->neighbours[i].incoming);
    }
}
