/* Radix sort from the top digit down. Each digit starts at the highest bit in which a run's keys
 * differ, so clustered keys cost no empty passes, and runs soon fit the cache. */
#include "base/sort.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { MAX_DIGIT_BITS = 10, MAX_BUCKETS = 1 << MAX_DIGIT_BITS, INSERTION_LIMIT = 32 };

typedef struct {
    uint64_t *keys;
    uint32_t *ids;
} pairs;

/* A run that has been dealt into buckets by one digit. */
typedef struct {
    pairs dealt, spare, result;
    size_t starts[MAX_BUCKETS + 1];
} buckets;

static pairs from(pairs run, size_t first)
{
    return (pairs){run.keys + first, run.ids + first};
}

/* `result` may be `run` itself. */
static void insertion_sort(pairs run, pairs result, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint64_t key = run.keys[i];
        uint32_t id = run.ids[i];
        size_t to = i;
        for (; to > 0 && result.keys[to - 1] > key; to--) {
            result.keys[to] = result.keys[to - 1];
            result.ids[to] = result.ids[to - 1];
        }
        result.keys[to] = key;
        result.ids[to] = id;
    }
}

static int bit_length(uint64_t value)
{
    return value ? 64 - __builtin_clzll(value) : 0;
}

static int differing_bits(const uint64_t *keys, size_t count)
{
    uint64_t differences = 0;
    for (size_t i = 1; i < count; i++)
        differences |= keys[i] ^ keys[0];
    return bit_length(differences);
}

static void deal(buckets *into, pairs run, size_t count, int shift, size_t bucket_count)
{
    size_t *next = into->starts + 1, mask = bucket_count - 1;
    memset(into->starts, 0, (bucket_count + 1) * sizeof *into->starts);
    for (size_t i = 0; i < count; i++)
        next[run.keys[i] >> shift & mask]++;
    for (size_t bucket = 0, start = 0; bucket < bucket_count; bucket++) {
        size_t size = next[bucket];
        next[bucket] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++) {
        size_t to = next[run.keys[i] >> shift & mask]++;
        into->dealt.keys[to] = run.keys[i];
        into->dealt.ids[to] = run.ids[i];
    }
}

static void sort_run(pairs run, pairs spare, pairs result, size_t count, int threads);

static bool sort_bucket(void *context, size_t bucket, int worker)
{
    (void)worker;
    const buckets *all = context;
    size_t first = all->starts[bucket], count = all->starts[bucket + 1] - first;
    if (count <= INSERTION_LIMIT)
        insertion_sort(from(all->dealt, first), from(all->result, first), count);
    else
        sort_run(from(all->dealt, first), from(all->spare, first), from(all->result, first), count,
                 1);
    return true;
}

/* `result` is one of `run` and `spare`. */
static void sort_run(pairs run, pairs spare, pairs result, size_t count, int threads)
{
    int bits = differing_bits(run.keys, count);
    if (bits == 0) {
        insertion_sort(run, result, count);
        return;
    }
    int digit = (int)ot_size_min(ot_size_min(bit_length(count) - 1, MAX_DIGIT_BITS), bits);
    size_t bucket_count = (size_t)1 << digit;

    buckets all;
    all.dealt = spare, all.spare = run, all.result = result;
    deal(&all, run, count, bits - digit, bucket_count);
    if (threads > 1)
        ot_parallel_for(threads, bucket_count, sort_bucket, &all);
    else
        for (size_t bucket = 0; bucket < bucket_count; bucket++)
            sort_bucket(&all, bucket, 0);
}

bool ot_sort(uint64_t *keys, uint32_t *ids, size_t count, int threads)
{
    pairs run = {keys, ids};
    if (count <= INSERTION_LIMIT) {
        insertion_sort(run, run, count);
        return true;
    }
    pairs spare = {ot_alloc(count, sizeof *keys), ot_alloc(count, sizeof *ids)};
    bool allocated = spare.keys && spare.ids;
    if (allocated)
        sort_run(run, spare, run, count, threads);
    ot_free(spare.keys);
    ot_free(spare.ids);
    return allocated;
}
