#include "morton/keys.h"

ot_status ot_morton_check_level(int dim, int level, ot_error *err)
{
    if (dim < 1 || dim > OT_MORTON_MAX_DIM)
        return ot_fail(err, OT_EOPTION, "the dimension must be from 1 to %d, not %d",
                       OT_MORTON_MAX_DIM, dim);
    if (level < 0 || level > OT_MORTON_MAX_BITS / dim)
        return ot_fail(err, OT_EOPTION,
                       "there is no level %d in %d-D; keys of %d bits reach from level 0 to %d",
                       level, dim, OT_MORTON_MAX_BITS, OT_MORTON_MAX_BITS / dim);
    return OT_OK;
}

ot_status ot_morton_keys_create(ot_morton_keys *out, int dim, int level, size_t count,
                                ot_error *err)
{
    *out = (ot_morton_keys){0};
    ot_status status = ot_morton_check_level(dim, level, err);
    if (status != OT_OK)
        return status;
    uint64_t *words = ot_alloc(count, ot_morton_words(dim, level) * sizeof *words);
    if (!words)
        return ot_fail(err, OT_ENOMEM, "out of memory for %zu keys", count);
    *out = (ot_morton_keys){dim, level, count, words};
    return OT_OK;
}

void ot_morton_keys_free(ot_morton_keys *keys)
{
    ot_free(keys->words);
    *keys = (ot_morton_keys){0};
}
