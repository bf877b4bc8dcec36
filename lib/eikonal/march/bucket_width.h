/* The width of the buckets in a march with the adjacent stencil. It follows the front, so that each
 * bucket holds some dozens of nodes, and few of them need an eager update.
 *
 * Invariant: at any width, a far node that could settle before the next batch is updated eagerly.
 * So the width decides the speed, and among the times only the order of near ties. */
#ifndef OT_EIKONAL_MARCH_BUCKET_WIDTH_H
#define OT_EIKONAL_MARCH_BUCKET_WIDTH_H

#include "eikonal/march/node_state.h"
#include "eikonal/medium.h"

typedef struct {
    double width;
    double guard; /* how far short of a bucket's end settling stops */
    /* A far node with a lesser state might cross the guard, and cannot wait. */
    ot_node_state least_lazy;
    bool none_is_eager;

    /* Since the last review. */
    size_t buckets, settled;
    size_t late;      /* of those settled, how many belonged well before their bucket */
    size_t eager;     /* estimates made on the spot */
    size_t eager_far; /* of those, how many were of far nodes */
} ot_bucket_width;

ot_bucket_width ot_bucket_width_start(const ot_medium *medium);

/* Another width costs an estimate for each of the `queued` nodes, so a review is due only when the
 * work since the last one pays for that. It cannot wait for the end of a bucket that is overrun:
 * the front has come to speeds so much higher that it might cross them all in this bucket. */
bool ot_bucket_width_is_due(const ot_bucket_width *control, size_t queued);
bool ot_bucket_width_is_overrun(const ot_bucket_width *control, size_t queued);

/* Sets the width afresh. True if the front must be filed anew, as it must after an overrun. */
bool ot_bucket_width_review(ot_bucket_width *control, const ot_medium *medium, size_t queued);

#endif
