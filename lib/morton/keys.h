/* Reaching into an array of keys. */
#ifndef OT_MORTON_KEYS_H
#define OT_MORTON_KEYS_H

#include <orthant/morton.h>

#include "base/bigint.h"
#include "base/error.h"
#include "base/memory.h"

/* Fails with OT_EOPTION unless there are keys of this dimension and level. */
ot_status ot_morton_check_level(int dim, int level, ot_error *err);

static inline size_t ot_morton_width(const ot_morton_keys *keys)
{
    return ot_morton_words(keys->dim, keys->level);
}

static inline uint64_t *ot_morton_key_at(const ot_morton_keys *keys, size_t index)
{
    return keys->words + index * ot_morton_width(keys);
}

/* Writes the key of the box of `level` that holds one of the keys. */
static inline void ot_morton_ancestor(uint64_t *out, const ot_morton_keys *keys, size_t index,
                                      int level)
{
    int dropped = keys->dim * (keys->level - level);
    for (size_t i = 0; i < ot_morton_words(keys->dim, level); i++)
        out[i] = ot_words_bits(ot_morton_key_at(keys, index), ot_morton_width(keys),
                               dropped + 64 * (int)i);
}

/* The first place from `first` to `end` whose key is not below `key`. */
static inline size_t ot_morton_search(const uint64_t *sorted, size_t words, size_t first,
                                      size_t end, const uint64_t *key)
{
    while (first < end) {
        size_t middle = first + (end - first) / 2;
        if (ot_words_compare(sorted + middle * words, key, words) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

#endif
