#include "cpt/sign/winding.h"

#include "base/sort/sort.h"
#include "cpt/model/z_order.h"
#include "cpt/sign/crossing.h"

enum { LEAF_EDGES = 2 };

#define NO_EDGE UINT32_MAX

/* Follows unused edges until they lead back. `starts` gets where each loop begins, and the end. */
static bool trace_loops(ot_boundary *boundary, ot_ids *starts, const ot_mesh *mesh,
                        const ot_boundary_edges *edges)
{
    uint32_t *leaving = ot_alloc(mesh->vertex_count, sizeof *leaving);
    uint32_t *next = ot_alloc(edges->count, sizeof *next);
    bool done = leaving && next && OT_RESERVE(&boundary->path, 2 * edges->count) &&
                OT_RESERVE(starts, edges->count + 1);
    if (done) {
        memset(leaving, 0xff, mesh->vertex_count * sizeof *leaving);
        for (size_t edge = 0; edge < edges->count; edge++) {
            next[edge] = leaving[edges->items[edge].from];
            leaving[edges->items[edge].from] = (uint32_t)edge;
        }
        for (uint32_t start = 0; start < mesh->vertex_count; start++) {
            if (leaving[start] == NO_EDGE)
                continue;
            starts->items[starts->count++] = (uint32_t)boundary->path.count;
            for (uint32_t vertex = start, edge;; vertex = edges->items[edge].to) {
                boundary->path.items[boundary->path.count++] = ot_mesh_vertex(mesh, vertex);
                if ((edge = leaving[vertex]) == NO_EDGE)
                    break;
                leaving[vertex] = next[edge];
            }
        }
        starts->items[starts->count] = (uint32_t)boundary->path.count;
    }
    ot_free(leaving);
    ot_free(next);
    return done;
}

static double triangle_area(ot_vec3 a, ot_vec3 b, ot_vec3 c)
{
    return ot_length(ot_cross(ot_sub(b, a), ot_sub(c, a))) / 2;
}

static void join_halves(ot_boundary *boundary, size_t index)
{
    ot_boundary_node *node = &boundary->nodes.items[index];
    const ot_boundary_node *second = &boundary->nodes.items[node->second_half];
    node->box = ot_box3_join(node[1].box, second->box);
    node->area += node[1].area + second->area;
}

static void build_stretch(ot_boundary *boundary, uint32_t first, uint32_t last)
{
    const ot_vec3 *path = boundary->path.items;
    uint32_t middle = first + (last - first) / 2;
    size_t index = boundary->nodes.count++;
    ot_boundary_node *node = &boundary->nodes.items[index];
    *node = (ot_boundary_node){
        .area = triangle_area(path[first], path[middle], path[last]), .first = first, .last = last};
    if (last - first <= LEAF_EDGES) {
        node->box = ot_box3_around(path + first, last - first + 1);
        return;
    }
    build_stretch(boundary, first, middle);
    node->second_half = (uint32_t)boundary->nodes.count;
    build_stretch(boundary, middle, last);
    join_halves(boundary, index);
}

static void build_loops(ot_boundary *boundary, const uint32_t *starts, const uint32_t *loops,
                        size_t count)
{
    if (count == 1) {
        build_stretch(boundary, starts[*loops], starts[*loops + 1] - 1);
        return;
    }
    size_t index = boundary->nodes.count++;
    build_loops(boundary, starts, loops, count / 2);
    boundary->nodes.items[index] =
        (ot_boundary_node){.second_half = (uint32_t)boundary->nodes.count};
    build_loops(boundary, starts, loops + count / 2, count - count / 2);
    join_halves(boundary, index);
}

static bool build_tree(ot_boundary *boundary, const ot_ids *starts)
{
    uint64_t *keys = ot_alloc(starts->count, sizeof *keys);
    uint32_t *loops = ot_alloc(starts->count, sizeof *loops);
    ot_morton_cube cube =
        ot_morton_cube_around(ot_box3_around(boundary->path.items, boundary->path.count));
    bool done = keys && loops && OT_RESERVE(&boundary->nodes, 2 * boundary->path.count);
    for (size_t loop = 0; done && loop < starts->count; loop++) {
        keys[loop] = ot_morton_key3(&cube, boundary->path.items[starts->items[loop]]);
        loops[loop] = (uint32_t)loop;
    }
    done = done && ot_sort(keys, loops, starts->count, 1);
    if (done && starts->count > 0)
        build_loops(boundary, starts->items, loops, starts->count);
    ot_free(keys);
    ot_free(loops);
    return done;
}

bool ot_boundary_build(ot_boundary *boundary, const ot_mesh *mesh, const ot_boundary_edges *edges)
{
    *boundary = (ot_boundary){0};
    ot_ids starts = {0};
    bool done = edges->count == 0 ||
                (trace_loops(boundary, &starts, mesh, edges) && build_tree(boundary, &starts));
    ot_free(starts.items);
    return done;
}

void ot_boundary_free(ot_boundary *boundary)
{
    ot_free(boundary->path.items);
    ot_free(boundary->nodes.items);
    *boundary = (ot_boundary){0};
}

/* |p| + p.x, without cancellation. A point on the line is moved aside as crossing.h has it. */
static double lift(ot_vec3 *p)
{
    const double aside = 1e-40;
    if (p->y == 0 && p->z == 0) {
        p->y = -aside * fabs(p->x);
        p->z = aside * p->y;
    }
    double across = p->y * p->y + p->z * p->z, length = sqrt(across + p->x * p->x);
    return p->x >= 0 ? length + p->x : across / (length - p->x);
}

/* The solid angle, over 4 pi, of the triangle of a, b and the point at infinity along x. This is
 * Van Oosterom and Strackee's formula; it jumps where the ray crosses the edge, and takes its sign
 * from the same test as the crossings so that the two jumps cancel. */
static double strip_winding(ot_vec3 a, ot_vec3 b)
{
    ot_projected seen_a = {a.y, a.z}, seen_b = {b.y, b.z};
    int side = ot_projected_side(seen_a, seen_b, ot_projected_area(seen_a, seen_b));
    double lifts = lift(&a) * lift(&b);
    double area = fabs(ot_projected_area((ot_projected){a.y, a.z}, (ot_projected){b.y, b.z}));
    return side * atan2(area, lifts + a.y * b.y + a.z * b.z) / (2 * M_PI);
}

typedef struct {
    const ot_boundary *boundary;
    ot_box3 region;
    ot_box3 rays; /* to all its points */
    ot_vec3 center;
    double radius, coarseness;
    bool is_one_row;
    ot_winding_estimate sum;
} summation;

/* Of a sphere whose radius is the gap between two boxes. */
static double sphere_area_between(ot_box3 a, ot_box3 b)
{
    ot_vec3 gap = ot_box3_sides(ot_box3_meet(a, b));
    for (int axis = 0; axis < 3; axis++)
        gap.at[axis] = ot_min(gap.at[axis], 0);
    return 4 * M_PI * ot_dot(gap, gap);
}

/* By the law of Biot and Savart, the shares of a loop's edges together change no faster than the
 * sum of their lengths, each over that area; and no edge's faster than an endless line's. */
static void add_chord(summation *s, uint32_t first, uint32_t last, double sphere_area)
{
    ot_vec3 a = s->boundary->path.items[first], b = s->boundary->path.items[last];
    if (ot_vec3_equal(a, b))
        return;
    s->sum.value += strip_winding(ot_sub(a, s->center), ot_sub(b, s->center));
    if (s->radius == 0)
        return;

    /* A long edge is mostly much further away than its box. */
    ot_vec3 edge = ot_sub(b, a), offset = ot_sub(s->center, a);
    double length = ot_length(edge),
           foot = ot_clamp(ot_dot(offset, edge) / (length * length), 0, 1);
    double gap = ot_max(ot_length(ot_step(offset, -foot, edge)) - s->radius, 0);
    s->sum.error += s->radius * ot_min(length / ot_max(sphere_area, 4 * M_PI * gap * gap),
                                       1 / (2 * M_PI * gap));
}

static void add_node(summation *s, const ot_boundary_node *node)
{
    double sphere_area = sphere_area_between(s->region, node->box);
    bool is_in_the_way = ot_box3_overlap(node->box, s->rays);
    if (s->sum.may_jump || (s->radius > 0 && s->sum.error > 0.5)) /* of no use already */
        return;
    if (!is_in_the_way && node->area <= s->coarseness * sphere_area) {
        s->sum.error += node->area / sphere_area;
        add_chord(s, node->first, node->last, sphere_area);
    } else if (node->second_half) {
        add_node(s, node + 1);
        add_node(s, &s->boundary->nodes.items[node->second_half]);
    } else {
        s->sum.may_jump = is_in_the_way && !s->is_one_row;
        for (uint32_t from = node->first; from < node->last; from++)
            add_chord(s, from, from + 1, sphere_area);
    }
}

ot_winding_estimate ot_boundary_winding(const ot_boundary *boundary, ot_box3 region,
                                        double coarseness)
{
    ot_vec3 sides = ot_box3_sides(region);
    summation s = {.boundary = boundary,
                   .region = region,
                   .rays = region,
                   .center = ot_box3_center(region),
                   .radius = ot_length(sides) / 2,
                   .coarseness = coarseness,
                   .is_one_row = sides.y == 0 && sides.z == 0};
    s.rays.lo.x = -INFINITY;
    if (!ot_boundary_is_empty(boundary))
        add_node(&s, boundary->nodes.items);
    return s.sum;
}
