#include <inttypes.h>

#include "data/mesh.h"
#include "data/polygon.h"
#include "io/mesh/format.h"

static bool append_three(ot_doubles *array, const double *three)
{
    if (!OT_RESERVE(array, 3))
        return false;
    memcpy(array->items + array->count, three, 3 * sizeof *three);
    array->count += 3;
    return true;
}

ot_status ot_builder_vertex(ot_mesh_builder *builder, const double xyz[3], const double *color)
{
    if (!isfinite(xyz[0]) || !isfinite(xyz[1]) || !isfinite(xyz[2]))
        return ot_source_fail_at(builder->source, ot_builder_line(builder),
                                 "vertex %zu has a coordinate that is not a finite number",
                                 builder->vertices.count / 3 + (size_t)builder->first_index);
    if (!append_three(&builder->vertices, xyz) ||
        (color && !append_three(&builder->vertex_colors, color)))
        return ot_source_fail_memory(builder->source);
    return OT_OK;
}

ot_status ot_builder_corner(ot_mesh_builder *builder, int64_t vertex)
{
    if (vertex < 0 || vertex >= (int64_t)OT_MESH_LIMIT)
        return ot_source_fail_at(builder->source, ot_builder_line(builder),
                                 "vertex number %" PRId64 " is out of range",
                                 vertex + builder->first_index);
    if (vertex > builder->highest_index || builder->corners.count + builder->segments.count == 0) {
        builder->highest_index = vertex;
        builder->highest_line = ot_builder_line(builder);
    }
    builder->open_corners++;
    return OT_PUSH(&builder->corners, (uint32_t)vertex) ? OT_OK
                                                        : ot_source_fail_memory(builder->source);
}

static bool mark_group(const ot_mesh_groups *groups, ot_bytes *marks, size_t count)
{
    for (size_t i = 0; groups->wanted && i < count; i++)
        if (!OT_PUSH(marks, (char)(groups->in_group || groups->in_object)))
            return false;
    return true;
}

ot_status ot_builder_end_face(ot_mesh_builder *builder, const double *color)
{
    size_t size = builder->open_corners;
    builder->open_corners = 0;
    if (size < 3)
        return ot_source_fail_at(builder->source, ot_builder_line(builder),
                                 "a face has %zu corner%s and needs at least 3", size,
                                 ot_plural(size));
    if (!OT_PUSH(&builder->face_sizes, (uint32_t)size) ||
        !mark_group(&builder->groups, &builder->groups.faces, 1) ||
        (color && !append_three(&builder->face_colors, color)))
        return ot_source_fail_memory(builder->source);
    return OT_OK;
}

ot_status ot_builder_end_line(ot_mesh_builder *builder)
{
    size_t size = builder->open_corners;
    builder->open_corners = 0;
    if (size < 2)
        return ot_source_fail_at(builder->source, ot_builder_line(builder),
                                 "a line needs at least 2 vertices");
    if (!OT_RESERVE(&builder->segments, 2 * size) ||
        !mark_group(&builder->groups, &builder->groups.segments, size - 1))
        return ot_source_fail_memory(builder->source);
    builder->corners.count -= size;
    const uint32_t *line = builder->corners.items + builder->corners.count;
    for (size_t i = 0; i + 1 < size; i++) {
        builder->segments.items[builder->segments.count++] = line[i];
        builder->segments.items[builder->segments.count++] = line[i + 1];
    }
    return OT_OK;
}

/* Hands an array over, or nothing if it does not have `count` items. */
static double *take_doubles(ot_doubles *array, size_t count)
{
    double *items = array->count == count ? array->items : NULL;
    if (items)
        *array = (ot_doubles){0};
    return items;
}

static uint32_t *take_ids(ot_ids *array)
{
    uint32_t *items = array->items;
    *array = (ot_ids){0};
    return items;
}

static bool cut_polygons(ot_mesh *mesh, ot_mesh_builder *builder)
{
    bool has_colors = builder->face_colors.count == 3 * builder->face_sizes.count;
    mesh->elements = ot_alloc(mesh->element_count, 3 * sizeof *mesh->elements);
    mesh->faces = ot_alloc(mesh->element_count, sizeof *mesh->faces);
    if (has_colors)
        mesh->element_colors = ot_alloc(mesh->element_count, 3 * sizeof(double));
    if (!mesh->elements || !mesh->faces || (has_colors && !mesh->element_colors))
        return false;

    uint32_t *ring = builder->corners.items;
    for (size_t face = 0, element = 0; face < builder->face_sizes.count; face++) {
        size_t size = builder->face_sizes.items[face];
        if (!ot_polygon_triangulate(mesh->elements + 3 * element, ring, size, mesh->vertices))
            return false;
        ring += size;
        for (size_t end = element + size - 2; element < end; element++) {
            mesh->faces[element] = (uint32_t)face;
            if (has_colors)
                memcpy(mesh->element_colors + 3 * element, builder->face_colors.items + 3 * face,
                       3 * sizeof(double));
        }
    }
    return true;
}

static bool make_elements(ot_mesh *mesh, ot_mesh_builder *builder, bool prefer_lines)
{
    size_t faces = builder->face_sizes.count;
    if (builder->segments.count > 0 && (prefer_lines || faces == 0)) {
        mesh->corners = 2;
        mesh->element_count = builder->segments.count / 2;
        mesh->elements = take_ids(&builder->segments);
    } else if (faces > 0) {
        mesh->dim = mesh->corners = 3;
        mesh->element_count = builder->corners.count - 2 * faces;
        if (mesh->element_count > faces)
            return cut_polygons(mesh, builder);
        mesh->elements = take_ids(&builder->corners);
        mesh->element_colors = take_doubles(&builder->face_colors, 3 * faces);
    } else {
        mesh->corners = 1;
        mesh->element_count = mesh->vertex_count;
        mesh->elements = ot_alloc(mesh->element_count, sizeof *mesh->elements);
        for (size_t i = 0; mesh->elements && i < mesh->element_count; i++)
            mesh->elements[i] = (uint32_t)i;
    }
    return mesh->elements != NULL;
}

static ot_status make_mesh(ot_mesh *mesh, ot_mesh_builder *builder, bool prefer_lines)
{
    size_t count = builder->vertices.count / 3;
    bool uses_vertices = builder->corners.count + builder->segments.count > 0;
    if (uses_vertices && (size_t)builder->highest_index >= count)
        return ot_source_fail_at(builder->source, builder->highest_line,
                                 "vertex number %" PRId64 " is out of range; there %s %zu",
                                 builder->highest_index + builder->first_index,
                                 count == 1 ? "is" : "are", count);
    if (count > OT_MESH_LIMIT || builder->corners.count > 3 * OT_MESH_LIMIT)
        return ot_source_fail_at(builder->source, 0, "more than %zu vertices or faces",
                                 OT_MESH_LIMIT);

    mesh->dim = count > 0 && builder->flat_vertices == count ? 2 : 3;
    mesh->vertex_count = count;
    mesh->vertices = take_doubles(&builder->vertices, 3 * count);
    mesh->vertex_colors = take_doubles(&builder->vertex_colors, 3 * count);
    return make_elements(mesh, builder, prefer_lines) ? OT_OK
                                                      : ot_source_fail_memory(builder->source);
}

ot_status ot_builder_finish(ot_mesh *out, ot_mesh_builder *builder, ot_status status,
                            bool prefer_lines)
{
    *out = (ot_mesh){0};
    if (status == OT_OK)
        status = make_mesh(out, builder, prefer_lines);
    if (status == OT_OK && builder->groups.wanted)
        status = ot_builder_keep_groups(out, builder);
    if (status != OT_OK)
        ot_mesh_free(out);
    ot_free(builder->groups.known.items);
    ot_free(builder->groups.faces.items);
    ot_free(builder->groups.segments.items);
    ot_free(builder->vertices.items);
    ot_free(builder->vertex_colors.items);
    ot_free(builder->face_colors.items);
    ot_free(builder->corners.items);
    ot_free(builder->face_sizes.items);
    ot_free(builder->segments.items);
    return status;
}
