/* Skilling's method on hundreds of keys at once, by bit slicing: the keys are transposed so that
 * one vector holds the same bit of all of them, and his branches become masks. */
#include "base/arithmetic.h"
#include "base/lanes.h"
#include "morton/hilbert.h"

enum { BITS = 64, BLOCK = BITS * OT_F64_LANES };

typedef uint64_t plane __attribute__((vector_size(OT_VECTOR_BYTES)));

/* In each lane, bit j of row i changes places with bit i of row j. */
static void transpose(plane *rows)
{
    uint64_t mask = UINT32_MAX;
    OT_UNROLL(6)
    for (int half = BITS / 2; half > 0; half /= 2) {
        for (int first = 0; first < BITS; first += 2 * half) {
            for (int row = first; row < first + half; row++) {
                plane differ = (rows[row] >> half ^ rows[row + half]) & mask;
                rows[row] ^= differ << half;
                rows[row + half] ^= differ;
            }
        }
        mask ^= mask << half / 2;
    }
}

/* A level has `dim` planes, the first axis's last. Where an axis has its bit set, the first axis is
 * inverted in all lower levels; elsewhere the two are exchanged there. */
OT_INLINE void turn(plane *planes, int level, int dim)
{
    int top = dim - 1;
    for (int upper = (level - 1) * dim; upper > 0; upper -= dim) {
        plane set[OT_MORTON_MAX_DIM];
        OT_UNROLL(3)
        for (int bit = 0; bit < dim; bit++)
            set[bit] = planes[upper + bit];
        for (plane *lower = planes; lower < planes + upper; lower += dim) {
            plane first = lower[top] ^ planes[upper + top];
            OT_UNROLL(3)
            for (int bit = top - 1; bit >= 0; bit--) {
                plane differ = (first ^ lower[bit]) & ~set[bit];
                lower[bit] ^= differ;
                first ^= differ ^ set[bit];
            }
            lower[top] = first;
        }
    }
    for (int bit = level * dim - 1; bit > 0; bit--) /* undoes the Gray code */
        planes[bit - 1] ^= planes[bit];
}

void OT_SIMD(ot_hilbert_sliced)(uint64_t *keys, size_t count, int dim, int level)
{
    plane planes[BITS] = {0};
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t bytes = ot_size_min(BLOCK, count - first) * sizeof *keys;
        memcpy(planes, keys + first, bytes);
        transpose(planes);
        OT_WITH_DIM(dim, turn, planes, level);
        transpose(planes);
        memcpy(keys + first, planes, bytes);
    }
}
