#include "data/mesh.h"

#include <string.h>

#include "base/error.h"
#include "base/memory.h"

void ot_mesh_free(ot_mesh *mesh)
{
    ot_free(mesh->vertices);
    ot_free(mesh->elements);
    ot_free(mesh->faces);
    ot_free(mesh->vertex_colors);
    ot_free(mesh->element_colors);
    *mesh = (ot_mesh){0};
}

ot_box3 ot_mesh_bounds(const ot_mesh *mesh)
{
    ot_box3 bounds = ot_box3_empty();
    for (size_t i = 0; i < mesh->element_count * (size_t)mesh->corners; i++)
        bounds = ot_box3_with(bounds, ot_mesh_vertex(mesh, mesh->elements[i]));
    return bounds;
}

bool ot_mesh_may_be_plane(const ot_mesh *mesh)
{
    for (size_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        if (ot_mesh_vertex(mesh, vertex).z != 0)
            return false;
    return mesh->corners < 3;
}

ot_table ot_mesh_take_points(ot_mesh *mesh)
{
    ot_table points = {mesh->vertex_count, (size_t)mesh->dim, mesh->vertices};
    for (size_t row = 0; mesh->dim == 2 && row < points.rows; row++)
        memmove(points.values + 2 * row, points.values + 3 * row, 2 * sizeof *points.values);
    mesh->vertices = NULL;
    return points;
}

ot_status ot_mesh_check(const ot_mesh *mesh, ot_error *err)
{
    if (mesh->element_count == 0)
        return ot_fail(err, OT_EINVAL, "there are no faces, segments or points");
    if (mesh->dim < 2 || mesh->dim > 3 || mesh->corners < 1 || mesh->corners > mesh->dim)
        return ot_fail(err, OT_EINVAL, "elements of %d corners in %d-D are not supported",
                       mesh->corners, mesh->dim);
    if (mesh->vertex_count > OT_MESH_LIMIT || mesh->element_count > OT_MESH_LIMIT)
        return ot_fail(err, OT_EINVAL, "more than %zu vertices or elements", OT_MESH_LIMIT);

    for (size_t i = 0; i < 3 * mesh->vertex_count; i++) {
        if (!isfinite(mesh->vertices[i]))
            return ot_fail(err, OT_EINVAL, "vertex %zu is not finite", i / 3);
        if (mesh->dim == 2 && i % 3 == 2 && mesh->vertices[i] != 0)
            return ot_fail(err, OT_EINVAL, "vertex %zu of 2-D geometry has a z", i / 3);
    }
    for (size_t i = 0; i < mesh->element_count * (size_t)mesh->corners; i++)
        if (mesh->elements[i] >= mesh->vertex_count)
            return ot_fail(err, OT_EINVAL, "element %zu uses vertex %u, but there are only %zu",
                           i / (size_t)mesh->corners, mesh->elements[i], mesh->vertex_count);
    return OT_OK;
}
