/* Radix sort from the top digit down. Each digit starts at the highest bit in which a run's keys
 * differ, so clustered keys cost no empty passes, and runs soon fit the cache. */
#include "base/sort.h"

#include "base/memory.h"
#include "base/parallel.h"

enum {
    FAR_DIGIT_BITS = 9, /* for a run beyond the cache, where every bucket is a stream of writes */
    NEAR_DIGIT_BITS = 12,
    NEAR_RUN = 1 << 15,
    INSERTION_LIMIT = 32,
    SHARED_RUN = 1 << 16, /* a shorter one is not worth threads */
    MOST_SHARES = 64,
    MOVES_PER_KEY = 8 /* what an insertion sort may spend before it is the slower way */
};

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

/* `result` may be `run` itself. */
static void insertion_sort(pairs run, pairs result, size_t count)
{
    for (size_t i = 0; i < count; i++)
        insert(result, i, run.keys[i], run.ids[i]);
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

static digit top_digit(uint64_t differences, size_t count)
{
    size_t width = count > NEAR_RUN ? FAR_DIGIT_BITS : NEAR_DIGIT_BITS;
    width = ot_size_min(ot_size_min(width, bit_length(count)), bit_length(differences));
    return (digit){(int)(bit_length(differences) - width), (size_t)1 << width};
}

static void count_digits(uint32_t *sizes, const uint64_t *keys, size_t count, digit by)
{
    memset(sizes, 0, by.buckets * sizeof *sizes);
    for (size_t i = 0; i < count; i++)
        sizes[keys[i] >> by.shift & (by.buckets - 1)]++;
}

/* `next` goes from where each bucket starts to where it ends. */
static void deal(pairs dealt, pairs run, size_t count, digit by, uint32_t *next)
{
    for (size_t i = 0; i < count; i++) {
        size_t to = next[run.keys[i] >> by.shift & (by.buckets - 1)]++;
        dealt.keys[to] = run.keys[i];
        dealt.ids[to] = run.ids[i];
    }
}

/* `result` is one of `run` and `spare`. Neighbouring small buckets are finished by one insertion
 * sort, in which no key leaves its bucket. */
static void sort_run(pairs run, pairs spare, pairs result, size_t count)
{
    uint64_t differences =
        count > INSERTION_LIMIT ? differences_from(run.keys[0], run.keys, count) : 0;
    if (differences == 0) {
        insertion_sort(run, result, count);
        return;
    }
    digit by = top_digit(differences, count);
    uint32_t next[1 << NEAR_DIGIT_BITS];
    count_digits(next, run.keys, count, by);
    for (uint32_t bucket = 0, start = 0; bucket < by.buckets; bucket++) {
        uint32_t size = next[bucket];
        next[bucket] = start;
        start += size;
    }
    deal(spare, run, count, by, next);

    size_t done = 0;
    for (size_t bucket = 0, first = 0; bucket < by.buckets; first = next[bucket++]) {
        if (next[bucket] - first > INSERTION_LIMIT) {
            insertion_sort(from(spare, done), from(result, done), first - done);
            sort_run(from(spare, first), from(run, first), from(result, first),
                     next[bucket] - first);
            done = next[bucket];
        }
    }
    insertion_sort(from(spare, done), from(result, done), count - done);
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
    count_digits(job->next[share], job->run.keys + share_start(job, share), share_size(job, share),
                 job->by);
    return true;
}

static bool deal_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    deal(job->spare, from(job->run, share_start(job, share)), share_size(job, share), job->by,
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

bool ot_sort(uint64_t *keys, uint32_t *ids, size_t count, int threads)
{
    pairs run = {keys, ids};
    if (count <= INSERTION_LIMIT) {
        insertion_sort(run, run, count);
        return true;
    }
    if (count > UINT32_MAX)
        return false;
    pairs spare = {ot_alloc(count, sizeof *keys), ot_alloc(count, sizeof *ids)};
    bool done = spare.keys && spare.ids;
    if (done && threads > 1 && count >= SHARED_RUN)
        done = sort_with_threads(run, spare, count, threads);
    else if (done)
        sort_run(run, spare, run, count);
    ot_free(spare.keys);
    ot_free(spare.ids);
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
