/* A key's leading bits and its id share one word, a packed key, so a pass moves 8 bytes a key and
 * ties fall in the order of the ids. Packed keys with the same leading bits are then told apart by
 * their keys.
 *
 * A long range is dealt into buckets as its packed keys are made, so these need not hold that
 * digit. */
#include "base/sort/argsort.h"

#include <string.h>

#include "base/bigint.h"
#include "base/parallel.h"
#include "base/sort/packed_keys.h"

enum {
    BLOCK = 512,
    SAMPLES = 64,
    TIES_AHEAD = 16,
    FEW_TIES = 8,
    MOST_SHARES = 64,
    SHORT_RANGE = 1 << 16, /* is never dealt */
    KEYS_PER_SPARE = 4     /* the workers' spare words are at most one for so many keys */
};

typedef struct {
    _Alignas(OT_CACHE_LINE) OT_ARRAY(uint64_t) words;
    OT_ARRAY(uint32_t) counters;
} spare_room;

typedef struct {
    const uint64_t *keys;
    size_t width;
    uint32_t *order;
    uint64_t *packed_keys, id_mask;
    size_t longest; /* of the ranges that one worker sorts */
    int threads;
    spare_room *spares;
    const ot_packed_kernels *kernels;
} ordering;

/* A part of the order whose ids ascend, and whose keys agree in the words above `word`. */
typedef struct {
    size_t first, count, word;
} range;

static const uint64_t *key_of(const ordering *job, size_t id)
{
    return job->keys + id * job->width;
}

/* Do packed keys leave out nothing that could tell keys apart? */
static bool packed_keys_decide(const ordering *job, range r, size_t bits)
{
    return r.word == 0 && bits + ot_bit_length(job->id_mask) <= OT_PACKED_BITS;
}

static void insertion_sort(const ordering *job, uint32_t *ids, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        uint32_t id = ids[i];
        size_t to = i;
        for (;
             to > 0 && ot_words_compare(key_of(job, ids[to - 1]), key_of(job, id), job->width) > 0;
             to--)
            ids[to] = ids[to - 1];
        ids[to] = id;
    }
}

static void order_short(const ordering *job, range r, spare_room *spare);

/* `ties` are the places in the range whose packed key has the leading bits of the one before. */
static void break_ties(const ordering *job, range r, const uint64_t *ties, size_t count,
                       spare_room *spare)
{
    const uint32_t *ids = job->order + r.first;
    for (size_t i = 0, fetched = 0; i < count;) {
        fetched = ot_size_max(fetched, i);
        for (; fetched < ot_size_min(i + TIES_AHEAD, count); fetched++) {
            __builtin_prefetch(key_of(job, ids[ties[fetched] - 1]));
            __builtin_prefetch(key_of(job, ids[ties[fetched]]));
        }
        range tied = {r.first + ties[i] - 1, 2, r.word};
        for (i++; i < count && ties[i] == ties[i - 1] + 1; i++)
            tied.count++;
        order_short(job, tied, spare);
    }
}

/* Orders a range whose packed keys are made. */
static void order_by_packed_keys(const ordering *job, range r, size_t bits, spare_room *spare)
{
    uint64_t *packed_keys = job->packed_keys + r.first, *ties = spare->words.items;
    job->kernels->sort(packed_keys, r.count, spare->words.items, spare->counters.items);
    size_t count =
        job->kernels->take_ids(job->order + r.first, ties, packed_keys, r.count, job->id_mask);
    if (count > 0 && !packed_keys_decide(job, r, bits)) {
        /* At the end of the spent packed keys, no entry is overwritten before its turn. */
        uint64_t *kept = memcpy(packed_keys + r.count - count, ties, count * sizeof *ties);
        break_ties(job, r, kept, count, spare);
    }
}

static void order_short(const ordering *job, range r, spare_room *spare)
{
    uint64_t *packed_keys = job->packed_keys + r.first;
    uint32_t *ids = job->order + r.first;
    if (r.count <= FEW_TIES) {
        insertion_sort(job, ids, r.count);
        return;
    }
    size_t bits;
    for (;; r.word--) {
        for (size_t i = 0; i < r.count; i++)
            packed_keys[i] = key_of(job, ids[i])[r.word];
        bits = ot_bit_length(job->kernels->compare(packed_keys, r.count));
        if (bits > 0)
            break;
        if (r.word == 0)
            return;
    }
    for (size_t i = 0; i < r.count; i++)
        packed_keys[i] = ot_packed(packed_keys[i], bits, ids[i], job->id_mask);
    order_by_packed_keys(job, r, bits, spare);
}

/* A long range: each thread deals a share of it, and then takes buckets. */
typedef struct {
    const ordering *job;
    range whole;
    bool is_all; /* the ids count from 0, and are not yet written */
    size_t shares;
    ot_digit by;
    uint64_t differences[MOST_SHARES];
    ot_far_counters next[];
} dealing;

static uint64_t word_at(const dealing *d, size_t place)
{
    return key_of(d->job, d->is_all ? place : d->job->order[place])[d->whole.word];
}

static size_t share_start(const dealing *d, size_t share)
{
    return d->whole.first + ot_part_start(d->whole.count, share, d->shares);
}

/* The words at some places, which are gathered in `room` unless they lie together. */
static const uint64_t *words_at(const dealing *d, size_t first, size_t count, uint64_t *room)
{
    if (d->is_all && d->job->width == 1)
        return d->job->keys + first;
    for (size_t i = 0; i < count; i++)
        room[i] = word_at(d, first + i);
    return room;
}

static bool count_share(void *context, size_t share, int worker)
{
    (void)worker;
    dealing *d = context;
    uint64_t room[BLOCK], differences = 0, lead = word_at(d, d->whole.first);
    memset(d->next[share], 0, sizeof *d->next);
    for (size_t at = share_start(d, share), end = share_start(d, share + 1); at < end;
         at += BLOCK) {
        size_t count = ot_size_min(BLOCK, end - at);
        const uint64_t *words = words_at(d, at, count, room);
        d->job->kernels->count(d->next[share], words, count, d->by);
        differences |= d->job->kernels->compare(words, count) | (*words ^ lead);
    }
    d->differences[share] = differences;
    return true;
}

static uint64_t sample_differences(const dealing *d)
{
    uint64_t differences = 0, lead = word_at(d, d->whole.first);
    for (size_t i = 1; i <= SAMPLES; i++)
        differences |= word_at(d, d->whole.first + (d->whole.count - 1) / SAMPLES * i) ^ lead;
    return differences;
}

/* Counts by the top digit, which it guesses from a sample. False if all keys are equal. */
static bool count_top_digits(dealing *d)
{
    for (;; d->whole.word--) {
        uint64_t guess = sample_differences(d);
        for (bool is_right = false; !is_right;) {
            d->by = ot_top_digit(guess, d->whole.count);
            ot_parallel_for(d->job->threads, d->shares, count_share, d);
            uint64_t found = 0;
            for (size_t share = 0; share < d->shares; share++)
                found |= d->differences[share];
            is_right = ot_bit_length(found) == ot_bit_length(guess);
            guess = found;
        }
        if (guess != 0 || d->whole.word == 0)
            return guess != 0;
    }
}

static bool deal_share(void *context, size_t share, int worker)
{
    (void)worker;
    dealing *d = context;
    uint64_t room[BLOCK], *packed_keys = d->job->packed_keys + d->whole.first,
                          id_mask = d->job->id_mask;
    uint32_t counted[BLOCK];
    ot_digit by = d->by;
    for (size_t at = share_start(d, share), end = share_start(d, share + 1); at < end;
         at += BLOCK) {
        size_t count = ot_size_min(BLOCK, end - at);
        const uint64_t *words = words_at(d, at, count, room);
        const uint32_t *ids = d->is_all ? counted : d->job->order + at;
        for (uint32_t j = 0; j < BLOCK; j++)
            counted[j] = (uint32_t)at + j;
        d->job->kernels->deal(packed_keys, words, ids, count, by, d->next[share], id_mask);
    }
    return true;
}

static range bucket_range(const dealing *d, size_t bucket)
{
    const uint32_t *ends = d->next[d->shares - 1];
    size_t first = bucket ? ends[bucket - 1] : 0;
    return (range){d->whole.first + first, ends[bucket] - first, d->whole.word};
}

static bool make_room(spare_room *spare, size_t count)
{
    return OT_RESERVE(&spare->words, count) && OT_RESERVE(&spare->counters, OT_PACKED_COUNTERS);
}

static bool is_last_digit(const dealing *d)
{
    return d->by.shift == 0 && d->whole.word == 0;
}

/* One that is too long only gets its ids, and is dealt again. */
static bool order_bucket(void *context, size_t bucket, int worker)
{
    const dealing *d = context;
    const ordering *job = d->job;
    range r = bucket_range(d, bucket);
    spare_room *spare = &job->spares[worker];
    if (r.count > job->longest || is_last_digit(d)) {
        for (size_t i = r.first; i < r.first + r.count; i++)
            job->order[i] = (uint32_t)(job->packed_keys[i] & job->id_mask);
    } else if (r.count > 0) {
        if (!make_room(spare, r.count))
            return false;
        order_by_packed_keys(job, r, (size_t)d->by.shift, spare);
    }
    return true;
}

static void count_up(uint32_t *ids, size_t count)
{
    for (size_t i = 0; i < count; i++)
        ids[i] = (uint32_t)i;
}

static bool order_long(const ordering *job, range whole, bool is_all)
{
    size_t shares = ot_size_min((size_t)job->threads, MOST_SHARES);
    dealing *d = ot_alloc(1, sizeof *d + shares * sizeof *d->next);
    if (!d)
        return false;
    *d = (dealing){.job = job, .whole = whole, .is_all = is_all, .shares = shares};
    bool done = true;
    if (count_top_digits(d)) {
        ot_find_far_starts(d->next, shares, d->by.buckets);
        ot_parallel_for(job->threads, shares, deal_share, d);
        done = ot_parallel_for(job->threads, d->by.buckets, order_bucket, d);
        for (size_t bucket = 0; done && !is_last_digit(d) && bucket < d->by.buckets; bucket++)
            if (bucket_range(d, bucket).count > job->longest)
                done = order_long(job, bucket_range(d, bucket), false);
    } else if (is_all) {
        count_up(job->order, whole.count);
    }
    ot_free(d);
    return done;
}

static bool order_alone(const ordering *job, range all)
{
    if (!make_room(job->spares, all.count))
        return false;
    count_up(job->order, all.count);
    order_short(job, all, job->spares);
    return true;
}

bool ot_argsort(uint32_t *order, const uint64_t *keys, size_t width, size_t count,
                uint64_t *scratch, int threads)
{
    ordering job = {.keys = keys,
                    .width = width,
                    .order = order,
                    .packed_keys = scratch,
                    .id_mask = ot_low_bits(ot_bit_length(count)),
                    .longest = ot_size_max(count / KEYS_PER_SPARE / (size_t)threads, SHORT_RANGE),
                    .threads = threads,
                    .spares = ot_alloc_zeroed((size_t)threads, sizeof *job.spares),
                    .kernels = OT_SIMD_PICK(ot_packed_keys)};
    if (!job.spares)
        return false;
    range all = {0, count, width - 1};
    bool done = count > SHORT_RANGE ? order_long(&job, all, true) : order_alone(&job, all);
    for (int worker = 0; worker < threads; worker++) {
        ot_free(job.spares[worker].words.items);
        ot_free(job.spares[worker].counters.items);
    }
    ot_free(job.spares);
    return done;
}
