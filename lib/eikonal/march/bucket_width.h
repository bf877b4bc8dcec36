/* The width of the cells in a march with the adjacent stencil. It follows the front, so that each
 * cell holds some dozens of nodes, and few of them have to be looked at on the spot. */
#ifndef OT_EIKONAL_MARCH_BUCKET_WIDTH_H
#define OT_EIKONAL_MARCH_BUCKET_WIDTH_H

#include "eikonal/medium.h"
#include "eikonal/march/node_state.h"

typedef struct {
    double width;
    double guard;      /* how far short of a cell's end settling stops */
    ot_slot unhurried; /* a far node with a lesser slot might cross the guard, and cannot wait */
    bool none_hurries;

    /* Since the last review. */
    size_t cells, settled;
    size_t late;       /* of those settled, how many belonged well before their cell */
    size_t hurried;    /* estimates made on the spot */
    size_t overtaking; /* of those, how many were of far nodes */
} ot_pace;

ot_pace ot_first_pace(const ot_medium *medium);

/* Another pace costs an estimate for each of the `queued` nodes, so a review is due only when the
 * work since the last one pays for that. It cannot wait for the end of a cell that is overrun: the
 * front has come to ground so much faster that it might cross all of it in this cell. */
bool ot_pace_is_due(const ot_pace *pace, size_t queued);
bool ot_pace_is_overrun(const ot_pace *pace, size_t queued);

/* Sets the pace afresh. True if the front must be filed anew, as it must if the cell is overrun. */
bool ot_pace_review(ot_pace *pace, const ot_medium *medium, size_t queued);

#endif
