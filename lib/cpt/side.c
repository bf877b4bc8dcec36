/* Which sites are inside a solid. A point casts its own ray; a grid's row is one ray for all its
 * nodes, which change side only at its crossings, or where a rim is near. */
#include "base/sort.h"
#include "cpt/crossing.h"
#include "cpt/kernels.h"
#include "cpt/solid.h"

/* A flat hole's plane has exactly 1/2, and is outside however that rounds. */
static const double THRESHOLD = 0.5 + 1e-9;

static const double FIRST_COARSENESS = 0.02, LEAST_COARSENESS = 1e-6;

typedef enum { OUTSIDE, INSIDE, UNSURE } verdict;

static verdict judge(const ot_solid *solid, int64_t crossings, ot_estimate rim)
{
    double winding = (double)crossings + rim.value;
    double margin = (solid->has_cavities ? winding : fabs(winding)) - THRESHOLD;
    return fabs(margin) >= rim.error ? (margin > 0 ? INSIDE : OUTSIDE) : UNSURE;
}

bool ot_solid_holds(const ot_solid *solid, ot_vec3 point, int64_t crossings)
{
    for (double coarseness = FIRST_COARSENESS;;) {
        verdict side = judge(solid, crossings, ot_rim_winding(&solid->rim, point, 0, coarseness));
        if (side != UNSURE || coarseness == 0)
            return side == INSIDE;
        coarseness = coarseness > LEAST_COARSENESS ? coarseness / 32 : 0;
    }
}

void ot_side_scratch_free(ot_side_scratch *scratch)
{
    ot_free(scratch->slots.items);
    ot_free(scratch->weights.items);
    ot_free(scratch->places.items);
}

static bool sign_points(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                        ot_ids *slots, double *distances)
{
    for (size_t site = 0; site < sites->count; site++) {
        ot_vec3 point = sites->points[site];
        if (ot_rim_is_empty(&solid->rim) && point.x > model->bounds.hi.x)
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
        if (ot_solid_holds(solid, point, crossings))
            distances[site] = 0 - distances[site]; /* never -0 */
    }
    return true;
}

/* Notes each crossing of an element with a row, under the number of the first site past it. */
static bool cross_rows(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                       uint32_t slot, ot_side_scratch *scratch)
{
    ot_box3 box = ot_element_box(&model->elements[slot]);
    ot_span rows = ot_sites_between(sites, 1, box.lo.y, box.hi.y);
    ot_span layers =
        rows.first < rows.end ? ot_sites_between(sites, 2, box.lo.z, box.hi.z) : (ot_span){0};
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

/* The sites from `first` to `end` lie in one row with no crossing between them. The rim's share
 * varies smoothly there, so one estimate often settles them all. */
static void sign_run(const ot_solid *solid, const ot_sites *sites, size_t first, size_t end,
                     int64_t crossings, double *distances)
{
    ot_estimate rim = {0, 0};
    verdict side;
    if (!ot_rim_is_empty(&solid->rim)) {
        ot_vec3 middle = ot_sites_position(sites, first);
        double half_length = (ot_sites_position(sites, end - 1).x - middle.x) / 2;
        middle.x += half_length;
        rim = ot_rim_winding(&solid->rim, middle, half_length, FIRST_COARSENESS);
    }
    side = judge(solid, crossings, rim);
    if (side == UNSURE && end - first == 1)
        side = ot_solid_holds(solid, ot_sites_position(sites, first), crossings) ? INSIDE : OUTSIDE;

    if (side == UNSURE) {
        size_t half = first + (end - first) / 2;
        sign_run(solid, sites, first, half, crossings, distances);
        sign_run(solid, sites, half, end, crossings, distances);
    } else if (side == INSIDE) {
        for (size_t site = first; site < end; site++)
            distances[site] = 0 - distances[site];
    }
}

static bool sign_rows(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                      ot_side_scratch *scratch, double *distances)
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

    const uint64_t *places = scratch->places.items;
    for (size_t site = 0, next = 0; site < sites->count;) {
        int64_t crossings = 0;
        for (size_t row_end = site + sites->size[0], end; site < row_end; site = end) {
            for (; places[next] == site; next++)
                crossings += (int32_t)scratch->weights.items[next];
            end = ot_size_min(places[next], row_end);
            sign_run(solid, sites, site, end, crossings, distances);
        }
    }
    return true;
}

bool ot_solid_sign(const ot_solid *solid, const ot_model *model, const ot_sites *sites,
                   ot_side_scratch *scratch, double *distances)
{
    return sites->points ? sign_points(solid, model, sites, &scratch->slots, distances)
                         : sign_rows(solid, model, sites, scratch, distances);
}
