/* Packed keys are dealt from the top digit down until every bucket is short. One pass through a
 * chain of compare-and-exchange steps then finishes them all, with hardly a branch. */
#include "base/sort/packed_keys.h"

#include "base/lanes.h"

enum {
    LANES = OT_F64_LANES,
    GROUP = OT_KEY_GROUP,
    READ_AHEAD = 256,
    WRITE_AHEAD = 8,
    HELD = 12,         /* steps in the chain: how far back it can carry a packed key */
    SHORT_BUCKET = 16, /* a bucket is short below this power of two */
    CRAMPED_DIGIT_BITS = 12
};

typedef uint64_t packed_lanes __attribute__((vector_size(OT_VECTOR_BYTES)));

static void count_words(uint32_t *sizes, const uint64_t *words, size_t count, ot_digit by)
{
    size_t i = 0, places[GROUP];
    for (; i + GROUP <= count; i += GROUP) {
        __builtin_prefetch(words + i + READ_AHEAD);
        ot_find_places(places, words + i, GROUP, by, sizes, true);
    }
    for (; i < count; i++)
        ot_find_places(places, words + i, 1, by, sizes, true);
}

static uint64_t find_differences(const uint64_t *words, size_t count)
{
    packed_lanes lanes = {0}, some;
    size_t i = 0;
    OT_UNROLL(4)
    for (; i + LANES <= count; i += LANES) {
        memcpy(&some, words + i, sizeof some);
        lanes |= some ^ words[0];
    }
    uint64_t differences = 0;
    for (; i < count; i++)
        differences |= words[i] ^ words[0];
    for (int lane = 0; lane < LANES; lane++)
        differences |= lanes[lane];
    return differences;
}

OT_INLINE void deal_group(uint64_t *packed_keys, const uint64_t *words, const uint32_t *ids,
                          size_t count, ot_digit by, uint32_t *next, uint64_t id_mask)
{
    uint64_t made[GROUP];
    size_t to[GROUP];
    for (size_t j = 0; j < count; j++)
        made[j] = ot_packed(words[j], ot_size_max((size_t)by.shift, 1), ids[j], id_mask);
    ot_find_places(to, words, count, by, next, true);
    OT_UNROLL(16)
    for (size_t j = 0; j < count; j++) {
        packed_keys[to[j]] = made[j];
        __builtin_prefetch(packed_keys + to[j] + WRITE_AHEAD, 1);
    }
}

static void deal_as_packed_keys(uint64_t *packed_keys, const uint64_t *words, const uint32_t *ids,
                                size_t count, ot_digit by, uint32_t *next, uint64_t id_mask)
{
    size_t i = 0;
    for (; i + GROUP <= count; i += GROUP) {
        __builtin_prefetch(words + i + READ_AHEAD);
        deal_group(packed_keys, words + i, ids + i, GROUP, by, next, id_mask);
    }
    for (; i < count; i++)
        deal_group(packed_keys, words + i, ids + i, 1, by, next, id_mask);
}

/* A bucket for every two to four packed keys if the counters allow it; else buckets long enough to
 * deal again. */
static ot_digit choose_digit(size_t bits, size_t count)
{
    size_t width = ot_bit_length(count) - 2;
    width = ot_size_min(width > OT_PACKED_DIGIT_BITS ? CRAMPED_DIGIT_BITS : width, bits);
    return (ot_digit){(int)(bits - width), (size_t)1 << width};
}

/* Counts by the top digit of the lowest `bits`, or by a lower one if that tells none apart. */
static ot_digit count_packed_keys(uint32_t *sizes, const uint64_t *packed_keys, size_t count,
                                  size_t bits)
{
    for (;; bits = ot_bit_length(find_differences(packed_keys, count))) {
        ot_digit by = choose_digit(bits, count);
        memset(sizes, 0, by.buckets * sizeof *sizes);
        count_words(sizes, packed_keys, count, by);
        if (sizes[packed_keys[0] >> by.shift & (by.buckets - 1)] < count)
            return by;
    }
}

/* Turns sizes into starts, and tells whether any bucket may be long. */
static bool find_starts(uint32_t *next, size_t buckets)
{
    uint32_t start = 0, all = 0;
    OT_UNROLL(4)
    for (size_t bucket = 0; bucket < buckets; bucket++) {
        uint32_t size = next[bucket];
        next[bucket] = start;
        start += size;
        all |= size;
    }
    return all >= SHORT_BUCKET;
}

/* Leaves the packed keys in `dealt`, in short buckets. They agree above their lowest `bits`. */
static void deal_finely(uint64_t *dealt, uint64_t *packed_keys, size_t count, size_t bits,
                        uint32_t *next)
{
    ot_digit by = count_packed_keys(next, packed_keys, count, bits);
    bool any_is_long = find_starts(next, by.buckets);
    size_t i = 0, to[GROUP];
    for (; i + GROUP <= count; i += GROUP) {
        ot_find_places(to, packed_keys + i, GROUP, by, next, true);
        OT_UNROLL(16)
        for (size_t j = 0; j < GROUP; j++)
            dealt[to[j]] = packed_keys[i + j];
    }
    for (; i < count; i++) {
        ot_find_places(to, packed_keys + i, 1, by, next, true);
        dealt[to[0]] = packed_keys[i];
    }
    for (size_t bucket = 0, first = 0; any_is_long && bucket < by.buckets; first = next[bucket++]) {
        size_t size = next[bucket] - first;
        if (size >= SHORT_BUCKET) {
            deal_finely(packed_keys, dealt + first, size, (size_t)by.shift, next + by.buckets);
            memcpy(dealt + first, packed_keys, size * sizeof *packed_keys);
        }
    }
}

OT_INLINE void insert(uint64_t *sorted, size_t count, uint64_t packed)
{
    for (; count > 0 && sorted[count - 1] > packed; count--)
        sorted[count] = sorted[count - 1];
    sorted[count] = packed;
}

/* Keeps a packed key from being a subnormal double, which a processor may be set to take for zero.
 */
static const uint64_t LEAST_NORMAL = UINT64_C(1) << 52;

/* Passes a packed key of each lane through the chain, which keeps the greatest and lets the least
 * out. */
OT_INLINE ot_f64v pass_through(ot_f64v *held, const uint64_t *packed_keys, size_t stride)
{
    packed_lanes next;
    OT_UNROLL(16)
    for (size_t lane = 0; lane < LANES; lane++)
        next[lane] = packed_keys[lane * stride];
    ot_f64v least = (ot_f64v)(next + LEAST_NORMAL);
    OT_UNROLL(16)
    for (size_t k = HELD; k-- > 0;) {
        ot_f64v greater = ot_f64v_max(held[k], least);
        least = ot_f64v_min(held[k], least);
        held[k] = greater;
    }
    return least;
}

OT_INLINE void put(uint64_t *sorted, size_t count, size_t stride, ot_f64v values, bool is_in_order)
{
    packed_lanes packed_keys = (packed_lanes)values - LEAST_NORMAL;
    OT_UNROLL(16)
    for (size_t lane = 0; lane < LANES; lane++) {
        if (is_in_order)
            sorted[lane * stride + count] = packed_keys[lane];
        else
            insert(sorted + lane * stride, count, packed_keys[lane]);
    }
}

/* Each lane sorts a stretch of `length` packed keys, which is at least HELD. The rare packed key
 * that has further to go than the chain can carry it is inserted. */
static void sort_stretches(uint64_t *sorted, const uint64_t *packed_keys, size_t length)
{
    ot_f64v held[HELD] = {0}, last = {0};
    for (size_t i = 0; i < HELD; i++)
        pass_through(held, packed_keys + i, length);
    for (size_t i = HELD; i < length; i++) {
        ot_f64v least = pass_through(held, packed_keys + i, length);
        if (__builtin_expect(ot_i64v_bits(least < last) == 0, 1))
            put(sorted, i - HELD, length, least, true);
        else
            put(sorted, i - HELD, length, least, false);
        last = ot_f64v_max(last, least);
    }
    OT_UNROLL(16)
    for (size_t k = 0; k < HELD; k++)
        put(sorted, length - HELD + k, length, held[k], true);
}

/* Joins two sorted stretches, which meet within a short bucket. */
static void join(uint64_t *packed_keys, size_t middle, size_t end)
{
    for (size_t i = middle; i < end && packed_keys[i] < packed_keys[i - 1]; i++)
        insert(packed_keys, i, packed_keys[i]);
}

static void sort_packed_keys(uint64_t *packed_keys, size_t count, uint64_t *spare,
                             uint32_t *counters)
{
    size_t length = count / LANES, done = 0;
    if (count >= LANES * HELD) {
        deal_finely(spare, packed_keys, count, OT_PACKED_BITS, counters);
        sort_stretches(packed_keys, spare, length);
        for (done = length; done < LANES * length; done += length)
            join(packed_keys, done, done + length);
        memcpy(packed_keys + done, spare + done, (count - done) * sizeof *packed_keys);
    }
    for (; done < count; done++)
        insert(packed_keys, done, packed_keys[done]);
}

static size_t take_ids(uint32_t *restrict ids, uint64_t *restrict ties, const uint64_t *packed_keys,
                       size_t count, uint64_t id_mask)
{
    size_t tied = 0, i = 1;
    ids[0] = (uint32_t)(packed_keys[0] & id_mask);
    for (; i + GROUP <= count; i += GROUP) {
        __builtin_prefetch(ids + i + READ_AHEAD, 1);
        __builtin_prefetch(packed_keys + count + i, 0, 2); /* the next bucket */
        for (size_t j = 0; j < GROUP; j++)
            ids[i + j] = (uint32_t)packed_keys[i + j] & (uint32_t)id_mask;
        unsigned same = 0;
        OT_UNROLL(16)
        for (size_t j = 0; j < GROUP; j += LANES) {
            packed_lanes these, before;
            memcpy(&these, packed_keys + i + j, sizeof these);
            memcpy(&before, packed_keys + i + j - 1, sizeof before);
            same |= ot_i64v_bits((ot_i64v)((these ^ before) & ~id_mask) == 0) << j;
        }
        OT_FOR_BITS (place, i, same)
            ties[tied++] = place;
    }
    for (; i < count; i++) {
        ids[i] = (uint32_t)(packed_keys[i] & id_mask);
        if ((packed_keys[i] ^ packed_keys[i - 1]) <= id_mask)
            ties[tied++] = i;
    }
    return tied;
}

const ot_packed_kernels OT_SIMD(ot_packed_keys) = {find_differences, count_words,
                                                   deal_as_packed_keys, sort_packed_keys, take_ids};
