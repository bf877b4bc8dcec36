/* Between the Morton key of a box and its Hilbert key, in place. */
#ifndef OT_MORTON_HILBERT_H
#define OT_MORTON_HILBERT_H

#include <orthant/morton.h>

typedef void ot_hilbert_converter(uint64_t *keys, size_t count, int dim, int level);

/* The second gives the same keys as the first, and in 2-D and 3-D is much faster. */
ot_hilbert_converter ot_hilbert_from_morton, ot_hilbert_from_morton_by_table;
ot_hilbert_converter ot_morton_from_hilbert;

#endif
