/* Mauch's characteristic/scan conversion: find the sites in each characteristic polyhedron, and
 * measure only those against its feature. On a grid, a polyhedron is sliced into polygons and those
 * into rows. Scattered points are found by a range query (section 3.1.1). */
#include <orthant/orq.h>

#include "cpt/csc/characteristic.h"

/* Sites gathered for one call of the vector kernel: eight packets. */
enum { BATCH = 64 };

/* While it works, the search's distances are squared. */
typedef struct {
    const ot_cpt_search *search;
    uint32_t slot;
    size_t count, sites[BATCH];
    ot_point_packet points[BATCH / OT_PACKET];
    ot_orq_index *index; /* of scattered sites */
    ot_orq_hits hits;
} conversion;

static void measure_batch(conversion *c)
{
    const ot_cpt_search *search = c->search;
    double squares[BATCH];
    search->model->kernels->measure_points(search->model, c->slot, c->points, c->count, squares);
    for (size_t i = 0; i < c->count; i++) {
        size_t site = c->sites[i];
        if (search->winners) {
            ot_cpt_nearest nearest = {search->distances[site], search->winners[site]};
            ot_nearest_offer(&nearest, search->model, squares[i], c->slot);
            search->winners[site] = nearest.slot;
        }
        search->distances[site] = ot_min(squares[i], search->distances[site]);
    }
    c->count = 0;
}

static inline void add_site(conversion *c, size_t site, ot_vec3 position)
{
    for (int axis = 0; axis < 3; axis++)
        c->points[c->count / OT_PACKET].at[axis][c->count % OT_PACKET] = position.at[axis];
    c->sites[c->count++] = site;
    if (c->count == BATCH)
        measure_batch(c);
}

static void scan_row(conversion *c, const ot_polytope *shape, size_t j, size_t k)
{
    const ot_sites *sites = c->search->sites;
    double y = ot_sites_coordinate(sites, 1, j), z = ot_sites_coordinate(sites, 2, k);
    ot_vec3 offset = {{0, y - shape->anchor.y, z - shape->anchor.z}};
    double lo = shape->box.lo.x, hi = shape->box.hi.x;
    for (const ot_half_space *plane = shape->planes; plane < shape->planes + shape->count;
         plane++) {
        double room = plane->offset - ot_dot(plane->normal, offset);
        if (plane->normal.x > 0)
            hi = ot_min(hi, shape->anchor.x + room / plane->normal.x);
        else if (plane->normal.x < 0)
            lo = ot_max(lo, shape->anchor.x + room / plane->normal.x);
        else if (room < 0)
            return;
    }
    ot_node_span row = ot_sites_between(sites, 0, lo, hi);
    for (size_t i = row.first; i < row.end; i++)
        add_site(c, ot_sites_index(sites, (size_t[]){i, j, k}),
                 ot_vec3_of(ot_sites_coordinate(sites, 0, i), y, z));
}

static bool scan_convert(void *context, const ot_polytope *shape, uint32_t slot)
{
    conversion *c = context;
    const ot_sites *sites = c->search->sites;
    c->slot = slot;
    ot_node_span layers = ot_sites_between(sites, 2, shape->box.lo.z, shape->box.hi.z);
    for (size_t k = layers.first; k < layers.end; k++) {
        ot_section polygon;
        ot_polytope_slice(shape, 2, ot_sites_coordinate(sites, 2, k), &polygon);
        if (polygon.count == 0)
            continue;
        ot_box3 extent = ot_box3_around(polygon.corners, (size_t)polygon.count);
        ot_node_span rows = ot_sites_between(sites, 1, shape->anchor.y + extent.lo.y,
                                             shape->anchor.y + extent.hi.y);
        for (size_t j = rows.first; j < rows.end; j++)
            scan_row(c, shape, j, k);
    }
    measure_batch(c);
    return true;
}

static bool query_range(void *context, const ot_polytope *shape, uint32_t slot)
{
    conversion *c = context;
    const ot_vec3 *points = c->search->sites->points;
    if (ot_orq_find(&c->hits, c->index, shape->box.lo.at, shape->box.hi.at, NULL) != OT_OK)
        return false;
    c->slot = slot;
    for (size_t i = 0; i < c->hits.count; i++)
        if (ot_polytope_holds(shape, points[c->hits.ids[i]]))
            add_site(c, c->hits.ids[i], points[c->hits.ids[i]]);
    measure_batch(c);
    return true;
}

static bool convert_points(conversion *c)
{
    const ot_sites *sites = c->search->sites;
    ot_table points = {sites->count, 3, (double *)sites->points};
    ot_orq_options options = {.run.threads = 1};
    bool done = ot_orq_build(&c->index, &points, &options, NULL) == OT_OK &&
                ot_visit_characteristics(c->search, query_range, c);
    ot_orq_hits_free(&c->hits);
    ot_orq_free(c->index);
    return done;
}

bool ot_search_csc(const ot_cpt_search *search)
{
    conversion c = {.search = search};
    bool done = search->sites->points ? convert_points(&c)
                                      : ot_visit_characteristics(search, scan_convert, &c);
    for (size_t site = 0; site < search->sites->count; site++)
        search->distances[site] = sqrt(search->distances[site]);
    return done;
}
