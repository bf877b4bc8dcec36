/* Radix sort from the top digit down. Each digit starts at the highest bit in which a run's keys
 * differ, so clustered keys cost no empty passes, and runs soon fit the cache. */
#include "base/sort/radix.h"

#include <string.h>

/* Keys sampled to guess the highest differing bit; and how far ahead of a bucket's end to fetch: a
 * cache line of keys. */
enum { SAMPLES = 16, GROUP = OT_KEY_GROUP, WRITE_AHEAD = 8 };

/* `result` may be `run` itself. The greatest pair so far is held back and
 * exchanged without a branch, since a key that is out of place is seldom so by more than one. */
static void insertion_sort(ot_pairs run, ot_pairs result, size_t count)
{
    if (count == 0)
        return;
    uint64_t top = run.keys[0], second = 0;
    uint32_t top_id = run.ids[0];
    for (size_t i = 1; i < count; i++) {
        uint64_t key = run.keys[i], lesser = key < top ? key : top;
        uint32_t id = run.ids[i], exchange = (id ^ top_id) & -(uint32_t)(key < top);
        uint32_t lesser_id = top_id ^ exchange;
        top = key < top ? top : key;
        top_id = id ^ exchange;
        if (__builtin_expect(lesser < second, 0)) {
            ot_pairs_insert(result, i - 1, lesser, lesser_id);
        } else {
            result.keys[i - 1] = second = lesser;
            result.ids[i - 1] = lesser_id;
        }
    }
    result.keys[count - 1] = top;
    result.ids[count - 1] = top_id;
}

uint64_t ot_differences_from(uint64_t key, const uint64_t *keys, size_t count)
{
    uint64_t differences = 0;
    for (size_t i = 0; i < count; i++)
        differences |= keys[i] ^ key;
    return differences;
}

/* Some of the bits in which the keys differ; most often the highest is among them. */
static uint64_t sample_differences(const uint64_t *keys, size_t count)
{
    uint64_t differences = 0;
    for (size_t i = 1; i <= SAMPLES; i++)
        differences |= keys[(count - 1) / SAMPLES * i] ^ keys[0];
    return differences;
}

/* Counters are of 32 bits for a far run, and of 16 for a near one. As in ot_find_places(), a
 * group's loads come before its stores. */
OT_INLINE uint64_t count_digits(void *sizes, const uint64_t *keys, size_t count, ot_digit by,
                                bool is_far)
{
    uint64_t differences = 0, first = keys[0];
    size_t i = 0;
    for (; i + GROUP <= count; i += GROUP) {
        size_t buckets[GROUP];
        OT_UNROLL(16)
        for (size_t j = 0; j < GROUP; j++) {
            differences |= keys[i + j] ^ first;
            buckets[j] = keys[i + j] >> by.shift & (by.buckets - 1);
        }
        OT_UNROLL(16)
        for (size_t j = 0; j < GROUP; j++)
            ot_step_counter(sizes, buckets[j], is_far);
    }
    for (size_t j = i; j < count; j++)
        ot_step_counter(sizes, keys[j] >> by.shift & (by.buckets - 1), is_far);
    return differences | ot_differences_from(first, keys + i, count - i);
}

void ot_count_far(uint32_t *sizes, const uint64_t *keys, size_t count, ot_digit by)
{
    memset(sizes, 0, by.buckets * sizeof *sizes);
    count_digits(sizes, keys, count, by, true);
}

/* Counts by the top digit, which it guesses from a sample. It has one bucket if all are equal. */
OT_INLINE ot_digit count_top_digits(void *sizes, const uint64_t *keys, size_t count, bool is_far)
{
    for (uint64_t guess = sample_differences(keys, count);;) {
        guess = guess ? guess : ot_differences_from(keys[0], keys, count);
        ot_digit by = ot_top_digit(guess, count);
        if (guess == 0)
            return by;
        memset(sizes, 0,
               ot_size_max(by.buckets, 4) * (is_far ? sizeof(uint32_t) : sizeof(uint16_t)));
        uint64_t differences = count_digits(sizes, keys, count, by, is_far);
        if (ot_bit_length(differences) == ot_bit_length(guess))
            return by;
        guess = differences;
    }
}

OT_INLINE void deal_group(ot_pairs dealt, ot_pairs run, size_t count, ot_digit by, uint32_t *next)
{
    size_t to[GROUP];
    ot_find_places(to, run.keys, count, by, next, true);
    OT_UNROLL(16)
    for (size_t j = 0; j < count; j++) {
        dealt.keys[to[j]] = run.keys[j];
        dealt.ids[to[j]] = run.ids[j];
        __builtin_prefetch(dealt.keys + to[j] + WRITE_AHEAD, 1);
        __builtin_prefetch(dealt.ids + to[j] + WRITE_AHEAD, 1);
    }
}

void ot_deal_far(ot_pairs dealt, ot_pairs run, size_t count, ot_digit by, uint32_t *next)
{
    size_t i = 0;
    for (; i + GROUP <= count; i += GROUP)
        deal_group(dealt, ot_pairs_from(run, i), GROUP, by, next);
    for (; i < count; i++)
        deal_group(dealt, ot_pairs_from(run, i), 1, by, next);
}

/* The buckets of a near run that are too long for an insertion sort. */
typedef struct {
    size_t count;
    struct {
        uint16_t first, size;
    } at[OT_NEAR_RUN / OT_INSERTION_LIMIT];
} long_buckets;

/* Four counters as one word, the first lowest. */
static inline uint64_t in_memory_order(uint64_t word)
{
    if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)
        return word;
    return word << 48 | (word & 0xffff0000) << 16 | (word >> 16 & 0xffff0000) | word >> 48;
}

/* Turns sizes into starts, four at a time: one multiplication makes all their running sums. */
static void find_starts(uint16_t *next, size_t buckets, long_buckets *longer)
{
    const uint64_t each = UINT64_C(0x0001000100010001);
    uint64_t start = 0;
    for (size_t bucket = 0; bucket < buckets; bucket += 4) {
        uint16_t *four = next + bucket;
        uint64_t sizes;
        memcpy(&sizes, four, sizeof sizes);
        sizes = in_memory_order(sizes);
        uint64_t sums = sizes * each, starts = in_memory_order((sums << 16) + start * each);
        memcpy(four, &starts, sizeof starts);
        start += sums >> 48;
        if (__builtin_expect(sums >> 48 <= OT_INSERTION_LIMIT, 1))
            continue;
        for (int i = 0; i < 4; i++) {
            uint16_t size = (uint16_t)(sizes >> 16 * i);
            if (size > OT_INSERTION_LIMIT) {
                longer->at[longer->count].first = four[i];
                longer->at[longer->count++].size = size;
            }
        }
    }
}

/* Tells where each pair of the dealt run comes from. Only these short numbers are scattered,
 * since the first cache holds them. */
OT_INLINE void find_origins(uint16_t *origins, ot_pairs run, size_t count, ot_digit by,
                            uint16_t *next)
{
    size_t i = 0, to[GROUP];
    for (; i + GROUP <= count; i += GROUP) {
        __builtin_prefetch(run.ids + i);
        ot_find_places(to, run.keys + i, GROUP, by, next, false);
        OT_UNROLL(16)
        for (size_t j = 0; j < GROUP; j++)
            origins[to[j]] = (uint16_t)(i + j);
    }
    for (; i < count; i++) {
        ot_find_places(to, run.keys + i, 1, by, next, false);
        origins[to[0]] = (uint16_t)i;
    }
}

/* False, with nothing moved, if all are equal. The counters and origins would take 128 KiB of a
 * thread's stack, so they borrow the spare run, which is filled from its end. */
__attribute__((noinline)) static bool deal_near(ot_pairs spare, ot_pairs run, size_t count,
                                                long_buckets *longer)
{
    uint16_t *next = (uint16_t *)(void *)spare.keys, *origins = (uint16_t *)(void *)spare.ids;
    ot_digit by = count_top_digits(next, run.keys, count, false);
    if (by.buckets == 1)
        return false;
    find_starts(next, by.buckets, longer);
    find_origins(origins, run, count, by, next);
    __asm__("" ::: "memory"); /* from here on the same bytes have another type */
    for (size_t i = count; i-- > 0;) {
        uint16_t origin;
        memcpy(&origin, origins + i, sizeof origin);
        spare.keys[i] = run.keys[origin];
        spare.ids[i] = run.ids[origin];
    }
    return true;
}

/* With as many buckets as keys, little is left to do: neighbouring short buckets are finished by
 * one insertion sort, in which no key leaves its bucket. */
static void sort_near(ot_pairs run, ot_pairs spare, ot_pairs result, size_t count)
{
    long_buckets longer;
    longer.count = 0;
    if (count <= OT_INSERTION_LIMIT || !deal_near(spare, run, count, &longer)) {
        insertion_sort(run, result, count);
        return;
    }
    size_t done = 0;
    for (size_t i = 0; i < longer.count; i++) {
        size_t first = longer.at[i].first, size = longer.at[i].size;
        insertion_sort(ot_pairs_from(spare, done), ot_pairs_from(result, done), first - done);
        sort_near(ot_pairs_from(spare, first), ot_pairs_from(run, first),
                  ot_pairs_from(result, first), size);
        done = first + size;
    }
    insertion_sort(ot_pairs_from(spare, done), ot_pairs_from(result, done), count - done);
}

void ot_sort_run(ot_pairs run, ot_pairs spare, ot_pairs result, size_t count)
{
    if (count <= OT_NEAR_RUN) {
        sort_near(run, spare, result, count);
        return;
    }
    ot_far_counters next;
    ot_digit by = count_top_digits(next, run.keys, count, true);
    if (by.buckets == 1) {
        insertion_sort(run, result, count);
        return;
    }
    ot_find_far_starts(&next, 1, by.buckets);
    ot_deal_far(spare, run, count, by, next);
    for (size_t bucket = 0, first = 0; bucket < by.buckets; first = next[bucket++])
        ot_sort_run(ot_pairs_from(spare, first), ot_pairs_from(run, first),
                    ot_pairs_from(result, first), next[bucket] - first);
}
