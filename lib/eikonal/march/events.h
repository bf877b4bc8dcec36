/* The events of a march with the adjacent-diagonal stencil.
 *
 * With this stencil a node comes at least `gap` times its slowness after every neighbour that it
 * depends on (Mauch, section 5.4). So once all nodes before the clock are settled, an estimate
 * that is no further ahead than that is correct. Rather than estimate a node afresh for each
 * neighbour that settles, the march leaves it alone until the earliest time that it could have,
 * when one try is mostly enough. That makes two kinds of event:
 *
 * - an open node is tried; it settles, or is queued again;
 * - a settled node's time comes, and it wakes the neighbours that listen.
 *
 * A step first tries all that are due, writing no time, and then writes and wakes. What a node gets
 * thus depends neither on the order within a step, nor on who handles an event, nor on how often
 * (section 5.10). */
#ifndef OT_EIKONAL_MARCH_EVENTS_H
#define OT_EIKONAL_MARCH_EVENTS_H

#include "eikonal/march/ordering.h"
#include "eikonal/update/batch.h"

/* What all workers of a march go by. */
typedef struct {
    ot_scheme scheme;
    const ot_ordering *ordering;
    double width; /* of a step */
    /* Distances, which a node's slowness turns into times. */
    double gap;
    double slack; /* the most that a time falls short of its estimate, as far as the order goes */
} ot_event_rules;

/* What came of trying some events. */
typedef struct {
    size_t settled_count, waker_count;
    uint32_t settled[OT_UPDATE_SIZE], wakers[OT_UPDATE_SIZE];
    double times[OT_UPDATE_SIZE];
    int32_t labels[OT_UPDATE_SIZE];
} ot_event_outcome;

/* The events that follow from a worker's tries go to its own agenda. Start from zero. */
typedef struct {
    ot_agenda agenda;
    OT_ARRAY(ot_event_outcome) outcomes; /* of this step */
    size_t settled;                      /* in all steps; a few nodes count twice */
} ot_march_worker;

ot_event_rules ot_rules_of(ot_bricks *bricks, const ot_ordering *ordering);

/* Turns the bricks' seeds into the first events, and returns their least key. */
double ot_events_sow(const ot_event_rules *rules);

/* The first half of a step, for up to OT_UPDATE_SIZE events that are due in any agenda. The
 * worker's own must have taken this step. `ahead` are the events likely to come next. False if
 * memory runs out, here and below. */
bool ot_events_try(ot_march_worker *worker, const ot_event_rules *rules, const uint32_t *due,
                   size_t count, ot_lookahead ahead);

/* The second half, once all workers are through the first. */
bool ot_events_settle(ot_march_worker *worker, const ot_event_rules *rules);

void ot_worker_free(ot_march_worker *worker);

#endif
