/* Radix sort from the top digit down. Each digit starts at the highest bit in which a run's keys
 * differ, so clustered keys cost no empty passes, and runs soon fit the cache. */
#include "base/sort.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/simd.h"

enum {
    FAR_DIGIT_BITS = 9, /* for a run beyond the cache, where every bucket is a stream of writes */
    NEAR_DIGIT_BITS = 15,
    NEAR_RUN = 1 << 15,
    INSERTION_LIMIT = 32,
    SAMPLES = 16,
    GROUP = 8,
    WRITE_AHEAD = 8,
    SHARED_RUN = 1 << 16, /* a shorter one is not worth threads */
    MOST_SHARES = 64,
    MOVES_PER_KEY = 8 /* what an insertion sort may spend before it is the slower way */
};

#define OT_UNROLLED _Pragma("GCC unroll 16")

typedef struct {
    uint64_t *keys;
    uint32_t *ids;
} pairs;

typedef struct {
    int shift;
    size_t buckets;
} digit;

static pairs from(pairs run, size_t first)
{
    return (pairs){run.keys + first, run.ids + first};
}

/* Puts a pair among the `count` sorted ones before it, and tells how many had to move. */
static inline size_t insert(pairs sorted, size_t count, uint64_t key, uint32_t id)
{
    size_t to = count;
    for (; to > 0 && sorted.keys[to - 1] > key; to--) {
        sorted.keys[to] = sorted.keys[to - 1];
        sorted.ids[to] = sorted.ids[to - 1];
    }
    sorted.keys[to] = key;
    sorted.ids[to] = id;
    return count - to;
}

/* `result` may be `run` itself. The greatest pair so far is held back and exchanged without a
 * branch, since a key that is out of place is seldom so by more than one. */
static void insertion_sort(pairs run, pairs result, size_t count)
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
            insert(result, i - 1, lesser, lesser_id);
        } else {
            result.keys[i - 1] = second = lesser;
            result.ids[i - 1] = lesser_id;
        }
    }
    result.keys[count - 1] = top;
    result.ids[count - 1] = top_id;
}

static size_t bit_length(uint64_t value)
{
    return value ? 64 - (size_t)__builtin_clzll(value) : 0;
}

static uint64_t differences_from(uint64_t key, const uint64_t *keys, size_t count)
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

static digit top_digit(uint64_t differences, size_t count)
{
    size_t width =
        count > NEAR_RUN ? FAR_DIGIT_BITS : ot_size_min(NEAR_DIGIT_BITS, bit_length(count));
    width = ot_size_min(width, bit_length(differences));
    return (digit){(int)(bit_length(differences) - width), (size_t)1 << width};
}

/* Counters are of 32 bits for a far run, and of 16 for a near one. */
OT_INLINE size_t step_counter(void *counters, size_t bucket, bool is_far)
{
    return is_far ? ((uint32_t *)counters)[bucket]++ : ((uint16_t *)counters)[bucket]++;
}

/* Here and in find_places(), a group's loads come before its stores: on a processor that does not
 * let a load pass a store to an unknown address, each key would else wait for the one before. */
OT_INLINE uint64_t count_digits(void *sizes, const uint64_t *keys, size_t count, digit by,
                                bool is_far)
{
    uint64_t differences = 0, first = keys[0];
    size_t i = 0;
    for (; i + GROUP <= count; i += GROUP) {
        size_t buckets[GROUP];
        OT_UNROLLED
        for (size_t j = 0; j < GROUP; j++) {
            differences |= keys[i + j] ^ first;
            buckets[j] = keys[i + j] >> by.shift & (by.buckets - 1);
        }
        OT_UNROLLED
        for (size_t j = 0; j < GROUP; j++)
            step_counter(sizes, buckets[j], is_far);
    }
    for (size_t j = i; j < count; j++)
        step_counter(sizes, keys[j] >> by.shift & (by.buckets - 1), is_far);
    return differences | differences_from(first, keys + i, count - i);
}

/* Counts by the top digit, which it guesses from a sample. It has one bucket if all are equal. */
OT_INLINE digit count_top_digits(void *sizes, const uint64_t *keys, size_t count, bool is_far)
{
    for (uint64_t guess = sample_differences(keys, count);;) {
        guess = guess ? guess : differences_from(keys[0], keys, count);
        digit by = top_digit(guess, count);
        if (guess == 0)
            return by;
        memset(sizes, 0,
               ot_size_max(by.buckets, 4) * (is_far ? sizeof(uint32_t) : sizeof(uint16_t)));
        uint64_t differences = count_digits(sizes, keys, count, by, is_far);
        if (bit_length(differences) == bit_length(guess))
            return by;
        guess = differences;
    }
}

/* Where the next pairs of a run go. `next` moves from the start of each bucket to its end. */
OT_INLINE void find_places(size_t *places, const uint64_t *keys, size_t count, digit by, void *next,
                           bool is_far)
{
    OT_UNROLLED
    for (size_t j = 0; j < count; j++)
        places[j] = keys[j] >> by.shift & (by.buckets - 1);
    OT_UNROLLED
    for (size_t j = 0; j < count; j++)
        places[j] = step_counter(next, places[j], is_far);
}

OT_INLINE void deal_group(pairs dealt, pairs run, size_t count, digit by, uint32_t *next)
{
    size_t to[GROUP];
    find_places(to, run.keys, count, by, next, true);
    OT_UNROLLED
    for (size_t j = 0; j < count; j++) {
        dealt.keys[to[j]] = run.keys[j];
        dealt.ids[to[j]] = run.ids[j];
        __builtin_prefetch(dealt.keys + to[j] + WRITE_AHEAD, 1);
        __builtin_prefetch(dealt.ids + to[j] + WRITE_AHEAD, 1);
    }
}

static void deal_far(pairs dealt, pairs run, size_t count, digit by, uint32_t *next)
{
    size_t i = 0;
    for (; i + GROUP <= count; i += GROUP)
        deal_group(dealt, from(run, i), GROUP, by, next);
    for (; i < count; i++)
        deal_group(dealt, from(run, i), 1, by, next);
}

/* The buckets of a near run that are too long for an insertion sort. */
typedef struct {
    size_t count;
    struct {
        uint16_t first, size;
    } at[NEAR_RUN / INSERTION_LIMIT];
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
        for (int i = 0; sums >> 48 > INSERTION_LIMIT && i < 4; i++) {
            uint16_t size = (uint16_t)(sizes >> 16 * i);
            if (size > INSERTION_LIMIT) {
                longer->at[longer->count].first = four[i];
                longer->at[longer->count++].size = size;
            }
        }
    }
}

/* False, with nothing moved, if all are equal. Only short numbers are scattered, which the first
 * cache holds; the pairs are gathered. Not inlined, to keep them off the recursion's stack. */
__attribute__((noinline)) static bool deal_near(pairs dealt, pairs run, size_t count,
                                                long_buckets *longer)
{
    uint16_t next[1 << NEAR_DIGIT_BITS], origins[NEAR_RUN];
    digit by = count_top_digits(next, run.keys, count, false);
    if (by.buckets == 1)
        return false;
    find_starts(next, by.buckets, longer);
    size_t i = 0, to[GROUP];
    for (; i + GROUP <= count; i += GROUP) {
        __builtin_prefetch(run.ids + i);
        find_places(to, run.keys + i, GROUP, by, next, false);
        OT_UNROLLED
        for (size_t j = 0; j < GROUP; j++)
            origins[to[j]] = (uint16_t)(i + j);
    }
    for (; i < count; i++) {
        find_places(to, run.keys + i, 1, by, next, false);
        origins[to[0]] = (uint16_t)i;
    }
    for (i = 0; i < count; i++) {
        dealt.keys[i] = run.keys[origins[i]];
        dealt.ids[i] = run.ids[origins[i]];
    }
    return true;
}

/* With as many buckets as keys, little is left to do: neighbouring short buckets are finished by
 * one insertion sort, in which no key leaves its bucket. */
static void sort_near(pairs run, pairs spare, pairs result, size_t count)
{
    long_buckets longer;
    longer.count = 0;
    if (count <= INSERTION_LIMIT || !deal_near(spare, run, count, &longer)) {
        insertion_sort(run, result, count);
        return;
    }
    size_t done = 0;
    for (size_t i = 0; i < longer.count; i++) {
        size_t first = longer.at[i].first, size = longer.at[i].size;
        insertion_sort(from(spare, done), from(result, done), first - done);
        sort_near(from(spare, first), from(run, first), from(result, first), size);
        done = first + size;
    }
    insertion_sort(from(spare, done), from(result, done), count - done);
}

/* `result` is one of `run` and `spare`. */
static void sort_run(pairs run, pairs spare, pairs result, size_t count)
{
    if (count <= NEAR_RUN) {
        sort_near(run, spare, result, count);
        return;
    }
    uint32_t next[1 << FAR_DIGIT_BITS];
    digit by = count_top_digits(next, run.keys, count, true);
    if (by.buckets == 1) {
        insertion_sort(run, result, count);
        return;
    }
    for (uint32_t bucket = 0, start = 0; bucket < by.buckets; bucket++) {
        uint32_t size = next[bucket];
        next[bucket] = start;
        start += size;
    }
    deal_far(spare, run, count, by, next);
    for (size_t bucket = 0, first = 0; bucket < by.buckets; first = next[bucket++])
        sort_run(from(spare, first), from(run, first), from(result, first), next[bucket] - first);
}

/* The first digit of a long run: each thread deals a share of it, and then takes buckets. */
typedef struct {
    pairs run, spare;
    size_t count, shares;
    digit by;
    uint64_t differences[MOST_SHARES];
    uint32_t next[MOST_SHARES][1 << FAR_DIGIT_BITS];
} shared_sort;

static size_t share_start(const shared_sort *job, size_t share)
{
    return (size_t)((uint64_t)job->count * share / job->shares);
}

static size_t share_size(const shared_sort *job, size_t share)
{
    return share_start(job, share + 1) - share_start(job, share);
}

static bool compare_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    job->differences[share] = differences_from(
        job->run.keys[0], job->run.keys + share_start(job, share), share_size(job, share));
    return true;
}

static bool count_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    memset(job->next[share], 0, sizeof job->next[share]);
    count_digits(job->next[share], job->run.keys + share_start(job, share), share_size(job, share),
                 job->by, true);
    return true;
}

static bool deal_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    deal_far(job->spare, from(job->run, share_start(job, share)), share_size(job, share), job->by,
             job->next[share]);
    return true;
}

static bool sort_bucket(void *context, size_t bucket, int worker)
{
    (void)worker;
    const shared_sort *job = context;
    const uint32_t *ends = job->next[job->shares - 1];
    size_t first = bucket ? ends[bucket - 1] : 0;
    sort_run(from(job->spare, first), from(job->run, first), from(job->run, first),
             ends[bucket] - first);
    return true;
}

static bool sort_with_threads(pairs run, pairs spare, size_t count, int threads)
{
    shared_sort *job = ot_alloc(1, sizeof *job);
    if (!job)
        return false;
    job->run = run, job->spare = spare, job->count = count;
    job->shares = ot_size_min((size_t)threads, MOST_SHARES);
    ot_parallel_for(threads, job->shares, compare_share, job);
    for (size_t share = 1; share < job->shares; share++)
        job->differences[0] |= job->differences[share];
    job->by = top_digit(job->differences[0], count);

    ot_parallel_for(threads, job->shares, count_share, job);
    for (uint32_t bucket = 0, start = 0; bucket < job->by.buckets; bucket++) {
        for (size_t share = 0; share < job->shares; share++) {
            uint32_t size = job->next[share][bucket];
            job->next[share][bucket] = start;
            start += size;
        }
    }
    ot_parallel_for(threads, job->shares, deal_share, job);
    ot_parallel_for(threads, job->by.buckets, sort_bucket, job);
    ot_free(job);
    return true;
}

bool ot_sort_in(void *scratch, uint64_t *keys, uint32_t *ids, size_t count, int threads)
{
    if (count > UINT32_MAX)
        return false;
    uint64_t *spare_keys = scratch;
    pairs run = {keys, ids}, spare = {spare_keys, (uint32_t *)(spare_keys + count)};
    if (threads > 1 && count >= SHARED_RUN)
        return sort_with_threads(run, spare, count, threads);
    sort_run(run, spare, run, count);
    return true;
}

bool ot_sort(uint64_t *keys, uint32_t *ids, size_t count, int threads)
{
    if (count <= INSERTION_LIMIT) {
        for (size_t i = 1; i < count; i++)
            insert((pairs){keys, ids}, i, keys[i], ids[i]);
        return true;
    }
    void *scratch = ot_alloc(count, sizeof *keys + sizeof *ids);
    bool done = scratch && ot_sort_in(scratch, keys, ids, count, threads);
    ot_free(scratch);
    return done;
}

bool ot_sort_again(uint64_t *keys, uint32_t *ids, size_t count, int threads)
{
    size_t moves = 0;
    for (size_t i = 1; i < count; i++) {
        if (keys[i - 1] > keys[i])
            moves += insert((pairs){keys, ids}, i, keys[i], ids[i]);
        if (moves > MOVES_PER_KEY * i + NEAR_RUN)
            return ot_sort(keys, ids, count, threads);
    }
    return true;
}
