/* A point can be closest to a feature only if it lies behind every direction that leads from the
 * feature into the geometry around it. Cutting by those directions gives the prism of a face, the
 * wedge of an edge and the cone of a vertex. That is the whole normal cone, at saddles, borders
 * and junctions too, which the cone of the face normals is not. */
#include "cpt/csc/characteristic.h"

/* A thinner triangle's directions are too uncertain to cut by. */
static const double LEAST_ASPECT = 1e-5;

typedef struct {
    const ot_cpt_search *search;
    const ot_incidence *incidence;
    ot_polytope_visitor *visit;
    void *context;
    double reach;
    ot_polytope shape;
} sweep;

/* False if no site is within reach of the feature. */
static bool start_around(sweep *s, const ot_vec3 *corners, size_t count)
{
    ot_box3 box = ot_box3_meet(ot_box3_grown(ot_box3_around(corners, count), s->reach),
                               s->search->sites->bounds);
    if (ot_box3_is_empty(box))
        return false;
    ot_polytope_start(&s->shape, box, corners[0]);
    return true;
}

static void cut_at(sweep *s, ot_vec3 point, ot_vec3 ahead)
{
    ot_polytope_cut(&s->shape, ot_sub(point, s->shape.anchor), ahead);
}

/* Square to the edge from `a` to `b`, towards `apex`; zero for a sliver. */
static ot_vec3 into_triangle(ot_vec3 a, ot_vec3 b, ot_vec3 apex)
{
    ot_vec3 edge = ot_sub(b, a), to_apex = ot_sub(apex, a), normal = ot_cross(edge, to_apex);
    double longest_squared = ot_max(ot_dot(edge, edge), ot_dot(to_apex, to_apex));
    if (ot_length(normal) <= LEAST_ASPECT * longest_squared)
        return ot_vec3_of(0, 0, 0);
    return ot_cross(ot_unit(normal), edge);
}

static bool visit_face(sweep *s, uint32_t slot)
{
    const ot_element *face = &s->search->model->elements[slot];
    const ot_vec3 *corner = face->corners;
    if (isnan(face->normal.x) || !start_around(s, corner, 3))
        return true;
    for (int i = 0; i < 3; i++)
        cut_at(s, corner[i],
               ot_scale(into_triangle(corner[i], corner[(i + 1) % 3], corner[(i + 2) % 3]), -1));
    for (int side = -1; side <= 1; side += 2)
        ot_polytope_cut(&s->shape, ot_scale(face->normal, side * s->reach),
                        ot_scale(face->normal, side));
    return s->visit(s->context, &s->shape, slot);
}

/* An edge or a vertex is visited with the lowest-numbered element that has it. */
static bool visit_edge(sweep *s, uint32_t slot, uint32_t from, uint32_t to)
{
    const ot_mesh *mesh = s->incidence->mesh;
    ot_vec3 ends[2] = {ot_mesh_vertex(mesh, from), ot_mesh_vertex(mesh, to)};
    if (from == to || !start_around(s, ends, 2))
        return true;
    ot_star star = ot_incidence_star(s->incidence, from),
            other = ot_incidence_star(s->incidence, to);
    star = other.end - other.first < star.end - star.first ? other : star;

    cut_at(s, ends[0], ot_sub(ends[0], ends[1]));
    cut_at(s, ends[1], ot_sub(ends[1], ends[0]));
    for (const uint32_t *element = star.first; element < star.end; element++) {
        int a = ot_incidence_find(s->incidence, *element, from);
        int b = ot_incidence_find(s->incidence, *element, to);
        if (a < 0 || b < 0)
            continue;
        if (*element < s->search->model->ids[slot])
            return true;
        if (mesh->corners == 3)
            cut_at(s, ends[0],
                   into_triangle(ends[0], ends[1], ot_mesh_corner(mesh, *element, 3 - a - b)));
    }
    return s->visit(s->context, &s->shape, slot);
}

static bool visit_vertex(sweep *s, uint32_t slot, uint32_t vertex)
{
    const ot_mesh *mesh = s->incidence->mesh;
    ot_star star = ot_incidence_star(s->incidence, vertex);
    ot_vec3 apex = ot_mesh_vertex(mesh, vertex);
    if (*star.first != s->search->model->ids[slot] || !start_around(s, &apex, 1))
        return true;

    uint32_t used[OT_MOST_PLANES];
    size_t count = (size_t)(star.end - star.first), stride = ot_pieces(count, OT_MOST_PLANES / 2);
    for (size_t i = 0, used_count = 0; i < count; i += stride) {
        for (int corner = 0; corner < mesh->corners; corner++) {
            uint32_t neighbor = ot_incidence_corner(s->incidence, star.first[i], corner);
            bool is_new = neighbor != vertex;
            for (size_t j = 0; j < used_count; j++)
                is_new &= used[j] != neighbor;
            if (is_new) {
                used[used_count++] = neighbor;
                cut_at(s, apex, ot_sub(ot_mesh_vertex(mesh, neighbor), apex));
            }
        }
    }
    return s->visit(s->context, &s->shape, slot);
}

static bool visit_element(sweep *s, uint32_t slot)
{
    const ot_cpt_search *search = s->search;
    const ot_model *model = search->model;
    int corners = model->mesh->corners;
    if (corners == 1)
        return !ot_voronoi_polytope(&s->shape, search->voronoi, model, slot,
                                    search->sites->bounds) ||
               s->visit(s->context, &s->shape, slot);

    bool going = visit_face(s, slot);
    for (int corner = 0; going && corner < corners; corner++) {
        uint32_t vertex = ot_incidence_corner(s->incidence, model->ids[slot], corner);
        uint32_t next = ot_incidence_corner(s->incidence, model->ids[slot], (corner + 1) % 3);
        going = visit_edge(s, slot, vertex, next) && visit_vertex(s, slot, vertex);
    }
    return going;
}

bool ot_visit_characteristics(const ot_cpt_search *search, ot_polytope_visitor *visit,
                              void *context)
{
    const ot_model *model = search->model;
    ot_box3 bounds = search->sites->bounds;
    ot_cpt_nearest central = ot_nearest_within(INFINITY);
    model->kernels->search(model, ot_box3_center(bounds), &central);
    double farthest = sqrt(central.square) + ot_length(ot_box3_sides(bounds));

    sweep s = {
        .search = search, .incidence = search->incidence, .visit = visit, .context = context};
    s.reach = ot_min(search->band, farthest) * (1 + 0x1p-40) + 0x1p-50 * ot_max_norm(model->center);

    ot_ids *slots = &search->scratch->slots;
    slots->count = 0;
    bool going = model->kernels->collect(model, ot_box3_grown(bounds, s.reach), slots);
    for (size_t i = 0; going && i < slots->count; i++)
        going = visit_element(&s, slots->items[i]);
    return going;
}
