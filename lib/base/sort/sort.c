#include "base/sort/sort.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/sort/radix.h"

enum {
    SHARED_RUN = 1 << 16, /* a shorter one is not worth threads */
    MOST_SHARES = 64,
    MOVES_PER_KEY = 8 /* what an insertion sort may spend before it is the slower way */
};

/* The first digit of a long run: each thread deals a share of it, and then takes buckets. */
typedef struct {
    ot_pairs run, spare;
    size_t count, shares;
    ot_digit by;
    uint64_t differences[MOST_SHARES];
    ot_far_counters next[MOST_SHARES];
} shared_sort;

static size_t share_start(const shared_sort *job, size_t share)
{
    return ot_part_start(job->count, share, job->shares);
}

static size_t share_size(const shared_sort *job, size_t share)
{
    return share_start(job, share + 1) - share_start(job, share);
}

static bool compare_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    job->differences[share] = ot_differences_from(
        job->run.keys[0], job->run.keys + share_start(job, share), share_size(job, share));
    return true;
}

static bool count_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    ot_count_far(job->next[share], job->run.keys + share_start(job, share), share_size(job, share),
                 job->by);
    return true;
}

static bool deal_share(void *context, size_t share, int worker)
{
    (void)worker;
    shared_sort *job = context;
    ot_deal_far(job->spare, ot_pairs_from(job->run, share_start(job, share)),
                share_size(job, share), job->by, job->next[share]);
    return true;
}

static bool sort_bucket(void *context, size_t bucket, int worker)
{
    (void)worker;
    const shared_sort *job = context;
    const uint32_t *ends = job->next[job->shares - 1];
    size_t first = bucket ? ends[bucket - 1] : 0;
    ot_sort_run(ot_pairs_from(job->spare, first), ot_pairs_from(job->run, first),
                ot_pairs_from(job->run, first), ends[bucket] - first);
    return true;
}

static bool sort_with_threads(ot_pairs run, ot_pairs spare, size_t count, int threads)
{
    shared_sort *job = ot_alloc(1, sizeof *job);
    if (!job)
        return false;
    job->run = run, job->spare = spare, job->count = count;
    job->shares = ot_size_min((size_t)threads, MOST_SHARES);
    ot_parallel_for(threads, job->shares, compare_share, job);
    for (size_t share = 1; share < job->shares; share++)
        job->differences[0] |= job->differences[share];
    job->by = ot_top_digit(job->differences[0], count);

    ot_parallel_for(threads, job->shares, count_share, job);
    ot_find_far_starts(job->next, job->shares, job->by.buckets);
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
    ot_pairs run = {keys, ids}, spare = {spare_keys, (uint32_t *)(spare_keys + count)};
    if (threads > 1 && count >= SHARED_RUN)
        return sort_with_threads(run, spare, count, threads);
    ot_sort_run(run, spare, run, count);
    return true;
}

bool ot_sort(uint64_t *keys, uint32_t *ids, size_t count, int threads)
{
    if (count <= OT_INSERTION_LIMIT) {
        for (size_t i = 1; i < count; i++)
            ot_pairs_insert((ot_pairs){keys, ids}, i, keys[i], ids[i]);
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
            moves += ot_pairs_insert((ot_pairs){keys, ids}, i, keys[i], ids[i]);
        if (moves > MOVES_PER_KEY * i + OT_NEAR_RUN)
            return ot_sort(keys, ids, count, threads);
    }
    return true;
}
