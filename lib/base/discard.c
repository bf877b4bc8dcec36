#include "base/discard.h"

#include <sys/mman.h>

enum { GRANULE = 1 << 16 }; /* a whole number of pages */

void ot_discard_front(char *array, size_t used_before, size_t used)
{
    size_t skipped = -(uintptr_t)array % GRANULE;
    size_t first = used_before > skipped ? (used_before - skipped) / GRANULE : 0;
    size_t end = used > skipped ? (used - skipped) / GRANULE : 0;
    if (end > first)
        madvise(array + skipped + first * GRANULE, (end - first) * GRANULE, MADV_DONTNEED);
}
