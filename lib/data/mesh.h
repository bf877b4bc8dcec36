/* Looking into a mesh. */
#ifndef OT_DATA_MESH_H
#define OT_DATA_MESH_H

#include <orthant/mesh.h>
#include <orthant/table.h>

#include "base/vec3.h"

/* The most vertices or elements: every corner of every element has a 32-bit number. */
#define OT_MESH_LIMIT ((size_t)1 << 30)

static inline ot_vec3 ot_mesh_vertex(const ot_mesh *mesh, size_t vertex)
{
    return ot_vec3_load(mesh->vertices + 3 * vertex);
}

/* Corners past an element's last repeat it, so a segment or a point reads as a flat triangle. */
static inline uint32_t ot_mesh_corner_id(const ot_mesh *mesh, size_t element, int corner)
{
    int last = mesh->corners - 1;
    return mesh->elements[element * (size_t)mesh->corners + (corner < last ? corner : last)];
}

static inline ot_vec3 ot_mesh_corner(const ot_mesh *mesh, size_t element, int corner)
{
    return ot_mesh_vertex(mesh, ot_mesh_corner_id(mesh, element, corner));
}

/* The number of the file's polygon that an element is part of. */
static inline size_t ot_mesh_face(const ot_mesh *mesh, size_t element)
{
    return mesh->faces ? mesh->faces[element] : element;
}

static inline ot_box3 ot_mesh_element_box(const ot_mesh *mesh, size_t element)
{
    ot_vec3 first = ot_mesh_corner(mesh, element, 0);
    ot_box3 box = ot_box3_with((ot_box3){first, first}, ot_mesh_corner(mesh, element, 1));
    return ot_box3_with(box, ot_mesh_corner(mesh, element, 2));
}

/* The normal of a triangle, twice its area long; of a segment, to its right in the plane. */
static inline ot_vec3 ot_mesh_normal(const ot_mesh *mesh, size_t element)
{
    ot_vec3 a = ot_mesh_corner(mesh, element, 0), ab = ot_sub(ot_mesh_corner(mesh, element, 1), a);
    if (mesh->corners == 2)
        return ot_vec3_of(ab.y, -ab.x, 0);
    return ot_cross(ab, ot_sub(ot_mesh_corner(mesh, element, 2), a));
}

/* The box around the elements; a vertex that none uses does not count. */
ot_box3 ot_mesh_bounds(const ot_mesh *mesh);

/* True for curves or points whose z is 0 throughout, as mesh formats store 2-D geometry. */
bool ot_mesh_may_be_plane(const ot_mesh *mesh);

/* Takes the vertices out of a mesh that the library made, as a table with a column for each of its
 * dimensions. */
ot_table ot_mesh_take_points(ot_mesh *mesh);

/* Fails with OT_EINVAL for no elements, a vertex number out of range or a vertex not finite. */
ot_status ot_mesh_check(const ot_mesh *mesh, ot_error *err);

/* For each of `count` points (x y z), the number of the first one at the same place.
 * NULL if memory runs out. Release it with ot_free(). */
uint32_t *ot_weld(const double *points, size_t count);

/* Moves each chosen point onto an earlier one within `tolerance` that has stayed, if there is one,
 * and counts those that move. `is_chosen` may be NULL for all. False if memory runs out. */
bool ot_weld_near(double *points, const bool *is_chosen, size_t count, double tolerance,
                  size_t *moved);

#endif
