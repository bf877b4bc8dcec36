/* Sets of keys. */
#include "morton/keys.h"

static bool is_sorted(const ot_morton_keys *keys)
{
    size_t words = ot_morton_width(keys);
    for (size_t i = 1; i < keys->count; i++)
        if (ot_words_compare(keys->words + (i - 1) * words, keys->words + i * words, words) > 0)
            return false;
    return true;
}

ot_status ot_morton_make_set(ot_morton_keys *keys, const ot_run *run, ot_error *err)
{
    if (!is_sorted(keys)) {
        uint32_t *order = ot_alloc(keys->count, sizeof *order);
        ot_status status = order ? ot_morton_sort(keys, order, run, err) : ot_fail_memory(err);
        ot_free(order);
        if (status != OT_OK)
            return status;
    }
    size_t words = ot_morton_width(keys), kept = 0;
    for (size_t i = 0; i < keys->count; i++) {
        const uint64_t *key = keys->words + i * words;
        if (kept == 0 || ot_words_compare(keys->words + (kept - 1) * words, key, words) != 0)
            ot_words_copy(keys->words + kept++ * words, key, words);
    }
    keys->count = kept;
    return OT_OK;
}

/* Which keys an operation keeps: those only in the first set, in both, only in the second. */
static const bool keeps[][3] = {
    [OT_MORTON_UNION] = {true, true, true},
    [OT_MORTON_INTERSECT] = {false, true, false},
    [OT_MORTON_SUBTRACT] = {true, false, false},
};

ot_status ot_morton_combine(ot_morton_keys *out, const ot_morton_keys *a,
                            ot_morton_operation operation, const ot_morton_keys *b, ot_error *err)
{
    *out = (ot_morton_keys){0};
    if (a->dim != b->dim || a->level != b->level)
        return ot_fail(err, OT_EINVAL, "the two sets differ in dimension or in level");
    size_t most = a->count + (operation == OT_MORTON_UNION ? b->count : 0);
    ot_status status = ot_morton_keys_create(out, a->dim, a->level, most, err);
    if (status != OT_OK)
        return status;

    size_t words = ot_morton_width(a), kept = 0;
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        int order = i == a->count ? 1
                    : j == b->count
                        ? -1
                        : ot_words_compare(a->words + i * words, b->words + j * words, words);
        if (keeps[operation][order + 1])
            ot_words_copy(out->words + kept++ * words,
                          order <= 0 ? a->words + i * words : b->words + j * words, words);
        i += order <= 0;
        j += order >= 0;
    }
    out->count = kept;
    return OT_OK;
}
