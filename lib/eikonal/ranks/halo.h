/* Keeping a rank's halo up to date. A node there is never tried. It settles, and wakes its
 * neighbours, when its owner says so between the halves of a step: just as if another thread had
 * tried it. */
#ifndef OT_EIKONAL_RANKS_HALO_H
#define OT_EIKONAL_RANKS_HALO_H

#include "eikonal/march/events.h"

enum { OT_DIRECTIONS = 27 };

typedef struct {
    uint64_t node; /* of the whole grid */
    double time;
    int32_t label;
    int32_t wakes; /* or else it settles, with that time and label */
} ot_news;

typedef struct {
    const ot_bricks *bricks;
    signed char *sides[3];     /* by held index: -1 or 1 if the tile on that side holds it too */
    uint32_t (*borders)[3];    /* by brick and axis: a bit for each layer of it that has a side */
    int reader[OT_DIRECTIONS]; /* the neighbour whose tile lies that way */
    size_t count;
    struct ot_neighbour {
        int rank;
        OT_ARRAY(ot_news) outgoing;
        ot_news *incoming;
    } neighbours[OT_MOST_PEERS];
} ot_halo;

/* These three return false if memory runs out. Free the halo even then. */
bool ot_halo_open(ot_halo *halo, const ot_bricks *bricks);

/* Notes what the neighbours must be told of a worker's tries. */
bool ot_halo_post(ot_halo *halo, const ot_march_worker *worker);

/* Tells them, and adds their news to the worker's outcomes. Every rank must call it in every step,
 * after a failure with NULL for the worker. */
bool ot_halo_exchange(ot_halo *halo, ot_march_worker *worker);

void ot_halo_free(ot_halo *halo);

#endif
