/* Sorting keys. Those of one word move with their ids; wider ones once their order is known. */
#include "morton/order.h"

#include "base/parallel.h"
#include "base/sort/argsort.h"
#include "base/sort/sort.h"
#include "morton/keys.h"

static ot_status check_count(size_t count, ot_error *err)
{
    if (count <= UINT32_MAX)
        return OT_OK;
    return ot_fail(err, OT_EINVAL, "%zu keys are too many to sort; the most is 2^32 - 1", count);
}

ot_status ot_morton_order_in(void *scratch, const ot_morton_keys *keys, uint32_t *order,
                             const ot_run *run, ot_error *err)
{
    ot_status status = check_count(keys->count, err);
    if (status == OT_OK && !ot_argsort(order, keys->words, ot_morton_width(keys), keys->count,
                                       scratch, ot_run_threads(run)))
        status = ot_fail_memory(err);
    return status;
}

static void arrange(ot_morton_keys *keys, const uint32_t *order, uint64_t *column)
{
    size_t words = ot_morton_width(keys), count = keys->count;
    for (size_t word = 0; word < words; word++) {
        for (size_t i = 0; i < count; i++)
            column[i] = keys->words[order[i] * words + word];
        for (size_t i = 0; i < count; i++)
            keys->words[i * words + word] = column[i];
    }
}

ot_status ot_morton_sort_in(void *scratch, ot_morton_keys *keys, uint32_t *order, const ot_run *run,
                            ot_error *err)
{
    if (ot_morton_width(keys) > 1) {
        ot_status status = ot_morton_order_in(scratch, keys, order, run, err);
        if (status == OT_OK)
            arrange(keys, order, scratch);
        return status;
    }
    ot_status status = check_count(keys->count, err);
    if (status != OT_OK)
        return status;
    for (size_t i = 0; i < keys->count; i++)
        order[i] = (uint32_t)i;
    bool done = ot_sort_in(scratch, keys->words, order, keys->count, ot_run_threads(run));
    return done ? OT_OK : ot_fail_memory(err);
}

ot_status ot_morton_sort(ot_morton_keys *keys, uint32_t *order, const ot_run *run, ot_error *err)
{
    ot_status status = check_count(keys->count, err);
    if (status != OT_OK)
        return status;
    void *scratch = ot_alloc(keys->count, sizeof *keys->words + sizeof *order);
    status = scratch ? ot_morton_sort_in(scratch, keys, order, run, err) : ot_fail_memory(err);
    ot_free(scratch);
    return status;
}

void ot_morton_parts(uint32_t *parts, const uint32_t *order, size_t count, size_t part_count)
{
    for (size_t rank = 0; rank < count;) {
        uint64_t part = (uint64_t)rank * part_count / count;
        for (size_t end = ot_pieces((part + 1) * count, part_count); rank < end; rank++)
            parts[order[rank]] = (uint32_t)part;
    }
}
