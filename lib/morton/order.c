/* Sorting keys. Wide ones go by their top word, and ties by the next. */
#include <string.h>

#include "base/parallel.h"
#include "base/sort.h"
#include "morton/keys.h"

/* `column` is scratch, as long as `order`. */
static bool sort_from_word(const ot_morton_keys *keys, size_t word, uint32_t *order,
                           uint64_t *column, size_t count, int threads)
{
    for (size_t i = 0; i < count; i++)
        column[i] = ot_morton_key_at(keys, order[i])[word];
    bool done = ot_sort(column, order, count, threads);
    for (size_t first = 0, end = 0; done && word > 0 && first < count; first = end) {
        while (end < count && column[end] == column[first])
            end++;
        if (end - first > 1)
            done =
                sort_from_word(keys, word - 1, order + first, column + first, end - first, threads);
    }
    return done;
}

static bool sort_wide(ot_morton_keys *keys, uint32_t *order, int threads)
{
    size_t words = ot_morton_width(keys);
    uint64_t *column = ot_alloc(keys->count, sizeof *column);
    bool done = column && sort_from_word(keys, words - 1, order, column, keys->count, threads);
    for (size_t word = 0; done && word < words; word++) {
        for (size_t i = 0; i < keys->count; i++)
            column[i] = keys->words[order[i] * words + word];
        for (size_t i = 0; i < keys->count; i++)
            keys->words[i * words + word] = column[i];
    }
    ot_free(column);
    return done;
}

ot_status ot_morton_sort(ot_morton_keys *keys, uint32_t *order, void *scratch, const ot_run *run,
                         ot_error *err)
{
    size_t count = keys->count;
    if (count > UINT32_MAX)
        return ot_fail(err, OT_EINVAL, "%zu keys are too many to sort; the most is 2^32 - 1",
                       count);
    for (size_t i = 0; i < count; i++)
        order[i] = (uint32_t)i;
    int threads = ot_run_threads(run);
    bool done = ot_morton_width(keys) > 1 ? sort_wide(keys, order, threads)
                : scratch                 ? ot_sort_in(scratch, keys->words, order, count, threads)
                                          : ot_sort(keys->words, order, count, threads);
    return done ? OT_OK : ot_fail_memory(err);
}
