/* Sorting the ids that one query found, which are distinct and mostly few. They are bare 32-bit
 * numbers, a third of what base/sort/sort.h would move. */
#ifndef OT_ORQ_SORT_IDS_H
#define OT_ORQ_SORT_IDS_H

#include "orq/index.h"

/* Writes `count` ids, all below `limit`, to `to` in ascending order, and may scribble on one more.
 * `from` is used up, with OT_ORQ_PADDING items past its end. */
typedef void ot_orq_id_sorter(uint32_t *to, uint32_t *from, size_t count, size_t limit);

OT_SIMD_DECLARE(ot_orq_id_sorter, ot_orq_sort_ids);

#endif
