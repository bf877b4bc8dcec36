/* Sorting keys for a caller that has memory to lend: fresh pages cost as much as a pass does. */
#ifndef OT_MORTON_ORDER_H
#define OT_MORTON_ORDER_H

#include <orthant/morton.h>

/* As ot_morton_sort(). `scratch` has 12 bytes a key, aligned as keys are. */
ot_status ot_morton_sort_in(void *scratch, ot_morton_keys *keys, uint32_t *order, const ot_run *run,
                            ot_error *err);

/* Likewise, but leaves the keys where they are, which is faster. */
ot_status ot_morton_order_in(void *scratch, const ot_morton_keys *keys, uint32_t *order,
                             const ot_run *run, ot_error *err);

#endif
