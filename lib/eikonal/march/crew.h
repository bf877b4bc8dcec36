/* Threads that visit the buckets of a march with the adjacent stencil together.
 *
 * Each hand has a bucket queue of its own, and all take the same bucket. A visit has phases, and
 * none reads what it writes: the times are worked out; those of the nodes that are alone are
 * written; and the nodes around them are estimated. The few nodes whose order matters go to the
 * march's near queue, by place. So the result does not depend on the number of hands. */
#ifndef OT_EIKONAL_MARCH_CREW_H
#define OT_EIKONAL_MARCH_CREW_H

#include "eikonal/march/adjacent.h"
#include "eikonal/march/near_queue.h"

typedef struct ot_crew ot_crew;

/* Whether a march's buckets are large enough to share. It goes by the problem alone. */
bool ot_crew_suits(const ot_bricks *bricks);

/* The first hand has the march's own queue. NULL, or false below, if memory runs out. */
ot_crew *ot_crew_create(const ot_scheme *scheme, ot_bucket_queue *queue);
void ot_crew_free(ot_crew *crew);

/* Empties the other hands' queues into `places`, and makes them anew. */
bool ot_crew_reopen(ot_crew *crew, ot_ids *places, double first_key, double width);

/* Takes the next bucket and puts its far nodes in the near stage. Counts the entries off. */
bool ot_crew_take(ot_crew *crew, ot_bucket_width *control, size_t *waiting);

/* Settles those that are alone, and appends the others to `arriving`. */
bool ot_crew_visit(ot_crew *crew, ot_bucket_width *control, double horizon, double *earliest,
                   ot_near_nodes *arriving);

/* ot_file_changed() for the neighbours of those, and for `changed`. */
bool ot_crew_file(ot_crew *crew, ot_ids *changed, size_t *waiting);

#endif
