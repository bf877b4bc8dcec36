/* Encoding a vector of points at a time: scale, round down, and spread the bits by shifts and
 * masks. It divides, since a reciprocal would put points on a box's face into the box below. */
#include "base/lanes.h"
#include "morton/codec.h"

enum { LANES = OT_F64_LANES, FETCH_AHEAD = 256 };

typedef uint64_t bit_lanes __attribute__((vector_size(OT_VECTOR_BYTES)));

OT_INLINE ot_f64v load_axis(const double *points, int dim, int axis)
{
    uint32_t places[LANES];
    for (int lane = 0; lane < LANES; lane++)
        places[lane] = (uint32_t)(lane * dim);
    return ot_f64v_gather(points + axis, places);
}

/* Scales to [0, 1], and clears the lanes of `inside` whose point is not. */
OT_INLINE ot_f64v to_unit(ot_f64v x, ot_i64v *inside, const ot_morton_codec *codec, int axis)
{
    *inside &= (x >= codec->domain.lo[axis]) & (x <= codec->domain.hi[axis]);
    return (x - codec->domain.lo[axis]) / codec->divisor[axis];
}

/* Which of `cells` cells holds `*unit`, which becomes its place within that cell. The top face
 * stays at 1, and so in the last cell of every piece. */
OT_INLINE bit_lanes take_cell(ot_f64v *unit, double cells)
{
    ot_f64v scaled = *unit * cells, capped = ot_f64v_min(scaled, ot_f64v_all(cells - 1));
    ot_f64v nearest = capped + 0x1p52; /* whose lowest bits are now the nearest integer */
    bit_lanes below = (bit_lanes)nearest + (bit_lanes)(nearest - 0x1p52 > capped);
    *unit = scaled - ((ot_f64v)below - 0x1p52);
    return below & UINT32_MAX;
}

OT_INLINE bit_lanes spread(bit_lanes bits, const ot_morton_codec *codec, int dim)
{
#pragma GCC unroll 5
    for (int step = OT_SPREAD_STEPS - 1; step >= 0; step--)
        if (ot_morton_needs_step(dim, step))
            bits = (bits | bits << ((dim - 1) << step)) & codec->masks[step];
    return bits;
}

/* Whole vectors of keys that are one piece. */
OT_INLINE bool encode_shallow(uint64_t *restrict keys, const double *points, size_t count,
                              const ot_morton_codec *restrict codec, int dim)
{
    double cells = ldexp(1, codec->level);
    ot_i64v inside = ~(ot_i64v){0};
    for (size_t i = 0; i < count; i += LANES, points += LANES * dim) {
        bit_lanes key = {0};
#pragma GCC unroll 3
        for (int axis = 0; axis < dim; axis++) {
            __builtin_prefetch(points + FETCH_AHEAD + axis * LANES);
            ot_f64v unit = to_unit(load_axis(points, dim, axis), &inside, codec, axis);
            key |= spread(take_cell(&unit, cells), codec, dim) << codec->place[axis];
        }
        memcpy(keys + i, &key, sizeof key);
    }
    return ot_i64v_bits(~inside) == 0;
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
    for (int axis = 0; axis < dim; axis++)
        units[axis] = to_unit(ot_f64v_gather(points + axis, places), &inside, codec, axis);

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
    bool inside = dim == 2   ? encode_shallow(keys, points, done, codec, 2)
                  : dim == 3 ? encode_shallow(keys, points, done, codec, 3)
                             : encode_shallow(keys, points, done, codec, dim);
    for (; inside && done < count; done += LANES)
        inside = encode_few(keys + done * codec->words, points + done * (size_t)dim,
                            ot_size_min(count - done, LANES), codec);
    return inside;
}

/* Adding zero makes the two zeros one, whichever came first. */
static void include(ot_morton_domain *domain, size_t axis, double lo, double hi)
{
    domain->lo[axis] = lo < domain->lo[axis] ? lo + 0.0 : domain->lo[axis];
    domain->hi[axis] = hi > domain->hi[axis] ? hi + 0.0 : domain->hi[axis];
}

/* The coordinates of LANES points fill `dim` vectors, whose lanes keep their axes. */
OT_INLINE void bound(ot_morton_domain *domain, const double *points, size_t count, size_t dim)
{
    ot_f64v lo[OT_MORTON_MAX_DIM], hi[OT_MORTON_MAX_DIM];
    for (size_t v = 0; v < dim; v++)
        lo[v] = ot_f64v_all(INFINITY), hi[v] = ot_f64v_all(-INFINITY);
    for (; count >= LANES; count -= LANES) {
#pragma GCC unroll 3
        for (size_t v = 0; v < dim; v++, points += LANES) {
            __builtin_prefetch(points + FETCH_AHEAD);
            lo[v] = ot_f64v_min(ot_f64v_load(points), lo[v]);
            hi[v] = ot_f64v_max(ot_f64v_load(points), hi[v]);
        }
    }
    for (size_t v = 0; v < dim; v++)
        for (size_t lane = 0; lane < LANES; lane++)
            include(domain, (v * LANES + lane) % dim, lo[v][lane], hi[v][lane]);
    for (; count > 0; count--)
        for (size_t axis = 0; axis < dim; axis++, points++)
            include(domain, axis, *points, *points);
}

void OT_SIMD(ot_morton_bound)(ot_morton_domain *domain, const double *points, size_t count)
{
    if (domain->dim == 2)
        bound(domain, points, count, 2);
    else if (domain->dim == 3)
        bound(domain, points, count, 3);
    else
        bound(domain, points, count, (size_t)domain->dim);
}
