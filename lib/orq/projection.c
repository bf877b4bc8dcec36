/* The projection and point-in-box methods (thesis 3.3.3 and 3.3.4). The points are sorted along
 * every axis, and a query scans the thinnest of its slices: comparing coordinates, or ranks. */
#include "base/sort/sort.h"
#include "orq/probe.h"

typedef struct {
    uint32_t *sorted; /* sorted[axis * count + rank] is an id */
    uint32_t *ranks;  /* ranks[id * dim + axis]; NULL for plain projection */
} projections;

/* The ranks that a box covers. */
typedef struct {
    uint32_t first[OT_ORQ_MAX_DIM], count[OT_ORQ_MAX_DIM];
    const uint32_t *thinnest;
    size_t thickness;
} slices;

static slices slice(const ot_orq_index *index, const ot_box *box)
{
    const projections *own = index->own;
    slices cut = {.thinnest = own->sorted, .thickness = index->count};
    for (int axis = 0; axis < index->dim; axis++) {
        const uint32_t *sorted = own->sorted + axis * index->count;
        size_t first = ot_orq_count_below(index, sorted, index->count, axis, box->lo[axis]);
        size_t count =
            ot_orq_count_up_to(index, sorted + first, index->count - first, axis, box->hi[axis]);
        cut.first[axis] = (uint32_t)first;
        cut.count[axis] = (uint32_t)count;
        if (count < cut.thickness)
            cut.thinnest = sorted + first, cut.thickness = count;
    }
    return cut;
}

static void find_by_coordinates(const ot_orq_index *index, ot_orq_probe *probe)
{
    slices cut = slice(index, &probe->box);
    ot_orq_take_tested(index, probe, cut.thinnest, cut.thickness);
}

OT_INLINE void scan_ranks(const ot_orq_index *index, ot_orq_probe *probe, const slices *cut,
                          int dim)
{
    const projections *own = index->own;
    for (size_t i = 0; i < cut->thickness; i++) {
        size_t id = cut->thinnest[i];
        bool is_in_box = true;
        OT_UNROLL(3)
        for (int axis = 0; axis < dim; axis++)
            is_in_box &= own->ranks[id * dim + axis] - cut->first[axis] < cut->count[axis];
        if (is_in_box)
            ot_orq_note(probe, (uint32_t)id,
                        !probe->is_ball || ot_orq_holds_point(probe, ot_orq_point(index, id), dim));
    }
}

static void find_by_ranks(const ot_orq_index *index, ot_orq_probe *probe)
{
    slices cut = slice(index, &probe->box);
    if (ot_orq_expect(probe, cut.thickness))
        OT_WITH_DIM(index->dim, scan_ranks, index, probe, &cut);
}

static bool sort_axes(ot_orq_index *index, ot_sorter *sort, int threads)
{
    projections *own = index->own;
    uint64_t *keys = ot_alloc(index->count, sizeof *keys);
    bool done = keys;
    for (int axis = 0; done && axis < index->dim; axis++) {
        uint32_t *sorted = own->sorted + axis * index->count;
        for (size_t rank = 0; rank < index->count; rank++)
            keys[rank] = ot_sort_key(ot_orq_point(index, sorted[rank])[axis]);
        done = sort(keys, sorted, index->count, threads);
        for (size_t rank = 0; own->ranks && rank < index->count; rank++)
            own->ranks[(size_t)sorted[rank] * index->dim + axis] = (uint32_t)rank;
    }
    ot_free(keys);
    return done;
}

static bool build(ot_orq_index *index, bool with_ranks, int threads)
{
    size_t row_bytes = (size_t)index->dim * sizeof(uint32_t);
    projections *own = index->own = ot_orq_keep(index, 1, sizeof *own);
    if (!own)
        return false;
    own->sorted = ot_orq_keep(index, index->count, row_bytes);
    own->ranks = with_ranks ? ot_orq_keep(index, index->count, row_bytes) : NULL;
    if (!own->sorted || (with_ranks && !own->ranks))
        return false;
    for (int axis = 0; axis < index->dim; axis++)
        for (size_t id = 0; id < index->count; id++)
            own->sorted[axis * index->count + id] = (uint32_t)id;
    index->find = with_ranks ? find_by_ranks : find_by_coordinates;
    return sort_axes(index, ot_sort, threads);
}

static bool build_projection(ot_orq_index *index, int threads)
{
    return build(index, false, threads);
}

static bool build_point_in_box(ot_orq_index *index, int threads)
{
    return build(index, true, threads);
}

static ot_orq_repair_result repair(ot_orq_index *index, int threads)
{
    return sort_axes(index, ot_sort_again, threads) ? OT_ORQ_REPAIRED : OT_ORQ_NO_MEMORY;
}

const ot_orq_structure ot_orq_projection = {
    {"projection", "sort along each axis; scan the thinnest slice"},
    build_projection,
    repair,
    NULL};

const ot_orq_structure ot_orq_point_in_box = {
    {"point-in-box", "projection that compares ranks"}, build_point_in_box, repair, NULL};
