/* The order of keys of any width, for when the keys themselves need not move. It takes less time
 * and memory than ot_sort(). */
#ifndef OT_BASE_SORT_ARGSORT_H
#define OT_BASE_SORT_ARGSORT_H

#include <orthant/base.h>

/* Lists the keys' places in `order`, least key first, and equal ones as they come. A key is `width`
 * words, the least significant first, and there are fewer than 2^32. `scratch` has a word for each.
 * False if memory runs out. */
bool ot_argsort(uint32_t *order, const uint64_t *keys, size_t width, size_t count,
                uint64_t *scratch, int threads);

#endif
