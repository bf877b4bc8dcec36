/* The steps of the radix sort, which sort.c shares out among threads. */
#ifndef OT_BASE_SORT_RADIX_H
#define OT_BASE_SORT_RADIX_H

#include "base/sort/digits.h"

/* Up to here, sorting by insertion costs less than clearing and summing a table of counts. */
enum { OT_INSERTION_LIMIT = 32 };

typedef struct {
    uint64_t *keys;
    uint32_t *ids;
} ot_pairs;

static inline ot_pairs ot_pairs_from(ot_pairs run, size_t first)
{
    return (ot_pairs){run.keys + first, run.ids + first};
}

/* Puts a pair among the `count` sorted ones before it, and tells how many had to move. */
static inline size_t ot_pairs_insert(ot_pairs sorted, size_t count, uint64_t key, uint32_t id)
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

/* The bits in which some of the keys differ from `key`. */
uint64_t ot_differences_from(uint64_t key, const uint64_t *keys, size_t count);

void ot_count_far(uint32_t *sizes, const uint64_t *keys, size_t count, ot_digit by);

/* `next` goes from where each bucket starts to where it ends. */
void ot_deal_far(ot_pairs dealt, ot_pairs run, size_t count, ot_digit by, uint32_t *next);

/* `result` is one of `run` and `spare`. */
void ot_sort_run(ot_pairs run, ot_pairs spare, ot_pairs result, size_t count);

#endif
