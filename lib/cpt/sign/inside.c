/* Which sites are inside a solid. A point casts its own ray; a grid's row is one ray for all its
 * nodes, which change side only at its crossings, or where a boundary is near. */
#include "base/sort/sort.h"
#include "cpt/search/kernels.h"
#include "cpt/sign/crossing.h"
#include "cpt/sign/solid.h"

/* The side needs the winding number only to a half, so a coarse sum nearly always settles it. It is
 * refined while in doubt, and past the least it is exact. */
static const double FIRST_COARSENESS = 0.02, LEAST_COARSENESS = 1e-6;

/* For a point that the ray along x reaches after so many weighted crossings. */
static bool holds(const ot_solid *solid, ot_vec3 point, int64_t crossings)
{
    for (double coarseness = FIRST_COARSENESS;;) {
        ot_winding_estimate boundary =
            ot_boundary_winding(&solid->boundary, (ot_box3){point, point}, coarseness);
        double excess = ot_solid_excess(solid, (double)crossings + boundary.value);
        if (fabs(excess) >= boundary.error || coarseness == 0)
            return excess > 0;
        coarseness = coarseness > LEAST_COARSENESS ? coarseness / 32 : 0;
    }
}

void ot_inside_scratch_free(ot_inside_scratch *scratch)
{
    ot_free(scratch->slots.items);
    ot_free(scratch->weights.items);
    ot_free(scratch->places.items);
    ot_free(scratch->crossings.items);
}

static bool sign_points(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                        ot_ids *slots, double *distances)
{
    for (size_t site = 0; site < sites->count; site++) {
        ot_vec3 point = sites->points[site];
        if (ot_boundary_is_empty(&solid->boundary) && point.x > model->bounds.hi.x)
            continue;
        slots->count = 0;
        if (!model->kernels->collect(model, ot_ray_to(point, 0), slots))
            return false;
        int64_t crossings = 0;
        for (size_t i = 0; i < slots->count; i++) {
            double at = 0;
            int crossing = ot_cross_slot(model, slots->items[i], point, 0, &at);
            if (crossing && at < point.x)
                crossings += crossing * solid->weights[model->ids[slots->items[i]]];
        }
        if (holds(solid, point, crossings))
            distances[site] = 0 - distances[site]; /* never -0 */
    }
    return true;
}

/* Notes each crossing of an element with a row, under the number of the first site past it. */
static bool cross_rows(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                       uint32_t slot, ot_inside_scratch *scratch)
{
    ot_box3 box = ot_element_box(&model->elements[slot]);
    ot_node_span rows = ot_sites_between(sites, 1, box.lo.y, box.hi.y);
    ot_node_span layers =
        rows.first < rows.end ? ot_sites_between(sites, 2, box.lo.z, box.hi.z) : (ot_node_span){0};
    for (size_t k = layers.first; k < layers.end; k++) {
        for (size_t j = rows.first; j < rows.end; j++) {
            ot_vec3 row = {{0, ot_sites_coordinate(sites, 1, j), ot_sites_coordinate(sites, 2, k)}};
            double at = 0;
            int crossing = ot_cross_slot(model, slot, row, 0, &at);
            if (crossing == 0)
                continue;
            size_t passed = ot_sites_between(sites, 0, at, at).end;
            int32_t weight = crossing * solid->weights[model->ids[slot]];
            if (passed < sites->size[0] &&
                !(OT_PUSH(&scratch->places, ot_sites_index(sites, (size_t[]){passed, j, k})) &&
                  OT_PUSH(&scratch->weights, (uint32_t)weight)))
                return false;
        }
    }
    return true;
}

/* Part of a bundle, whose sites' crossings are known. */
typedef struct {
    const ot_solid *solid;
    const ot_sites *sites;
    const int32_t *crossings;
    double *distances;
    size_t lo[3], hi[3]; /* the first and the last node */
} block;

static void sign_block_with(const block *b, double boundary_winding)
{
    for (size_t k = b->lo[2]; k <= b->hi[2]; k++) {
        for (size_t j = b->lo[1]; j <= b->hi[1]; j++) {
            size_t row = ot_sites_index(b->sites, (size_t[]){0, j, k});
            for (size_t site = row + b->lo[0]; site <= row + b->hi[0]; site++)
                if (ot_solid_excess(b->solid, b->crossings[site] + boundary_winding) > 0)
                    b->distances[site] = 0 - b->distances[site];
        }
    }
}

/* The boundary's share varies smoothly, so one estimate often settles a whole block. */
static void sign_block(block b, double coarseness)
{
    ot_box3 box = ot_sites_box(b.sites, b.lo, b.hi);
    ot_vec3 sides = ot_box3_sides(box);
    if (ot_max_norm(sides) == 0) {
        int32_t crossings = b.crossings[ot_sites_index(b.sites, b.lo)];
        sign_block_with(&b, (int)holds(b.solid, box.lo, crossings) - crossings);
        return;
    }
    ot_winding_estimate boundary = ot_boundary_winding(&b.solid->boundary, box, coarseness);
    if (!boundary.may_jump &&
        fabs(boundary.value - round(boundary.value)) + boundary.error < 1 - OT_INSIDE_WINDING) {
        sign_block_with(&b, boundary.value);
        return;
    }
    sides.x *= !boundary.may_jump;
    int axis = ot_main_axis(sides);
    block upper = b;
    b.hi[axis] = (b.lo[axis] + b.hi[axis]) / 2;
    upper.lo[axis] = b.hi[axis] + 1;
    coarseness *= boundary.may_jump ? 1 : 0.8; /* smaller blocks lie nearer the threshold */
    sign_block(b, coarseness);
    sign_block(upper, coarseness);
}

static bool sign_rows(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                      ot_inside_scratch *scratch, double *distances)
{
    ot_box3 rays = sites->bounds;
    rays.lo.x = -INFINITY;
    scratch->slots.count = scratch->places.count = scratch->weights.count = 0;
    bool done = model->kernels->collect(model, rays, &scratch->slots);
    for (size_t i = 0; done && i < scratch->slots.count; i++)
        done = cross_rows(solid, model, sites, scratch->slots.items[i], scratch);
    if (!done || !OT_PUSH(&scratch->places, sites->count) || !OT_PUSH(&scratch->weights, 0) ||
        !ot_sort(scratch->places.items, scratch->weights.items, scratch->places.count, 1))
        return false;

    bool has_boundary = !ot_boundary_is_empty(&solid->boundary);
    if (has_boundary && !OT_RESERVE(&scratch->crossings, sites->count))
        return false;

    const uint64_t *places = scratch->places.items;
    for (size_t site = 0, next = 0; site < sites->count;) {
        int32_t crossings = 0;
        for (size_t row_end = site + sites->size[0], end; site < row_end; site = end) {
            for (; places[next] == site; next++)
                crossings += (int32_t)scratch->weights.items[next];
            end = ot_size_min(places[next], row_end);
            if (has_boundary)
                for (size_t i = site; i < end; i++)
                    scratch->crossings.items[i] = crossings;
            else if (ot_solid_excess(solid, crossings) > 0)
                for (size_t i = site; i < end; i++)
                    distances[i] = 0 - distances[i];
        }
    }
    if (has_boundary)
        sign_block((block){solid, sites, scratch->crossings.items, distances,
                           .hi = {sites->size[0] - 1, sites->size[1] - 1, sites->size[2] - 1}},
                   FIRST_COARSENESS);
    return true;
}

bool ot_solid_sign(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                   ot_inside_scratch *scratch, double *values)
{
    model = solid->welded ? &solid->welded->model : model;
    if (solid->dipoles.nodes) {
        ot_soup_sign(solid, model, sites, values);
        return true;
    }
    return sites->points ? sign_points(solid, model, sites, &scratch->slots, values)
                         : sign_rows(solid, model, sites, scratch, values);
}
