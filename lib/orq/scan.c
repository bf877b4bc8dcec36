/* The sequential scan (thesis 3.3.2), which the other methods are tested against. */
#include "orq/probe.h"

OT_INLINE void scan(const ot_orq_index *index, ot_orq_probe *probe, int dim)
{
    for (size_t id = 0; id < index->count; id++)
        ot_orq_note(probe, (uint32_t)id, ot_orq_holds_point(probe, index->points + id * dim, dim));
}

static void find(const ot_orq_index *index, ot_orq_probe *probe)
{
    if (ot_orq_expect(probe, index->count))
        OT_WITH_DIM(index->dim, scan, index, probe);
}

static bool build(ot_orq_index *index, int threads)
{
    (void)threads;
    index->find = find;
    return true;
}

static ot_orq_repair_result repair(ot_orq_index *index, int threads)
{
    (void)index, (void)threads;
    return OT_ORQ_REPAIRED;
}

const ot_orq_structure ot_orq_scan = {{"scan", "test every point"}, build, repair, NULL};
