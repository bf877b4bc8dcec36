/* Candidate lists down an octree of the sites. Each block carries the elements that may be nearest
 * to some site in it, and hands each of its eight parts what survives the test in cull_lanes.h.
 * Invariant: the element nearest to a site is on the list of every block that holds the site.
 * The lists of the blocks on the way down lie one after another in the scratch's slots. */
#include "base/bits.h"
#include "cpt/search/methods.h"

typedef struct {
    const ot_cpt_search *search;
    const ot_model *model;
    ot_search_scratch *scratch;
    ot_cull_limits limits;
} descent;

/* A stretch of the scratch's slots and masks. */
typedef struct {
    size_t start, count;
} list;

void ot_search_scratch_free(ot_search_scratch *scratch)
{
    ot_free(scratch->slots.items);
    ot_free(scratch->masks.items);
    ot_free(scratch->candidate_bounds);
}

/* The first list, for the sites in `box`. */
static bool start_descent(descent *d, list *all, const ot_cpt_search *search, ot_box3 box)
{
    const ot_model *model = search->model;
    ot_search_scratch *scratch = search->scratch;

    /* Far from the origin, the rounding of the box's own centre counts as well. */
    double coarseness = 0x1p-51 * ot_max(ot_max_norm(box.lo), ot_max_norm(box.hi)) * model->scale;
    ot_cull_limits limits = {(float)ot_min(search->band * model->scale, 4 * OT_PROXY_RANGE),
                             ot_proxy_error(ot_model_proxy_magnitude(model, box)) +
                                 (float)coarseness};
    *d = (descent){search, model, scratch, limits};

    /* In a thin band, knowing what is nearest to the centre would rule out nothing more. */
    double radius = ot_length(ot_box3_sides(box)) / 2;
    ot_cpt_nearest guide = ot_nearest_within(search->band + radius);
    if (search->band > radius)
        model->kernels->search(model, ot_box3_center(box), &guide);
    scratch->slots.count = 0;
    if (!model->kernels->gather(model, box, guide.slot, limits, &scratch->slots))
        return false;

    *all = (list){0, scratch->slots.count};
    if (all->count > scratch->bound_capacity) {
        ot_free(scratch->candidate_bounds);
        scratch->bound_capacity = ot_size_min(2 * all->count, model->count);
        scratch->candidate_bounds =
            ot_alloc(scratch->bound_capacity, sizeof *scratch->candidate_bounds);
    }
    return all->count == 0 || scratch->candidate_bounds;
}

/* Also makes room for a part's list. */
static bool cull(const descent *d, list candidates, const ot_block_packet *parts)
{
    ot_search_scratch *scratch = d->scratch;
    scratch->slots.count = scratch->masks.count = candidates.start;
    if (!OT_RESERVE(&scratch->slots, 2 * (candidates.count + OT_PACKET)) ||
        !OT_RESERVE(&scratch->masks, candidates.count + OT_PACKET))
        return false;
    d->model->kernels->cull(d->model, scratch->slots.items + candidates.start, candidates.count,
                            parts, d->limits, scratch->candidate_bounds,
                            scratch->masks.items + candidates.start);
    return true;
}

static list list_for_part(const descent *d, list whole, int part)
{
    uint32_t *slots = d->scratch->slots.items;
    size_t start = whole.start + whole.count + OT_PACKET;
    return (list){start, d->model->kernels->sift(slots + start, slots + whole.start,
                                                 d->scratch->masks.items + whole.start, whole.count,
                                                 part)};
}

/* A lane is site first + places[lane]; only those with a bit in `lanes` are real. */
static inline void settle(const descent *d, list candidates, const ot_point_packet *points,
                          size_t first, const size_t places[OT_PACKET], unsigned lanes)
{
    const ot_cpt_search *search = d->search;
    double distances[OT_PACKET];
    uint32_t winners[OT_PACKET];
    d->model->kernels->settle(
        d->model, d->scratch->slots.items + candidates.start, candidates.count, points, lanes,
        d->limits, d->scratch->candidate_bounds, distances, search->winners ? winners : NULL);
    OT_FOR_BITS (lane, 0, lanes) {
        search->distances[first + places[lane]] = distances[lane];
        if (search->winners)
            search->winners[first + places[lane]] = winners[lane];
    }
}

static inline void set_extent(ot_block_packet *parts, int part, const ot_model *model, int axis,
                              double lo, double hi)
{
    parts->center[axis][part] = (float)(((lo + hi) / 2 - model->center.at[axis]) * model->scale);
    parts->half[axis][part] = (float)((hi - lo) / 2 * model->scale);
}

/* Grids. A block is known by its first node. */

/* The eight nodes of a smallest block, relative to its first. */
typedef struct {
    double steps[3][OT_PACKET];
    size_t places[OT_PACKET];
} leaf_shape;

static leaf_shape shape_of_leaves(const ot_sites *sites)
{
    leaf_shape shape;
    for (int lane = 0; lane < OT_PACKET; lane++) {
        const size_t *offset = sites->tiling->levels[0].offsets[lane];
        shape.places[lane] = ot_sites_index(sites, offset);
        for (int axis = 0; axis < 3; axis++)
            shape.steps[axis][lane] = (double)offset[axis];
    }
    return shape;
}

/* A bit for each part of a block that starts within the bundle. */
static inline unsigned parts_present(const ot_sites *sites, const size_t corner[3], int level)
{
    const size_t(*offsets)[3] = sites->tiling->levels[level].offsets, *size = sites->size;
    unsigned present = (1U << OT_PACKET) - 1;
    for (int axis = 0; axis < 3; axis++)
        if (corner[axis] + offsets[OT_PACKET - 1][axis] >= size[axis])
            for (int part = 0; part < OT_PACKET; part++)
                present &= ~((unsigned)(corner[axis] + offsets[part][axis] >= size[axis]) << part);
    return present;
}

static void settle_nodes(const descent *d, const leaf_shape *shape, list candidates,
                         const size_t corner[3])
{
    const ot_sites *sites = d->search->sites;
    ot_point_packet points;
    for (int axis = 0; axis < 3; axis++) {
        double first = (double)(int64_t)(sites->first[axis] + corner[axis]);
        for (int lane = 0; lane < OT_PACKET; lane++)
            points.at[axis][lane] =
                ot_frame_position(sites->frame, axis, first + shape->steps[axis][lane]);
    }
    settle(d, candidates, &points, ot_sites_index(sites, corner), shape->places,
           parts_present(sites, corner, 0));
}

static bool descend_grid(const descent *d, const leaf_shape *shape, list candidates,
                         const size_t corner[3], int level)
{
    const ot_sites *sites = d->search->sites;
    size_t corners[OT_PACKET][3];
    unsigned present = parts_present(sites, corner, level);
    ot_block_packet parts;
    for (int part = 0; part < OT_PACKET; part++) {
        for (int axis = 0; axis < 3; axis++) {
            size_t first = corner[axis] + sites->tiling->levels[level].offsets[part][axis];
            size_t last = first + sites->tiling->levels[level].part[axis] - 1;
            corners[part][axis] = first;
            set_extent(&parts, part, d->model, axis, ot_sites_coordinate(sites, axis, first),
                       ot_sites_coordinate(sites, axis, ot_size_min(last, sites->size[axis] - 1)));
        }
    }
    if (!cull(d, candidates, &parts))
        return false;

    for (int part = 0; part < OT_PACKET; part++) {
        list own = present >> part & 1 ? list_for_part(d, candidates, part) : (list){0};
        if (own.count > 0 && level == 1)
            settle_nodes(d, shape, own, corners[part]);
        else if (own.count > 0 && !descend_grid(d, shape, own, corners[part], level - 1))
            return false;
    }
    return true;
}

static bool search_grid(const ot_cpt_search *search)
{
    const ot_sites *sites = search->sites;
    size_t width = sites->tiling->size[0];
    leaf_shape shape = shape_of_leaves(sites);
    for (size_t corner[3] = {0}; corner[0] < sites->size[0]; corner[0] += width) {
        ot_box3 box = sites->bounds;
        box.lo.x = ot_sites_coordinate(sites, 0, corner[0]);
        box.hi.x =
            ot_sites_coordinate(sites, 0, ot_size_min(corner[0] + width, sites->size[0]) - 1);
        descent d;
        list all;
        if (!start_descent(&d, &all, search, box) ||
            (all.count > 0 && !descend_grid(&d, &shape, all, corner, OT_TILE_LEVELS - 1)))
            return false;
    }
    return true;
}

/* Scattered points. A block is a run of them. */

static void settle_points(const descent *d, list candidates, size_t first, size_t end)
{
    ot_point_packet points;
    size_t places[OT_PACKET];
    for (int lane = 0; lane < OT_PACKET; lane++) {
        places[lane] = ot_size_min(first + (size_t)lane, end - 1);
        for (int axis = 0; axis < 3; axis++)
            points.at[axis][lane] = d->search->sites->points[places[lane]].at[axis];
    }
    settle(d, candidates, &points, 0, places, (1U << (end - first)) - 1);
}

static bool descend_points(const descent *d, list candidates, size_t first, size_t end)
{
    if (candidates.count == 0)
        return true;
    if (end - first <= OT_PACKET) {
        settle_points(d, candidates, first, end);
        return true;
    }

    const ot_sites *sites = d->search->sites;
    size_t cuts[OT_PACKET + 1];
    int count = ot_split_run(cuts, sites->keys, first, end, OT_PACKET);
    ot_block_packet parts = {0};
    for (int part = 0; part < count; part++) {
        ot_box3 box = ot_box3_around(sites->points + cuts[part], cuts[part + 1] - cuts[part]);
        for (int axis = 0; axis < 3; axis++)
            set_extent(&parts, part, d->model, axis, box.lo.at[axis], box.hi.at[axis]);
    }
    bool has_room = cull(d, candidates, &parts);
    for (int part = 0; has_room && part < count; part++)
        has_room =
            descend_points(d, list_for_part(d, candidates, part), cuts[part], cuts[part + 1]);
    return has_room;
}

bool ot_search_blocks(const ot_cpt_search *search)
{
    const ot_sites *sites = search->sites;
    if (search->model->fine_boxes ||
        ot_model_proxy_magnitude(search->model, sites->bounds) > OT_PROXY_RANGE)
        return ot_search_bvh(search);
    if (!sites->points)
        return search_grid(search);
    descent d;
    list all;
    return start_descent(&d, &all, search, sites->bounds) &&
           descend_points(&d, all, 0, sites->count);
}
