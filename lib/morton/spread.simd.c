/* Encoding a vector of points at a time: scale, round down, and spread the bits by deposit, or by
 * shifts and masks. It divides, since a reciprocal would put points on a box's face into the box
 * below. */
#include "base/lanes.h"
#include "morton/codec.h"

/* A block's cell numbers stay in the first-level cache. The fetch is 2 KB ahead, as in
 * bound.simd.c. */
enum { LANES = OT_F64_LANES, BLOCK = 64, FETCH_AHEAD = 256 };

typedef uint64_t bit_lanes __attribute__((vector_size(OT_VECTOR_BYTES)));

typedef struct {
    ot_f64v lo, hi, divisor;
} scaling;

/* Scales to [0, 1], and clears the lanes of `inside` whose coordinate is not. */
OT_INLINE ot_f64v to_unit(ot_f64v x, ot_i64v *inside, scaling by)
{
    *inside &= (x >= by.lo) & (x <= by.hi);
    return (x - by.lo) / by.divisor;
}

/* Which of `cells` cells holds `*unit`, which becomes its place within that cell. The top face
 * stays at 1, and so in the last cell of every piece. Adding 2^52 leaves the nearest integer in
 * the lowest bits. */
OT_INLINE bit_lanes take_cell(ot_f64v *unit, double cells)
{
    ot_f64v scaled = *unit * cells, capped = ot_f64v_min(scaled, ot_f64v_all(cells - 1));
#ifdef __AVX2__
    bit_lanes below = (bit_lanes)(_mm256_floor_pd(capped) + 0x1p52);
#else
    ot_f64v nearest = capped + 0x1p52;
    bit_lanes below = (bit_lanes)nearest + (bit_lanes)(nearest - 0x1p52 > capped);
#endif
    *unit = scaled - ((ot_f64v)below - 0x1p52);
    return below & UINT32_MAX;
}

OT_INLINE bit_lanes spread(bit_lanes bits, const ot_morton_codec *codec, int dim)
{
    OT_UNROLL(5)
    for (int step = OT_SPREAD_STEPS - 1; step >= 0; step--)
        if (ot_morton_needs_step(dim, step))
            bits = (bits | bits << ((dim - 1) << step)) & codec->masks[step];
    return bits;
}

/* The coordinates of LANES points fill `dim` vectors, whose lanes keep their axes. */
static void lay_out_scalings(scaling *scalings, const ot_morton_codec *codec)
{
    for (int v = 0, axis = 0; v < codec->dim; v++) {
        for (int lane = 0; lane < LANES; lane++, axis = axis + 1 < codec->dim ? axis + 1 : 0) {
            scalings[v].lo[lane] = codec->domain.lo[axis];
            scalings[v].hi[lane] = codec->domain.hi[axis];
            scalings[v].divisor[lane] = codec->divisor[axis];
        }
    }
}

OT_INLINE bool find_cells(uint64_t *restrict cells, const double *points, size_t count,
                          const scaling *scalings, double cells_a_side, int dim)
{
    ot_i64v inside = ~(ot_i64v){0};
    for (; count > 0; count -= LANES) {
        OT_UNROLL(3)
        for (int v = 0; v < dim; v++, points += LANES, cells += LANES) {
            __builtin_prefetch(points + FETCH_AHEAD);
            ot_f64v unit = to_unit(ot_f64v_load(points), &inside, scalings[v]);
            bit_lanes cell = take_cell(&unit, cells_a_side);
            memcpy(cells, &cell, sizeof cell);
        }
    }
    return ot_i64v_bits(~inside) == 0;
}

#ifdef __BMI2__
/* Before Zen 3, AMD's bit deposit takes hundreds of cycles. */
OT_INLINE bool deposit_cells(uint64_t *restrict keys, const uint64_t *cells, size_t count,
                             const ot_morton_codec *restrict codec, int dim)
{
    if (__builtin_cpu_is("amdfam15h") || __builtin_cpu_is("amdfam17h"))
        return false;
    OT_UNROLL(4)
    for (size_t i = 0; i < count; i++, cells += dim) {
        uint64_t key = 0;
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++)
            key |= _pdep_u64(cells[axis], codec->masks[0] << codec->place[axis]);
        keys[i] = key;
    }
    return true;
}
#endif

OT_INLINE void interleave_cells(uint64_t *restrict keys, uint64_t *cells, size_t count,
                                const ot_morton_codec *restrict codec, int dim)
{
#ifdef __BMI2__
    if (deposit_cells(keys, cells, count, codec, dim))
        return;
#endif
    for (size_t i = 0; i < count * (size_t)dim; i += LANES) {
        bit_lanes bits;
        memcpy(&bits, cells + i, sizeof bits);
        bits = spread(bits, codec, dim);
        memcpy(cells + i, &bits, sizeof bits);
    }
    for (size_t i = 0; i < count; i++, cells += dim) {
        uint64_t key = 0;
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++)
            key |= cells[axis] << codec->place[axis];
        keys[i] = key;
    }
}

/* Whole vectors of keys that are one piece. Short passes over a block overlap in the processor
 * far better than one long chain for each point. */
OT_INLINE bool encode_shallow(uint64_t *keys, const double *points, size_t count,
                              const ot_morton_codec *codec, int dim)
{
    scaling scalings[OT_MORTON_MAX_DIM] = {0};
    uint64_t cells[BLOCK * OT_MORTON_MAX_DIM] = {0};
    double cells_a_side = ldexp(1, codec->level);
    lay_out_scalings(scalings, codec);
    for (size_t first = 0; first < count; first += BLOCK) {
        size_t size = ot_size_min(BLOCK, count - first);
        if (!find_cells(cells, points + first * (size_t)dim, size, scalings, cells_a_side, dim))
            return false;
        interleave_cells(keys + first, cells, size, codec, dim);
    }
    return true;
}

/* Up to one vector of keys of any depth. */
static bool encode_few(uint64_t *keys, const double *points, size_t count,
                       const ot_morton_codec *codec)
{
    int dim = codec->dim, most = ot_morton_piece_levels(dim);
    ot_i64v inside = ~(ot_i64v){0};
    ot_f64v units[OT_MORTON_MAX_DIM];
    uint32_t places[LANES];
    for (size_t lane = 0; lane < LANES; lane++)
        places[lane] = (uint32_t)(ot_size_min(lane, count - 1) * (size_t)dim);
    for (int axis = 0; axis < dim; axis++) {
        scaling by = {ot_f64v_all(codec->domain.lo[axis]), ot_f64v_all(codec->domain.hi[axis]),
                      ot_f64v_all(codec->divisor[axis])};
        units[axis] = to_unit(ot_f64v_gather(points + axis, places), &inside, by);
    }

    memset(keys, 0, count * codec->words * sizeof *keys);
    for (int left = codec->level; left > 0;) {
        int levels = left < most ? left : most;
        double cells = (double)(INT64_C(1) << levels);
        bit_lanes piece = {0};
        for (int axis = 0; axis < dim; axis++)
            piece |= spread(take_cell(&units[axis], cells), codec, dim) << codec->place[axis];
        left -= levels;
        for (size_t lane = 0; lane < count; lane++)
            ot_words_set_bits(keys + lane * codec->words, codec->words, left * dim, piece[lane]);
    }
    return ot_i64v_bits(~inside) == 0;
}

bool OT_SIMD(ot_morton_spread)(uint64_t *keys, const double *points, size_t count,
                               const ot_morton_codec *codec)
{
    int dim = codec->dim;
    size_t done = codec->level <= ot_morton_piece_levels(dim) ? count - count % LANES : 0;
    bool inside = OT_WITH_DIM(dim, encode_shallow, keys, points, done, codec);
    for (; inside && done < count; done += LANES)
        inside = encode_few(keys + done * codec->words, points + done * (size_t)dim,
                            ot_size_min(count - done, LANES), codec);
    return inside;
}
