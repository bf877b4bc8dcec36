/* Extended marching cubes (Kobbelt et al. 2001). A ring whose normals differ becomes a fan about
 * the point where its tangent planes meet; then the sides between two such fans are flipped, so
 * that their hubs are joined along the sharp edge. Neither step changes the topology. */
#include "contour/sharpen.h"

#include "base/error.h"
#include "base/sort/sort.h"
#include "data/frame.h"
#include "data/mesh.h"

enum { RING_HEAD = 5 };

/* In cells: how far from its cube a hub may lie. */
static const double MOST_REACH = 1.5;

/* A normal that leans this far along a sharp edge belongs to a third face. */
static const double CORNER_SINE = 0.2;

typedef struct {
    const ot_level_set *set;
    const ot_frame *cubes;
    const ot_probe_point *vertices;
    double margin;                 /* in cells */
    OT_ARRAY(ot_probe_point) hubs; /* for each ring that may be sharp: at a corner, on an edge */
    ot_sizes owners;               /* where those rings start */
    ot_doubles points;
    ot_ids triangles;
    OT_ARRAY(uint64_t) sides; /* of fans, where they cross a sharp edge */
    ot_ids side_triangles;
} sharpening;

static ot_box3 cube_of(const sharpening *s, const uint32_t *ring)
{
    ot_box3 cube;
    for (int axis = 0; axis < 3; axis++) {
        cube.lo.at[axis] = ot_frame_coordinate(s->cubes, axis, ring[2 + axis]);
        cube.hi.at[axis] = cube.lo.at[axis] + s->cubes->spacing[axis];
    }
    return cube;
}

/* Least squares among the tangent planes, and one more through `near` that is square to `edge`. */
static ot_vec3 meet_planes(const sharpening *s, const uint32_t *ring, ot_vec3 near, ot_vec3 edge)
{
    ot_vec3 rows[3], right = {{0, 0, 0}};
    for (int axis = 0; axis < 3; axis++)
        rows[axis] = ot_scale(edge, edge.at[axis]);
    for (uint32_t i = 0; i < ring[0]; i++) {
        const ot_probe_point *v = &s->vertices[ring[RING_HEAD + i]];
        for (int axis = 0; axis < 3; axis++)
            rows[axis] = ot_step(rows[axis], v->gradient.at[axis], v->gradient);
        right = ot_step(right, ot_dot(v->gradient, ot_sub(v->point, near)) - v->value, v->gradient);
    }
    double determinant = ot_dot(rows[0], ot_cross(rows[1], rows[2]));
    for (int axis = 0; axis < 3; axis++)
        near.at[axis] +=
            ot_dot(right, ot_cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3])) / determinant;
    return near;
}

static bool is_flat(const sharpening *s, ot_vec3 a, ot_vec3 b, ot_vec3 c)
{
    double side = ot_max_norm(ot_box3_sides(ot_box3_with(ot_box3_with((ot_box3){a, a}, b), c)));
    return ot_max_norm(ot_cross(ot_sub(b, a), ot_sub(c, a))) <= side * s->margin * s->set->cell / 4;
}

/* Several cubes may find one corner; drawing those that stray a little homeward keeps them apart.
 * False if the point will not do. */
static bool settle_hub(const sharpening *s, const uint32_t *ring, ot_vec3 *hub, ot_vec3 middle)
{
    ot_box3 cube = cube_of(s, ring), point = {*hub, *hub};
    if (!isfinite(hub->x + hub->y + hub->z) ||
        !ot_box3_overlap(ot_box3_grown(cube, MOST_REACH * s->set->cell), point))
        return false;
    if (!ot_box3_overlap(ot_box3_grown(cube, -s->margin * s->set->cell), point))
        *hub = ot_step(*hub, 4 * s->margin * s->set->cell, ot_unit(ot_sub(middle, *hub)));
    for (uint32_t i = 0; i < ring[0]; i++)
        if (is_flat(s, *hub, s->vertices[ring[RING_HEAD + i]].point,
                    s->vertices[ring[RING_HEAD + (i + 1) % ring[0]]].point))
            return false;
    return true;
}

static bool propose_hubs(sharpening *s, const uint32_t *ring, size_t start)
{
    const uint32_t *ids = ring + RING_HEAD;
    ot_vec3 middle = {{0, 0, 0}}, edge = middle;
    double least = OT_SHARP_COSINE, lean = 0;
    for (uint32_t i = 0; i < ring[0]; i++) {
        ot_vec3 normal = s->vertices[ids[i]].gradient;
        middle = ot_step(middle, 1.0 / ring[0], s->vertices[ids[i]].point);
        for (uint32_t j = 0; j < i; j++) {
            double cosine = ot_dot(normal, s->vertices[ids[j]].gradient);
            if (fabs(cosine) < least)
                least = fabs(cosine),
                edge = ot_unit(ot_cross(normal, s->vertices[ids[j]].gradient));
        }
    }
    if (least == OT_SHARP_COSINE)
        return true;
    for (uint32_t i = 0; i < ring[0]; i++)
        lean = ot_max(lean, fabs(ot_dot(edge, s->vertices[ids[i]].gradient)));

    ot_vec3 crease = meet_planes(s, ring, middle, edge);
    ot_vec3 corner =
        lean > CORNER_SINE ? meet_planes(s, ring, middle, ot_vec3_of(0, 0, 0)) : crease;
    bool has_corner = settle_hub(s, ring, &corner, middle);
    bool has_crease = settle_hub(s, ring, &crease, middle);
    return !(has_corner || has_crease) ||
           (OT_PUSH(&s->owners, start) &&
            OT_PUSH(&s->hubs, (ot_probe_point){.point = has_corner ? corner : crease}) &&
            OT_PUSH(&s->hubs, (ot_probe_point){.point = has_crease ? crease : corner}));
}

/* `old` is the ring's first triangle, which starts at its hub if it is a fan already. */
static bool add_fan(sharpening *s, const uint32_t *ring, const uint32_t *old, ot_vec3 point)
{
    uint32_t hub = ring[1] == ring[0] ? old[0] : (uint32_t)(s->points.count / 3);
    s->points.count += ring[1] == ring[0] ? 0 : 3;
    memcpy(s->points.items + 3 * (size_t)hub, point.at, sizeof point.at);
    for (uint32_t i = 0; i < ring[0]; i++) {
        uint32_t a = ring[RING_HEAD + i], b = ring[RING_HEAD + (i + 1) % ring[0]];
        if (ot_dot(s->vertices[a].gradient, s->vertices[b].gradient) < OT_SHARP_COSINE &&
            !(OT_PUSH(&s->sides, a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a) &&
              OT_PUSH(&s->side_triangles, (uint32_t)(s->triangles.count / 3))))
            return false;
        memcpy(s->triangles.items + s->triangles.count, (uint32_t[]){hub, a, b}, 3 * sizeof a);
        s->triangles.count += 3;
    }
    return true;
}

static bool is_true_hub(const sharpening *s, const uint32_t *ring, const ot_probe_point *hub)
{
    ot_vec3 offset = {{0, 0, 0}}, normal = offset;
    for (uint32_t i = 0; i < ring[0]; i++) {
        const ot_probe_point *v = &s->vertices[ring[RING_HEAD + i]];
        offset = ot_step(offset, 1.0 / ring[0], ot_sub(hub->point, v->point));
        normal = ot_add(normal, v->gradient);
    }
    return ot_is_true_corner(hub, fabs(ot_dot(offset, ot_unit(normal))), s->set->cell);
}

/* Leaves one hub for each owner: the first that is true, unless another ring has one at its place,
 * where the mesh would be pinched. */
static bool choose_hubs(sharpening *s, const ot_ids *rings)
{
    size_t count = 0, moved;
    ot_vec3 *points = ot_alloc(s->owners.count, sizeof *points);
    for (size_t i = 0; points && i < s->owners.count; i++) {
        const uint32_t *ring = rings->items + s->owners.items[i];
        const ot_probe_point *hub = &s->hubs.items[2 * i];
        hub += !is_true_hub(s, ring, hub);
        if (is_true_hub(s, ring, hub)) {
            points[count] = hub->point;
            s->owners.items[count++] = s->owners.items[i];
        }
    }
    double tolerance = s->margin * s->set->cell / 2;
    uint32_t *firsts = points && ot_weld_near((double *)points, NULL, count, tolerance, &moved)
                           ? ot_weld((double *)points, count)
                           : NULL;
    s->owners.count = 0;
    for (size_t i = 0; firsts && i < count; i++) {
        s->hubs.items[s->owners.count].point = points[i];
        s->owners.items[s->owners.count] = s->owners.items[i];
        s->owners.count += firsts[i] == i;
    }
    ot_free(points);
    ot_free(firsts);
    return firsts != NULL;
}

static bool fill_rings(sharpening *s, const ot_mesh *mesh, const ot_ids *rings)
{
    s->points.items = ot_alloc(mesh->vertex_count + s->owners.count, sizeof(ot_vec3));
    s->triangles.items = ot_alloc(mesh->element_count + 2 * s->owners.count, 3 * sizeof(uint32_t));
    if (!s->points.items || !s->triangles.items)
        return false;
    s->points.count = 3 * mesh->vertex_count;
    memcpy(s->points.items, mesh->vertices, s->points.count * sizeof(double));
    const uint32_t *old = mesh->elements;
    for (size_t start = 0, next = 0; start < rings->count;
         start += RING_HEAD + rings->items[start]) {
        const uint32_t *ring = rings->items + start;
        if (next < s->owners.count && s->owners.items[next] == start) {
            if (!add_fan(s, ring, old, s->hubs.items[next++].point))
                return false;
        } else {
            memcpy(s->triangles.items + s->triangles.count, old, 3 * sizeof *old * ring[1]);
            s->triangles.count += 3 * (size_t)ring[1];
        }
        old += 3 * (size_t)ring[1];
    }
    return true;
}

static ot_vec3 point_of(const sharpening *s, size_t vertex)
{
    return ot_vec3_load(s->points.items + 3 * vertex);
}

/* Two fans may share two sides, and only one of those can become the edge between their hubs. */
static bool flip_sides(sharpening *s)
{
    uint64_t *keys = s->sides.items;
    uint32_t *owners = s->side_triangles.items, *triangles = s->triangles.items;
    size_t count = s->sides.count, pairs = 0;
    if (count == 0 || !ot_sort(keys, owners, count, 1))
        return count == 0;
    uint64_t *both = ot_alloc(count / 2, sizeof *both);
    for (size_t i = 0; both && i + 1 < count; i++) {
        if (keys[i] == keys[i + 1]) {
            both[pairs] = (uint64_t)owners[i] << 32 | owners[i + 1];
            keys[pairs++] = (uint64_t)triangles[3 * (size_t)owners[i]] << 32 |
                            triangles[3 * (size_t)owners[i + 1]];
            i++;
        }
    }
    bool done = both && ot_sort_records(keys, both, pairs, sizeof *both, 1);
    for (size_t i = 0; done && i < pairs; i++) {
        uint32_t *one = triangles + 3 * (both[i] >> 32),
                 *other = triangles + 3 * (both[i] & UINT32_MAX);
        ot_vec3 from = point_of(s, one[0]), to = point_of(s, other[0]);
        if ((i == 0 || keys[i] != keys[i - 1]) && !is_flat(s, from, to, point_of(s, one[1])) &&
            !is_flat(s, from, to, point_of(s, one[2])))
            one[2] = other[0], other[2] = one[0];
    }
    ot_free(both);
    return done;
}

ot_status ot_sharpen_surface(ot_mesh *mesh, const ot_level_set *set, const ot_frame *cubes,
                             const ot_ids *rings, const ot_probe_point *vertices, double margin)
{
    sharpening s = {.set = set, .cubes = cubes, .vertices = vertices, .margin = margin};
    bool done = true;
    for (size_t start = 0; done && start < rings->count; start += RING_HEAD + rings->items[start])
        done = propose_hubs(&s, rings->items + start, start);
    ot_status status =
        done ? ot_level_set_probe(set, s.hubs.items, s.hubs.count) : ot_fail_memory(set->err);
    if (status == OT_OK &&
        !(choose_hubs(&s, rings) && fill_rings(&s, mesh, rings) && flip_sides(&s)))
        status = ot_fail_memory(set->err);
    ot_mesh sharp = {3,
                     3,
                     s.points.count / 3,
                     s.triangles.count / 3,
                     .vertices = s.points.items,
                     .elements = s.triangles.items};
    ot_mesh_free(status == OT_OK ? mesh : &sharp);
    if (status == OT_OK)
        *mesh = sharp;
    ot_free(s.hubs.items);
    ot_free(s.owners.items);
    ot_free(s.sides.items);
    ot_free(s.side_triangles.items);
    return status;
}
