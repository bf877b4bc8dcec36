/* What encoding and decoding share: the scaling to the unit cube, and the moving of bits. */
#ifndef OT_MORTON_CODEC_H
#define OT_MORTON_CODEC_H

#include "base/simd.h"
#include "morton/keys.h"

/* Bits are spread in steps that move groups of 16, 8, 4, 2 and 1. */
enum { OT_SPREAD_STEPS = 5 };

typedef struct {
    ot_morton_domain domain;
    int dim, level;
    size_t words;
    double side[OT_MORTON_MAX_DIM];
    double divisor[OT_MORTON_MAX_DIM]; /* the side, or 1 where there is none */
    int place[OT_MORTON_MAX_DIM];      /* of an axis's bit in each group */
    /* Where an axis's bits lie while they are together in groups of 2^step. */
    uint64_t masks[OT_SPREAD_STEPS + 1];
} ot_morton_codec;

/* Checks that the keys, the table and the domain go together. */
ot_status ot_morton_codec_make(ot_morton_codec *codec, const ot_morton_keys *keys,
                               const ot_table *table, const ot_morton_domain *domain,
                               const ot_morton_options *options, ot_error *err);

/* How many levels are interleaved at a time. Deeper keys are put together from such pieces. */
static inline int ot_morton_piece_levels(int dim)
{
    return dim > 1 ? 64 / dim : 1 << OT_SPREAD_STEPS;
}

static inline bool ot_morton_needs_step(int dim, int step)
{
    return dim > 1 && 1 << step < ot_morton_piece_levels(dim);
}

/* False if a point is outside the domain. */
typedef bool ot_morton_encoder(uint64_t *keys, const double *points, size_t count,
                               const ot_morton_codec *codec);
OT_SIMD_DECLARE(ot_morton_encoder, ot_morton_spread);

typedef void ot_morton_bounder(ot_morton_domain *domain, const double *points, size_t count);
OT_SIMD_DECLARE(ot_morton_bounder, ot_morton_bound);

#endif
