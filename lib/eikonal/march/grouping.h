/* Bringing places together that lie near each other in the bricks. */
#ifndef OT_EIKONAL_MARCH_GROUPING_H
#define OT_EIKONAL_MARCH_GROUPING_H

#include "base/memory.h"

/* Scratch space. Start from zero. */
typedef struct {
    ot_ids grouped, counts;
} ot_grouping;

/* Sorts places, all below `limit`, by their leading bits alone, into groups of some dozens. It
 * exchanges their memory for the grouping's. False if memory runs out. */
bool ot_group(ot_ids *places, size_t limit, bool descending, ot_grouping *scratch);
void ot_grouping_free(ot_grouping *scratch);

#endif
