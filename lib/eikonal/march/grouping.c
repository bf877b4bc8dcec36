/* One pass of a counting sort. The shared sort would take several, and keys beside the places. */
#include "eikonal/march/grouping.h"

#include "eikonal/march/bricks.h"

/* Places to a group, on average: more groups would cost more to count than their order saves. */
enum { GROUP_SIZE = 32 };

/* So many strands of the list are gone through side by side. Neighbours in the list mostly share a
 * counter and would wait for each other, as would each load for the store before it. */
enum { STRANDS = 8 };

static void count_groups(uint32_t *counts, const uint32_t *places, size_t count, int shift)
{
    size_t length = count / STRANDS;
    for (size_t i = 0; i < length; i++) {
        uint32_t groups[STRANDS];
        OT_UNROLL_ALL
        for (size_t strand = 0; strand < STRANDS; strand++)
            groups[strand] = places[strand * length + i] >> shift;
        OT_UNROLL_ALL
        for (size_t strand = 0; strand < STRANDS; strand++)
            counts[groups[strand]]++;
    }
    for (size_t i = STRANDS * length; i < count; i++)
        counts[places[i] >> shift]++;
}

static void distribute(uint32_t *to, uint32_t *starts, const uint32_t *places, size_t count,
                       int shift)
{
    size_t length = count / STRANDS;
    for (size_t i = 0; i < length; i++) {
        uint32_t moved[STRANDS], homes[STRANDS];
        OT_UNROLL_ALL
        for (size_t strand = 0; strand < STRANDS; strand++)
            moved[strand] = places[strand * length + i];
        OT_UNROLL_ALL
        for (size_t strand = 0; strand < STRANDS; strand++)
            homes[strand] = starts[moved[strand] >> shift]++;
        OT_UNROLL_ALL
        for (size_t strand = 0; strand < STRANDS; strand++)
            to[homes[strand]] = moved[strand];
    }
    for (size_t i = STRANDS * length; i < count; i++)
        to[starts[places[i] >> shift]++] = places[i];
}

bool ot_group(ot_ids *places, size_t limit, bool descending, ot_grouping *scratch)
{
    int shift = OT_BRICK_BITS;
    while (shift < 31 && limit >> shift > places->count / GROUP_SIZE)
        shift++;
    size_t groups = (limit >> shift) + 1;
    if (!OT_RESERVE(&scratch->grouped, places->count) || !OT_RESERVE(&scratch->counts, groups))
        return false;
    uint32_t *counts = memset(scratch->counts.items, 0, groups * sizeof *counts), start = 0;
    count_groups(counts, places->items, places->count, shift);
    for (size_t i = 0; i < groups; i++) {
        size_t group = descending ? groups - 1 - i : i;
        uint32_t size = counts[group];
        counts[group] = start;
        start += size;
    }
    distribute(scratch->grouped.items, counts, places->items, places->count, shift);
    ot_ids grouped = {scratch->grouped.items, places->count, scratch->grouped.capacity};
    scratch->grouped = (ot_ids){places->items, 0, places->capacity};
    *places = grouped;
    return true;
}

void ot_grouping_free(ot_grouping *scratch)
{
    ot_free(scratch->grouped.items);
    ot_free(scratch->counts.items);
}
