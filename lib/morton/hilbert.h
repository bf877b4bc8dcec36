/* Between the Morton key of a box and its Hilbert key, in place. */
#ifndef OT_MORTON_HILBERT_H
#define OT_MORTON_HILBERT_H

#include <orthant/morton.h>

#include "base/simd.h"

typedef void ot_hilbert_converter(uint64_t *keys, size_t count, int dim, int level);

ot_hilbert_converter ot_hilbert_from_morton, ot_morton_from_hilbert;

/* As ot_hilbert_from_morton(), much faster, for keys of one word. */
OT_SIMD_DECLARE(ot_hilbert_converter, ot_hilbert_sliced);

#endif
