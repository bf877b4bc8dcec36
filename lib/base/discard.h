/* Giving back the part of an array that has been used up, while the rest is still needed. */
#ifndef OT_BASE_DISCARD_H
#define OT_BASE_DISCARD_H

#include <orthant/base.h>

/* The first `used` bytes will not be read again, and lose their values. `used_before` is what the
 * last call was told, or 0. The array is still freed as usual. */
void ot_discard_front(char *array, size_t used_before, size_t used);

#endif
