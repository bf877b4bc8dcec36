/* Points inside three different edges of a cube are never in line. So it is enough to move vertices
 * off the nodes, and those that do no harm stay where interpolation put them. */
#include "contour/spread.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "data/mesh.h"

typedef struct {
    uint32_t node[3], vertex;
} near_vertex;

static int compare_nodes(const void *a, const void *b)
{
    return memcmp(a, b, sizeof((near_vertex *)NULL)->node);
}

/* Where the vertex should be on its edge's axis, if that is not where it is; else NaN. */
static double clear_position(const ot_mesh *mesh, const ot_grid_edge *edges, size_t vertex,
                             double margin)
{
    uint32_t axis = edges[vertex].axis;
    if (axis == OT_WITHIN_CUBE)
        return NAN;
    double at = mesh->vertices[3 * vertex + axis], from = edges[vertex].from[axis];
    double clear = ot_clamp(at, from + margin, from + 1 - margin);
    return clear == at ? NAN : clear;
}

static bool move(ot_mesh *mesh, const ot_grid_edge *edges, size_t vertex, double margin)
{
    double clear = clear_position(mesh, edges, vertex, margin);
    if (!isnan(clear))
        mesh->vertices[3 * vertex + edges[vertex].axis] = clear;
    return !isnan(clear);
}

static bool is_flat(const ot_mesh *mesh, size_t triangle, double margin)
{
    ot_vec3 normal = ot_mesh_normal(mesh, triangle);
    double side = ot_max_norm(ot_box3_sides(ot_mesh_element_box(mesh, triangle)));
    return ot_max_norm(normal) <= side * margin / 4;
}

bool ot_spread_vertices(ot_mesh *mesh, const ot_grid_edge *edges, double margin)
{
    OT_ARRAY(near_vertex) near = {0};
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        if (isnan(clear_position(mesh, edges, vertex, margin)))
            continue;
        near_vertex found = {.vertex = vertex};
        for (size_t axis = 0; axis < 3; axis++)
            found.node[axis] = (uint32_t)(mesh->vertices[3 * (size_t)vertex + axis] + 0.5);
        if (!OT_PUSH(&near, found)) {
            ot_free(near.items);
            return false;
        }
    }
    if (near.count > 0)
        qsort(near.items, near.count, sizeof *near.items, compare_nodes);
    for (size_t i = 1; i < near.count; i++) {
        if (compare_nodes(&near.items[i - 1], &near.items[i]) == 0) {
            move(mesh, edges, near.items[i - 1].vertex, margin);
            move(mesh, edges, near.items[i].vertex, margin);
        }
    }
    /* It ends because no vertex moves twice. */
    for (bool has_moved = near.count > 0; has_moved;) {
        has_moved = false;
        for (size_t triangle = 0; triangle < mesh->element_count; triangle++)
            for (int corner = 0; corner < 3 && is_flat(mesh, triangle, margin); corner++)
                has_moved |= move(mesh, edges, ot_mesh_corner_id(mesh, triangle, corner), margin);
    }
    ot_free(near.items);
    return true;
}
