/* The three ways to put a march's events in order. An event is a place, with a time as its key. */
#ifndef OT_EIKONAL_MARCH_ORDERING_H
#define OT_EIKONAL_MARCH_ORDERING_H

#include "base/bucket_queue.h"

typedef struct {
    double width; /* events this close in time cannot affect each other */

    ot_heap entries;       /* a heap for fmm, a plain list for mcc */
    double least;          /* mcc: of the keys in the list */
    ot_bucket_queue queue; /* cells */

    /* What the last take gave. Their keys lie from `clock` to `horizon`, and all others come later.
     */
    ot_ids due;
    double clock, horizon;
} ot_agenda;

/* Where a step starts: at a bucket of the queue, or without one at the key `origin`. */
typedef ot_bucket_mark ot_step_mark;

/* Events may be spread over several agendas. If each takes at the earliest of their next marks, the
 * steps are those of one agenda that holds them all. An empty agenda's mark is infinite.
 * False means that memory has run out. */
typedef struct ot_ordering {
    ot_method method;
    bool (*open)(ot_agenda *agenda, double first_key);
    bool (*add)(ot_agenda *agenda, const ot_heap_entry *events, size_t count);
    ot_step_mark (*next)(const ot_agenda *agenda);
    bool (*take)(ot_agenda *agenda, ot_step_mark mark);
} ot_ordering;

enum { OT_FMM, OT_MCC, OT_CELLS, OT_ORDERINGS };
extern const ot_ordering ot_orderings[OT_ORDERINGS];

void ot_agenda_free(ot_agenda *agenda);

#endif
