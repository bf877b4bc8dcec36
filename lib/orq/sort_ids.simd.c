#include "orq/sort_ids.h"

#include "base/lanes.h"

/* Ranking compares all pairs, so it pays for a dozen vectors of ids at most. Past that comes a
 * radix sort, whose counts must fit the first-level cache. */
enum {
    GROUP = OT_ORQ_PADDING,
    GROUP_VECTORS = GROUP / OT_F32_LANES,
    MOST_RANKED = 12 * OT_F32_LANES,
    MOST_DIGIT_BITS = 11
};

/* An id belongs after as many as are less than it. Counting those for all pairs is quadratic, but
 * takes no branch on the ids. The padding is greater than any id, and lands just past the end. */
OT_INLINE void sort_by_rank(uint32_t *to, const uint32_t *from, size_t padded)
{
    for (size_t first = 0; first < padded; first += GROUP) {
        ot_i32v ids[GROUP_VECTORS], ranks[GROUP_VECTORS];
        OT_UNROLL(4)
        for (int i = 0; i < GROUP_VECTORS; i++) {
            memcpy(&ids[i], from + first + i * OT_F32_LANES, sizeof *ids);
            ranks[i] = (ot_i32v){0};
        }
        OT_UNROLL(16)
        for (size_t other = 0; other < padded; other++)
            OT_UNROLL(4)
        for (int i = 0; i < GROUP_VECTORS; i++)
            ranks[i] -= ids[i] > (int32_t)from[other];
        uint32_t places[GROUP];
        memcpy(places, ranks, sizeof places);
        OT_UNROLL(16)
        for (int i = 0; i < GROUP; i++)
            to[places[i]] = from[first + i];
    }
}

static void deal(uint32_t *to, const uint32_t *from, size_t count, int shift, int digit_bits)
{
    uint32_t next[1 << MOST_DIGIT_BITS], mask = (1U << digit_bits) - 1;
    memset(next, 0, (mask + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[from[i] >> shift & mask]++;
    for (uint32_t digit = 0, start = 0; digit <= mask; digit++) {
        uint32_t size = next[digit];
        next[digit] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++)
        to[next[from[i] >> shift & mask]++] = from[i];
}

/* From the lowest digit up, with about as many buckets as ids. */
static void sort_by_digits(uint32_t *to, uint32_t *from, size_t count, size_t limit)
{
    size_t bits = 64 - (size_t)__builtin_clzll(limit);
    size_t passes = ot_pieces(bits, ot_size_min(65 - __builtin_clzll(count), MOST_DIGIT_BITS));
    int digit_bits = (int)ot_pieces(bits, passes);
    for (int pass = 0; pass < (int)passes; pass++)
        deal(pass % 2 ? from : to, pass % 2 ? to : from, count, pass * digit_bits, digit_bits);
    if (passes % 2 == 0)
        memcpy(to, from, count * sizeof *to);
}

void OT_SIMD(ot_orq_sort_ids)(uint32_t *to, uint32_t *from, size_t count, size_t limit)
{
    if (count > MOST_RANKED) {
        sort_by_digits(to, from, count, limit);
        return;
    }
    for (int i = 0; i < GROUP; i++)
        from[count + i] = INT32_MAX;
    if (count <= GROUP)
        sort_by_rank(to, from, GROUP);
    else
        sort_by_rank(to, from, ot_pieces(count, GROUP) * GROUP);
}
